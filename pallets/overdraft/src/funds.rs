//! Moving coins: every change to a balance or a hold that the pallet makes.

use crate::{Config, Error, HoldReason, Pallet};
use frame_support::{
    pallet_prelude::*,
    traits::{
        fungible::{self, Balanced, BalancedHold, Inspect, Mutate, MutateHold},
        tokens::{Fortitude::Polite, Precision::Exact, Preservation::Preserve},
        Imbalance, OnUnbalanced,
    },
};
use overdraft_primitives::{AccountId, Balance, Loan};

/// Coins that have left one account and not yet reached another.
pub type Credit<T> = fungible::Credit<AccountId, <T as Config>::Currency>;

impl<T: Config> Pallet<T> {
    /// What `account` can spend and stay alive. Frozen coins are left out.
    pub(crate) fn spendable(account: &AccountId) -> Balance {
        T::Currency::reducible_balance(account, Preserve, Polite)
    }

    /// The least that `account` can be sent: what it lacks of the existential deposit.
    pub(crate) fn least_receivable(account: &AccountId) -> Balance {
        T::Currency::minimum_balance().saturating_sub(T::Currency::balance(account))
    }

    pub(crate) fn hold(reason: HoldReason, account: &AccountId, amount: Balance) -> DispatchResult {
        if amount > 0 {
            T::Currency::hold(&reason.into(), account, amount)?;
        }
        Ok(())
    }

    pub(crate) fn release(reason: HoldReason, account: &AccountId, amount: Balance) -> DispatchResult {
        if amount > 0 {
            T::Currency::release(&reason.into(), account, amount, Exact)?;
        }
        Ok(())
    }

    pub(crate) fn transfer(from: &AccountId, to: &AccountId, amount: Balance) -> DispatchResult {
        if amount > 0 && from != to {
            T::Currency::transfer(from, to, amount, Preserve)?;
        }
        Ok(())
    }

    pub(crate) fn take_free(account: &AccountId, amount: Balance) -> Result<Credit<T>, DispatchError> {
        T::Currency::withdraw(account, amount, Exact, Preserve, Polite)
    }

    /// Takes held coins whether or not they are frozen: a later freeze must not undo a promise to an offline payee.
    pub(crate) fn take_held(
        reason: HoldReason,
        account: &AccountId,
        amount: Balance,
    ) -> Result<Credit<T>, DispatchError> {
        if amount == 0 {
            return Ok(Credit::<T>::default());
        }
        let (credit, missing) = T::Currency::slash(&reason.into(), account, amount);
        ensure!(missing == 0, Error::<T>::Inconsistent);
        Ok(credit)
    }

    /// An error drops the coins, so callers must roll their storage changes back.
    pub(crate) fn give(account: &AccountId, credit: Credit<T>) -> DispatchResult {
        let Err(credit) = credit.drop_zero() else { return Ok(()) };
        T::Currency::resolve(account, credit).map_err(|_| Error::<T>::BelowExistentialDeposit.into())
    }

    /// Takes a fee for records from the balance of `account`.
    pub(crate) fn take_fee(account: &AccountId, fee: Balance) -> DispatchResult {
        if fee > 0 {
            ensure!(Self::spendable(account) >= fee, Error::<T>::CannotPayForRecords);
            T::Fees::on_unbalanced(Self::take_free(account, fee)?);
        }
        Ok(())
    }

    /// Charges `account` for new lasting records.
    pub(crate) fn charge(account: &AccountId, records: u32) -> DispatchResult {
        Self::take_fee(account, Self::record_fees(records))
    }

    /// Charges `account` for the records of a loan. If it cannot pay, the loan's deposit does, so that a debt can be
    /// repaid with a last coin and a loan can always close.
    pub(crate) fn charge_for_loan(
        account: &AccountId,
        records: u32,
        borrower: &AccountId,
        loan: &mut Loan,
    ) -> DispatchResult {
        let fee = Self::record_fees(records);
        if fee == 0 || Self::spendable(account) >= fee {
            return Self::take_fee(account, fee);
        }
        let part = fee.min(loan.deposit);
        loan.deposit = loan.deposit.saturating_sub(part);
        T::Fees::on_unbalanced(Self::take_held(HoldReason::Deposit, borrower, part)?);
        Ok(())
    }
}
