//! Weights of `pallet_sudo`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC. The size of a proof is left out, since no block here has one.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> pallet_sudo::WeightInfo for WeightInfo<T> {
    fn set_key() -> Weight {
        Weight::from_parts(16_745_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    fn sudo() -> Weight {
        Weight::from_parts(19_289_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(1, 0))
    }
    fn sudo_as() -> Weight {
        Weight::from_parts(19_029_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(1, 0))
    }
    fn remove_key() -> Weight {
        Weight::from_parts(15_573_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    fn check_only_sudo_account() -> Weight {
        Weight::from_parts(8_152_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(1, 0))
    }
}
