//! Finding out what became of online actions.

use super::Session;
use crate::{
    chain::{
        calls,
        storage::{self, AccountInfo},
        Sighting,
    },
    proof::{State, Want},
    wallet::{ActionKind, ActionRecord, ActionState, Note, Transfer},
    Error, Result,
};
use codec::Compact;
use overdraft_primitives::{BlockNumber, Message, OnlinePayment, Receipt, Rules};

/// How many versions below the runtime's a signature is tried against. An action from further back waits for its last block.
const VERSIONS_BACK: usize = 100;

/// Puts the `done` actions that moved coins among `rows`. One that the node has itemised keeps that row's amount.
pub(super) fn enter(done: &[ActionRecord], rows: &mut Vec<Transfer>) {
    let mut taken = vec![false; rows.len()];
    for record in done.iter().filter(|record| record.state == ActionState::Done) {
        let Some(incoming) = record.incoming() else { continue };
        let (kind, other, amount) = (record.kind(), record.other(), record.amount());
        let is_its_row = |row: &Transfer| match record.what() {
            Some(ActionKind::Interest) => row.kind == kind,
            Some(ActionKind::Collect) => row.kind == ActionKind::Repay.name() && row.other == *other,
            _ => row.kind == kind && row.other == *other && row.amount == amount,
        };
        let found = rows
            .iter_mut()
            .zip(&mut taken)
            .find(|(row, taken)| !**taken && row.incoming == incoming && is_its_row(row));
        let (kind, other) = (kind.into(), other.clone());
        match found {
            Some((row, taken)) => (row.kind, row.other, *taken) = (kind, other, true),
            None => rows.push(Transfer { kind, incoming, other, amount, created_ms: record.created_ms, voucher: None }),
        }
    }
}

impl Session<'_> {
    /// Sends each unconfirmed action again. It is the same transaction, so it can take effect once only, and the
    /// wallet need not wait for it to die to learn the outcome.
    pub(crate) fn resend_unconfirmed(&self) -> Result<()> {
        for record in
            self.wallet.action_store().open()?.into_iter().filter(|record| record.state == ActionState::Unconfirmed)
        {
            self.progress.step("Finishing an unconfirmed action");
            // A refusal most often means that it is in a block already. The next refresh tells.
            self.noting(&[], self.node.submit(record.sent.transaction))?;
        }
        Ok(())
    }

    /// Where the receipt of an action would be. Its life may span two epochs.
    fn receipt_keys(&self, record: &ActionRecord, rules: &Rules) -> [Vec<u8>; 2] {
        let (payer, payee) = (self.wallet.account().clone(), record.other().clone());
        let id = OnlinePayment { payer, payee, amount: record.amount(), nonce: record.sent.nonce }
            .id(self.wallet.pin().genesis);
        [record.sent.birth, record.last_block()]
            .map(|block| storage::receipt(OnlinePayment::kept_until(block, rules.epoch_length), id))
    }

    /// Whether `state` is of a later runtime than an action was signed for, so that no block after it can include that.
    fn is_outdated(&self, record: &ActionRecord, state: &mut impl State) -> Result<bool> {
        let (runtime, birth) = (storage::runtime(), storage::block_hash(record.sent.birth));
        state.prepare(&[Want::Key(runtime.clone()), Want::Key(birth.clone())])?;
        let (Some(Compact::<u32>(version)), Some(birth)) = (state.value(&runtime)?, state.value(&birth)?) else {
            return Ok(false);
        };
        let (transaction, genesis) = (&record.sent.transaction, self.wallet.pin().genesis);
        Ok((0..version).rev().take(VERSIONS_BACK).any(|older| calls::is_signed_for(transaction, older, genesis, birth)))
    }

    /// How the node says that an action ended, which can no longer be included after the finalized `block`.
    fn search(&self, record: &ActionRecord, block: BlockNumber) -> Result<(ActionState, Option<Note>)> {
        let heights = record.sent.birth.saturating_add(1)..=record.last_block().min(block);
        Ok(match self.node.find(&record.sent.transaction, heights)? {
            Sighting::Absent => (ActionState::Failed, record.why().cloned().or(Some(Note::NeverInBlock))),
            Sighting::Unsure => (ActionState::Unknown, Some(Note::BlocksUnavailable)),
            Sighting::In(included) => match self.node.outcome(&included) {
                Ok(()) => (ActionState::Done, None),
                Err(Error::Rejected(detail)) => (ActionState::Failed, Some(Note::RefusedByNode { detail })),
                Err(_) if self.node.is_connected() => (ActionState::Unknown, Some(Note::OutcomePruned)),
                Err(error) => return Err(error),
            },
        })
    }

    /// The open actions whose outcome the proved `state` of the finalized `block` settles, with that outcome.
    pub(super) fn resolve_actions(
        &self,
        state: &mut impl State,
        block: BlockNumber,
        rules: &Rules,
    ) -> Result<Vec<ActionRecord>> {
        let (open, account) =
            (self.wallet.action_store().open()?, storage::under(&storage::accounts(), self.wallet.account()));
        if open.is_empty() {
            return Ok(open);
        }
        let keys = open.iter().flat_map(|record| self.receipt_keys(record, rules)).chain([account.clone()]);
        state.prepare(&keys.map(Want::Key).collect::<Vec<_>>())?;
        let [next_nonce, ..] = state.value::<AccountInfo>(&account)?.unwrap_or_default().counters;

        let mut resolved = Vec::<ActionRecord>::new();
        // Of several with one nonce, one at most has taken effect. If they are alike, it is taken to be the latest.
        for mut record in open.into_iter().rev() {
            let [early, late] = self.receipt_keys(&record, rules).map(|key| state.value::<Receipt>(&key));
            let has_receipt = early?.or(late?).is_some() && record.what() == Some(ActionKind::Send);
            let would_show =
                record.sent.leaves_receipt && block <= OnlinePayment::kept_until(record.sent.birth, rules.epoch_length);
            let is_displaced =
                resolved.iter().any(|later| later.state == ActionState::Done && later.sent.nonce == record.sent.nonce);
            let mut may_come = !has_receipt && next_nonce <= record.sent.nonce && block <= record.last_block();
            if may_come && self.is_outdated(&record, state)? {
                may_come = false;
                record.conclude(record.state, record.why().cloned().or(Some(Note::UpgradedMeanwhile)));
            }
            let failed = |otherwise| (ActionState::Failed, record.why().cloned().or(Some(otherwise)));
            let (outcome, why) = match () {
                () if is_displaced => failed(Note::Displaced),
                () if has_receipt => (ActionState::Done, None),
                () if may_come => continue,
                () if would_show => failed(Note::NoReceipt),
                () => self.search(&record, block)?,
            };
            record.conclude(outcome, why);
            resolved.push(record);
        }
        resolved.reverse();
        Ok(resolved)
    }
}
