//! Weights of `pallet_balances`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC. The size of a proof is left out, since no block here has one.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> pallet_balances::WeightInfo for WeightInfo<T> {
    fn transfer_allow_death() -> Weight {
        Weight::from_parts(248_997_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(3, 3))
    }
    fn transfer_keep_alive() -> Weight {
        Weight::from_parts(173_576_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(2, 1))
    }
    fn force_set_balance_creating() -> Weight {
        Weight::from_parts(102_362_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(2, 1))
    }
    fn force_set_balance_killing() -> Weight {
        Weight::from_parts(104_466_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(2, 3))
    }
    fn force_transfer() -> Weight {
        Weight::from_parts(258_465_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(4, 4))
    }
    fn transfer_all() -> Weight {
        Weight::from_parts(212_588_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(3, 3))
    }
    fn force_unreserve() -> Weight {
        Weight::from_parts(72_195_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `u` from 1 to 1000.
    fn upgrade_accounts(u: u32) -> Weight {
        Weight::from_parts(870_824_135, 0)
            .saturating_add(Weight::from_parts(41_359_807, 0).saturating_mul(u.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
            .saturating_add(T::DbWeight::get().reads(1).saturating_mul(u.into()))
            .saturating_add(T::DbWeight::get().writes(1).saturating_mul(u.into()))
    }
    fn force_adjust_total_issuance() -> Weight {
        Weight::from_parts(37_851_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn burn_allow_death() -> Weight {
        Weight::from_parts(135_134_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(1, 2))
    }
    fn burn_keep_alive() -> Weight {
        Weight::from_parts(82_685_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
}
