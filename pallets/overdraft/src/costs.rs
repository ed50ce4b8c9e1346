//! The weight of each call, before and after it runs.

use crate::{batch::slope, ledger::Planned, Config, Pallet, WeightInfo};
use frame_support::{
    dispatch::{DispatchErrorWithPostInfo, DispatchResultWithPostInfo},
    pallet_prelude::*,
};
use overdraft_primitives::{
    planner::Work, total::MAX_OLD_DEBTS, AccountId, AllowanceChange, DeskNote, Form, Payload, Signature,
};

/// Runs a call that adds up its own weight, and reports that weight whether it succeeds or fails.
pub(crate) fn metered(call: impl FnOnce(&mut Weight) -> DispatchResult) -> DispatchResultWithPostInfo {
    let mut used = Weight::zero();
    let result = call(&mut used);
    let post_info = Some(used).into();
    result.map(|()| post_info).map_err(|error| DispatchErrorWithPostInfo { post_info, error })
}

pub(crate) fn times(weight: Weight, count: usize) -> Weight {
    weight.saturating_mul(count.try_into().unwrap_or(u64::MAX))
}

impl<T: Config> Pallet<T> {
    /// A note is a remark with an event, and reads its sender's nonce.
    pub(crate) fn note_weight() -> Weight {
        let bytes = DeskNote::max_encoded_len().try_into().unwrap_or(u32::MAX);
        <T::SystemWeightInfo as frame_system::WeightInfo>::remark_with_event(bytes)
            .saturating_add(T::DbWeight::get().reads(1))
    }

    /// Whether `signer` signed `payload`, adding the checks that it took to `used`.
    pub(crate) fn is_signed(payload: &Payload, signature: &Signature, signer: &AccountId, used: &mut Weight) -> bool {
        let check = match signature {
            Signature::Sr25519(_) => T::WeightInfo::verify_sr25519(),
            Signature::Ed25519(_) => T::WeightInfo::verify_ed25519(),
            Signature::Ecdsa(_) | Signature::Eth(_) => T::WeightInfo::verify_ecdsa(),
        };
        let form = payload.verify(signature, signer);
        used.saturating_accrue(times(check, if form == Some(Form::Raw) { 1 } else { 2 }));
        form.is_some()
    }

    pub(crate) fn max_signatures_weight(count: usize) -> Weight {
        let slowest =
            T::WeightInfo::verify_sr25519().max(T::WeightInfo::verify_ed25519()).max(T::WeightInfo::verify_ecdsa());
        times(times(slowest, 2), count)
    }

    /// The most that drawing one loan adds, reading it included.
    pub(crate) fn draw_weight() -> Weight {
        slope(T::WeightInfo::settle_drawing).max(Self::read_weight())
    }

    /// What one loan weighs in a settlement that tries no backstop.
    pub(crate) fn lock_weight() -> Weight {
        slope(T::WeightInfo::settle_from_locks).max(Self::read_weight()).min(Self::draw_weight())
    }

    /// What reading one loan adds.
    pub(crate) fn read_weight() -> Weight {
        slope(T::WeightInfo::search)
    }

    /// What a search that does `work` costs before its first loan, beyond a settlement from the payer's balance.
    pub(crate) fn search_overhead(work: Work, tries_backstops: bool) -> Weight {
        let most = T::WeightInfo::settle_drawing(0);
        let start = if tries_backstops { most } else { T::WeightInfo::settle_from_locks(0).min(most) };
        let overhead = start.saturating_sub(T::WeightInfo::settle_direct()).max(T::WeightInfo::search(0));
        times(overhead, (work.reads > 0).into())
    }

    fn reads_and_draws(Work { reads, draws }: Work, draw: Weight) -> Weight {
        let not_drawn = Self::read_weight().saturating_mul(reads.saturating_sub(draws).into());
        draw.saturating_mul(draws.into()).saturating_add(not_drawn)
    }

    /// The most that `work` adds to a settlement from the payer's balance.
    pub(crate) fn work_weight(work: Work) -> Weight {
        Self::search_overhead(work, true).saturating_add(Self::reads_and_draws(work, Self::draw_weight()))
    }

    /// What the loans that `planned` reads and draws weigh.
    pub(crate) fn loans_weight(planned: &Planned) -> Weight {
        let draw = if planned.tried_backstops { Self::draw_weight() } else { Self::lock_weight() };
        Self::reads_and_draws(planned.plan.work, draw)
    }

    /// What looking up a reserve and a cover, and drawing them, adds to a settlement.
    pub(crate) fn pledge_weight(planned: &Planned) -> Weight {
        let steps = [
            (planned.read_pledges, T::WeightInfo::read_pledges()),
            (planned.from_reserve > 0, T::WeightInfo::draw_reserve()),
            (planned.from_cover > 0, T::WeightInfo::draw_cover()),
            (planned.is_under_total(), T::WeightInfo::draw_total()),
        ];
        steps
            .into_iter()
            .filter(|(is_done, _)| *is_done)
            .fold(Weight::zero(), |sum, (_, step)| sum.saturating_add(step))
    }

    pub(crate) fn max_pledge_weight() -> Weight {
        T::WeightInfo::read_pledges()
            .saturating_add(T::WeightInfo::draw_reserve())
            .saturating_add(T::WeightInfo::draw_cover())
            .saturating_add(T::WeightInfo::draw_total())
    }

    /// What `planned` adds to a settlement from the payer's balance, in a call of its own.
    pub(crate) fn planned_weight(planned: &Planned) -> Weight {
        Self::search_overhead(planned.plan.work, planned.tried_backstops)
            .saturating_add(Self::loans_weight(planned))
            .saturating_add(Self::pledge_weight(planned))
    }

    /// The declared weight of cashing a voucher that reads at most `max_loans` loans, signatures apart.
    pub(crate) fn max_collect_weight(max_loans: u32) -> Weight {
        Self::max_pay_weight(max_loans)
            .saturating_add(Self::max_pledge_weight())
            .saturating_add(Self::max_witness_weight())
    }

    /// The declared weight of an online payment that reads at most `max_loans` loans.
    pub(crate) fn max_pay_weight(max_loans: u32) -> Weight {
        let loans = max_loans.min(T::MaxLoansRead::get());
        T::WeightInfo::settle_direct()
            .saturating_add(T::WeightInfo::update_arrears())
            .saturating_add(Self::work_weight(Work { reads: loans, draws: loans }))
    }

    /// The declared weight of settling a voucher that reads at most `max_loans` loans. It may also draw a reserve and a
    /// cover, and keep its outcome for its payee.
    pub(crate) fn max_settle_weight(max_loans: u32) -> Weight {
        Self::max_signatures_weight(1)
            .saturating_add(Self::max_pay_weight(max_loans))
            .saturating_add(Self::max_pledge_weight())
            .saturating_add(T::WeightInfo::keep_outcome())
    }

    /// The declared weight of opening a signed agreement.
    pub(crate) fn max_open_weight() -> Weight {
        Self::max_signatures_weight(2).saturating_add(T::WeightInfo::open_loan())
    }

    /// What reading `loans` loans to find a claim's place in the pool weighs.
    pub(crate) fn probe_weight(loans: u32) -> Weight {
        Self::read_weight().saturating_mul(loans.into())
    }

    pub(crate) fn max_probe_weight() -> Weight {
        Self::probe_weight(T::MaxLoansPerBorrower::get())
    }

    pub(crate) fn max_claim_weight() -> Weight {
        Self::max_collect_weight(u32::MAX).saturating_add(Self::max_probe_weight())
    }

    /// What authorizing a claim that reads `reads` loans weighs, signatures apart.
    pub(crate) fn authorize_weight(reads: u32) -> Weight {
        T::WeightInfo::search(reads)
            .saturating_add(T::WeightInfo::read_pledges())
            .saturating_add(T::DbWeight::get().reads(4))
    }

    pub(crate) fn max_authorize_weight() -> Weight {
        Self::max_signatures_weight(2)
            .saturating_add(Self::authorize_weight(T::MaxLoansRead::get()))
            .saturating_add(Self::max_probe_weight())
    }

    pub(crate) fn max_repay_weight() -> Weight {
        T::WeightInfo::repay().saturating_add(T::WeightInfo::close_loan())
    }

    /// What authorizing a `join` weighs at most.
    pub(crate) fn max_authorize_join_weight() -> Weight {
        Self::max_signatures_weight(2).saturating_add(T::WeightInfo::check_join())
    }

    /// What authorizing a `join_with_total` weighs at most.
    pub(crate) fn max_authorize_total_weight() -> Weight {
        Self::max_signatures_weight(2).saturating_add(T::WeightInfo::check_join_with_total())
    }

    /// The declared weight of `admit_member`.
    pub(crate) fn max_admit_weight() -> Weight {
        Self::max_signatures_weight(1)
            .saturating_add(T::WeightInfo::check_join_with_total())
            .saturating_add(T::WeightInfo::join_with_total(MAX_OLD_DEBTS))
    }

    pub(crate) fn allowances_weight(change: &AllowanceChange) -> Weight {
        T::WeightInfo::set_allowances(change.shares.len().try_into().unwrap_or(u32::MAX))
    }

    /// Authorizing a change of allowances does all that making it does, but for the writes.
    pub(crate) fn max_authorize_allowances_weight(change: &AllowanceChange) -> Weight {
        Self::max_signatures_weight(1).saturating_add(Self::allowances_weight(change))
    }

    /// The pallet's `integrity_test`. It runs in tests only.
    #[cfg(feature = "std")]
    pub(crate) fn check_constants() {
        use frame_support::traits::fungible::Inspect;
        let (weights, room) = (T::BlockWeights::get(), Self::room());
        let (bundle, reads) = (T::MaxBundle::get() as usize, T::MaxLoansRead::get());
        let worst_claim = Self::max_claim_weight().saturating_add(Self::max_authorize_weight());
        for (what, weight) in [
            ("the worst settlement", Self::max_settle_weight(reads)),
            ("the worst claim", worst_claim),
            ("a full bundle of covers", times(T::WeightInfo::lock_cover(), bundle)),
            ("a full bundle of renewals", times(T::WeightInfo::renew_membership(), bundle)),
        ] {
            assert!(weight.all_lte(room), "{what} weighs {weight}, but a transaction may weigh {room}");
        }
        let sweeps = Self::max_sweep_weight();
        assert!(sweeps.saturating_mul(6).all_lte(weights.max_block), "housekeeping weighs {sweeps}: over a sixth");
        assert!(reads >= T::MaxLoansPerBorrower::get(), "an earmark is a floor only if all the payer's loans are read");
        assert!(T::MaxDepth::get() > 0, "loans could never be drawn");
        assert!(T::EpochLength::get() > 0 && T::SweepsPerBlock::get() > 0, "records would never be removed");
        assert!(T::Currency::minimum_balance() > 0, "lenders are kept alive through the existential deposit");
    }
}
