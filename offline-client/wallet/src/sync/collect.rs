//! Cashing vouchers and arrears.
//!
//! The node's dry runs only decide what is worth sending. One that lies can delay a payment, but cannot make the wallet
//! forget it. Being in a block is never taken for success: every voucher comes round again until a dry run finds
//! nothing more to collect. Its payer can spoil a bundle by changing its loans at the last moment, so each later try
//! leaves the payer less to work with: first the chain's full bound on loans, and then a claim, which needs no balance.

use super::Session;
use crate::{
    chain::{
        calls::{self, Call},
        Trial,
    },
    entropy,
    text::readable::near,
    wallet::VoucherRecord,
    Error, Result,
};
use overdraft_primitives::{Balance, Claim, Hash, Rules};
use std::collections::{HashMap, VecDeque};

/// The most vouchers or agreements in one transaction.
pub(super) const BUNDLE: usize = 100;
/// The most loans that one bundle declares, for all its vouchers. Its fee is put up in advance.
const BUNDLE_LOANS: u32 = 1_024;
/// How often one voucher is sent in one sync.
const TRIES: u32 = 4;
/// The try, counted from 0, that is a claim whatever the wallet's balance.
const CLAIMING_TRY: u32 = 2;
/// The most lasting records that a settlement can leave its submitter to pay for.
const RECORDS: Balance = 3;

const CANNOT_PAY: &str = "does not cover the fee of a claim";

/// A voucher in the queue.
struct Turn {
    record: VoucherRecord,
    tries: u32,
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
}

impl Session<'_> {
    /// Cashes the open vouchers, oldest first. With `only_claims`, the wallet's balance is not touched.
    pub(super) fn collect(&self, only_claims: bool) -> Result<()> {
        let open = self.wallet.at_latest(self.wallet.open_vouchers()?)?;
        let incoming = open.into_iter().filter(|record| record.incoming && record.owed() > 0);
        let queue: VecDeque<_> = incoming.map(|record| Turn { record, tries: 0 }).collect();
        if queue.is_empty() {
            return Ok(());
        }
        self.progress.step("Submitting what is waiting");
        self.round.to_cash.borrow_mut().extend(queue.iter().map(|turn| turn.record.id));
        let (rules, record_fee) = (self.rules()?, self.wallet.stored_backing().unwrap_or_default().record_fee());
        Collector { session: self, rules, record_fee, queue, parked: Vec::new(), trials: HashMap::new(), lookahead: 1 }
            .run(only_claims)
    }
}

impl Collector<'_> {
    fn run(mut self, only_claims: bool) -> Result<()> {
        while let Some(first) = self.next()? {
            let is_claim = only_claims || first.turn.tries == CLAIMING_TRY || matches!(self.spendable(), Ok(0));
            let mut batch = vec![first];
            while let Some(next) = if is_claim { None } else { self.next()? } {
                if !has_room(&batch, &next, &self.rules) {
                    self.queue.push_front(next.turn);
                    break;
                }
                batch.push(next);
            }
            let (count, result) = match if is_claim { Ok(None) } else { self.affordable(&batch) } {
                Ok(Some((count, transaction))) => (count, self.session.node.submit(transaction).map(drop)),
                Ok(None) => (1, self.claim(&batch[0])),
                Err(error) => (batch.len(), Err(error)),
            };
            batch.split_off(count).into_iter().rev().for_each(|unsent| self.queue.push_front(unsent.turn));
            self.requeue(batch, result)?;
        }
        for turn in &self.queue {
            let mut notes = self.session.round.notes.borrow_mut();
            notes.entry(turn.record.id).or_insert("the node kept failing; try another with `sync --url`".into());
        }
        Ok(())
    }

    /// Puts the vouchers that were sent together at the back of the queue, to see what became of them.
    fn requeue(&mut self, sent: Vec<Collectable>, result: Result<()>) -> Result<()> {
        let ids: Vec<_> = sent.iter().map(|item| item.turn.record.id).collect();
        let is_parked = matches!(&result, Err(Error::Rejected(cause)) if cause.contains(CANNOT_PAY));
        let turns = sent.into_iter().map(|item| Turn { tries: item.turn.tries + u32::from(!is_parked), ..item.turn });
        // Only the node says that they are in a block, so sending the same again is no gain.
        let new = ids.iter().filter(|id| self.session.round.sent.borrow_mut().insert(**id)).count();
        (self.trials, self.lookahead) = (HashMap::new(), 1);
        if self.session.noting(&ids, result)?.is_some() {
            self.session.failures.set(0);
            self.session.round.gain(new as u64);
            self.session.round.notes.borrow_mut().retain(|id, _| !ids.contains(id));
            self.queue.extend(self.parked.drain(..));
        }
        if is_parked {
            self.parked.extend(turns);
        } else {
            self.queue.extend(turns);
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
                    let note = format!("it was sent {TRIES} times, and there is still something to collect");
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
            Err(Error::Rejected(cause)) if cause.contains("VoucherAlreadySettled") => {
                session.round.notes.borrow_mut().remove(&record.id);
                return Ok(None);
            }
            trial => trial?,
        };
        // A first settlement is worth its fee even if it pays nothing, since it puts the default on record.
        if is_settled && plan.short > 0 && plan.paid() <= rules.claim_fee.fee(plan.work) {
            session.round.notes.borrow_mut().insert(record.id, "the payer has nothing to collect yet".into());
            session.round.to_cash.borrow_mut().remove(&record.id);
            return Ok(None);
        }
        // The block draws another order of lenders than the dry run did.
        let likely = plan.work.reads.saturating_mul(2).saturating_add(4);
        let bound = if turn.tries == 0 { likely.min(rules.max_loans_read) } else { rules.max_loans_read };
        Ok(Some(Collectable { turn, owed: plan.paid().saturating_add(plan.short), is_settled, bound }))
    }

    /// A signed transaction for all of `batch` or else for its first, and how many it holds. `None` if the wallet can
    /// put up the fees for neither.
    fn affordable(&self, batch: &[Collectable]) -> Result<Option<(usize, Vec<u8>)>> {
        let (node, wallet, rules) = (self.session.node, self.session.wallet, &self.rules);
        let spendable = self.spendable()?;
        for part in [batch, &batch[..1]] {
            let call = match part {
                [Collectable { turn: Turn { record, .. }, is_settled: true, .. }] => {
                    let payer = record.signed.voucher.payer.clone();
                    Call::CollectArrears { payer, voucher: record.id, max_loans: rules.max_loans_read }
                }
                _ => Call::SettleBundle {
                    bundle: part.iter().map(|item| item.turn.record.signed.clone()).collect(),
                    // A block must have room for all that is declared, so a busy chain takes a modest bundle sooner.
                    max_loans: part.iter().map(|item| item.bound).max().unwrap_or_default(),
                },
            };
            let transaction = node.sign(&call, self.session.key()?, wallet.pin().genesis)?;
            let records = self.record_fee.saturating_mul(RECORDS);
            // The margin allows for the fee multiplier moving before the block is made.
            if node.fee(&transaction)?.saturating_add(records) <= spendable - spendable / 50 {
                return Ok(Some((part.len(), transaction)));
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
            Err(Error::Rejected(cause)) if cause.contains("Inability to pay") => Err(Error::Rejected(format!(
                "what can be collected of {} {CANNOT_PAY}, and this wallet has too little to pay one",
                near(item.owed)
            ))),
            other => other.map(drop),
        }
    }
}
