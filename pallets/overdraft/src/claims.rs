//! Claims: settlements with no sender, for payees that cannot pay a fee in advance.

use crate::{
    ledger::{Payment, Planned},
    settlement::Owed,
    Config, Error, Event, Loans, Pallet, Patrons, Reserves, Slots, WeightInfo,
};
use frame_support::{
    pallet_prelude::*,
    traits::{Imbalance, OnUnbalanced},
};
use overdraft_primitives::{Balance, BlockNumber, Claim, Message, Signature, SignedVoucher, Voucher};
use sp_runtime::{transaction_validity::TransactionValidityWithRefund, FixedPointNumber};

/// How long the pool keeps a transaction with no sender before it must be validated again, in blocks.
const LONGEVITY: u64 = 64;

/// How many claims of one group a pool holds at once.
///
/// Many claims on the same coins are each valid until the first is included, and each costs a search to find out. So
/// claims that coins are locked for are grouped by their payee, where only the payee's own signature can take a place,
/// and each group has cost somebody a deposit. The others are grouped by their payer and by the number of digits in
/// what they pay, so that dust cannot hold the place of a real payment.
const LANES: u8 = 16;

/// A claim that can pay for itself.
struct Costed {
    planned: Planned,
    fee: Balance,
    is_pledged: bool,
    /// The loans that were read to find that out.
    probes: u32,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn authorize_claim(
        signed: &SignedVoucher,
        payee_signature: &Signature,
    ) -> TransactionValidityWithRefund {
        let mut used = Weight::zero();
        let (owed, Costed { planned, is_pledged, probes, .. }) =
            Self::check_claim(signed, payee_signature, &mut used).map_err(Self::invalid)?;
        let ([first, ..], Payment { payer, payee, .. }) = (owed.id.0, &owed.payment);
        let lane = first.checked_rem(LANES);
        let validity = ValidTransaction::with_tag_prefix("OverdraftClaim")
            .and_provides(owed.id)
            .longevity(Self::longevity(owed.valid_until));
        // A full pool drops its lowest priority first, and no signed transaction is below one.
        let validity = match is_pledged {
            true => validity.and_provides((payee, lane)).priority(1),
            false => validity.and_provides((payer, planned.plan.paid().checked_ilog10(), lane)),
        };
        used.saturating_accrue(
            Self::authorize_weight(planned.plan.work.reads).saturating_add(Self::probe_weight(probes)),
        );
        Ok((validity.build()?, Self::max_authorize_weight().saturating_sub(used)))
    }

    /// Whether an earmark, a reserve or a cover that could pay a claim's fee stands behind `payment`, whether or not it
    /// will be needed, and how many loans it took to find out. Such a claim stays valid whatever else is included, so
    /// filling a pool with them costs what filling blocks does.
    pub(crate) fn is_pledged(Payment { payer, payee, .. }: &Payment) -> (bool, u32) {
        let (now, enough) = (Self::now(), Self::claim_fee().base.saturating_add(Self::record_fees(3)).max(1));
        let reserve = Reserves::<T>::get(payer, payee).map(|reserve| reserve.left_at(now));
        if reserve.max(Self::kept_room(payer, payee, now)) >= Some(enough) {
            return (true, 0);
        }
        let mut reads = 0u32;
        let is_earmarked = Patrons::<T>::iter_key_prefix((payee, payer)).next().is_some()
            && Slots::<T>::get(payer).iter().filter(|slot| (slot.start..=slot.end).contains(&now)).any(|slot| {
                reads = reads.saturating_add(1);
                let loan = Loans::<T>::get(payer, slot.id);
                loan.is_some_and(|loan| loan.only_payee.as_ref() == Some(payee) && loan.lock_left() >= enough)
            });
        (is_earmarked, reads)
    }

    pub(crate) fn longevity(deadline: BlockNumber) -> u64 {
        LONGEVITY.min(deadline.saturating_sub(Self::now()).saturating_add(1).into())
    }

    pub(crate) fn do_claim(voucher: &Voucher, used: &mut Weight) -> DispatchResult {
        used.saturating_accrue(T::WeightInfo::settle_direct());
        let owed = Self::owed(voucher, voucher.id(Self::genesis()), Self::now())?;
        let Costed { planned, fee, probes, .. } = Self::plan_claim(&owed)?;
        let lookups = if planned.read_pledges { Weight::zero() } else { T::WeightInfo::read_pledges() };
        used.saturating_accrue(
            Self::planned_weight(&planned).saturating_add(lookups).saturating_add(Self::probe_weight(probes)),
        );

        let (for_fee, for_payee) = Self::gather(&owed.payment, &planned)?.split(fee);
        Self::give(&voucher.payee, for_payee)?;
        T::Fees::on_unbalanced(for_fee);
        let id = owed.id;
        Self::record(owed, &planned.plan, &voucher.payee, used);
        Self::deposit_event(Event::Claimed { voucher: id, payee: voucher.payee.clone(), fee });
        Ok(())
    }

    /// Signatures come before the search, so that only a real payer's voucher can cost a node one.
    fn check_claim(
        signed: &SignedVoucher,
        payee_signature: &Signature,
        used: &mut Weight,
    ) -> Result<(Owed, Costed), DispatchError> {
        let genesis = Self::genesis();
        let owed = Self::owed(&signed.voucher, Self::verify_voucher(signed, genesis, used)?, Self::now())?;
        let claim = Claim { voucher: owed.id, owed: owed.payment.amount }.payload(genesis);
        ensure!(Self::is_signed(&claim, payee_signature, &owed.payment.payee, used), Error::<T>::BadClaimSignature);
        let costed = Self::plan_claim(&owed)?;
        Ok((owed, costed))
    }

    /// The plan and its whole fee. The payee bears what the plan does not collect of it, but only out of the proceeds.
    fn plan_claim(owed: &Owed) -> Result<Costed, DispatchError> {
        let schedule = Self::claim_fee();
        let planned = Self::plan(&owed.payment, owed.kind(), schedule, u32::MAX, Self::now())?;
        let (plan, (is_pledged, probes)) = (&planned.plan, Self::is_pledged(&owed.payment));
        let beside = Self::pledge_weight(&planned).saturating_add(Self::probe_weight(probes).saturating_mul(2));
        // Claims fill blocks like any transaction, so they must get dearer with them. As ever, the submitter bears
        // that.
        let work = schedule.fee(plan.work).saturating_add(Self::price(beside, 0));
        let records = Self::record_fees(planned.records);
        let fee = T::FeeMultiplier::get().saturating_mul_int(work).saturating_add(records).max(plan.fee);
        let proceeds = plan.paid().saturating_add(plan.fee).saturating_sub(fee);
        ensure!(proceeds >= Self::least_receivable(&owed.payment.payee).max(1), Error::<T>::ClaimCannotPayFee);
        Ok(Costed { planned, fee, is_pledged, probes })
    }

    /// The pool's name for `error`. `Custom` carries the index of one of the pallet's errors.
    pub(crate) fn invalid(error: DispatchError) -> TransactionValidityError {
        use Error::*;
        let is = |candidates: [Error<T>; 2]| candidates.into_iter().any(|candidate| error == candidate.into());
        let invalid = match error {
            _ if is([VoucherAlreadySettled, VoucherExpired]) => InvalidTransaction::Stale,
            _ if is([InvitationAlreadyUsed, InvitationExpired]) => InvalidTransaction::Stale,
            _ if is([BadVoucherSignature, BadClaimSignature]) => InvalidTransaction::BadProof,
            _ if is([BadGuarantorSignature, BadMemberSignature]) => InvalidTransaction::BadProof,
            _ if is([NothingToAcknowledge, StaleAllowanceChange]) => InvalidTransaction::Stale,
            _ if is([ClaimCannotPayFee, GuarantorLacksFunds]) => InvalidTransaction::Payment,
            DispatchError::Module(sp_runtime::ModuleError { error: [index, ..], .. }) => {
                InvalidTransaction::Custom(index)
            }
            _ => InvalidTransaction::Call,
        };
        invalid.into()
    }
}
