//! Weights of `pallet_grandpa`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC. The size of a proof is left out, since no block here has one.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> pallet_grandpa::WeightInfo for WeightInfo<T> {
    /// This runtime takes no reports, so checking the proof is all that one could cost.
    fn report_equivocation(_validators: u32, _nominators: u32) -> Weight {
        Self::check_equivocation_proof(1)
    }
    fn note_stalled() -> Weight {
        Self::note_stalled()
    }
}

impl<T: frame_system::Config> WeightInfo<T> {
    /// Measured for `x` from 0 to 1.
    fn check_equivocation_proof(x: u32) -> Weight {
        Weight::from_parts(70_729_347, 0)
            .saturating_add(Weight::from_parts(116_485, 0).saturating_mul(x.into()))
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn note_stalled() -> Weight {
        Weight::from_parts(9_995_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 1))
    }
}
