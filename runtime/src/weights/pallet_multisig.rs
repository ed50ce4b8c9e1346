//! Weights of `pallet_multisig`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC. The size of a proof is left out, since no block here has one.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> pallet_multisig::WeightInfo for WeightInfo<T> {
    /// Measured for `z` from 0 to 10000.
    fn as_multi_threshold_1(z: u32) -> Weight {
        Weight::from_parts(129_896_433, 0)
            .saturating_add(Weight::from_parts(14_375, 0).saturating_mul(z.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    /// Measured for `s` from 2 to 100.
    /// Measured for `z` from 0 to 10000.
    fn as_multi_create(s: u32, z: u32) -> Weight {
        Weight::from_parts(120_422_387, 0)
            .saturating_add(Weight::from_parts(604_021, 0).saturating_mul(s.into()))
            .saturating_add(Weight::from_parts(12_365, 0).saturating_mul(z.into()))
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `z` from 0 to 10000.
    /// Measured for `s` from 3 to 100.
    fn as_multi_approve(s: u32, z: u32) -> Weight {
        Weight::from_parts(69_683_882, 0)
            .saturating_add(Weight::from_parts(496_070, 0).saturating_mul(s.into()))
            .saturating_add(Weight::from_parts(11_082, 0).saturating_mul(z.into()))
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `z` from 0 to 10000.
    /// Measured for `s` from 2 to 100.
    fn as_multi_complete(s: u32, z: u32) -> Weight {
        Weight::from_parts(43_652_354, 0)
            .saturating_add(Weight::from_parts(1_465_464, 0).saturating_mul(s.into()))
            .saturating_add(Weight::from_parts(17_066, 0).saturating_mul(z.into()))
            .saturating_add(T::DbWeight::get().reads_writes(2, 2))
    }
    /// Measured for `s` from 2 to 100.
    fn approve_as_multi_create(s: u32) -> Weight {
        Weight::from_parts(108_424_375, 0)
            .saturating_add(Weight::from_parts(886_772, 0).saturating_mul(s.into()))
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `s` from 2 to 100.
    fn approve_as_multi_approve(s: u32) -> Weight {
        Weight::from_parts(63_796_888, 0)
            .saturating_add(Weight::from_parts(507_138, 0).saturating_mul(s.into()))
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `s` from 2 to 100.
    fn cancel_as_multi(s: u32) -> Weight {
        Weight::from_parts(86_912_290, 0)
            .saturating_add(Weight::from_parts(613_263, 0).saturating_mul(s.into()))
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `s` from 2 to 100.
    fn poke_deposit(s: u32) -> Weight {
        Weight::from_parts(78_720_625, 0)
            .saturating_add(Weight::from_parts(718_609, 0).saturating_mul(s.into()))
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
}
