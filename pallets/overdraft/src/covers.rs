//! Covers: locking and closing them.

use crate::{Config, Covers, Error, Event, Expiring, HoldReason, Pallet, Patrons};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, Balance, BlockNumber, Cover, PatronKind};

/// Coins to lock for one payee.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Pledge {
    /// The one account that they can pay.
    pub payee: AccountId,
    /// How much to add to what is locked already. It may be zero, to extend only.
    pub amount: Balance,
    /// For how many blocks from now all of it can be drawn.
    pub duration: BlockNumber,
}

impl<T: Config> Pallet<T> {
    /// Checks `pledge` against the `old_end` of the cover or reserve that it adds to, and returns the new end.
    pub(crate) fn end_of(
        owner: &AccountId,
        pledge: &Pledge,
        old_end: Option<BlockNumber>,
    ) -> Result<BlockNumber, DispatchError> {
        ensure!(*owner != pledge.payee, Error::<T>::PledgeToSelf);
        ensure!((1..=T::MaxDuration::get()).contains(&pledge.duration), Error::<T>::BadDuration);
        ensure!(pledge.amount > 0 || old_end.is_some(), Error::<T>::ZeroAmount);
        let end = Self::now().checked_add(pledge.duration.saturating_sub(1)).ok_or(Error::<T>::TermsOverflow)?;
        ensure!(old_end.is_none_or(|old_end| end >= old_end), Error::<T>::CannotShrink);
        Ok(end)
    }

    /// Holds `amount` for `reason`, and `deposit`. A hold would take frozen coins too, and a draw would then move them.
    pub(crate) fn hold_pledge(
        reason: HoldReason,
        owner: &AccountId,
        amount: Balance,
        deposit: Balance,
    ) -> DispatchResult {
        let cost = amount.checked_add(deposit).ok_or(Error::<T>::TermsOverflow)?;
        ensure!(Self::spendable(owner) >= cost, Error::<T>::BalanceTooLow);
        Self::hold(reason, owner, amount)?;
        Self::hold(HoldReason::Deposit, owner, deposit)
    }

    pub(crate) fn do_lock_cover(guarantor: &AccountId, pledge: &Pledge) -> DispatchResult {
        let payee = &pledge.payee;
        if Covers::<T>::get(guarantor, payee).is_some_and(|cover| !cover.closed && cover.end < Self::now()) {
            Self::close_cover(guarantor, payee)?;
        }
        let old = Covers::<T>::get(guarantor, payee);
        let deposit = if old.is_some() { 0 } else { T::LoanDeposit::get() };
        let old_end = old.as_ref().filter(|cover| !cover.closed).map(|cover| cover.end);
        let end = Self::end_of(guarantor, pledge, old_end)?;
        Self::hold_pledge(HoldReason::Cover, guarantor, pledge.amount, deposit)?;

        let old = old.unwrap_or(Cover { deposit, ..Cover::default() });
        let grown = |sum: Balance| sum.checked_add(pledge.amount).ok_or(Error::<T>::TermsOverflow);
        let (amount, left) = (grown(if old.closed { 0 } else { old.amount })?, grown(old.left)?);
        Covers::<T>::insert(guarantor, payee, Cover { amount, left, end, closed: false, ..old });
        Patrons::<T>::insert((payee, guarantor, PatronKind::Cover), ());
        Self::reschedule(Expiring::Cover { guarantor: guarantor.clone(), payee: payee.clone() }, old_end, Some(end));
        Self::deposit_event(Event::CoverLocked { guarantor: guarantor.clone(), payee: payee.clone(), amount, end });
        Ok(())
    }

    pub(crate) fn close_cover(guarantor: &AccountId, payee: &AccountId) -> DispatchResult {
        let cover =
            Covers::<T>::get(guarantor, payee).filter(|cover| !cover.closed).ok_or(Error::<T>::UnknownRecord)?;
        ensure!(Self::now() > cover.end, Error::<T>::NotEnded);
        let (released, end) = (cover.left, cover.end);
        Self::release(HoldReason::Cover, guarantor, released)?;
        Self::store_cover(guarantor, payee, Cover { left: 0, closed: true, ..cover })?;
        Patrons::<T>::remove((payee, guarantor, PatronKind::Cover));
        Self::reschedule(Expiring::Cover { guarantor: guarantor.clone(), payee: payee.clone() }, Some(end), None);
        Self::deposit_event(Event::CoverClosed { guarantor: guarantor.clone(), payee: payee.clone(), released });
        Ok(())
    }

    /// Writes the cover back, or removes it and returns its deposit if it has closed and nothing is owed through it.
    pub(crate) fn store_cover(guarantor: &AccountId, payee: &AccountId, cover: Cover) -> DispatchResult {
        if cover.closed && cover.debtors == 0 {
            Covers::<T>::remove(guarantor, payee);
            return Self::release(HoldReason::Deposit, guarantor, cover.deposit);
        }
        Covers::<T>::insert(guarantor, payee, cover);
        Ok(())
    }
}
