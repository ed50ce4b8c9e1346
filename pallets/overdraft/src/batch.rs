//! What the vouchers of one call have in common.
//!
//! A key that a call has read or written costs next to nothing when it is touched again, and so does code that has just
//! run. So the first voucher of each kind is weighed as if it were alone, and a later one by what one more adds to a
//! benchmark of many.

use crate::{
    costs::times,
    ledger::{Payment, Planned},
    till::Till,
    Config, Pallet, WeightInfo,
};
use alloc::collections::BTreeSet;
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, BlockNumber, FeeSchedule, Hash, Voucher};

/// What one more item adds to `benchmark`.
pub(crate) fn slope(benchmark: fn(u32) -> Weight) -> Weight {
    benchmark(2).saturating_sub(benchmark(1))
}

/// The terms of one call's payments, and the work that it has been charged for.
pub(crate) struct Batch<T: Config> {
    pub genesis: Hash,
    pub now: BlockNumber,
    /// How many loans each payment may read.
    pub loans: u32,
    /// What each payer is charged.
    pub fee: FeeSchedule,
    pub till: Option<Till<T>>,
    payees: BTreeSet<AccountId>,
    /// By guarantor and payee.
    covers: BTreeSet<(AccountId, AccountId)>,
    has_drawn_loans: bool,
}

impl<T: Config> Batch<T> {
    /// A call that makes one payment.
    pub fn new(loans: u32, fee: FeeSchedule) -> Self {
        let (genesis, now, (payees, covers)) = (Pallet::<T>::genesis(), Pallet::<T>::now(), Default::default());
        Self { genesis, now, loans, fee, till: None, payees, covers, has_drawn_loans: false }
    }

    /// A call in which `submitter` settles `vouchers`. It must be closed.
    pub fn of<'a>(submitter: &AccountId, mut vouchers: impl ExactSizeIterator<Item = &'a Voucher>, loans: u32) -> Self {
        let count = vouchers.len();
        let is_own = count > 1 && vouchers.all(|voucher| voucher.payee == *submitter);
        Self {
            till: is_own.then(|| Till::open(submitter)).flatten(),
            ..Self::new(loans, Pallet::<T>::settle_fee(count, Pallet::<T>::take_envelope_fee()))
        }
    }

    pub fn close(self) -> DispatchResult {
        self.till.map_or(Ok(()), Till::close)
    }

    /// The least that a voucher weighs: one more, from a balance, in its payee's own bundle.
    pub fn least_weight() -> Weight {
        slope(T::WeightInfo::settle_for_one_payee).min(T::WeightInfo::settle_direct())
    }

    /// The weight of the next voucher to `payee`, as far as it is paid from a balance.
    pub fn voucher_weight(&mut self, payee: &AccountId) -> Weight {
        let (alone, is_first) = (T::WeightInfo::settle_direct(), self.payees.is_empty());
        let is_paid_already = !self.payees.insert(payee.clone());
        if is_first {
            return alone;
        }
        if self.till.is_some() {
            return Self::least_weight();
        }
        // An outcome that waits for its payee is weighed where it is kept.
        let not_done = T::WeightInfo::keep_outcome().saturating_add(T::DbWeight::get().writes(is_paid_already.into()));
        slope(T::WeightInfo::settle_for_many_payees).saturating_sub(not_done).max(Self::least_weight()).min(alone)
    }

    /// What `planned` adds to that. It is never more than it would be alone, nor less than the work that its payer is
    /// charged for.
    pub fn planned_weight(&mut self, payment: &Payment, planned: &Planned) -> Weight {
        let (alone, plan) = (Pallet::<T>::planned_weight(planned), &planned.plan);
        let is_paid_by_loans = plan.work.draws > 0 && plan.short == 0 && planned.from_cover == 0;
        let one_more = match planned.dues() {
            Some((guarantor, _)) if !self.covers.insert((guarantor.clone(), payment.payee.clone())) => {
                // The guarantor's account and its holds have been read and written for the first of these.
                let dues = T::WeightInfo::take_dues().saturating_sub(T::DbWeight::get().reads_writes(2, 2));
                slope(T::WeightInfo::settle_through_cover)
                    .saturating_add(times(dues, self.till.is_none().into()))
                    .saturating_add(times(T::WeightInfo::draw_total(), planned.is_under_total().into()))
                    .saturating_add(Pallet::<T>::search_overhead(plan.work, planned.tried_backstops))
            }
            None if is_paid_by_loans && core::mem::replace(&mut self.has_drawn_loans, true) => {
                slope(T::WeightInfo::settle_through_loan).saturating_sub(Pallet::<T>::lock_weight())
            }
            _ => return alone,
        };
        // The payers of both benchmarks have a balance to spend first.
        let is_debited = plan.debits.iter().any(|debit| debit.account == payment.payer);
        let not_written = T::DbWeight::get().writes((!is_debited).into());
        let reserve = if planned.from_reserve > 0 { T::WeightInfo::draw_reserve() } else { Weight::zero() };
        let lookups = one_more.saturating_sub(Self::least_weight()).saturating_sub(not_written);
        lookups.saturating_add(reserve).saturating_add(Pallet::<T>::loans_weight(planned)).min(alone)
    }
}
