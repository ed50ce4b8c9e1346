//! Weights of `frame_system`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC. The size of a proof is left out, since no block here has one.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> frame_system::WeightInfo for WeightInfo<T> {
    /// Measured for `b` from 0 to 3932160.
    fn remark(b: u32) -> Weight {
        Weight::from_parts(10_386_000, 0)
            .saturating_add(Weight::from_parts(1_031, 0).saturating_mul(b.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    /// Measured for `b` from 0 to 3932160.
    fn remark_with_event(b: u32) -> Weight {
        Weight::from_parts(14_332_000, 0)
            .saturating_add(Weight::from_parts(2_498, 0).saturating_mul(b.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn set_heap_pages() -> Weight {
        Weight::from_parts(14_892_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 1))
    }
    fn set_code() -> Weight {
        Weight::from_parts(91_094_967_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 1))
    }
    /// Measured for `i` from 0 to 1000.
    fn set_storage(i: u32) -> Weight {
        Weight::from_parts(1_466_566, 0)
            .saturating_add(Weight::from_parts(807_909, 0).saturating_mul(i.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
            .saturating_add(T::DbWeight::get().writes(1).saturating_mul(i.into()))
    }
    /// Measured for `i` from 0 to 1000.
    fn kill_storage(i: u32) -> Weight {
        Weight::from_parts(2_578_700, 0)
            .saturating_add(Weight::from_parts(567_829, 0).saturating_mul(i.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
            .saturating_add(T::DbWeight::get().writes(1).saturating_mul(i.into()))
    }
    /// Measured for `p` from 0 to 1000.
    fn kill_prefix(p: u32) -> Weight {
        Weight::from_parts(11_857_000, 0)
            .saturating_add(Weight::from_parts(1_037_245, 0).saturating_mul(p.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
            .saturating_add(T::DbWeight::get().reads(1).saturating_mul(p.into()))
            .saturating_add(T::DbWeight::get().writes(1).saturating_mul(p.into()))
    }
    fn authorize_upgrade() -> Weight {
        Weight::from_parts(34_692_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 1))
    }
    fn apply_authorized_upgrade() -> Weight {
        Weight::from_parts(102_595_260_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(1, 2))
    }
}
