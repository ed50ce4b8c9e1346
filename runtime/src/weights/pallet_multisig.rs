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
        Weight::from_parts(66_836_833, 0)
            .saturating_add(Weight::from_parts(6_302, 0).saturating_mul(z.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    /// Measured for `z` from 0 to 10000.
    /// Measured for `s` from 2 to 100.
    fn as_multi_create(s: u32, z: u32) -> Weight {
        Weight::from_parts(37_698_367, 0)
            .saturating_add(Weight::from_parts(285_557, 0).saturating_mul(s.into()))
            .saturating_add(Weight::from_parts(8_383, 0).saturating_mul(z.into()))
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `z` from 0 to 10000.
    /// Measured for `s` from 3 to 100.
    fn as_multi_approve(s: u32, z: u32) -> Weight {
        Weight::from_parts(17_422_112, 0)
            .saturating_add(Weight::from_parts(301_141, 0).saturating_mul(s.into()))
            .saturating_add(Weight::from_parts(7_723, 0).saturating_mul(z.into()))
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `z` from 0 to 10000.
    /// Measured for `s` from 2 to 100.
    fn as_multi_complete(s: u32, z: u32) -> Weight {
        Weight::from_parts(23_072_422, 0)
            .saturating_add(Weight::from_parts(536_011, 0).saturating_mul(s.into()))
            .saturating_add(Weight::from_parts(8_989, 0).saturating_mul(z.into()))
            .saturating_add(T::DbWeight::get().reads_writes(2, 2))
    }
    /// Measured for `s` from 2 to 100.
    fn approve_as_multi_create(s: u32) -> Weight {
        Weight::from_parts(32_047_010, 0)
            .saturating_add(Weight::from_parts(339_958, 0).saturating_mul(s.into()))
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `s` from 2 to 100.
    fn approve_as_multi_approve(s: u32) -> Weight {
        Weight::from_parts(13_743_656, 0)
            .saturating_add(Weight::from_parts(299_426, 0).saturating_mul(s.into()))
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `s` from 2 to 100.
    fn cancel_as_multi(s: u32) -> Weight {
        Weight::from_parts(27_825_348, 0)
            .saturating_add(Weight::from_parts(283_825, 0).saturating_mul(s.into()))
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    /// Measured for `s` from 2 to 100.
    fn poke_deposit(s: u32) -> Weight {
        Weight::from_parts(24_047_260, 0)
            .saturating_add(Weight::from_parts(316_374, 0).saturating_mul(s.into()))
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
}
