//! Bringing the state of an earlier runtime up to date. Nothing that it stored changes its layout.

#[cfg(any(feature = "std", feature = "try-runtime"))]
mod checks;

use crate::{costs::times, Config, CurrentRules, CurrentTariff, IndexCursor, Loans, Pallet, RunId, WeightInfo};
use frame_support::{pallet_prelude::*, storage::StoragePrefixedMap, traits::Time};
use sp_runtime::traits::Hash;

/// How many loans a block adds to the index of patrons.
const LOANS_PER_BLOCK: usize = 256;

impl<T: Config> Pallet<T> {
    pub(crate) fn publish_constants() {
        CurrentRules::<T>::put(Self::rules());
        CurrentTariff::<T>::put(Self::tariff());
    }

    pub(crate) fn upgrade() -> Weight {
        if !CurrentTariff::<T>::exists() {
            IndexCursor::<T>::put(BoundedVec::truncate_from(Loans::<T>::final_prefix().into()));
        }
        Self::publish_constants();
        T::DbWeight::get().reads_writes(1, 3)
    }

    /// Lists the next few earmarks that were opened before there was an index of patrons.
    pub(crate) fn index_old_loans() -> Weight {
        let Some(cursor) = IndexCursor::<T>::take() else { return Weight::zero() };
        let (mut loans, mut count) = (Loans::<T>::iter_from(cursor.into_inner()), 0usize);
        for (borrower, id, loan) in loans.by_ref().take(LOANS_PER_BLOCK) {
            count = count.saturating_add(1);
            if !loan.closed {
                Self::list_earmark(&borrower, id, &loan);
            }
        }
        if count == LOANS_PER_BLOCK {
            IndexCursor::<T>::put(BoundedVec::truncate_from(loans.last_raw_key().into()));
        }
        times(T::WeightInfo::index_loan(), count.max(1))
    }

    pub(crate) fn note_start() {
        if !RunId::<T>::exists() {
            RunId::<T>::put(T::Hashing::hash_of(&(T::Time::now(), frame_system::Pallet::<T>::parent_hash())));
        }
    }
}
