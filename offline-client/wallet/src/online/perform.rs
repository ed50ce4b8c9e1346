//! Sending planned actions. Each is on record before it is sent, and counts only once a finalized block shows it.

use super::{bundles::Bundle, Action, ActionError, Kind};
use crate::{
    chain::calls::{self, Batch},
    message,
    sync::{Changes, Session, SyncError},
    text::value::Period,
    wallet::{ActionKind, ActionRecord, ActionState, Note, Rest, Sent},
    Error, Result,
};
use overdraft_risk::sum;
use overdraft_snapshot::rpc::Complaint;
use std::collections::BTreeSet;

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
#[non_exhaustive]
pub struct Done {
    /// The actions.
    pub actions: Vec<ActionRecord>,
    /// What the refresh found.
    pub changes: Changes,
}

impl Done {
    /// What the command has not sent, if it was cut off between two of its actions.
    pub fn rest(&self) -> Option<Rest> {
        self.actions.last()?.rest()
    }

    /// This, with what came `earlier` before it.
    pub(super) fn after(self, earlier: Self) -> Self {
        Self { actions: [earlier.actions, self.actions].concat(), changes: self.changes.after(earlier.changes) }
    }
}

fn unconfirmed(error: Error) -> Error {
    Error::Unconfirmed(error.into())
}

/// Fails unless all of `records` are done. A debtor that has emptied its account meanwhile does not fail a collection that
/// has reached others.
fn check_done(records: &[ActionRecord]) -> Result<()> {
    let done = records.iter().filter(|record| record.state == ActionState::Done).count();
    let is_excused = |record: &ActionRecord| {
        let is_collection = matches!(record.what(), Some(ActionKind::Collect | ActionKind::CollectFor));
        is_collection && done > 0 && record.state == ActionState::Failed
    };
    let is_amiss = |record: &ActionRecord| record.state != ActionState::Done && !is_excused(record);
    let Some(place) = records.iter().position(is_amiss) else { return Ok(()) };
    let note = records[place].why().cloned().unwrap_or(Note::NotInBlockYet);
    let before = match done {
        0 => String::new(),
        _ if done == place => format!(", but the {place} before it went through"),
        _ => format!(", but {done} of the {} went through", records.len()),
    };
    Err(match records[place].state {
        ActionState::Unconfirmed => unconfirmed(note.into()),
        ActionState::Unknown => Error::Unknown(note.to_string()),
        _ => Error::Rejected(format!("{note}. It had no effect{before}")),
    })
}

impl Session<'_> {
    /// Finishes the actions that an earlier command left unconfirmed, which must come before any new one, and looks
    /// whether a refused one has been included after all. If `intent` repeats a command that has taken effect, the
    /// result has that command's actions, and only their [rest](Done::rest) is still to be done.
    ///
    /// With a reference, that is the command that was given the same one. Without, it is an equal command whose outcome
    /// was open until now.
    pub fn finish_earlier(&self, intent: &Intent, now_ms: impl Fn() -> u64) -> Result<Done> {
        self.check_branch()?;
        let (mut waiting, mut changes) = (self.wallet.action_store().open()?, None);
        let is_unconfirmed = |record: &&ActionRecord| record.state == ActionState::Unconfirmed;
        if let Some(first) = waiting.first().map(|record| record.number) {
            let refreshed = self.resend_unconfirmed().and_then(|()| self.fetch_snapshot(&now_ms));
            changes = Some(match waiting.iter().find(is_unconfirmed) {
                Some(_) => refreshed.map_err(unconfirmed)?,
                None => refreshed?,
            });
            let numbers: BTreeSet<_> = waiting.iter().map(|record| record.number).collect();
            waiting = self.wallet.action_store().since(first)?;
            waiting.retain(|record| numbers.contains(&record.number));
            if let Some(record) = waiting.iter().rfind(is_unconfirmed) {
                return Err(unconfirmed(ActionError::EarlierUnconfirmed { span: self.life_left(record)? }.into()));
            }
        }
        let mut actions = match &intent.reference {
            Some(reference) => self.named(reference, &intent.what)?,
            None => waiting.into_iter().filter(|old| old.reference.is_none() && old.intent == intent.what).collect(),
        };
        actions.retain(|record| matches!(record.state, ActionState::Done | ActionState::Unknown));
        check_done(&actions)?;
        let changes = match changes {
            None if !actions.is_empty() => self.fetch_snapshot(&now_ms)?,
            earlier => earlier.unwrap_or_default(),
        };
        Ok(Done { actions, changes })
    }

    /// Does what `intent` asks, once only. `plan` gives the actions, and is told what an earlier run has left undone. It
    /// is not called if that run did everything.
    pub fn do_once(
        &self,
        intent: &Intent,
        plan: impl FnOnce(Option<Rest>) -> Result<Vec<Action>>,
        now_ms: impl Fn() -> u64,
    ) -> Result<Done> {
        let mut earlier = self.finish_earlier(intent, &now_ms)?;
        if !earlier.actions.is_empty() && earlier.rest().is_none() {
            return Ok(earlier);
        }
        self.freshen(&mut earlier, &now_ms)?;
        Ok(self.send_actions(intent, &plan(earlier.rest())?, |_| {}, now_ms)?.after(earlier))
    }

    /// Fetches a snapshot if `earlier` has not, and one is needed: a warning about signed vouchers must not count those
    /// that have been paid since the last sync.
    pub(super) fn freshen(&self, earlier: &mut Done, now_ms: impl Fn() -> u64) -> Result<()> {
        let has_signed = self.wallet.voucher_store().open()?.iter().any(|record| !record.incoming);
        let is_fresh = earlier.changes.block > 0;
        if !is_fresh && (has_signed || self.wallet.snapshot_store().block()?.is_none()) {
            earlier.changes = self.fetch_snapshot(&now_ms)?;
        }
        Ok(())
    }

    fn named(&self, reference: &str, what: &str) -> Result<Vec<ActionRecord>> {
        message::check_text("id", reference)?;
        if reference.trim().is_empty() {
            return Err(ActionError::EmptyId.into());
        }
        let records = self.wallet.action_store().named(reference)?;
        match records.iter().find(|record| record.intent != what && record.state != ActionState::Failed) {
            Some(other) => Err(ActionError::IdUsed { text: reference.into(), intent: other.intent.clone() }.into()),
            None => Ok(records),
        }
    }

    /// For how long after the wallet's snapshot an action can still be included.
    fn life_left(&self, record: &ActionRecord) -> Result<Period> {
        let block = self.wallet.snapshot_store().block()?.map_or(record.sent.birth, |(block, _)| block);
        let blocks = record.last_block().saturating_sub(block).saturating_add(1);
        Ok(Period::of_blocks(blocks, self.rules()?.block_ms))
    }

    /// A node may keep a transaction that it says it refuses. So another try at `intent` must have the `nonce` of a
    /// refused one, of which the chain then takes one at most. An empty intent repeats nothing.
    fn check_retry(&self, intent: &Intent, nonce: u32) -> Result<()> {
        let open = self.wallet.action_store().open()?;
        match open.iter().rfind(|record| record.intent == intent.what && record.sent.nonce != nonce) {
            None => Ok(()),
            Some(record) => Err(ActionError::TriedBefore { span: self.life_left(record)? }.into()),
        }
    }

    /// Asks the node whether `action` would succeed. If the wallet lacks the price of its records, says what it takes.
    fn try_action(&self, action: &Action) -> Result<()> {
        let (call, is_send) = (action.call.bytes(), action.kind == Kind::Send);
        let tried =
            action.call.parts().iter().try_for_each(|part| self.node.try_encoded(self.wallet.account(), &part.bytes()));
        if !is_send && tried.as_ref().is_err_and(|error| error.complaint() == Some(Complaint::InsufficientFunds)) {
            self.check_affordable_beside(action.spends().saturating_add(self.record_fee()?), &call)?;
        }
        tried
    }

    /// Signs `bundle`, and records its actions as unconfirmed. `rest` is all that its command has left, with these.
    fn record(
        &self,
        bundle: &Bundle<'_>,
        rest: &mut Rest,
        intent: &Intent,
        is_first: bool,
        now_ms: u64,
    ) -> Result<Vec<ActionRecord>> {
        let (wallet, key) = (self.wallet, self.key()?);
        if bundle.batch != Some(Batch::Each) {
            self.try_action(&bundle.actions[0])?;
        }
        let binding = self.node.binding(wallet.account(), wallet.pin().genesis)?;
        if bundle.actions[0].only_nonce.is_some_and(|only| only != binding.nonce) {
            return Err(SyncError::Overtaken.into());
        }
        if is_first && !intent.what.is_empty() {
            self.check_retry(intent, binding.nonce)?;
        }
        let mut transaction = calls::signed(&bundle.call(), key, &binding);
        let record = |action: &Action| {
            *rest = Rest { actions: rest.actions.saturating_sub(1), amount: rest.amount.saturating_sub(action.amount) };
            let is_payment = matches!(action.what(), ActionKind::Send | ActionKind::CashOut);
            let sent = Sent {
                kind: action.what().name().into(),
                other: action.other.clone(),
                amount: action.amount,
                loan: action.loan,
                transaction: std::mem::take(&mut transaction),
                nonce: binding.nonce,
                birth: binding.birth.0,
                leaves_receipt: is_payment && binding.spec_version >= RECEIPTS_SINCE,
                rest: *rest,
            };
            wallet.action_store().add(intent.reference.as_deref(), &intent.what, sent, now_ms)
        };
        wallet.atomically(|| bundle.actions.iter().map(record).collect())
    }

    /// Sends the transaction of these `records`. Returns whether the node says that it has succeeded, or cannot say that
    /// it has not.
    fn send(&self, records: Vec<ActionRecord>) -> Result<bool> {
        let (state, note) = match self.node.submit(records[0].sent.transaction.clone()) {
            Err(error) if error.complaint() == Some(Complaint::CannotPayFee) => {
                (ActionState::Refused, Note::NoCoinsForFee)
            }
            Err(Error::Rejected(detail)) => (ActionState::Refused, Note::RefusedByNode { detail }),
            included => match self.node.outcome(&included?) {
                Err(Error::Rejected(detail)) => (ActionState::Unconfirmed, Note::RefusedByNode { detail }),
                _ => return Ok(true),
            },
        };
        let conclude = |mut record: ActionRecord| {
            record.conclude(state, Some(note.clone()));
            self.wallet.action_store().update(&record)
        };
        self.wallet.atomically(|| records.into_iter().try_for_each(conclude)).map(|()| false)
    }

    /// Sends `actions` in order and in bundles, on record as `intent`, and refreshes the snapshot once their blocks are
    /// final. It tells `on_sent` of each whose transaction the node says has succeeded, and stops at the first that fails.
    ///
    /// [`Self::finish_earlier`] must come before the actions are planned. [`Self::do_once`] sees to that.
    pub fn send_actions(
        &self,
        intent: &Intent,
        actions: &[Action],
        mut on_sent: impl FnMut(&Action),
        now_ms: impl Fn() -> u64,
    ) -> Result<Done> {
        self.check_branch()?;
        let (mut first, mut sent) = (None, 0);
        let count = actions.len().try_into().unwrap_or(u32::MAX);
        let mut rest = Rest { actions: count, amount: sum(actions.iter().map(|action| action.amount)) };
        while sent < actions.len() {
            if first.is_none() {
                // The password is asked for before the progress is shown.
                self.key()?;
                self.progress.step("Sending");
            }
            self.progress.counted(sent, actions.len());
            let recorded = self
                .first_bundle(&actions[sent..])
                .and_then(|bundle| self.record(&bundle, &mut rest, intent, sent == 0, now_ms()));
            let records =
                recorded.map_err(|error| if first.is_some() { Error::Partial(error.into()) } else { error })?;
            first.get_or_insert(records[0].number);
            let bundled = &actions[sent..sent + records.len()];
            if !self.send(records).map_err(unconfirmed)? {
                break;
            }
            bundled.iter().for_each(&mut on_sent);
            sent += bundled.len();
        }
        let Some(first) = first else {
            return Ok(Done { changes: self.fetch_snapshot(&now_ms)?, ..Done::default() });
        };
        let mut changes = self.fetch_snapshot(&now_ms).map_err(unconfirmed)?;
        if self.wallet.action_store().since(first)?.iter().any(|record| record.state == ActionState::Unconfirmed) {
            // Its block was retracted.
            changes = self
                .resend_unconfirmed()
                .and_then(|()| self.fetch_snapshot(&now_ms))
                .map_err(unconfirmed)?
                .after(changes);
        }
        let records = self.wallet.action_store().since(first)?;
        check_done(&records)?;
        if records.len() < actions.len() {
            return Err(Error::Partial(Box::new(ActionError::FalseFailure.into())));
        }
        Ok(Done { actions: records, changes })
    }
}
