//! Reserves: a payer's own coins, locked for one payee.

use crate::{
    funds::Credit, ledger::Payment, Config, Error, Event, Expiring, HoldReason, Pallet, Patrons, Pledge, Reserves,
};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, Balance, PatronKind, Reserve};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_lock_reserve(payer: &AccountId, pledge: &Pledge) -> DispatchResult {
        let payee = &pledge.payee;
        if Reserves::<T>::get(payer, payee).is_some_and(|reserve| reserve.end < Self::now()) {
            Self::close_reserve(payer, payee)?;
        }
        let old = Reserves::<T>::get(payer, payee);
        let old_end = old.as_ref().map(|reserve| reserve.end);
        let end = Self::end_of(payer, pledge, old_end)?;
        let deposit = if old.is_some() { 0 } else { T::LoanDeposit::get() };
        Self::hold_pledge(HoldReason::Reserve, payer, pledge.amount, deposit)?;

        let old = old.unwrap_or(Reserve { deposit, ..Reserve::default() });
        let amount = old.left.checked_add(pledge.amount).ok_or(Error::<T>::TermsOverflow)?;
        Reserves::<T>::insert(payer, payee, Reserve { left: amount, end, ..old });
        Patrons::<T>::insert((payee, payer, PatronKind::Reserve), ());
        Self::reschedule(Expiring::Reserve { payer: payer.clone(), payee: payee.clone() }, old_end, Some(end));
        Self::deposit_event(Event::ReserveLocked { payer: payer.clone(), payee: payee.clone(), amount, end });
        Ok(())
    }

    pub(crate) fn draw_reserve(payment: &Payment, amount: Balance) -> Result<Credit<T>, DispatchError> {
        let Payment { payer, payee, .. } = payment;
        let mut reserve = Reserves::<T>::get(payer, payee).ok_or(Error::<T>::Inconsistent)?;
        reserve.left = reserve.left.checked_sub(amount).ok_or(Error::<T>::Inconsistent)?;
        Reserves::<T>::insert(payer, payee, reserve);
        let credit = Self::take_held(HoldReason::Reserve, payer, amount)?;
        Self::deposit_event(Event::ReserveDrawn { payer: payer.clone(), payee: payee.clone(), amount });
        Ok(credit)
    }

    pub(crate) fn close_reserve(payer: &AccountId, payee: &AccountId) -> DispatchResult {
        let Reserve { left, end, deposit } = Reserves::<T>::take(payer, payee).ok_or(Error::<T>::UnknownRecord)?;
        ensure!(Self::now() > end, Error::<T>::NotEnded);
        Self::release(HoldReason::Reserve, payer, left)?;
        Self::release(HoldReason::Deposit, payer, deposit)?;
        Patrons::<T>::remove((payee, payer, PatronKind::Reserve));
        Self::reschedule(Expiring::Reserve { payer: payer.clone(), payee: payee.clone() }, Some(end), None);
        Self::deposit_event(Event::ReserveClosed { payer: payer.clone(), payee: payee.clone(), released: left });
        Ok(())
    }
}
