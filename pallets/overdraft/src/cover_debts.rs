//! Repaying, collecting and writing off what members owe through covers.

use crate::{Config, CoverDebts, Covers, Error, Event, HoldReason, Pallet, Totals};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{pledges::Repaid, AccountId, Balance, Cover, CoverDebt, Tally};

/// Names one debt.
pub(crate) struct Debtor {
    pub member: AccountId,
    pub guarantor: AccountId,
    pub payee: AccountId,
}

impl Debtor {
    fn key(&self) -> (&AccountId, &AccountId, &AccountId) {
        (&self.member, &self.guarantor, &self.payee)
    }
}

impl<T: Config> Pallet<T> {
    /// `sender` repays the debt out of its own balance. It may be the member, the guarantor or anyone else.
    pub(crate) fn do_repay_cover(sender: &AccountId, debtor: Debtor, amount: Option<Balance>) -> DispatchResult {
        let (debt, cover) = Self::cover_in_debt(&debtor)?;
        let amount = Self::check_repayment(sender, amount, debt.owed())?;
        Self::pay_for(sender, (&debtor.member, &debtor.guarantor), amount)?;
        let is_forgiven = *sender == debtor.guarantor;
        Self::book_repayment(sender, debtor, (debt, cover), amount, is_forgiven)
    }

    pub(crate) fn do_collect_savings(sender: &AccountId, debtor: Debtor) -> DispatchResult {
        let (debt, cover) = Self::cover_in_debt(&debtor)?;
        let amount = Self::spend_savings(&debtor.member, &debtor.guarantor, debt.owed())?;
        Self::book_repayment(sender, debtor, (debt, cover), amount, false)
    }

    pub(crate) fn do_collect_cover(sender: &AccountId, debtor: Debtor) -> DispatchResult {
        let (debt, cover) = Self::cover_in_debt(&debtor)?;
        let overdue = debt.overdue(Self::now());
        ensure!(overdue > 0, Error::<T>::NotOverdue);
        let amount = overdue.min(Self::spendable(&debtor.member));
        ensure!(amount > 0, Error::<T>::NothingToCollect);
        Self::transfer(&debtor.member, &debtor.guarantor, amount)?;
        Self::book_repayment(sender, debtor, (debt, cover), amount, false)
    }

    /// Not while the cover runs: that would free the member's limit and leave the cover empty, which payees that are
    /// shown the member's proof could not tell from a debt that never was.
    pub(crate) fn do_write_off_cover(debtor: Debtor) -> DispatchResult {
        let (mut debt, cover) = Self::cover_in_debt(&debtor)?;
        ensure!(Self::now() > cover.end, Error::<T>::NotEnded);
        Self::prepare_write_off(&debtor.member, &debtor.guarantor)?;
        let amount = debt.owed();
        let Repaid { late, .. } = Self::reduce(&debtor, &mut debt, amount)?;
        Self::store_debt(&debtor, debt, cover)?;
        let Debtor { member, guarantor, payee } = debtor;
        let records = Self::tally(&member, &guarantor, Tally { overdue: late, ..Tally::default() });
        Self::charge(&guarantor, records)?;
        Self::deposit_event(Event::CoverWrittenOff { guarantor, member, payee, amount });
        Ok(())
    }

    fn cover_in_debt(debtor: &Debtor) -> Result<(CoverDebt, Cover), DispatchError> {
        let debt = CoverDebts::<T>::get(debtor.key()).ok_or(Error::<T>::NoDebt)?;
        Ok((debt, Covers::<T>::get(&debtor.guarantor, &debtor.payee).ok_or(Error::<T>::Inconsistent)?))
    }

    /// Takes `amount` off `debt`, and off the member's total if it has one with that guarantor.
    fn reduce(debtor: &Debtor, debt: &mut CoverDebt, amount: Balance) -> Result<Repaid, DispatchError> {
        let repaid = debt.repay(amount, Self::now()).ok_or(Error::<T>::Inconsistent)?;
        if let Some(mut own) = Totals::<T>::get(&debtor.member).filter(|own| own.terms.guarantor == debtor.guarantor) {
            own.repay(&debtor.payee, repaid.drawn).ok_or(Error::<T>::Inconsistent)?;
            Totals::<T>::insert(&debtor.member, own);
        }
        Ok(repaid)
    }

    /// Writes down a repayment of `amount`, which the guarantor has been given, and refills the cover.
    fn book_repayment(
        sender: &AccountId,
        debtor: Debtor,
        (mut debt, mut cover): (CoverDebt, Cover),
        amount: Balance,
        is_forgiven: bool,
    ) -> DispatchResult {
        let Repaid { drawn, late } = Self::reduce(&debtor, &mut debt, amount)?;
        Self::hold(HoldReason::Cover, &debtor.guarantor, cover.refill(drawn, Self::now()))?;
        let owed = debt.owed();
        Self::store_debt(&debtor, debt, cover)?;
        let Debtor { member, guarantor, payee } = debtor;
        let outcome = Self::repayment_outcome(amount, late, is_forgiven);
        Self::charge(sender, Self::tally(&member, &guarantor, outcome))?;
        Self::deposit_event(Event::CoverRepaid { guarantor, member, payee, amount, debt: owed });
        Ok(())
    }

    /// Writes both back, removing the debt and returning its deposit if nothing is left of it.
    fn store_debt(debtor: &Debtor, debt: CoverDebt, mut cover: Cover) -> DispatchResult {
        if debt.owed() > 0 {
            CoverDebts::<T>::insert(debtor.key(), debt);
        } else {
            CoverDebts::<T>::remove(debtor.key());
            Self::release(HoldReason::Deposit, &debtor.guarantor, debt.deposit)?;
            Self::unlist_member(&debtor.guarantor, &debtor.member)?;
            cover.debtors = cover.debtors.checked_sub(1).ok_or(Error::<T>::Inconsistent)?;
        }
        Self::store_cover(&debtor.guarantor, &debtor.payee, cover)
    }
}
