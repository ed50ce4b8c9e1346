//! An outcome is evidence only once its payee stands behind it.
//!
//! Anyone can make vouchers to any payee and settle them, so an outcome that somebody else brought about waits in
//! [`Unwitnessed`] until the payee acknowledges it or collects on it. The pair's tally is made at once all the same,
//! empty, and paid for by the settlement. So acknowledging adds no record, and can be free.

use crate::{costs::times, settlement::Owed, Config, Error, Event, Pallet, Unwitnessed, WeightInfo};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{
    AccountId, Acknowledgement, BlockNumber, Message, Ordered, Outcome, Signature, Tally, VoucherId,
};
use sp_runtime::transaction_validity::TransactionValidityWithRefund;

impl<T: Config> Pallet<T> {
    /// Tallies what a collection on `owed` did, or keeps it back if the payee has had no part in that voucher yet.
    pub(crate) fn testify(owed: &Owed, outcome: Tally, submitter: &AccountId, used: &mut Weight) {
        let (payer, payee, deadline) = (&owed.payment.payer, &owed.payment.payee, Ordered::from(owed.valid_until));
        let (is_first, is_by_payee) = (owed.receipt.is_none(), submitter == payee);
        if !is_first || !is_by_payee {
            used.saturating_accrue(T::WeightInfo::keep_outcome());
        }
        let waiting = match (is_first, is_by_payee) {
            (true, true) => None,
            (true, false) => {
                let epoch = *Self::epochs().end();
                Some(Outcome { payer: payer.clone(), payee: payee.clone(), epoch, tally: Tally::default() })
            }
            (false, _) => Unwitnessed::<T>::take(deadline, owed.id),
        };
        let tallied = match waiting {
            Some(mut waiting) if !is_by_payee => {
                waiting.tally.add(outcome);
                Unwitnessed::<T>::insert(deadline, owed.id, waiting);
                Tally::default()
            }
            Some(waiting) => {
                used.saturating_accrue(T::WeightInfo::acknowledge());
                Self::enter_outcome(owed.id, waiting);
                outcome
            }
            None => outcome,
        };
        Self::tally(payer, payee, tallied);
    }

    /// The most that [`Self::testify`] adds to collecting arrears.
    pub(crate) fn max_witness_weight() -> Weight {
        T::WeightInfo::keep_outcome().saturating_add(T::WeightInfo::acknowledge())
    }

    /// Adds an outcome that has waited to the tally of the epoch in which its voucher was settled.
    fn enter_outcome(voucher: VoucherId, Outcome { payer, payee, epoch, tally }: Outcome) {
        crate::Tallies::<T>::mutate_exists((Ordered::from(epoch), &payer, &payee), |kept| {
            kept.iter_mut().for_each(|kept| kept.add(tally));
        });
        Self::deposit_event(Event::Acknowledged { voucher, payer, payee });
    }

    fn waiting(payee: &AccountId, &(valid_until, id): &(BlockNumber, VoucherId)) -> Result<Outcome, DispatchError> {
        let outcome = Unwitnessed::<T>::get(Ordered::from(valid_until), id).filter(|outcome| outcome.payee == *payee);
        Ok(outcome.ok_or(Error::<T>::NothingToAcknowledge)?)
    }

    pub(crate) fn do_acknowledge(Acknowledgement { payee, vouchers }: &Acknowledgement) -> DispatchResult {
        vouchers.iter().try_for_each(|voucher @ &(valid_until, id)| {
            Self::enter_outcome(id, Self::waiting(payee, voucher)?);
            Unwitnessed::<T>::remove(Ordered::from(valid_until), id);
            Ok(())
        })
    }

    /// Every voucher must be waiting and be listed once, so that each free write follows a settlement that was paid for.
    fn check_acknowledgement(signed: &Acknowledgement, signature: &Signature, used: &mut Weight) -> DispatchResult {
        let Acknowledgement { payee, vouchers } = signed;
        ensure!(!vouchers.is_empty() && vouchers.is_sorted_by(|a, b| a < b), Error::<T>::BadAcknowledgement);
        let is_signed = Self::is_signed(&signed.payload(Self::genesis()), signature, payee, used);
        ensure!(is_signed, Error::<T>::BadAcknowledgement);
        vouchers.iter().try_for_each(|voucher| Self::waiting(payee, voucher).map(drop))
    }

    pub(crate) fn authorize_acknowledgement(
        signed: &Acknowledgement,
        signature: &Signature,
    ) -> TransactionValidityWithRefund {
        let mut used = Weight::zero();
        Self::check_acknowledgement(signed, signature, &mut used).map_err(Self::invalid)?;
        let first_deadline = signed.vouchers.first().map_or(0, |(valid_until, _)| *valid_until);
        let start = ValidTransaction::with_tag_prefix("OverdraftWitness").longevity(Self::longevity(first_deadline));
        let validity = signed.vouchers.iter().fold(start, |validity, (_, id)| validity.and_provides(id));
        Ok((validity.build()?, Self::max_signatures_weight(1).saturating_sub(used)))
    }

    pub(crate) fn max_authorize_acknowledgement_weight(vouchers: usize) -> Weight {
        Self::max_signatures_weight(1).saturating_add(times(T::WeightInfo::keep_outcome(), vouchers))
    }
}
