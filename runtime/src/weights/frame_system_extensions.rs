//! Weights of `frame_system_extensions`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC. The size of a proof is left out, since no block here has one.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> frame_system::ExtensionsWeightInfo for WeightInfo<T> {
    fn check_genesis() -> Weight {
        Weight::from_parts(5_949_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn check_mortality_mortal_transaction() -> Weight {
        Weight::from_parts(8_533_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn check_mortality_immortal_transaction() -> Weight {
        Weight::from_parts(7_852_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn check_non_zero_sender() -> Weight {
        Weight::from_parts(4_116_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn check_nonce() -> Weight {
        Weight::from_parts(13_721_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    fn check_spec_version() -> Weight {
        Weight::from_parts(3_866_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn check_tx_version() -> Weight {
        Weight::from_parts(3_826_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn check_weight() -> Weight {
        Weight::from_parts(8_242_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn weight_reclaim() -> Weight {
        Weight::from_parts(5_488_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
}
