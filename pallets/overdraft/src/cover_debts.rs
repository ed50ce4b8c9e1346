//! Repaying, collecting and writing off what members owe through covers.

use crate::{Config, CoverDebts, Covers, Error, Event, HoldReason, Pallet};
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
    pub(crate) fn do_repay_cover(debtor: Debtor, amount: Option<Balance>) -> DispatchResult {
        let (debt, cover) = Self::cover_in_debt(&debtor)?;
        let amount = amount.unwrap_or(debt.owed());
        ensure!(amount > 0, Error::<T>::ZeroAmount);
        ensure!(amount <= debt.owed(), Error::<T>::RepaymentExceedsDebt);
        ensure!(amount <= Self::spendable(&debtor.member), Error::<T>::BalanceTooLow);
        Self::pay_guarantor(&debtor.member.clone(), debtor, (debt, cover), amount)
    }

    pub(crate) fn do_collect_cover(sender: &AccountId, debtor: Debtor) -> DispatchResult {
        let (debt, cover) = Self::cover_in_debt(&debtor)?;
        let overdue = debt.overdue(Self::now());
        ensure!(overdue > 0, Error::<T>::NotOverdue);
        let amount = overdue.min(Self::spendable(&debtor.member));
        ensure!(amount > 0, Error::<T>::NothingToCollect);
        Self::pay_guarantor(sender, debtor, (debt, cover), amount)
    }

    /// Not while the cover runs: that would free the member's limit and leave the cover empty, which payees that are
    /// shown the member's proof could not tell from a debt that never was.
    pub(crate) fn do_write_off_cover(debtor: Debtor) -> DispatchResult {
        let (mut debt, cover) = Self::cover_in_debt(&debtor)?;
        ensure!(Self::now() > cover.end, Error::<T>::NotEnded);
        let amount = debt.owed();
        let Repaid { late, .. } = debt.repay(amount, Self::now()).ok_or(Error::<T>::Inconsistent)?;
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

    fn pay_guarantor(
        sender: &AccountId,
        debtor: Debtor,
        (mut debt, mut cover): (CoverDebt, Cover),
        amount: Balance,
    ) -> DispatchResult {
        let Repaid { drawn, late } = debt.repay(amount, Self::now()).ok_or(Error::<T>::Inconsistent)?;
        Self::transfer(&debtor.member, &debtor.guarantor, amount)?;
        Self::hold(HoldReason::Cover, &debtor.guarantor, cover.refill(drawn, Self::now()))?;
        let owed = debt.owed();
        Self::store_debt(&debtor, debt, cover)?;
        let Debtor { member, guarantor, payee } = debtor;
        let outcome = Tally { repaid: amount.saturating_sub(late), overdue: late, ..Tally::default() };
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
            Self::unlist_member(&debtor.guarantor, &debtor.member);
            cover.debtors = cover.debtors.checked_sub(1).ok_or(Error::<T>::Inconsistent)?;
        }
        Self::store_cover(&debtor.guarantor, &debtor.payee, cover)
    }
}
