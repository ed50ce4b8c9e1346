//! Finding out what became of online actions.

use super::Session;
use crate::{
    chain::{
        calls::{self, Batch},
        storage::{self, AccountInfo},
        Sighting,
    },
    proof::{State, Want},
    wallet::{ActionKind, ActionRecord, ActionState, Note, Transfer},
    Error, Result,
};
use codec::Compact;
use overdraft_primitives::{AccountId, Balance, BlockNumber, Message, OnlinePayment, Receipt, Rules};
use std::collections::{BTreeMap, VecDeque};

/// How many versions below the runtime's a signature is tried against. An action from further back waits for its last block.
const VERSIONS_BACK: usize = 100;

/// What a row must have in common with an action to be that action's row. Interest grows and a collection takes what it
/// finds, so their amounts are not known beforehand.
type RowKey = (bool, String, Option<AccountId>, Option<Balance>);

fn keys_of_row(row: &Transfer) -> [RowKey; 3] {
    let (other, amount) = (Some(row.other.clone()), Some(row.amount));
    [(other.clone(), amount), (other, None), (None, None)]
        .map(|(other, amount)| (row.incoming, row.kind.clone(), other, amount))
}

fn key_of_action(record: &ActionRecord, incoming: bool) -> RowKey {
    let (other, amount) = (Some(record.other().clone()), Some(record.amount()));
    match record.what() {
        Some(ActionKind::Interest) => (incoming, record.kind().into(), None, None),
        Some(ActionKind::Collect) => (incoming, ActionKind::Repay.name().into(), other, None),
        Some(ActionKind::Forgive) => (incoming, ActionKind::RepayFor.name().into(), other, amount),
        _ => (incoming, record.kind().into(), other, amount),
    }
}

/// Puts the `done` actions that moved coins among `rows`. One that the node has itemised keeps that row's amount.
pub(super) fn enter(done: &[ActionRecord], rows: &mut Vec<Transfer>) {
    let mut places = BTreeMap::<RowKey, VecDeque<usize>>::new();
    for (place, row) in rows.iter().enumerate().filter(|_| !done.is_empty()) {
        keys_of_row(row).into_iter().for_each(|key| places.entry(key).or_default().push_back(place));
    }
    for record in done.iter().filter(|record| record.state == ActionState::Done) {
        let Some(incoming) = record.incoming() else { continue };
        let (kind, other, amount) = (record.kind().into(), record.other().clone(), record.amount());
        match places.get_mut(&key_of_action(record, incoming)).and_then(VecDeque::pop_front) {
            Some(place) => (rows[place].kind, rows[place].other) = (kind, other),
            None => rows.push(Transfer { kind, incoming, other, amount, created_ms: record.created_ms, voucher: None }),
        }
    }
}

/// Whether the chain keeps a receipt for such an action.
fn is_payment(record: &ActionRecord) -> bool {
    matches!(record.what(), Some(ActionKind::Send | ActionKind::CashOut))
}

/// How one action ended.
type Ending = (ActionState, Option<Note>);

impl Session<'_> {
    /// Sends each unconfirmed action again. It is the same transaction, so it can take effect once only, and the
    /// wallet need not wait for it to die to learn the outcome. Nothing is sent to a chain that has been rolled back.
    pub(crate) fn resend_unconfirmed(&self) -> Result<()> {
        self.check_branch()?;
        let is_to_be_sent =
            |record: &ActionRecord| record.state == ActionState::Unconfirmed && !record.sent.transaction.is_empty();
        for record in self.wallet.action_store().open()?.into_iter().filter(is_to_be_sent) {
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

    /// What the node's word on an included call makes of its action.
    fn ending(&self, outcome: Result<()>) -> Result<Ending> {
        match outcome {
            Ok(()) => Ok((ActionState::Done, None)),
            Err(Error::Rejected(detail)) => Ok((ActionState::Failed, Some(Note::RefusedByNode { detail }))),
            Err(_) if self.node.is_connected() => Ok((ActionState::Unknown, Some(Note::OutcomePruned))),
            Err(error) => Err(error),
        }
    }

    /// For each nonce, the number of the first action of the one among `transactions` that receipts prove.
    ///
    /// A receipt names a payment and a nonce, and not the other payments of its transaction. So it takes all their
    /// receipts, and where one transaction's payments are among another's, the larger has taken effect.
    fn proved_by_receipts(
        &self,
        state: &mut impl State,
        transactions: &[&[ActionRecord]],
        rules: &Rules,
    ) -> Result<BTreeMap<u32, u64>> {
        let mut complete = Vec::<&[ActionRecord]>::new();
        for actions in transactions.iter().filter(|actions| is_payment(&actions[0])) {
            let mut has_all = true;
            for record in *actions {
                let [early, late] = self.receipt_keys(record, rules).map(|key| state.value::<Receipt>(&key));
                has_all &= early?.or(late?).is_some();
            }
            complete.extend(has_all.then_some(*actions));
        }
        complete.sort_by_key(|actions| actions.len());
        Ok(complete.into_iter().map(|actions| (actions[0].sent.nonce, actions[0].number)).collect())
    }

    /// How the node says that the `count` actions of a transaction ended, which can no longer be included after the
    /// finalized `block`. `record` is the first of them.
    fn search(&self, record: &ActionRecord, count: usize, block: BlockNumber) -> Result<Vec<Ending>> {
        let heights = record.sent.birth.saturating_add(1)..=record.last_block().min(block);
        let of_all = match self.node.find(&record.sent.transaction, heights)? {
            Sighting::Absent => (ActionState::Failed, record.why().cloned().or(Some(Note::NeverInBlock))),
            Sighting::Unsure => (ActionState::Unknown, Some(Note::BlocksUnavailable)),
            Sighting::In(included) => match self.node.outcome(&included) {
                Ok(()) if calls::is_batch(&record.sent.transaction, Batch::Each) => match self.node.outcomes(&included)
                {
                    Ok(each) if each.len() == count => return each.into_iter().map(|own| self.ending(own)).collect(),
                    Ok(_) => (ActionState::Unknown, Some(Note::OutcomePruned)),
                    Err(error) => self.ending(Err(error))?,
                },
                outcome => self.ending(outcome)?,
            },
        };
        Ok(vec![of_all; count])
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
        let transactions: Vec<_> = open.chunk_by(ActionRecord::travels_with).collect();
        let payments = open.iter().filter(|record| is_payment(record));
        let keys = payments.flat_map(|record| self.receipt_keys(record, rules)).chain([account.clone()]);
        state.prepare(&keys.map(Want::Key).collect::<Vec<_>>())?;
        let [next_nonce, ..] = state.value::<AccountInfo>(&account)?.unwrap_or_default().counters;

        let proved = self.proved_by_receipts(state, &transactions, rules)?;

        let mut resolved = Vec::<ActionRecord>::new();
        // Of several with one nonce, one at most has taken effect. If they are alike, it is taken to be the latest.
        for actions in transactions.into_iter().rev() {
            let mut record = actions[0].clone();
            let winner = proved.get(&record.sent.nonce);
            let has_receipt = winner == Some(&record.number);
            let would_show =
                record.sent.leaves_receipt && block <= OnlinePayment::kept_until(record.sent.birth, rules.epoch_length);
            let is_displaced = winner.is_some() && !has_receipt
                || resolved
                    .iter()
                    .any(|later| later.state == ActionState::Done && later.sent.nonce == record.sent.nonce);
            let mut may_come = !has_receipt && next_nonce <= record.sent.nonce && block <= record.last_block();
            if may_come && self.is_outdated(&record, state)? {
                may_come = false;
                record.conclude(record.state, record.why().cloned().or(Some(Note::UpgradedMeanwhile)));
            }
            let failed =
                |otherwise| vec![(ActionState::Failed, record.why().cloned().or(Some(otherwise))); actions.len()];
            let endings = match () {
                () if is_displaced => failed(Note::Displaced),
                () if has_receipt => vec![(ActionState::Done, None); actions.len()],
                () if may_come => continue,
                () if would_show => failed(Note::NoReceipt),
                () => self.search(&record, actions.len(), block)?,
            };
            for (action, (outcome, why)) in actions.iter().zip(endings).rev() {
                let mut action = action.clone();
                action.conclude(outcome, why);
                resolved.push(action);
            }
        }
        resolved.reverse();
        Ok(resolved)
    }
}
