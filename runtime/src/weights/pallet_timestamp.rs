//! Weights of `pallet_timestamp`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC. The size of a proof is left out, since no block here has one.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> pallet_timestamp::WeightInfo for WeightInfo<T> {
    fn set() -> Weight {
        Weight::from_parts(12_839_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(2, 1))
    }
    fn on_finalize() -> Weight {
        Weight::from_parts(871_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
}
