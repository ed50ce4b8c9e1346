//! Weights of `pallet_balances`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC, with 20 steps and 20 repeats.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> pallet_balances::WeightInfo for WeightInfo<T> {
    fn transfer_allow_death() -> Weight {
        Weight::from_parts(59_699_000, 3593)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    fn transfer_keep_alive() -> Weight {
        Weight::from_parts(46_469_000, 3593)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    fn force_set_balance_creating() -> Weight {
        Weight::from_parts(22_994_000, 3593)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    fn force_set_balance_killing() -> Weight {
        Weight::from_parts(23_836_000, 3593)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    fn force_transfer() -> Weight {
        Weight::from_parts(82_012_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(2, 2))
    }
    fn transfer_all() -> Weight {
        Weight::from_parts(76_995_000, 3593)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    fn force_unreserve() -> Weight {
        Weight::from_parts(20_641_000, 3593)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `u` from 1 to 1000.
    fn upgrade_accounts(u: u32) -> Weight {
        Weight::from_parts(17_897_000, 990)
            .saturating_add(Weight::from_parts(17_657_113, 0).saturating_mul(u.into()))
            .saturating_add(Weight::from_parts(0, 2603).saturating_mul(u.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
            .saturating_add(T::DbWeight::get().reads(1).saturating_mul(u.into()))
            .saturating_add(T::DbWeight::get().writes(1).saturating_mul(u.into()))
    }
    fn force_adjust_total_issuance() -> Weight {
        Weight::from_parts(5_708_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn burn_allow_death() -> Weight {
        Weight::from_parts(34_812_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn burn_keep_alive() -> Weight {
        Weight::from_parts(23_395_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
}
