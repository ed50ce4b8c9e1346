//! What `try-runtime` checks before and after an upgrade.

use crate::{Config, CurrentRules, CurrentTariff, IndexCursor, Loans, Pallet};
use alloc::vec::Vec;
use frame_support::{
    pallet_prelude::*,
    storage::StoragePrefixedMap,
    traits::{GetStorageVersion, PalletInfoAccess},
};

/// What the checks remember of the state before the upgrade.
#[derive(Encode, Decode)]
struct Before {
    records: [u8; 32],
    /// Where the indexing of old earmarks must stand afterwards, unless there is none to do.
    cursor: Option<Vec<u8>>,
}

impl<T: Config> Pallet<T> {
    /// A hash of all that the pallet stores, but for what an upgrade is meant to write.
    fn hash_records() -> [u8; 32] {
        let prefix = Self::name_hash();
        let rewritten =
            [CurrentRules::<T>::hashed_key(), CurrentTariff::<T>::hashed_key(), IndexCursor::<T>::hashed_key()];
        core::iter::successors(sp_io::storage::next_key(&prefix), |key| sp_io::storage::next_key(key))
            .take_while(|key| key.starts_with(&prefix))
            .filter(|key| !rewritten.iter().any(|other| other == key.as_slice()))
            .fold([0; 32], |hash, key| sp_io::hashing::blake2_256(&(hash, sp_io::storage::get(&key), key).encode()))
    }

    fn check_version() -> DispatchResult {
        let is_known = Self::on_chain_storage_version() == Self::in_code_storage_version();
        ensure!(is_known, "the storage version is not the one that released wallets need");
        Ok(())
    }

    /// Checks that the state can be upgraded, reading all of the pallet's storage. The result is for
    /// [`Self::check_after_upgrade`].
    pub fn check_before_upgrade() -> Result<Vec<u8>, DispatchError> {
        Self::check_version()?;
        // Tallies are filed by epoch, and nothing here files them again.
        let epoch = CurrentRules::<T>::get().map(|rules| rules.epoch_length);
        ensure!(epoch.is_none_or(|epoch| epoch == T::EpochLength::get()), "the length of an epoch has changed");
        // A runtime with no tariff had no index of patrons either.
        let cursor = match CurrentTariff::<T>::exists() {
            true => IndexCursor::<T>::get().map(BoundedVec::into_inner),
            false => Some(Loans::<T>::final_prefix().into()),
        };
        Ok(Before { records: Self::hash_records(), cursor }.encode())
    }

    /// Checks that an upgrade has left every record as it was `before`, that old earmarks will be indexed, and that all
    /// [invariants](Self::do_try_state) hold.
    pub fn check_after_upgrade(mut before: &[u8]) -> DispatchResult {
        let before = Before::decode(&mut before).map_err(|_| "the state from before the upgrade does not decode")?;
        Self::check_version()?;
        ensure!(Self::hash_records() == before.records, "the upgrade has changed a record");
        let cursor = IndexCursor::<T>::get().map(BoundedVec::into_inner);
        ensure!(cursor == before.cursor, "the index of patrons would miss old earmarks");
        Self::do_try_state()
    }
}
