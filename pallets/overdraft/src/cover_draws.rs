//! Drawing on a cover. Its records are read once, for both the plan and the draw.

use crate::{
    funds::Credit, ledger::Payment, Config, CoverDebts, Covers, Error, Event, HoldReason, Memberships, Pallet, Totals,
};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, Balance, BlockNumber, Cover, CoverDebt, Membership, TotalMembership};

/// The records through which a guarantor stands behind one payer at one payee.
#[derive(Clone)]
pub(crate) struct Backer {
    pub terms: Membership,
    /// `None` if the membership has a limit at each payee.
    pub total: Option<TotalMembership>,
    cover: Cover,
    /// What the payer owes through that cover already.
    pub debt: Option<CoverDebt>,
}

impl Backer {
    /// What it can pay `payee` in block `now`.
    pub fn room(&self, payee: &AccountId, now: BlockNumber) -> Balance {
        let allowed = self.total.as_ref().map_or_else(|| self.limit_left(now), |own| own.room(payee, now));
        allowed.min(self.cover.left_at(now))
    }

    /// The part of that which no other payee can take first.
    fn kept_room(&self, payee: &AccountId, now: BlockNumber) -> Balance {
        let kept = self.total.as_ref().map_or_else(|| self.limit_left(now), |own| own.kept_for(payee, now));
        kept.min(self.cover.left_at(now))
    }

    fn limit_left(&self, now: BlockNumber) -> Balance {
        self.terms.limit_at(now).saturating_sub(self.debt.as_ref().map_or(0, |debt| debt.drawn))
    }
}

/// What draws on its covers do to a guarantor's holds.
#[derive(Clone, Copy, Default)]
pub(crate) struct Dues {
    /// To be taken from its covers.
    pub drawn: Balance,
    /// To be held for new records of debt.
    pub deposits: Balance,
}

impl<T: Config> Pallet<T> {
    /// `None` unless `payer` has a guarantor that covers `payee`.
    pub(crate) fn backer(payer: &AccountId, payee: &AccountId) -> Option<Backer> {
        let (terms, total) = match Memberships::<T>::get(payer) {
            Some(terms) => (terms, None),
            None => Totals::<T>::get(payer).map(|own| (own.terms.clone(), Some(own)))?,
        };
        let cover = Covers::<T>::get(&terms.guarantor, payee)?;
        let debt = CoverDebts::<T>::get((payer, &terms.guarantor, payee));
        Some(Backer { terms, total, cover, debt })
    }

    /// What the guarantor of `payer` can pay `payee` in block `now`, if it has a guarantor that covers that payee.
    pub fn cover_room(payer: &AccountId, payee: &AccountId, now: BlockNumber) -> Option<Balance> {
        Self::backer(payer, payee).map(|backer| backer.room(payee, now))
    }

    /// The part of [`Self::cover_room`] that no other payee can take first. It leaves out the spare of a total.
    pub fn kept_room(payer: &AccountId, payee: &AccountId, now: BlockNumber) -> Option<Balance> {
        Self::backer(payer, payee).map(|backer| backer.kept_room(payee, now))
    }

    /// Counts a draw against the total of its payer.
    pub(crate) fn draw_total(payment: &Payment, mut own: TotalMembership, amount: Balance) -> DispatchResult {
        own.draw(&payment.payee, amount).ok_or(Error::<T>::Inconsistent)?;
        Totals::<T>::insert(&payment.payer, own);
        Ok(())
    }

    /// Writes down a draw on the cover behind `payment`, and its debt. The caller must see to [`Self::take_dues`].
    pub(crate) fn book_cover_draw(payment: &Payment, backer: Backer, dues: Dues, now: BlockNumber) -> DispatchResult {
        let (Payment { payer: member, payee, .. }, amount) = (payment, dues.drawn);
        let Backer { terms, total, mut cover, debt } = backer;
        let guarantor = &terms.guarantor;
        total.map_or(Ok(()), |own| Self::draw_total(payment, own, amount))?;
        cover.left = cover.left.checked_sub(amount).ok_or(Error::<T>::Inconsistent)?;
        if debt.is_none() {
            cover.debtors = cover.debtors.checked_add(1).ok_or(Error::<T>::TermsOverflow)?;
            Self::list_member(guarantor, member);
        }
        let mut debt = debt.unwrap_or(CoverDebt { deposit: dues.deposits, ..CoverDebt::default() });
        let fee = debt.draw(amount, &terms, now).ok_or(Error::<T>::Inconsistent)?;
        CoverDebts::<T>::insert((member, guarantor, payee), debt);
        Covers::<T>::insert(guarantor, payee, cover);
        let (guarantor, member, payee) = (guarantor.clone(), member.clone(), payee.clone());
        Self::deposit_event(Event::CoverDrawn { guarantor, member, payee, amount, fee });
        Ok(())
    }

    /// Changes the holds of `guarantor` for draws that have been booked, and returns the coins that were drawn.
    pub(crate) fn take_dues(guarantor: &AccountId, dues: Dues) -> Result<Credit<T>, DispatchError> {
        Self::hold(HoldReason::Deposit, guarantor, dues.deposits)?;
        Self::take_held(HoldReason::Cover, guarantor, dues.drawn)
    }
}
