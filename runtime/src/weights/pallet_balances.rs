//! Weights of `pallet_balances`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC, with 20 steps and 20 repeats.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> pallet_balances::WeightInfo for WeightInfo<T> {
    fn transfer_allow_death() -> Weight {
        Weight::from_parts(100_649_000, 6052)
            .saturating_add(T::DbWeight::get().reads_writes(3, 3))
    }
    fn transfer_keep_alive() -> Weight {
        Weight::from_parts(67_610_000, 3593)
            .saturating_add(T::DbWeight::get().reads_writes(2, 1))
    }
    fn force_set_balance_creating() -> Weight {
        Weight::from_parts(54_991_000, 3593)
            .saturating_add(T::DbWeight::get().reads_writes(2, 1))
    }
    fn force_set_balance_killing() -> Weight {
        Weight::from_parts(65_006_000, 3593)
            .saturating_add(T::DbWeight::get().reads_writes(2, 3))
    }
    fn force_transfer() -> Weight {
        Weight::from_parts(150_433_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(4, 4))
    }
    fn transfer_all() -> Weight {
        Weight::from_parts(141_630_000, 6052)
            .saturating_add(T::DbWeight::get().reads_writes(3, 3))
    }
    fn force_unreserve() -> Weight {
        Weight::from_parts(39_338_000, 3593)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `u` from 1 to 1000.
    fn upgrade_accounts(u: u32) -> Weight {
        Weight::from_parts(2_860_562_788, 990)
            .saturating_add(Weight::from_parts(18_534_413, 0).saturating_mul(u.into()))
            .saturating_add(Weight::from_parts(0, 2603).saturating_mul(u.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
            .saturating_add(T::DbWeight::get().reads(1).saturating_mul(u.into()))
            .saturating_add(T::DbWeight::get().writes(1).saturating_mul(u.into()))
    }
    fn force_adjust_total_issuance() -> Weight {
        Weight::from_parts(7_611_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn burn_allow_death() -> Weight {
        Weight::from_parts(89_884_000, 3521)
            .saturating_add(T::DbWeight::get().reads_writes(1, 2))
    }
    fn burn_keep_alive() -> Weight {
        Weight::from_parts(29_333_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
}
