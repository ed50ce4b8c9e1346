//! Weights of `pallet_balances`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC. The size of a proof is left out, since no block here has one.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> pallet_balances::WeightInfo for WeightInfo<T> {
    fn transfer_allow_death() -> Weight {
        Weight::from_parts(80_159_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(3, 3))
    }
    fn transfer_keep_alive() -> Weight {
        Weight::from_parts(49_474_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(2, 1))
    }
    fn force_set_balance_creating() -> Weight {
        Weight::from_parts(33_570_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(2, 1))
    }
    fn force_set_balance_killing() -> Weight {
        Weight::from_parts(32_579_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(2, 3))
    }
    fn force_transfer() -> Weight {
        Weight::from_parts(69_784_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(4, 4))
    }
    fn transfer_all() -> Weight {
        Weight::from_parts(65_358_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(3, 3))
    }
    fn force_unreserve() -> Weight {
        Weight::from_parts(22_433_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `u` from 1 to 1000.
    fn upgrade_accounts(u: u32) -> Weight {
        Weight::from_parts(20_530_000, 0)
            .saturating_add(Weight::from_parts(14_692_659, 0).saturating_mul(u.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
            .saturating_add(T::DbWeight::get().reads(1).saturating_mul(u.into()))
            .saturating_add(T::DbWeight::get().writes(1).saturating_mul(u.into()))
    }
    fn force_adjust_total_issuance() -> Weight {
        Weight::from_parts(16_785_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn burn_allow_death() -> Weight {
        Weight::from_parts(50_315_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(1, 2))
    }
    fn burn_keep_alive() -> Weight {
        Weight::from_parts(28_492_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
}
