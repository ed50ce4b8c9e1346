//! Covers: locking, drawing and closing them.

use crate::{
    funds::Credit, ledger::Payment, Config, CoverDebts, Covers, Error, Event, Expiring, HoldReason, Memberships,
    Pallet, Patrons, Totals,
};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, Balance, BlockNumber, Cover, CoverDebt, Membership, PatronKind};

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

    /// What the guarantor of `payer` can pay `payee` in block `now`, if it has a guarantor that covers that payee.
    pub fn cover_room(payer: &AccountId, payee: &AccountId, now: BlockNumber) -> Option<Balance> {
        Self::cover_rooms(payer, payee, now).map(|(_, in_all)| in_all)
    }

    /// The part of [`Self::cover_room`] that no other payee can take first. It leaves out the spare of a total.
    pub fn kept_room(payer: &AccountId, payee: &AccountId, now: BlockNumber) -> Option<Balance> {
        Self::cover_rooms(payer, payee, now).map(|(kept, _)| kept)
    }

    fn cover_rooms(payer: &AccountId, payee: &AccountId, now: BlockNumber) -> Option<(Balance, Balance)> {
        let left = |guarantor: &AccountId| Covers::<T>::get(guarantor, payee).map(|cover| cover.left_at(now));
        let Some(membership) = Memberships::<T>::get(payer) else {
            let own = Totals::<T>::get(payer)?;
            let left = left(&own.terms.guarantor)?;
            return Some((left.min(own.kept_for(payee, now)), left.min(own.room(payee, now))));
        };
        let left = left(&membership.guarantor)?;
        let drawn = CoverDebts::<T>::get((payer, &membership.guarantor, payee)).map_or(0, |debt| debt.drawn);
        let room = left.min(membership.limit_at(now).saturating_sub(drawn));
        Some((room, room))
    }

    /// Counts a draw against the total of its payer, and returns the terms of that membership.
    pub(crate) fn draw_total(payment: &Payment, amount: Balance) -> Result<Membership, DispatchError> {
        let mut own = Totals::<T>::get(&payment.payer).ok_or(Error::<T>::Inconsistent)?;
        own.draw(&payment.payee, amount).ok_or(Error::<T>::Inconsistent)?;
        Totals::<T>::insert(&payment.payer, &own);
        Ok(own.terms)
    }

    /// Takes `amount` from the cover behind `payment`, and records the debt. A new record has `deposit` held for it.
    pub(crate) fn draw_cover(payment: &Payment, amount: Balance, deposit: Balance) -> Result<Credit<T>, DispatchError> {
        let Payment { payer: member, payee, .. } = payment;
        let membership = Memberships::<T>::get(member).map_or_else(|| Self::draw_total(payment, amount), Ok)?;
        let guarantor = &membership.guarantor;
        let mut cover = Covers::<T>::get(guarantor, payee).ok_or(Error::<T>::Inconsistent)?;
        cover.left = cover.left.checked_sub(amount).ok_or(Error::<T>::Inconsistent)?;
        let mut debt = match CoverDebts::<T>::get((member, guarantor, payee)) {
            Some(debt) => debt,
            None => {
                Self::hold(HoldReason::Deposit, guarantor, deposit)?;
                cover.debtors = cover.debtors.checked_add(1).ok_or(Error::<T>::TermsOverflow)?;
                Self::list_member(guarantor, member);
                CoverDebt { deposit, ..CoverDebt::default() }
            }
        };
        let fee = debt.draw(amount, &membership, Self::now()).ok_or(Error::<T>::Inconsistent)?;
        CoverDebts::<T>::insert((member, guarantor, payee), debt);
        Covers::<T>::insert(guarantor, payee, cover);
        let credit = Self::take_held(HoldReason::Cover, guarantor, amount)?;
        let (guarantor, member, payee) = (guarantor.clone(), member.clone(), payee.clone());
        Self::deposit_event(Event::CoverDrawn { guarantor, member, payee, amount, fee });
        Ok(credit)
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
