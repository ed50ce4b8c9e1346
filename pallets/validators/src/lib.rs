//! Lets root replace the validators, in a way that wallets which were offline can follow.
//!
//! The block that holds [`Call::set_validators`] is a **handover**. It is the last that the outgoing set makes or
//! finalizes, and its header names the next set. A wallet that trusts the first set therefore needs one header and one
//! justification for each handover, and no state.
//!
//! GRANDPA's signatures name no chain, so the header also gets a `HandoverMark`. Without it, a handover from another
//! chain with the same validators would pass here.

#![cfg_attr(not(feature = "std"), no_std)]
#![deny(clippy::arithmetic_side_effects, clippy::float_arithmetic, clippy::indexing_slicing, clippy::unwrap_used)]

extern crate alloc;

#[cfg(any(test, feature = "runtime-benchmarks"))]
mod benchmarking;
#[cfg(test)]
mod mock;
#[cfg(test)]
mod tests;
pub mod weights;

pub use pallet::*;
pub use weights::WeightInfo;

#[frame_support::pallet]
#[allow(missing_docs, reason = "the macro generates public items without docs")]
pub mod pallet {
    use super::WeightInfo;
    use alloc::{collections::BTreeSet, vec::Vec};
    use frame_support::pallet_prelude::*;
    use frame_system::pallet_prelude::*;
    use overdraft_primitives::{handover::HandoverMark, Hash};
    use pallet_grandpa::{AuthorityId as GrandpaId, AuthorityWeight};
    use sp_runtime::ArithmeticError;

    const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

    /// One validator's keys: Aura's, then GRANDPA's.
    pub type Keys<T> = (<T as pallet_aura::Config>::AuthorityId, GrandpaId);
    /// The size of the largest set.
    pub type MaxValidators<T> = <T as pallet_grandpa::Config>::MaxAuthorities;

    #[pallet::pallet]
    #[pallet::storage_version(STORAGE_VERSION)]
    pub struct Pallet<T>(_);

    #[pallet::config]
    pub trait Config: frame_system::Config<Hash = Hash> + pallet_aura::Config + pallet_grandpa::Config {
        /// Benchmarked weights, such as [`crate::weights::SubstrateWeight`].
        type WeightInfo: WeightInfo;
    }

    /// The GRANDPA validators of the genesis, once they have been replaced. A chain's fingerprint is made of them.
    #[pallet::storage]
    pub type FirstSet<T: Config> = StorageValue<_, WeakBoundedVec<(GrandpaId, AuthorityWeight), MaxValidators<T>>>;

    /// The last block of each retired set, by the set's number. Only root adds to it.
    #[pallet::storage]
    pub type Handovers<T: Config> = StorageMap<_, Twox64Concat, u64, BlockNumberFor<T>>;

    #[pallet::event]
    #[pallet::generate_deposit(fn deposit_event)]
    pub enum Event<T: Config> {
        /// Set number `set_id`, of `validators` validators, makes and finalizes the blocks after this one.
        ValidatorsSet { set_id: u64, validators: u32 },
    }

    #[pallet::error]
    pub enum Error<T> {
        /// A chain needs at least one validator.
        NoValidators,
        /// There are more validators than the chain allows.
        TooManyValidators,
        /// A key is listed twice.
        DuplicateKey,
        /// The validators have been changed in this block already.
        AlreadyChanged,
    }

    fn are_distinct(mut keys: impl Iterator<Item = impl Encode>) -> bool {
        let mut seen = BTreeSet::new();
        keys.all(|key| seen.insert(key.encode()))
    }

    #[pallet::call]
    impl<T: Config> Pallet<T> {
        /// Replaces the validators from the next block on. Each is its Aura key and its GRANDPA key.
        ///
        /// The outgoing set must finalize this block, and the new one must be running. Nothing here can check either:
        /// a set of keys that nobody holds stops the chain for good.
        #[pallet::call_index(0)]
        #[pallet::weight((<T as Config>::WeightInfo::set_validators(), DispatchClass::Operational))]
        pub fn set_validators(origin: OriginFor<T>, validators: Vec<Keys<T>>) -> DispatchResult {
            ensure_root(origin)?;
            let count = u32::try_from(validators.len()).unwrap_or(u32::MAX);
            ensure!(count > 0, Error::<T>::NoValidators);
            ensure!(count <= MaxValidators::<T>::get(), Error::<T>::TooManyValidators);
            let (authors, voters): (Vec<_>, Vec<_>) = validators.into_iter().unzip();
            ensure!(are_distinct(authors.iter()) && are_distinct(voters.iter()), Error::<T>::DuplicateKey);
            ensure!(pallet_grandpa::Pallet::<T>::pending_change().is_none(), Error::<T>::AlreadyChanged);

            let retiring = pallet_grandpa::CurrentSetId::<T>::get();
            let set_id = retiring.checked_add(1).ok_or(ArithmeticError::Overflow)?;
            if !FirstSet::<T>::exists() {
                FirstSet::<T>::put(pallet_grandpa::Authorities::<T>::get());
            }
            // The beacon's inherent, which needs this block's author, has run before any transaction.
            pallet_aura::Pallet::<T>::change_authorities(
                authors.try_into().map_err(|_| Error::<T>::TooManyValidators)?,
            );
            let voters = voters.into_iter().map(|key| (key, 1)).collect();
            pallet_grandpa::Pallet::<T>::schedule_change(voters, Zero::zero(), None)?;
            pallet_grandpa::CurrentSetId::<T>::put(set_id);

            Handovers::<T>::insert(retiring, frame_system::Pallet::<T>::block_number());
            let genesis = frame_system::Pallet::<T>::block_hash(BlockNumberFor::<T>::zero());
            frame_system::Pallet::<T>::deposit_log(HandoverMark { genesis, retiring }.into());
            Self::deposit_event(Event::ValidatorsSet { set_id, validators: count });
            Ok(())
        }
    }
}
