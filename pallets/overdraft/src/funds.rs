//! Moving coins: every change to a balance or a hold that the pallet makes.

use crate::{Config, Error, HoldReason, Pallet};
use frame_support::{
    pallet_prelude::*,
    traits::{
        fungible::{self, Balanced, BalancedHold, Inspect, Mutate, MutateHold},
        tokens::{Fortitude::Polite, Precision::Exact, Preservation::Preserve},
        Imbalance,
    },
};
use overdraft_primitives::{AccountId, Balance};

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
}
