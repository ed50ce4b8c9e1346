//! Repaying, collecting and writing off what has crossed a loan.

use crate::{Config, Error, Event, HoldReason, Pallet, WeightInfo};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, Balance, Loan, LoanId, Refill, Tally};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_repay(
        borrower: &AccountId,
        id: LoanId,
        amount: Option<Balance>,
        used: &mut Weight,
    ) -> DispatchResult {
        let loan = Self::loan_in_debt(borrower, id, used)?;
        let amount = amount.unwrap_or(loan.debt());
        ensure!(amount > 0, Error::<T>::ZeroAmount);
        ensure!(amount <= loan.debt(), Error::<T>::RepaymentExceedsDebt);
        ensure!(amount <= Self::spendable(borrower), Error::<T>::BalanceTooLow);
        Self::pay_back(borrower, id, loan, amount)
    }

    pub(crate) fn do_collect_overdue(borrower: &AccountId, id: LoanId, used: &mut Weight) -> DispatchResult {
        let loan = Self::loan_in_debt(borrower, id, used)?;
        let overdue = loan.overdue(Self::now());
        ensure!(overdue > 0, Error::<T>::NotOverdue);
        let amount = overdue.min(Self::spendable(borrower));
        ensure!(amount > 0, Error::<T>::NothingToCollect);
        Self::pay_back(borrower, id, loan, amount)
    }

    pub(crate) fn do_write_off(
        sender: &AccountId,
        borrower: &AccountId,
        id: LoanId,
        used: &mut Weight,
    ) -> DispatchResult {
        let mut loan = Self::loan_in_debt(borrower, id, used)?;
        ensure!(*sender == loan.lender, Error::<T>::NotTheLender);
        ensure!(loan.closed, Error::<T>::LoanNotEnded);
        let amount = loan.debt();
        let Refill { late, .. } = loan.repay(amount, Self::now()).ok_or(Error::<T>::Inconsistent)?;
        let records = Self::tally(borrower, sender, Tally { overdue: late, ..Tally::default() });
        Self::charge_for_loan(sender, records, borrower, &mut loan)?;
        Self::deposit_event(Event::WrittenOff { loan: id, lender: sender.clone(), borrower: borrower.clone(), amount });
        Self::store(borrower, id, loan)
    }

    /// A loan on which something is owed, closed first if it has ended, so that nothing is locked past its end.
    fn loan_in_debt(borrower: &AccountId, id: LoanId, used: &mut Weight) -> Result<Loan, DispatchError> {
        used.saturating_accrue(T::WeightInfo::repay());
        let mut loan = Self::loan(borrower, id)?;
        ensure!(loan.debt() > 0, Error::<T>::NoDebt);
        if !loan.closed && Self::now() > loan.end {
            used.saturating_accrue(T::WeightInfo::close_loan());
            Self::close(borrower, id, &mut loan)?;
        }
        Ok(loan)
    }

    fn pay_back(borrower: &AccountId, id: LoanId, mut loan: Loan, amount: Balance) -> DispatchResult {
        let Refill { to_lock, late, .. } = loan.repay(amount, Self::now()).ok_or(Error::<T>::Inconsistent)?;
        let lender = loan.lender.clone();
        Self::transfer(borrower, &lender, amount)?;
        Self::hold(HoldReason::Lock, &lender, to_lock)?;
        let outcome = Tally { repaid: amount.saturating_sub(late), overdue: late, ..Tally::default() };
        Self::charge_for_loan(borrower, Self::tally(borrower, &lender, outcome), borrower, &mut loan)?;
        Self::deposit_event(Event::Repaid { loan: id, lender, borrower: borrower.clone(), amount, debt: loan.debt() });
        Self::store(borrower, id, loan)
    }
}
