//! Online actions whose outcome comes with a [`Report`].

use super::sync::Report;
use crate::{
    online::{Action, Done, Intent},
    sync::Session,
    wallet::{ActionRecord, Rest},
    Result,
};

#[deprecated(note = "use `Done`")]
#[derive(Clone, Debug, Default)]
pub struct Performed {
    pub actions: Vec<ActionRecord>,
    pub report: Report,
}

impl Performed {
    fn of(Done { actions, changes }: Done) -> Self {
        Self { actions, report: Report::of(changes) }
    }

    pub fn rest(&self) -> Option<Rest> {
        self.actions.last()?.rest()
    }
}

impl Session<'_> {
    #[deprecated(note = "use `finish_earlier`")]
    pub fn catch_up(&self, intent: &Intent, now_ms: fn() -> u64) -> Result<Performed> {
        self.finish_earlier(intent, now_ms).map(Performed::of)
    }

    #[deprecated(note = "use `do_once`")]
    pub fn carry_out(
        &self,
        intent: &Intent,
        plan: impl FnOnce(Option<Rest>) -> Result<Vec<Action>>,
        now_ms: fn() -> u64,
    ) -> Result<Performed> {
        self.do_once(intent, plan, now_ms).map(Performed::of)
    }

    #[deprecated(note = "use `send_actions`")]
    pub fn perform(&self, actions: &[Action], on_sent: impl FnMut(&Action), now_ms: fn() -> u64) -> Result<Report> {
        self.perform_as(&Intent::default(), actions, on_sent, now_ms).map(|performed| performed.report)
    }

    #[deprecated(note = "use `send_actions`")]
    pub fn perform_as(
        &self,
        intent: &Intent,
        actions: &[Action],
        on_sent: impl FnMut(&Action),
        now_ms: fn() -> u64,
    ) -> Result<Performed> {
        self.send_actions(intent, actions, on_sent, now_ms).map(Performed::of)
    }
}
