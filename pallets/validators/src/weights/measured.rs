//! The pallet's own weights, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC. The size of a proof is left out, so a parachain must measure its own.

#![cfg_attr(rustfmt, rustfmt_skip)]

use super::WeightInfo;
use frame_support::{traits::Get, weights::{constants::RocksDbWeight, Weight}};

/// The measured weights, with storage priced as the runtime `T` prices it.
pub struct SubstrateWeight<T>(core::marker::PhantomData<T>);

macro_rules! measured { ($storage:ty) => {
    fn set_validators() -> Weight {
        Weight::from_parts(57_035_000, 0)
            .saturating_add(<$storage>::get().reads_writes(6, 6))
    }
} }

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
    measured!(T::DbWeight);
}

/// The measured weights, with the SDK's price for storage.
impl WeightInfo for () {
    measured!(RocksDbWeight);
}
