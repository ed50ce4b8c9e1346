//! Keeping the nonce of a reaped account until its transactions have died, so that none can be sent again once the
//! account is refunded.

use crate::{Config, NonceExpiries, Pallet, RetiredNonces};
use frame_support::{
    pallet_prelude::*,
    traits::{OnKilledAccount, StoredMap},
};
use overdraft_primitives::{AccountId, BlockNumber, Ordered};
use sp_runtime::SaturatedConversion;

impl<T: Config> Pallet<T> {
    /// The nonce of the transaction of `sender` that is being applied. The account's own has been raised already.
    pub(crate) fn current_nonce(sender: &AccountId) -> u32 {
        frame_system::Pallet::<T>::account_nonce(sender).saturated_into::<u32>().saturating_sub(1)
    }
}

/// Set this as both the system's `OnKilledAccount` and the balances' `AccountStore`.
pub struct KeepNonces<T>(PhantomData<T>);

impl<T: Config> OnKilledAccount<AccountId> for KeepNonces<T> {
    /// The account's entry is removed only after this hook, so its nonce can still be read.
    fn on_killed_account(account: &AccountId) {
        // A mortal transaction is bound to the hash of a block, and dies at the latest when the chain forgets that.
        let life: BlockNumber = T::BlockHashCount::get().saturated_into();
        let until = Pallet::<T>::now().saturating_add(life).saturating_add(1);
        let nonce = frame_system::Pallet::<T>::account_nonce(account);
        if let Some((_, earlier)) = RetiredNonces::<T>::mutate(account, |kept| kept.replace((nonce, until))) {
            NonceExpiries::<T>::remove(Ordered::from(earlier), account);
        }
        NonceExpiries::<T>::insert(Ordered::from(until), account, ());
    }
}

impl<T: Config> StoredMap<AccountId, T::AccountData> for KeepNonces<T> {
    fn get(account: &AccountId) -> T::AccountData {
        frame_system::Pallet::<T>::get(account)
    }

    /// The system's hook for new accounts runs while their entry is being written, and so cannot set the nonce.
    fn try_mutate_exists<R, E: From<DispatchError>>(
        account: &AccountId,
        change: impl FnOnce(&mut Option<T::AccountData>) -> Result<R, E>,
    ) -> Result<R, E> {
        let mut was_empty = false;
        let result = frame_system::Pallet::<T>::try_mutate_exists(account, |data| {
            was_empty = data.is_none();
            change(data)
        })?;
        if was_empty && frame_system::Pallet::<T>::account_exists(account) {
            // The record is left for its turn in the queue, so that opening an account writes nothing more.
            if let Some((nonce, _)) = RetiredNonces::<T>::get(account) {
                frame_system::Account::<T>::mutate(account, |info| info.nonce = nonce);
            }
        }
        Ok(result)
    }
}
