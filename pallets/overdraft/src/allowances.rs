//! Setting allowances. A member needs no coins for that, so the call has no sender and its guarantor pays.

use crate::{Config, CoverDebts, Error, Event, Pallet, Totals};
use alloc::vec::Vec;
use frame_support::{pallet_prelude::*, traits::OnUnbalanced};
use overdraft_primitives::{
    allowance::Shares, total::day_of, AccountId, AllowanceChange, AllowanceError, Balance, Message,
    SignedAllowanceChange, TotalMembership,
};
use sp_runtime::transaction_validity::TransactionValidityWithRefund;

impl<T> From<AllowanceError> for Error<T> {
    fn from(error: AllowanceError) -> Self {
        match error {
            AllowanceError::Falling { .. } => Self::AllowanceAlreadyFalling,
            AllowanceError::TooMany => Self::TooManyAllowances,
            _ => Self::AllowanceBeyondSpare,
        }
    }
}

impl<T: Config> Pallet<T> {
    /// A pool holds one change for each member, and 256 for each guarantor.
    pub(crate) fn authorize_allowances(signed: &SignedAllowanceChange) -> TransactionValidityWithRefund {
        let (change, mut used) = (&signed.change, Weight::zero());
        let guarantor = Self::check_allowances(signed, &mut used).map_err(Self::invalid)?;
        let [lane, ..] = change.id(Self::genesis()).0;
        let validity = ValidTransaction::with_tag_prefix("OverdraftAllowances")
            .and_provides(&change.member)
            .and_provides((guarantor, lane))
            .longevity(Self::longevity(change.valid_until));
        Ok((validity.build()?, Self::max_signatures_weight(1).saturating_sub(used)))
    }

    /// All that can make [`Self::do_set_allowances`] fail. Returns the guarantor.
    fn check_allowances(signed: &SignedAllowanceChange, used: &mut Weight) -> Result<AccountId, DispatchError> {
        let SignedAllowanceChange { change, signature } = signed;
        let is_signed = Self::is_signed(&change.payload(Self::genesis()), signature, &change.member, used);
        ensure!(is_signed, Error::<T>::BadMemberSignature);
        Ok(Self::changed(change)?.0.terms.guarantor)
    }

    /// Whether `signed` would take effect if it were sent now.
    pub fn dry_run_allowances(signed: &SignedAllowanceChange) -> DispatchResult {
        Self::check_allowances(signed, &mut Weight::zero()).map(drop)
    }

    /// The membership as `change` would leave it, and the events that say so. Nothing is written.
    pub(crate) fn changed(change: &AllowanceChange) -> Result<(TotalMembership, Vec<Event<T>>), DispatchError> {
        let AllowanceChange { member, counter, valid_until, shares } = change;
        let (mut membership, day) = (Self::running_total(member)?, day_of(Self::now(), T::BlockMs::get()));
        ensure!(*counter == membership.counter && Self::now() <= *valid_until, Error::<T>::StaleAllowanceChange);
        ensure!(!shares.is_empty(), Error::<T>::NoAllowanceGiven);
        ensure!(membership.may_change_on(day), Error::<T>::TooManyChangesToday);
        let fee = Self::allowances_fee(change);
        ensure!(Self::spendable(&membership.terms.guarantor) >= fee, Error::<T>::GuarantorLacksFunds);
        membership.count_change(day);
        let events = shares.iter().map(|(payee, amount)| Self::allow(member, &mut membership, payee, *amount));
        let events = events.collect::<Result<_, _>>().map_err(Error::<T>::from)?;
        Ok((membership, events))
    }

    pub(crate) fn do_set_allowances(change: &AllowanceChange) -> DispatchResult {
        let (membership, events) = Self::changed(change)?;
        T::Fees::on_unbalanced(Self::take_free(&membership.terms.guarantor, Self::allowances_fee(change))?);
        Totals::<T>::insert(&change.member, membership);
        events.into_iter().for_each(Self::deposit_event);
        Ok(())
    }

    /// Raises the allowances that an invitation names. One that does not fit is left out, so that a draw which comes
    /// first cannot keep a membership from being renewed.
    pub(crate) fn raise_first_allowances(member: &AccountId, membership: &mut TotalMembership, shares: &Shares) {
        for (payee, amount) in shares {
            if membership.allowance(payee).is_none_or(|own| own.amount < *amount) {
                Self::allow(member, membership, payee, *amount).into_iter().for_each(Self::deposit_event);
            }
        }
    }

    fn allow(
        member: &AccountId,
        membership: &mut TotalMembership,
        payee: &AccountId,
        amount: Balance,
    ) -> Result<Event<T>, AllowanceError> {
        let drawn = CoverDebts::<T>::get((member, &membership.terms.guarantor, payee)).map_or(0, |debt| debt.drawn);
        let from = membership.allow((payee, amount), drawn, Self::now())?;
        Ok(Event::AllowanceSet { member: member.clone(), payee: payee.clone(), amount, from })
    }
}
