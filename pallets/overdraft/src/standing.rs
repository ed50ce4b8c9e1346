//! The facts from which clients judge an account: its tallies and its identity commitment.

use crate::{Config, Error, Event, HoldReason, Identities, Loans, Pallet, Tallies};
use frame_support::{pallet_prelude::*, traits::fungible::InspectHold};
use overdraft_primitives::{AccountId, BlockNumber, Hash, Ordered, Tally};

impl<T: Config> Pallet<T> {
    /// The epochs whose tallies are kept, oldest first.
    pub(crate) fn epochs() -> core::ops::RangeInclusive<u32> {
        let current = Self::now().checked_div(T::EpochLength::get()).unwrap_or_default();
        current.saturating_sub(T::EpochsKept::get())..=current
    }

    /// Whether the epoch of block `now` has a tally of how `debtor` dealt with `creditor`.
    pub(crate) fn has_tally(debtor: &AccountId, creditor: &AccountId, now: BlockNumber) -> bool {
        let epoch = now.checked_div(T::EpochLength::get()).unwrap_or_default();
        Tallies::<T>::contains_key((Ordered::from(epoch), debtor, creditor))
    }

    /// Adds `outcome` to this epoch's tally of how `debtor` dealt with `creditor`. Returns how many records that made,
    /// which the caller must see paid for.
    pub(crate) fn tally(debtor: &AccountId, creditor: &AccountId, outcome: Tally) -> u32 {
        Tallies::<T>::mutate_exists((Ordered::from(*Self::epochs().end()), debtor, creditor), |tally| {
            let is_new = tally.is_none();
            tally.get_or_insert_default().add(outcome);
            is_new.into()
        })
    }

    /// Keeps on record that `account` has been party to a loan, as an empty tally with itself. That bars a late
    /// identity.
    pub(crate) fn note_dealings(account: &AccountId) -> u32 {
        Self::tally(account, account, Tally::default())
    }

    pub(crate) fn do_set_identity(account: AccountId, commitment: Hash) -> DispatchResult {
        ensure!(!Identities::<T>::contains_key(&account), Error::<T>::IdentityAlreadySet);
        ensure!(!Self::has_dealings(&account), Error::<T>::IdentityTooLate);
        let deposit = T::IdentityDeposit::get();
        ensure!(Self::spendable(&account) >= deposit, Error::<T>::BalanceTooLow);
        Self::hold(HoldReason::Deposit, &account, deposit)?;
        Identities::<T>::insert(&account, (commitment, deposit));
        Self::deposit_event(Event::IdentitySet { account, commitment });
        Ok(())
    }

    /// Whether a loan or a payment of `account`'s is on record. A flag that outlived the tallies would be storage
    /// that nobody pays for.
    fn has_dealings(account: &AccountId) -> bool {
        Loans::<T>::iter_key_prefix(account).next().is_some()
            || T::Currency::balance_on_hold(&HoldReason::Lock.into(), account) > 0
            || Self::epochs()
                .any(|epoch| Tallies::<T>::iter_key_prefix((Ordered::from(epoch), account)).next().is_some())
    }
}
