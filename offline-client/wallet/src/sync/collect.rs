//! Cashing vouchers and arrears.
//!
//! Guaranteed sales go first, those that lapse soonest before the others. Then come other vouchers, and then arrears.
//!
//! The node's dry runs only decide what is worth sending. One that lies can delay a payment, but cannot make the wallet
//! forget it. Being in a block is never taken for success: every voucher comes round again until a dry run finds
//! nothing more to collect. Its payer can spoil a bundle by changing its loans at the last moment, so each later try
//! leaves the payer less to work with: first the chain's full bound on loans, and then a claim, which needs no balance.

use super::Session;
use crate::{
    chain::{
        calls::{self, Binding, Call, LaterCall},
        storage, Trial,
    },
    entropy,
    payments::{is_refund, refund_should_wait},
    text::value::Money,
    wallet::{Note, VoucherRecord},
    Result,
};
use overdraft_primitives::{Balance, BlockNumber, Claim, Hash, Rules};
use overdraft_snapshot::rpc::Complaint;
use std::collections::{HashMap, VecDeque};

/// The most vouchers or agreements in one transaction.
pub(super) const BUNDLE: usize = 100;
/// The most loans that one bundle declares, for all its vouchers. Its fee is put up in advance.
const BUNDLE_LOANS: u32 = 1_024;
/// A smaller bundle declares too little to be worth asking what it weighs.
const WEIGHED_BUNDLE: usize = 10;
/// A guarantee that lapses within this many blocks is not put where another payer could delay it.
const PRESSING: BlockNumber = 1_800;
/// How often one voucher is sent in one sync.
const TRIES: u32 = 4;
/// The try, counted from 0, that is a claim whatever the wallet's balance.
const CLAIMING_TRY: u32 = 2;
/// The most lasting records that a settlement can leave its submitter to pay for.
const RECORDS: Balance = 3;

/// A part of the queue. Nothing waits behind what is less urgent, also when it comes round again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Guaranteed,
    Unsettled,
    Arrears,
}

/// A voucher in the queue.
struct Turn {
    record: VoucherRecord,
    urgency: Urgency,
    /// The last block of its guarantee.
    lapses: Option<BlockNumber>,
    tries: u32,
    /// Whether this sync has sent it, even if that did not count as a try.
    was_sent: bool,
}

/// The signed transactions for the first `count` of a batch.
struct Sending {
    count: usize,
    transactions: Vec<Vec<u8>>,
    /// Whether they declare only the weight that is expected.
    is_weighed: bool,
}

/// A voucher on which the node says that something is owed.
struct Collectable {
    turn: Turn,
    owed: Balance,
    /// Whether it has been settled, so that what is owed is arrears.
    is_settled: bool,
    /// How many loans it must be allowed to read.
    bound: u32,
}

/// The most loans that each of `count` vouchers in one bundle may read.
fn bound(count: usize, rules: &Rules) -> u32 {
    rules.max_loans_read.min(BUNDLE_LOANS / count as u32)
}

/// Whether `batch` can take `next` and still leave each voucher its bound.
fn has_room(batch: &[Collectable], next: &Collectable, rules: &Rules) -> bool {
    let fits = |item: &Collectable| {
        !item.is_settled && item.turn.tries < CLAIMING_TRY && item.bound <= bound(batch.len() + 1, rules)
    };
    batch.len() < BUNDLE && batch.iter().chain([next]).all(fits)
}

struct Collector<'a> {
    session: &'a Session<'a>,
    rules: Rules,
    record_fee: Balance,
    queue: VecDeque<Turn>,
    /// Claims that could not pay their fee. They are worth another try once another voucher has brought coins.
    parked: Vec<Turn>,
    /// What the node has said of the next few in the queue, since anything was last sent.
    trials: HashMap<Hash, Result<Trial>>,
    /// How many it is asked about at once. This doubles while nothing is sent, so a slow link is waited for seldom.
    lookahead: usize,
    /// How many of one payer's arrears are sent together. Each was tried alone, so the payer may have the coins for one
    /// only. This doubles with every round, which wastes about one fee at most for each that pays.
    arrears_together: usize,
}

impl Session<'_> {
    fn queue(&self) -> Result<VecDeque<Turn>> {
        let (wallet, synced) = (self.wallet, self.wallet.snapshot_store().synced_block()?);
        let promises = wallet.promise_store().unpaid()?.into_iter().map(|own| (own.id, own.promise.last_block));
        let lapses: HashMap<_, _> = promises.filter(|(_, last_block)| *last_block > synced).collect();
        let turn = |record: VoucherRecord| {
            let urgency = match record.receipt {
                _ if lapses.contains_key(&record.id) => Urgency::Guaranteed,
                None => Urgency::Unsettled,
                Some(_) => Urgency::Arrears,
            };
            Turn { lapses: lapses.get(&record.id).copied(), record, urgency, tries: 0, was_sent: false }
        };
        let open = wallet.voucher_store().at_latest(wallet.voucher_store().open()?)?.into_iter();
        let mut queue: Vec<_> = open.filter(|record| record.incoming && record.owed() > 0).map(turn).collect();
        queue.sort_by_key(|turn| (turn.urgency, turn.lapses));
        Ok(queue.into())
    }

    /// Cashes the open vouchers. With `only_claims`, the wallet's balance is not touched.
    pub(super) fn collect(&self, only_claims: bool) -> Result<()> {
        let queue = self.queue()?;
        if queue.is_empty() {
            return Ok(());
        }
        self.progress.step("Submitting what is waiting");
        self.round.to_cash.borrow_mut().extend(queue.iter().map(|turn| turn.record.id));
        let (rules, record_fee) =
            (self.rules()?, self.wallet.snapshot_store().stored_backing().unwrap_or_default().record_fee());
        let (parked, trials) = Default::default();
        Collector { session: self, rules, record_fee, queue, parked, trials, lookahead: 1, arrears_together: 1 }
            .run(only_claims)
    }
}

impl Collector<'_> {
    fn run(mut self, only_claims: bool) -> Result<()> {
        while let Some(first) = self.next()? {
            let is_claim = only_claims || first.turn.tries == CLAIMING_TRY || matches!(self.spendable(), Ok(0));
            let mut batch = vec![first];
            while let Some(next) = if is_claim { None } else { self.next()? } {
                if !has_room(&batch, &next, &self.rules) && !self.joins_arrears(&batch, &next) {
                    self.queue.push_front(next.turn);
                    break;
                }
                batch.push(next);
            }
            let (count, is_weighed, result) = match if is_claim { Ok(None) } else { self.affordable(&batch) } {
                Ok(Some(Sending { count, transactions, is_weighed })) => {
                    (count, is_weighed, self.session.node.submit_in_turn(transactions))
                }
                Ok(None) => (1, false, self.claim(&batch[0])),
                Err(error) => (batch.len(), false, Err(error)),
            };
            batch.split_off(count).into_iter().rev().for_each(|unsent| self.queue.push_front(unsent.turn));
            self.requeue(batch, is_weighed, result)?;
        }
        for turn in &self.queue {
            let mut notes = self.session.round.notes.borrow_mut();
            notes.entry(turn.record.id).or_insert(Note::NodeKeptFailing);
        }
        Ok(())
    }

    /// Whether `next` is arrears that can go with the arrears in `batch`.
    fn joins_arrears(&self, batch: &[Collectable], next: &Collectable) -> bool {
        let payer = |item: &Collectable| item.turn.record.signed.voucher.payer.clone();
        let of_payer = batch.iter().filter(|item| payer(item) == payer(next)).count();
        let are_arrears = batch.iter().chain([next]).all(|item| item.is_settled && item.turn.tries < CLAIMING_TRY);
        are_arrears && batch.len() < BUNDLE && of_payer < self.arrears_together
    }

    /// Puts `turn` behind all that is as urgent.
    fn enqueue(&mut self, turn: Turn) {
        let place = self.queue.partition_point(|other| other.urgency <= turn.urgency);
        self.queue.insert(place, turn);
    }

    /// Puts the vouchers that were sent together back into the queue, to see what became of them.
    fn requeue(&mut self, sent: Vec<Collectable>, is_weighed: bool, result: Result<()>) -> Result<()> {
        if sent.iter().all(|item| item.is_settled) {
            self.arrears_together = (2 * sent.len()).min(BUNDLE);
        }
        let ids: Vec<_> = sent.iter().map(|item| item.turn.record.id).collect();
        let is_parked =
            result.as_ref().is_err_and(|error| matches!(error.cause_as(), Some(Note::ClaimTooSmall { .. })));
        // Those that a weighed bundle had no room for are not at fault, and need no higher bound.
        let tried = u32::from(!is_parked && !is_weighed);
        let turns = sent.into_iter().map(|item| Turn { tries: item.turn.tries + tried, was_sent: true, ..item.turn });
        // Only the node says that they are in a block, so sending the same again is no gain.
        let new = ids.iter().filter(|id| self.session.round.sent.borrow_mut().insert(**id)).count();
        (self.trials, self.lookahead) = (HashMap::new(), 1);
        if self.session.noting(&ids, result)?.is_some() {
            self.session.failures.set(0);
            self.session.round.gain(new as u64);
            self.session.round.notes.borrow_mut().retain(|id, _| !ids.contains(id));
            std::mem::take(&mut self.parked).into_iter().for_each(|turn| self.enqueue(turn));
        }
        if is_parked {
            self.parked.extend(turns);
        } else {
            turns.for_each(|turn| self.enqueue(turn));
        }
        Ok(())
    }

    fn spendable(&self) -> Result<Balance> {
        Ok(self.session.node.account(self.session.wallet.account())?.spendable(&self.rules))
    }

    /// The next voucher that is worth sending. Those before it leave the queue.
    fn next(&mut self) -> Result<Option<Collectable>> {
        while let Some(turn) = self.queue.pop_front_if(|_| !self.session.is_failing()) {
            let id = turn.record.id;
            let trial = self.trial(&turn.record);
            match self.session.noting(&[id], self.examine(turn, trial))?.flatten() {
                Some(item) if item.turn.tries < TRIES => return Ok(Some(item)),
                Some(_) => {
                    let note = Note::SentTooOften { count: TRIES };
                    self.session.round.notes.borrow_mut().entry(id).or_insert(note);
                }
                None => {}
            }
        }
        Ok(None)
    }

    /// What collecting on `record` would do now.
    fn trial(&mut self, record: &VoucherRecord) -> Result<Trial> {
        if !self.trials.contains_key(&record.id) {
            let records: Vec<_> =
                [record].into_iter().chain(self.queue.iter().map(|turn| &turn.record)).take(self.lookahead).collect();
            let trials =
                self.session.node.try_vouchers(&records.iter().map(|record| &record.signed).collect::<Vec<_>>());
            self.trials.extend(records.iter().map(|record| record.id).zip(trials));
            self.lookahead = (2 * self.lookahead).min(BUNDLE);
        }
        self.trials.remove(&record.id).unwrap_or_else(|| Err(self.session.node.failure("there was no answer")))
    }

    fn examine(&self, turn: Turn, trial: Result<Trial>) -> Result<Option<Collectable>> {
        let (session, rules, record) = (self.session, &self.rules, &turn.record);
        let Trial { plan, is_settled } = match trial {
            Err(error) if error.complaint() == Some(Complaint::AlreadySettled) => {
                session.round.notes.borrow_mut().remove(&record.id);
                return Ok(None);
            }
            trial => trial?,
        };
        // A first settlement is worth its fee even if it pays nothing, since it puts the default on record.
        if is_settled && plan.short > 0 && plan.paid() <= rules.claim_fee.fee(plan.work) {
            session.round.notes.borrow_mut().insert(record.id, Note::NothingToCollect);
            session.round.to_cash.borrow_mut().remove(&record.id);
            return Ok(None);
        }
        if turn.urgency == Urgency::Unsettled && !is_settled && plan.short > 0 && self.is_early_refund(record)? {
            session.round.notes.borrow_mut().insert(record.id, Note::RefundWaits);
            session.round.to_cash.borrow_mut().remove(&record.id);
            return Ok(None);
        }
        // The block draws another order of lenders than the dry run did.
        let likely = plan.work.reads.saturating_mul(2).saturating_add(4);
        let bound = if turn.tries == 0 { likely.min(rules.max_loans_read) } else { rules.max_loans_read };
        Ok(Some(Collectable { turn, owed: plan.paid().saturating_add(plan.short), is_settled, bound }))
    }

    fn is_early_refund(&self, record: &VoucherRecord) -> Result<bool> {
        if !is_refund(&record.signed.voucher) {
            return Ok(false);
        }
        let (node, wallet) = (self.session.node, self.session.wallet);
        refund_should_wait(wallet, record, node.header(None)?.number, node.stored(storage::time())?.unwrap_or(0))
    }

    /// The calls that collect on `part`: one for each of its arrears, or one bundle.
    fn calls(&self, part: &[Collectable]) -> Vec<Call> {
        let records = part.iter().map(|item| &item.turn.record);
        if part.iter().all(|item| item.is_settled) {
            let (max_loans, payer) =
                (self.rules.max_loans_read, |record: &VoucherRecord| record.signed.voucher.payer.clone());
            return records
                .map(|record| Call::CollectArrears { payer: payer(record), voucher: record.id, max_loans })
                .collect();
        }
        // A block must have room for all that is declared, so a busy chain takes a modest bundle sooner.
        let max_loans = part.iter().map(|item| item.bound).max().unwrap_or_default();
        vec![Call::SettleBundle { bundle: records.map(|record| record.signed.clone()).collect(), max_loans }]
    }

    /// Whether `part` may declare only what it is expected to weigh. If the node's figure is too low, or a voucher turns
    /// out heavier, the last ones find no room and must be sent again.
    fn may_declare_less(&self, part: &[Collectable]) -> Result<bool> {
        if part.len() < WEIGHED_BUNDLE || part.iter().any(|item| item.turn.was_sent) {
            return Ok(false);
        }
        let soon = self.session.node.header(None)?.number.saturating_add(PRESSING);
        Ok(part.iter().filter_map(|item| item.turn.lapses).all(|lapses| lapses > soon))
    }

    /// `calls` as one that declares its expected weight, if they are a bundle of `part` which may.
    fn weighed(&self, part: &[Collectable], calls: &[Call]) -> Result<Option<LaterCall>> {
        let [call @ Call::SettleBundle { bundle, max_loans }] = calls else { return Ok(None) };
        // An older runtime cannot weigh it, and has no call that takes a weight.
        let weigh = || self.session.node.expected_weight(self.session.wallet.account(), &call.bytes()).ok();
        let within =
            |expected| LaterCall::SettleBundleWithin { bundle: bundle.clone(), max_loans: *max_loans, expected };
        Ok(self.may_declare_less(part)?.then(weigh).flatten().map(within))
    }

    /// All of `batch` if the wallet can put up its fees, or else its first. `None` if it can for neither.
    fn affordable(&self, batch: &[Collectable]) -> Result<Option<Sending>> {
        let (node, wallet, key) = (self.session.node, self.session.wallet, self.session.key()?);
        let (spendable, binding) = (self.spendable()?, node.binding(wallet.account(), wallet.pin().genesis)?);
        for part in [batch, &batch[..1]] {
            let calls = self.calls(part);
            let weighed = self.weighed(part, &calls)?;
            let encoded =
                weighed.as_ref().map_or_else(|| calls.iter().map(Call::bytes).collect(), |call| vec![call.bytes()]);
            let sign = |(call, nonce): (&Vec<u8>, u32)| calls::signed(call, key, &Binding { nonce, ..binding.clone() });
            let transactions: Vec<_> = encoded.iter().zip(binding.nonce..).map(sign).collect();
            // Each is refunded what it has not used before the next is charged, and the records are paid for good.
            let records = self.record_fee.saturating_mul(RECORDS).saturating_mul(transactions.len() as Balance);
            // The margin allows for the fee multiplier moving before the block is made.
            if node.fee(&transactions[0])?.saturating_add(records) <= spendable - spendable / 50 {
                return Ok(Some(Sending { count: part.len(), transactions, is_weighed: weighed.is_some() }));
            }
        }
        Ok(None)
    }

    fn claim(&self, item: &Collectable) -> Result<()> {
        let (session, record) = (self.session, &item.turn.record);
        let claim = Claim { voucher: record.id, owed: item.owed };
        let payee_signature = session.key()?.sign(&claim, session.wallet.pin().genesis);
        let call = Call::Claim { signed: record.signed.clone(), payee_signature };
        match session.node.submit(calls::general_salted(&call.bytes(), entropy::random())) {
            Err(error) if error.complaint() == Some(Complaint::CannotPayFee) => {
                Err(Note::ClaimTooSmall { amount: Money::near(item.owed) }.into())
            }
            other => other.map(drop),
        }
    }
}
