//! The fees and rules that follow from the weights and the constants.

use crate::{batch::Batch, Config, LastRefunded, Pallet, WeightInfo};
use frame_support::{pallet_prelude::*, traits::fungible::Inspect, weights::WeightToFee};
use overdraft_primitives::{
    AllowanceChange, Balance, FeeSchedule, Rules, Signature, SignedInvitation, SignedVoucher, Tariff, TotalInvitation,
};
use sp_runtime::FixedPointNumber;

impl<T: Config> Pallet<T> {
    /// What a guarantor pays for a `join`, which has no sender.
    pub(crate) fn join_fee() -> Balance {
        let weight = Self::max_authorize_join_weight().saturating_add(T::WeightInfo::join());
        Self::fee_with_no_sender(weight, SignedInvitation::max_encoded_len())
    }

    /// What a guarantor pays for a `join_with_total` that adds up this many `debts`.
    pub(crate) fn join_with_total_fee(invitation: &TotalInvitation, debts: u32) -> Balance {
        let weight = Self::max_authorize_total_weight().saturating_add(T::WeightInfo::join_with_total(debts));
        let signatures = Signature::max_encoded_len().saturating_mul(2);
        Self::fee_with_no_sender(weight, invitation.encoded_size().saturating_add(signatures))
    }

    /// What a guarantor pays for a member's `set_allowances`.
    pub(crate) fn allowances_fee(change: &AllowanceChange) -> Balance {
        let weight = Self::max_authorize_allowances_weight(change).saturating_add(Self::allowances_weight(change));
        Self::fee_with_no_sender(weight, change.encoded_size().saturating_add(Signature::max_encoded_len()))
    }

    fn fee_with_no_sender(weight: Weight, bytes: usize) -> Balance {
        T::FeeMultiplier::get().saturating_mul_int(Self::price(weight, bytes).saturating_add(T::EnvelopeFee::get()))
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

    /// What the payers of this call owe together for the transaction around it. A batch can put many calls into one
    /// transaction, and only the first of them is refunded that.
    pub(crate) fn take_envelope_fee() -> Balance {
        let index = frame_system::Pallet::<T>::extrinsic_index();
        let is_repeat = index.is_some_and(|index| LastRefunded::<T>::mutate(|last| last.replace(index)) == Some(index));
        if is_repeat {
            0
        } else {
            T::EnvelopeFee::get()
        }
    }

    /// What a payer owes the submitter for each of `vouchers` sent in one call, which share `envelope`.
    ///
    /// It is the least that such a voucher can cost. It leaves out tips, the congestion surcharge, dearer kinds of
    /// signature and further payees, all of which the submitter chooses or could time, and what a backstop weighs beyond
    /// a lock. So submitting never earns money, and a payer knows its liability offline.
    pub(crate) fn settle_fee(vouchers: usize, envelope: Balance) -> FeeSchedule {
        let each = Batch::<T>::least_weight();
        let once = Self::price(T::WeightInfo::settle_direct().saturating_sub(each), 0).saturating_add(envelope);
        let share = once.checked_div(vouchers.try_into().unwrap_or(1)).unwrap_or_default();
        let signature = T::WeightInfo::verify_sr25519().min(T::WeightInfo::verify_ed25519());
        let bytes = SignedVoucher::max_encoded_len().saturating_sub(1);
        FeeSchedule {
            base: Self::price(each.saturating_add(signature), bytes).saturating_add(share),
            per_read: Self::price(Self::read_weight(), 0),
            per_draw: Self::price(Self::lock_weight().saturating_sub(Self::read_weight()), 0),
        }
    }

    /// What a payer owes the submitter for collecting arrears, which carry no signature.
    pub(crate) fn arrears_fee(envelope: Balance) -> FeeSchedule {
        let base = Self::price(T::WeightInfo::settle_direct(), 0).saturating_add(envelope);
        FeeSchedule { base, ..Self::settle_fee(1, envelope) }
    }

    /// What a claim costs: a settlement, and planning it once more to authorize it. Nobody else pays for its
    /// weight, so every draw is priced at the most.
    pub(crate) fn claim_fee() -> FeeSchedule {
        let settle = Self::settle_fee(1, T::EnvelopeFee::get());
        let extra = Self::authorize_weight(0)
            .saturating_add(Self::max_signatures_weight(1))
            .saturating_add(T::WeightInfo::read_pledges());
        FeeSchedule {
            base: settle.base.saturating_add(Self::price(extra, 0)),
            per_read: settle.per_read.saturating_mul(2),
            per_draw: Self::price(Self::draw_weight().saturating_sub(Self::read_weight()), 0),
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
            settle_fee: plus(Self::settle_fee(1, T::EnvelopeFee::get()), Self::record_fees(1)),
            claim_fee: plus(Self::claim_fee(), claim_extras),
        }
    }
}
