//! Sending planned actions. Each is on record before it is sent, and counts only once a finalized block shows it.

use super::{Action, Kind};
use crate::{
    chain::calls,
    message,
    sync::{Report, Session},
    text::{duration::describe, safe::quoted},
    wallet::{ActionRecord, ActionState, Rest, Sent},
    Error, Result,
};

/// The first `spec_version` whose online payments leave a receipt.
const RECEIPTS_SINCE: u32 = 2;

/// What the user has asked for, so that asking again does not do it again.
#[derive(Clone, Debug, Default)]
pub struct Intent {
    /// The command and its arguments, in a form that is the same whenever it means the same.
    pub what: String,
    /// The user's own name for this one doing of it.
    pub reference: Option<String>,
}

/// Actions that have been sent, and the snapshot that shows their outcome.
#[derive(Clone, Debug, Default)]
pub struct Performed {
    /// The actions.
    pub actions: Vec<ActionRecord>,
    /// What the refresh found.
    pub report: Report,
}

impl Performed {
    /// What the command has not sent, if it was cut off between two of its actions.
    pub fn rest(&self) -> Option<Rest> {
        self.actions.last()?.rest()
    }
}

fn unconfirmed(error: Error) -> Error {
    Error::Unconfirmed(error.into())
}

/// Fails unless all of `records` are done.
fn check_done(records: &[ActionRecord]) -> Result<()> {
    let Some(place) = records.iter().position(|record| record.state != ActionState::Done) else { return Ok(()) };
    let note = records[place].note.clone().unwrap_or("no finalized block has it yet".into());
    let before = if place > 0 { format!(", but the {place} before it went through") } else { String::new() };
    Err(match records[place].state {
        ActionState::Unconfirmed => unconfirmed(Error::Refused(note)),
        ActionState::Unknown => Error::Unknown(note),
        _ => Error::Rejected(format!("{note}. It had no effect{before}")),
    })
}

impl Session<'_> {
    /// Finishes the actions that an earlier command left unconfirmed, which must come before any new one, and looks
    /// whether a refused one has been included after all. If `intent` repeats a command that has taken effect, the
    /// result has that command's actions, and only their [rest](Performed::rest) is still to be done.
    ///
    /// With a reference, that is the command that was given the same one. Without, it is an equal command whose outcome
    /// was open until now.
    pub fn catch_up(&self, intent: &Intent, now_ms: impl Fn() -> u64) -> Result<Performed> {
        let (mut waiting, mut report) = (self.wallet.open_actions()?, None);
        let is_unconfirmed = |record: &&ActionRecord| record.state == ActionState::Unconfirmed;
        if let Some(first) = waiting.first().map(|record| record.number) {
            let refreshed = self.resend_unconfirmed().and_then(|()| self.refresh(&now_ms));
            report = Some(match waiting.iter().find(is_unconfirmed) {
                Some(_) => refreshed.map_err(unconfirmed)?,
                None => refreshed?,
            });
            let numbers: Vec<_> = waiting.iter().map(|record| record.number).collect();
            waiting = self.wallet.actions_from(first)?;
            waiting.retain(|record| numbers.contains(&record.number));
            if let Some(record) = waiting.iter().rfind(is_unconfirmed) {
                return Err(unconfirmed(Error::Refused(format!(
                    "nothing new is sent while an earlier action is unconfirmed, which lapses within {}",
                    self.life_left(record)?
                ))));
            }
        }
        let mut actions = match &intent.reference {
            Some(reference) => self.named(reference, &intent.what)?,
            None => waiting.into_iter().filter(|old| old.reference.is_none() && old.intent == intent.what).collect(),
        };
        actions.retain(|record| matches!(record.state, ActionState::Done | ActionState::Unknown));
        check_done(&actions)?;
        let report = match report {
            None if !actions.is_empty() => self.refresh(&now_ms)?,
            earlier => earlier.unwrap_or_default(),
        };
        Ok(Performed { actions, report })
    }

    /// Does what `intent` asks, once only. `plan` gives the actions, and is told what an earlier run has left undone. It
    /// is not called if that run did everything.
    pub fn carry_out(
        &self,
        intent: &Intent,
        plan: impl FnOnce(Option<Rest>) -> Result<Vec<Action>>,
        now_ms: impl Fn() -> u64,
    ) -> Result<Performed> {
        let mut earlier = self.catch_up(intent, &now_ms)?;
        if !earlier.actions.is_empty() && earlier.rest().is_none() {
            return Ok(earlier);
        }
        // A warning about signed vouchers must not count those that have been paid since the last sync.
        let has_signed = self.wallet.open_vouchers()?.iter().any(|record| !record.incoming);
        let is_fresh = earlier.report.block > 0;
        if !is_fresh && (has_signed || self.wallet.snapshot_block()?.is_none()) {
            earlier.report = self.refresh(&now_ms)?;
        }
        let done = self.perform_as(intent, &plan(earlier.rest())?, |_| {}, now_ms)?;
        Ok(Performed { actions: [earlier.actions, done.actions].concat(), report: done.report.after(earlier.report) })
    }

    fn named(&self, reference: &str, what: &str) -> Result<Vec<ActionRecord>> {
        message::check_text("id", reference)?;
        if reference.trim().is_empty() {
            return Err(Error::Input("the id is empty".into()));
        }
        let records = self.wallet.actions_named(reference)?;
        match records.iter().find(|record| record.intent != what && record.state != ActionState::Failed) {
            Some(other) => Err(Error::Input(format!("the id {} was used for: {}", quoted(reference), other.intent))),
            None => Ok(records),
        }
    }

    /// For how long after the wallet's snapshot an action can still be included, in words.
    fn life_left(&self, record: &ActionRecord) -> Result<String> {
        let block = self.wallet.snapshot_block()?.map_or(record.sent.birth, |(block, _)| block);
        let blocks = record.last_block().saturating_sub(block).saturating_add(1);
        Ok(describe(self.rules()?.block_ms.saturating_mul(blocks.into())))
    }

    /// A node may keep a transaction that it says it refuses. So another try at `intent` must have the `nonce` of a
    /// refused one, of which the chain then takes one at most. An empty intent repeats nothing.
    fn check_retry(&self, intent: &Intent, nonce: u32) -> Result<()> {
        let open = self.wallet.open_actions()?;
        match open.iter().rfind(|record| record.intent == intent.what && record.sent.nonce != nonce) {
            None => Ok(()),
            Some(record) => Err(Error::Refused(format!(
                "a node refused this before, and the nonce has moved since, so both tries could take effect. Nothing was \
                 sent. Try again shortly, or through another node; the first try lapses within {}",
                self.life_left(record)?
            ))),
        }
    }

    /// Signs the action at `place` among a command's `actions`, and records it as unconfirmed.
    fn record(&self, actions: &[Action], place: usize, intent: &Intent, now_ms: u64) -> Result<ActionRecord> {
        let (wallet, key, action, later) = (self.wallet, self.key()?, &actions[place], &actions[place + 1..]);
        self.node.try_encoded(wallet.account(), &action.call.bytes())?;
        let binding = self.node.binding(wallet.account(), wallet.pin().genesis)?;
        if place == 0 && !intent.what.is_empty() {
            self.check_retry(intent, binding.nonce)?;
        }
        let sent = Sent {
            kind: action.kind.name().into(),
            other: action.other.clone(),
            amount: action.amount,
            loan: action.loan,
            transaction: calls::signed(&action.call.bytes(), key, &binding),
            nonce: binding.nonce,
            birth: binding.birth.0,
            leaves_receipt: action.kind == Kind::Send && binding.spec_version >= RECEIPTS_SINCE,
            rest: Rest {
                actions: later.len().try_into().unwrap_or(u32::MAX),
                amount: later.iter().fold(0, |sum, action| sum.saturating_add(action.amount)),
            },
        };
        wallet.add_action(intent.reference.as_deref(), &intent.what, sent, now_ms)
    }

    /// Sends a recorded action. Returns whether the node says that it has succeeded, or cannot say that it has not.
    fn send(&self, record: &mut ActionRecord) -> Result<bool> {
        let (state, cause) = match self.node.submit(record.sent.transaction.clone()) {
            Err(Error::Rejected(cause)) => (ActionState::Refused, cause),
            included => match self.node.outcome(&included?) {
                Err(Error::Rejected(cause)) => (ActionState::Unconfirmed, cause),
                _ => return Ok(true),
            },
        };
        (record.state, record.note) = (state, Some(cause));
        self.wallet.update_action(record).map(|()| false)
    }

    /// Sends `actions` in order, tells `on_sent` of each that the node says has succeeded in a block, and refreshes the
    /// snapshot once those blocks are final. It stops at the first that fails.
    pub fn perform(
        &self,
        actions: &[Action],
        on_sent: impl FnMut(&Action),
        now_ms: impl Fn() -> u64,
    ) -> Result<Report> {
        self.perform_as(&Intent::default(), actions, on_sent, now_ms).map(|performed| performed.report)
    }

    /// The same, on record as `intent`. Call [`Self::catch_up`] before the actions are planned.
    pub fn perform_as(
        &self,
        intent: &Intent,
        actions: &[Action],
        mut on_sent: impl FnMut(&Action),
        now_ms: impl Fn() -> u64,
    ) -> Result<Performed> {
        let mut first = None;
        for (place, action) in actions.iter().enumerate() {
            self.progress.step("Sending");
            let recorded = self.record(actions, place, intent, now_ms());
            let mut record =
                recorded.map_err(|error| if first.is_some() { Error::Partial(error.into()) } else { error })?;
            first.get_or_insert(record.number);
            if !self.send(&mut record).map_err(unconfirmed)? {
                break;
            }
            on_sent(action);
        }
        let Some(first) = first else {
            return Ok(Performed { report: self.refresh(&now_ms)?, ..Performed::default() });
        };
        let mut report = self.refresh(&now_ms).map_err(unconfirmed)?;
        if self.wallet.actions_from(first)?.iter().any(|record| record.state == ActionState::Unconfirmed) {
            // Its block was retracted.
            report = self.resend_unconfirmed().and_then(|()| self.refresh(&now_ms)).map_err(unconfirmed)?.after(report);
        }
        let records = self.wallet.actions_from(first)?;
        check_done(&records)?;
        if records.len() < actions.len() {
            return Err(Error::Partial(
                Error::Refused("the node reported a failure that did not happen".into()).into(),
            ));
        }
        Ok(Performed { actions: records, report })
    }
}
