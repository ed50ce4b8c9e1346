//! Repaying, collecting and writing off what has crossed a loan.

use crate::{Config, Error, Event, HoldReason, Pallet, WeightInfo};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, Balance, Loan, LoanId, Refill, Tally};

impl<T: Config> Pallet<T> {
    /// `sender` repays the debt out of its own balance. It may be the borrower, the lender or anyone else.
    pub(crate) fn do_repay(
        sender: &AccountId,
        (borrower, id): (&AccountId, LoanId),
        amount: Option<Balance>,
        used: &mut Weight,
    ) -> DispatchResult {
        if sender != borrower {
            used.saturating_accrue(T::WeightInfo::pay_for());
        }
        let loan = Self::loan_in_debt(borrower, id, used)?;
        let amount = Self::check_repayment(sender, amount, loan.debt())?;
        Self::pay_back(sender, (borrower, id), loan, amount)
    }

    /// What `sender` repays of a debt of `owed`, which is all of it if it gives no `amount`.
    pub(crate) fn check_repayment(
        sender: &AccountId,
        amount: Option<Balance>,
        owed: Balance,
    ) -> Result<Balance, DispatchError> {
        let amount = amount.unwrap_or(owed);
        ensure!(amount > 0, Error::<T>::ZeroAmount);
        ensure!(amount <= owed, Error::<T>::RepaymentExceedsDebt);
        ensure!(amount <= Self::spendable(sender), Error::<T>::BalanceTooLow);
        Ok(amount)
    }

    /// Moves a repayment from `sender` to the creditor.
    pub(crate) fn pay_for(
        sender: &AccountId,
        (debtor, creditor): (&AccountId, &AccountId),
        amount: Balance,
    ) -> DispatchResult {
        Self::transfer(sender, creditor, amount)?;
        if sender != debtor {
            let [sender, debtor, creditor] = [sender, debtor, creditor].map(Clone::clone);
            Self::deposit_event(Event::RepaidFor { sender, debtor, creditor, amount });
        }
        Ok(())
    }

    /// What a repayment adds to its debtor's record. A debt that its own creditor has paid earns the debtor nothing.
    pub(crate) fn repayment_outcome(amount: Balance, late: Balance, is_forgiven: bool) -> Tally {
        let repaid = if is_forgiven { 0 } else { amount.saturating_sub(late) };
        Tally { repaid, overdue: late, ..Tally::default() }
    }

    pub(crate) fn do_collect_overdue(borrower: &AccountId, id: LoanId, used: &mut Weight) -> DispatchResult {
        let loan = Self::loan_in_debt(borrower, id, used)?;
        let overdue = loan.overdue(Self::now());
        ensure!(overdue > 0, Error::<T>::NotOverdue);
        let amount = overdue.min(Self::spendable(borrower));
        ensure!(amount > 0, Error::<T>::NothingToCollect);
        Self::pay_back(borrower, (borrower, id), loan, amount)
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

    fn pay_back(
        payer: &AccountId,
        (borrower, id): (&AccountId, LoanId),
        mut loan: Loan,
        amount: Balance,
    ) -> DispatchResult {
        let Refill { to_lock, late, .. } = loan.repay(amount, Self::now()).ok_or(Error::<T>::Inconsistent)?;
        let lender = loan.lender.clone();
        Self::pay_for(payer, (borrower, &lender), amount)?;
        Self::hold(HoldReason::Lock, &lender, to_lock)?;
        let records = Self::tally(borrower, &lender, Self::repayment_outcome(amount, late, *payer == lender));
        match payer == borrower {
            true => Self::charge_for_loan(borrower, records, borrower, &mut loan)?,
            // Nobody else may spend the borrower's deposit.
            false => Self::charge(payer, records)?,
        }
        Self::deposit_event(Event::Repaid { loan: id, lender, borrower: borrower.clone(), amount, debt: loan.debt() });
        Self::store(borrower, id, loan)
    }
}
