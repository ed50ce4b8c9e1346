//! Claims: settlements with no sender, for payees that cannot pay a fee in advance.

use crate::{ledger::Plan, settlement::Owed, Config, Error, Event, Pallet, Slots, WeightInfo};
use frame_support::{
    pallet_prelude::*,
    traits::{Imbalance, OnUnbalanced},
};
use overdraft_primitives::{Balance, Claim, Message, Signature, SignedVoucher, Voucher};
use sp_runtime::{transaction_validity::TransactionValidityWithRefund, FixedPointNumber};

/// How long the pool keeps a claim before it must be validated again, in blocks.
const LONGEVITY: u64 = 64;

/// How many claims on one payer that has loans a pool holds at once.
///
/// Many claims on the same coins are each valid until the first is included, and each costs a search to find out.
/// A claim on a payer with no loans is as cheap to drop as a transfer that cannot pay, and is not limited.
const LANES: u8 = 16;

impl<T: Config> Pallet<T> {
    pub(crate) fn authorize_claim(
        signed: &SignedVoucher,
        payee_signature: &Signature,
    ) -> TransactionValidityWithRefund {
        let mut used = Weight::zero();
        let (owed, plan) = Self::check_claim(signed, payee_signature, &mut used).map_err(Self::invalid)?;
        let mut validity = ValidTransaction::with_tag_prefix("OverdraftClaim")
            .and_provides(owed.id)
            .longevity(LONGEVITY.min(owed.valid_until.saturating_sub(Self::now()).saturating_add(1).into()));
        if Slots::<T>::contains_key(&owed.payment.payer) {
            let [first, ..] = owed.id.0;
            validity = validity.and_provides((&owed.payment.payer, first.checked_rem(LANES)));
        }
        used.saturating_accrue(Self::authorize_weight(plan.work.reads));
        Ok((validity.build()?, Self::max_authorize_weight().saturating_sub(used)))
    }

    pub(crate) fn do_claim(voucher: &Voucher, used: &mut Weight) -> DispatchResult {
        used.saturating_accrue(T::WeightInfo::settle_direct());
        let owed = Self::owed(voucher, voucher.id(Self::genesis()), Self::now())?;
        let (plan, fee) = Self::plan_claim(&owed)?;
        used.saturating_accrue(Self::work_weight(plan.work));

        let (for_fee, for_payee) = Self::gather(&plan)?.split(fee);
        Self::give(&voucher.payee, for_payee)?;
        T::Fees::on_unbalanced(for_fee);
        let id = owed.id;
        Self::record(owed, &plan, used);
        Self::deposit_event(Event::Claimed { voucher: id, payee: voucher.payee.clone(), fee });
        Ok(())
    }

    /// Signatures come before the search, so that only a real payer's voucher can cost a node one.
    fn check_claim(
        signed: &SignedVoucher,
        payee_signature: &Signature,
        used: &mut Weight,
    ) -> Result<(Owed, Plan), DispatchError> {
        let owed = Self::owed(&signed.voucher, Self::verify_voucher(signed, used)?, Self::now())?;
        let claim = Claim { voucher: owed.id, owed: owed.payment.amount }.payload(Self::genesis());
        ensure!(Self::is_signed(&claim, payee_signature, &owed.payment.payee, used), Error::<T>::BadClaimSignature);
        let (plan, _) = Self::plan_claim(&owed)?;
        Ok((owed, plan))
    }

    /// The plan and its whole fee. The payee bears what the plan does not collect of it, but only out of the proceeds.
    fn plan_claim(owed: &Owed) -> Result<(Plan, Balance), DispatchError> {
        let schedule = Self::claim_fee();
        let plan = Self::plan(&owed.payment, schedule, u32::MAX, Self::now())?;
        // Claims fill blocks like any transaction, so they must get dearer with them. As ever, the submitter bears
        // that.
        let fee = T::FeeMultiplier::get().saturating_mul_int(schedule.fee(plan.work)).max(plan.fee);
        let proceeds = plan.paid().saturating_add(plan.fee).saturating_sub(fee);
        ensure!(proceeds >= Self::least_receivable(&owed.payment.payee).max(1), Error::<T>::ClaimCannotPayFee);
        Ok((plan, fee))
    }

    /// The pool's name for `error`. `Custom` carries the index of one of the pallet's errors.
    fn invalid(error: DispatchError) -> TransactionValidityError {
        let is = |candidate: Error<T>| error == candidate.into();
        let invalid = match error {
            _ if is(Error::VoucherAlreadySettled) || is(Error::VoucherExpired) => InvalidTransaction::Stale,
            _ if is(Error::BadVoucherSignature) || is(Error::BadClaimSignature) => InvalidTransaction::BadProof,
            _ if is(Error::ClaimCannotPayFee) => InvalidTransaction::Payment,
            DispatchError::Module(sp_runtime::ModuleError { error: [index, ..], .. }) => {
                InvalidTransaction::Custom(index)
            }
            _ => InvalidTransaction::Call,
        };
        invalid.into()
    }
}
