//! Submitting vouchers, arrears and agreements.
//!
//! The node's dry runs only decide what is worth sending. One that lies can delay a payment, but cannot make the wallet
//! forget it.

use super::Session;
use crate::{
    chain::calls::{self, Call},
    text::amount::show,
    wallet::{AgreementState, VoucherRecord},
    Error, Result,
};
use overdraft_primitives::{Balance, Claim, Hash, Receipt, Rules};
use std::collections::VecDeque;

/// The most vouchers or agreements in one transaction.
const BUNDLE: usize = 100;
/// The most loans that one bundle declares, shared equally between its vouchers. Its fee is put up in advance.
const BUNDLE_LOANS: u32 = 1_024;

/// A voucher on which the node says that something is owed.
struct Collectable {
    record: VoucherRecord,
    owed: Balance,
    /// Whether it has been settled, so that what is owed is arrears.
    is_settled: bool,
    /// The loans that its dry run read.
    reads: u32,
}

/// How many loans each of `count` vouchers in one bundle may read.
fn bound(count: usize, rules: &Rules) -> u32 {
    rules.max_loans_read.min(BUNDLE_LOANS / count as u32)
}

/// Whether `batch` can take `next` and still leave each voucher room for a different order of lenders.
fn has_room(batch: &[Collectable], next: &Collectable, rules: &Rules) -> bool {
    let needed = |item: &Collectable| item.reads.saturating_mul(2).saturating_add(4).min(rules.max_loans_read);
    batch.iter().chain([next]).all(|item| !item.is_settled && needed(item) <= bound(batch.len() + 1, rules))
}

impl Session<'_> {
    /// Sends everything that is waiting. With `only_claims`, vouchers are cashed without touching the wallet's balance.
    pub fn submit_waiting(&self, only_claims: bool) -> Result<()> {
        let vouchers: VecDeque<_> = self.wallet.open_vouchers()?.into_iter().filter(|record| record.incoming).collect();
        let mut agreements = self.wallet.agreements()?;
        agreements.retain(|record| record.state == AgreementState::Pending);
        if vouchers.is_empty() && agreements.is_empty() {
            return Ok(());
        }
        // Vouchers go first: they may bring the money that opening a loan costs.
        self.progress.step("Submitting what is waiting");
        self.collect(vouchers, &self.wallet.rules()?, only_claims)?;

        let mut ready = Vec::new();
        for (id, signed) in agreements.iter().filter_map(|record| Some((record.id, record.signed()?))) {
            let call = Call::OpenLoan { signed: Box::new(signed.clone()) };
            if self.noting(&[id], self.node.try_call(self.wallet.account(), &call))?.is_some() {
                ready.push((id, signed));
            }
        }
        for chunk in ready.chunks(BUNDLE) {
            let (ids, bundle): (Vec<_>, _) = chunk.iter().cloned().unzip();
            let transaction = self.node.sign(&Call::OpenLoans { bundle }, self.key()?, self.wallet.pin().genesis)?;
            self.noting(&ids, self.node.submit(transaction))?;
        }
        Ok(())
    }

    /// Turns the chain's refusal into a note on the items `ids`, so that one bad item holds up no other.
    fn noting<T>(&self, ids: &[Hash], result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(Error::Rejected(cause)) => {
                self.notes.borrow_mut().extend(ids.iter().map(|id| (*id, cause.clone())));
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    fn collectable(&self, record: VoucherRecord, rules: &Rules) -> Result<Option<Collectable>> {
        let Some(plan) = self.noting(&[record.id], self.node.dry_run(&record.signed))? else { return Ok(None) };
        let receipt: Option<Receipt> = self.node.call("OverdraftApi_receipt", &record.signed.voucher, None)?;
        let is_settled = receipt.is_some();
        // A first settlement is worth its fee even if it pays nothing, since it puts the default on record.
        if is_settled && plan.short > 0 && plan.paid() <= rules.claim_fee.fee(plan.work) {
            self.notes.borrow_mut().insert(record.id, "the payer has nothing to collect yet".into());
            return Ok(None);
        }
        Ok(Some(Collectable {
            record,
            owed: plan.paid().saturating_add(plan.short),
            is_settled,
            reads: plan.work.reads,
        }))
    }

    /// Works through `queue` oldest first, which is the order in which floors were guaranteed.
    fn collect(&self, mut queue: VecDeque<VoucherRecord>, rules: &Rules, only_claims: bool) -> Result<()> {
        while let Some(record) = queue.pop_front() {
            let Some(first) = self.collectable(record, rules)? else { continue };
            if only_claims {
                self.claim(&first)?;
                continue;
            }
            let mut batch = vec![first];
            while batch.len() < BUNDLE {
                let Some(record) = queue.pop_front() else { break };
                match self.collectable(record, rules)? {
                    Some(next) if !has_room(&batch, &next, rules) => {
                        queue.push_front(next.record);
                        break;
                    }
                    next => batch.extend(next),
                }
            }
            let was_sent = self.settle(&batch, rules)?;
            if !was_sent && (batch.len() == 1 || !self.settle(&batch[..1], rules)?) {
                self.claim(&batch[0])?;
            }
            // The others go round again unless they are done: the first may have changed what they need.
            for item in batch.into_iter().skip(1).rev() {
                queue.push_front(item.record);
            }
        }
        Ok(())
    }

    /// Sends `batch` in a signed transaction. Returns `false` if the wallet cannot put up its fee.
    fn settle(&self, batch: &[Collectable], rules: &Rules) -> Result<bool> {
        let call = match batch {
            [Collectable { record, is_settled: true, .. }] => {
                let payer = record.signed.voucher.payer.clone();
                Call::CollectArrears { payer, voucher: record.id, max_loans: rules.max_loans_read }
            }
            _ => Call::SettleBundle {
                bundle: batch.iter().map(|item| item.record.signed.clone()).collect(),
                max_loans: bound(batch.len(), rules),
            },
        };
        let transaction = self.node.sign(&call, self.key()?, self.wallet.pin().genesis)?;
        let spendable = self.node.account(self.wallet.account())?.spendable(rules);
        // The margin allows for the fee multiplier moving before the block is made.
        if self.node.fee(&transaction)? > spendable - spendable / 50 {
            return Ok(false);
        }
        // The others come round again, so each of them gets a refusal of its own.
        self.noting(&[batch[0].record.id], self.node.submit(transaction))?;
        Ok(true)
    }

    fn claim(&self, item: &Collectable) -> Result<()> {
        let claim = Claim { voucher: item.record.id, owed: item.owed };
        let payee_signature = self.key()?.sign(&claim, self.wallet.pin().genesis);
        let call = Call::Claim { signed: item.record.signed.clone(), payee_signature };
        let result = self.node.submit(calls::general_salted(&call.bytes(), rand::random())).map_err(|error| match error {
            Error::Rejected(cause) if cause.contains("Inability to pay") => Error::Rejected(format!(
                "what can be collected of {} does not cover the fee of a claim, and this wallet has too little to pay one",
                show(item.owed)
            )),
            other => other,
        });
        self.noting(&[item.record.id], result).map(drop)
    }
}
