//! The weight of each call, before and after it runs, and the fees and rules that follow from the constants.

use crate::{ledger::Planned, Config, Pallet, WeightInfo};
use codec::MaxEncodedLen;
use frame_support::{
    dispatch::{DispatchErrorWithPostInfo, DispatchResultWithPostInfo},
    pallet_prelude::*,
    traits::fungible::Inspect,
    weights::WeightToFee,
};
use overdraft_primitives::{
    planner::Work, AccountId, Balance, FeeSchedule, Form, Payload, Rules, Signature, SignedInvitation, SignedVoucher,
    Tariff,
};
use sp_runtime::FixedPointNumber;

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

    /// What drawing one loan adds, reading it included.
    fn draw_weight() -> Weight {
        T::WeightInfo::settle_drawing(2).saturating_sub(T::WeightInfo::settle_drawing(1)).max(Self::read_weight())
    }

    /// What reading one loan adds.
    fn read_weight() -> Weight {
        T::WeightInfo::search(2).saturating_sub(T::WeightInfo::search(1))
    }

    /// What a search through loans costs before its first loan, beyond a settlement from the payer's balance.
    fn search_overhead() -> Weight {
        let drawing = T::WeightInfo::settle_drawing(0).saturating_sub(T::WeightInfo::settle_direct());
        drawing.max(T::WeightInfo::search(0))
    }

    /// What `work` adds to a settlement from the payer's balance.
    pub(crate) fn work_weight(work: Work) -> Weight {
        if work.reads == 0 {
            return Weight::zero();
        }
        Self::search_overhead()
            .saturating_add(Self::draw_weight().saturating_mul(work.draws.into()))
            .saturating_add(Self::read_weight().saturating_mul(work.reads.saturating_sub(work.draws).into()))
    }

    /// What looking up a reserve and a cover, and drawing them, adds to a settlement.
    pub(crate) fn pledge_weight(planned: &Planned) -> Weight {
        let steps = [
            (planned.read_pledges, T::WeightInfo::read_pledges()),
            (planned.from_reserve > 0, T::WeightInfo::draw_reserve()),
            (planned.from_cover > 0, T::WeightInfo::draw_cover()),
        ];
        steps
            .into_iter()
            .filter(|(is_done, _)| *is_done)
            .fold(Weight::zero(), |sum, (_, step)| sum.saturating_add(step))
    }

    fn max_pledge_weight() -> Weight {
        T::WeightInfo::read_pledges()
            .saturating_add(T::WeightInfo::draw_reserve())
            .saturating_add(T::WeightInfo::draw_cover())
    }

    /// What `planned` adds to a settlement from the payer's balance.
    pub(crate) fn planned_weight(planned: &Planned) -> Weight {
        Self::work_weight(planned.plan.work).saturating_add(Self::pledge_weight(planned))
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

    /// The declared weight of settling `vouchers` that each read at most `max_loans` loans.
    pub(crate) fn max_settle_weight(vouchers: usize, max_loans: u32) -> Weight {
        let each = Self::max_signatures_weight(1).saturating_add(Self::max_pay_weight(max_loans));
        times(each.saturating_add(Self::max_extras_weight()), vouchers)
    }

    /// What a first settlement can add to a payment: a reserve, a cover, and an outcome that waits for its payee.
    fn max_extras_weight() -> Weight {
        Self::max_pledge_weight().saturating_add(T::WeightInfo::keep_outcome())
    }

    /// The most that one transaction may weigh.
    fn room() -> Weight {
        let weights = T::BlockWeights::get();
        weights.get(DispatchClass::Normal).max_extrinsic.unwrap_or(weights.max_block)
    }

    /// The declared weight of a bundle. Those extras count only as far as a transaction has room, so that a
    /// bundle that fits with its loans is never turned away for what it might do besides.
    pub(crate) fn max_bundle_weight(vouchers: usize, max_loans: u32) -> Weight {
        let all = Self::max_settle_weight(vouchers, max_loans);
        let without_extras = all.saturating_sub(times(Self::max_extras_weight(), vouchers));
        let for_extensions = Self::room().checked_div(20).unwrap_or_default();
        all.min(Self::room().saturating_sub(for_extensions)).max(without_extras)
    }

    /// The declared weight of opening `agreements`.
    pub(crate) fn max_open_weight(agreements: usize) -> Weight {
        times(Self::max_signatures_weight(2).saturating_add(T::WeightInfo::open_loan()), agreements)
    }

    /// What reading `loans` loans to find a claim's place in the pool weighs.
    pub(crate) fn probe_weight(loans: u32) -> Weight {
        Self::read_weight().saturating_mul(loans.into())
    }

    fn max_probe_weight() -> Weight {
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

    /// What a guarantor pays for a `join`, which has no sender.
    pub(crate) fn join_fee() -> Balance {
        let weight = Self::max_authorize_join_weight().saturating_add(T::WeightInfo::join());
        let fee = Self::price(weight, SignedInvitation::max_encoded_len()).saturating_add(T::EnvelopeFee::get());
        T::FeeMultiplier::get().saturating_mul_int(fee)
    }

    pub(crate) fn record_fees(records: u32) -> Balance {
        T::RecordFee::get().saturating_mul(records.into())
    }

    /// The price of lasting records. A debt's deposit is an account's, since the two are about as large.
    pub fn tariff() -> Tariff {
        Tariff { record_fee: T::RecordFee::get(), debt_deposit: T::Currency::minimum_balance() }
    }

    pub(crate) fn price(weight: Weight, bytes: usize) -> Balance {
        let bytes = Balance::try_from(bytes).unwrap_or(Balance::MAX);
        T::WeightToFee::weight_to_fee(&weight).saturating_add(T::ByteFee::get().saturating_mul(bytes))
    }

    /// What a payer owes the submitter for each of `vouchers` sent in one transaction.
    ///
    /// It leaves out tips, the congestion surcharge and dearer kinds of signature, all of which the submitter chooses
    /// or could time, so that submitting never earns money and a payer knows its liability offline.
    pub(crate) fn settle_fee(vouchers: usize) -> FeeSchedule {
        let envelope = T::EnvelopeFee::get().checked_div(vouchers.try_into().unwrap_or(1)).unwrap_or_default();
        let signature = T::WeightInfo::verify_sr25519().min(T::WeightInfo::verify_ed25519());
        let weight = T::WeightInfo::settle_direct().saturating_add(signature);
        FeeSchedule {
            base: Self::price(weight, SignedVoucher::max_encoded_len().saturating_sub(1)).saturating_add(envelope),
            per_read: Self::price(Self::read_weight(), 0),
            per_draw: Self::price(Self::draw_weight().saturating_sub(Self::read_weight()), 0),
        }
    }

    /// What a payer owes the submitter for collecting arrears, which carry no signature.
    pub(crate) fn arrears_fee() -> FeeSchedule {
        let base = Self::price(T::WeightInfo::settle_direct(), 0).saturating_add(T::EnvelopeFee::get());
        FeeSchedule { base, ..Self::settle_fee(1) }
    }

    /// What a claim costs: a settlement, and planning it once more to authorize it.
    pub(crate) fn claim_fee() -> FeeSchedule {
        let settle = Self::settle_fee(1);
        let extra = Self::authorize_weight(0)
            .saturating_add(Self::max_signatures_weight(1))
            .saturating_add(T::WeightInfo::read_pledges());
        FeeSchedule {
            base: settle.base.saturating_add(Self::price(extra, 0)),
            per_read: settle.per_read.saturating_mul(2),
            per_draw: settle.per_draw,
        }
    }

    /// The pallet's constants as one value.
    pub fn rules() -> Rules {
        let plus = |fee: FeeSchedule, more: Balance| FeeSchedule { base: fee.base.saturating_add(more), ..fee };
        // A payer is charged for a tally at most. A claim can also make arrears and a debt.
        let claim_extras = Self::record_fees(3).saturating_add(Self::price(
            Self::max_pledge_weight().saturating_add(Self::max_probe_weight().saturating_mul(2)),
            0,
        ));
        Rules {
            block_ms: T::BlockMs::get(),
            existential_deposit: T::Currency::minimum_balance(),
            max_depth: T::MaxDepth::get(),
            max_loans_read: T::MaxLoansRead::get(),
            max_loans_per_borrower: T::MaxLoansPerBorrower::get(),
            max_bundle: T::MaxBundle::get(),
            max_validity: T::MaxValidity::get(),
            max_duration: T::MaxDuration::get(),
            epoch_length: T::EpochLength::get(),
            epochs_kept: T::EpochsKept::get(),
            loan_deposit: T::LoanDeposit::get(),
            identity_deposit: T::IdentityDeposit::get(),
            settle_fee: plus(Self::settle_fee(1), Self::record_fees(1)),
            claim_fee: plus(Self::claim_fee(), claim_extras),
        }
    }

    /// The pallet's `integrity_test`. It runs in tests only.
    #[cfg(feature = "std")]
    pub(crate) fn check_constants() {
        let (weights, room) = (T::BlockWeights::get(), Self::room());
        let (bundle, reads) = (T::MaxBundle::get() as usize, T::MaxLoansRead::get());
        let worst_claim = Self::max_claim_weight().saturating_add(Self::max_authorize_weight());
        for (what, weight) in [
            ("the worst settlement", Self::max_settle_weight(1, reads)),
            ("the worst claim", worst_claim),
            ("a full bundle of vouchers that read one loan each", Self::max_bundle_weight(bundle, 1)),
            ("a full bundle of loans", Self::max_open_weight(bundle)),
            ("a full bundle of covers", times(T::WeightInfo::lock_cover(), bundle)),
        ] {
            assert!(weight.all_lte(room), "{what} weighs {weight}, but a transaction may weigh {room}");
        }
        let sweeps = Self::max_sweep_weight();
        assert!(sweeps.saturating_mul(10).all_lte(weights.max_block), "housekeeping weighs {sweeps}: over a tenth");
        assert!(reads >= T::MaxLoansPerBorrower::get(), "an earmark is a floor only if all the payer's loans are read");
        assert!(T::MaxDepth::get() > 0, "loans could never be drawn");
        assert!(T::EpochLength::get() > 0 && T::SweepsPerBlock::get() > 0, "records would never be removed");
        assert!(T::Currency::minimum_balance() > 0, "lenders are kept alive through the existential deposit");
    }
}
