//! The benchmark of a handover.

#![allow(missing_docs, clippy::float_arithmetic, reason = "benchmarks never run on a chain")]

use crate::*;
use alloc::vec::Vec;
use codec::{Decode, Encode};
use frame_benchmarking::v2::*;
use frame_support::traits::{Get, Hooks};
use frame_system::RawOrigin;
use sp_runtime::{traits::TrailingZeroInput, WeakBoundedVec};

fn key<K: Decode>(number: u32) -> Result<K, BenchmarkError> {
    K::decode(&mut TrailingZeroInput::new(&number.encode())).map_err(|_| "a key is any 32 bytes".into())
}

#[benchmarks]
mod benchmarks {
    use super::*;

    #[benchmark]
    fn set_validators() -> Result<(), BenchmarkError> {
        let keys = (0..MaxValidators::<T>::get()).map(|number| Ok((key(number)?, key(number)?)));
        let validators = keys.collect::<Result<Vec<Keys<T>>, BenchmarkError>>()?;
        let outgoing = validators.iter().map(|(_, voter)| (voter.clone(), 1)).collect();
        pallet_grandpa::Authorities::<T>::put(WeakBoundedVec::force_from(outgoing, None));
        #[block]
        {
            Pallet::<T>::set_validators(RawOrigin::Root.into(), validators)?;
            pallet_grandpa::Pallet::<T>::on_finalize(frame_system::Pallet::<T>::block_number());
        }
        assert!(Handovers::<T>::contains_key(0) && pallet_grandpa::Pallet::<T>::pending_change().is_none());
        Ok(())
    }

    impl_benchmark_test_suite!(Pallet, crate::mock::new_test_ext(), crate::mock::Test);
}
