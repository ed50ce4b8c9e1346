//! Weights of `pallet_utility`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC. The size of a proof is left out, since no block here has one.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> pallet_utility::WeightInfo for WeightInfo<T> {
    /// Measured for `c` from 0 to 1000.
    fn batch(c: u32) -> Weight {
        Weight::from_parts(12_052_800, 0)
            .saturating_add(Weight::from_parts(3_049_461, 0).saturating_mul(c.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn as_derivative() -> Weight {
        Weight::from_parts(11_256_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    /// Measured for `c` from 0 to 1000.
    fn batch_all(c: u32) -> Weight {
        Weight::from_parts(34_131_566, 0)
            .saturating_add(Weight::from_parts(3_291_572, 0).saturating_mul(c.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn dispatch_as() -> Weight {
        Weight::from_parts(12_979_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    /// Measured for `c` from 0 to 1000.
    fn force_batch(c: u32) -> Weight {
        Weight::from_parts(12_040_366, 0)
            .saturating_add(Weight::from_parts(3_057_622, 0).saturating_mul(c.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn dispatch_as_fallible() -> Weight {
        Weight::from_parts(12_929_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn if_else() -> Weight {
        Weight::from_parts(15_523_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
}
