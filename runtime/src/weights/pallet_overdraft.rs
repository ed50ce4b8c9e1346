//! Weights of `pallet_overdraft`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC, with 20 steps and 20 repeats.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> pallet_overdraft::WeightInfo for WeightInfo<T> {
    fn verify_sr25519() -> Weight {
        Weight::from_parts(41_302_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn verify_ed25519() -> Weight {
        Weight::from_parts(37_556_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn verify_ecdsa() -> Weight {
        Weight::from_parts(36_955_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn open_loan() -> Weight {
        Weight::from_parts(244_555_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(7, 8))
    }
    fn offer_loan() -> Weight {
        Weight::from_parts(65_377_000, 3593)
            .saturating_add(T::DbWeight::get().reads_writes(4, 4))
    }
    fn accept_loan() -> Weight {
        Weight::from_parts(233_008_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(6, 8))
    }
    fn withdraw_offer() -> Weight {
        Weight::from_parts(49_153_000, 3730)
            .saturating_add(T::DbWeight::get().reads_writes(3, 3))
    }
    fn close_loan() -> Weight {
        Weight::from_parts(170_454_000, 6300)
            .saturating_add(T::DbWeight::get().reads_writes(8, 9))
    }
    fn claim_interest() -> Weight {
        Weight::from_parts(57_055_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(4, 4))
    }
    fn settle_direct() -> Weight {
        Weight::from_parts(86_729_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(7, 4))
    }
    /// Measured for `d` from 1 to 128.
    fn settle_drawing(d: u32) -> Weight {
        Weight::from_parts(150_825_000, 6196)
            .saturating_add(Weight::from_parts(63_882_484, 0).saturating_mul(d.into()))
            .saturating_add(Weight::from_parts(0, 3804).saturating_mul(d.into()))
            .saturating_add(T::DbWeight::get().reads_writes(7, 4))
            .saturating_add(T::DbWeight::get().reads(4).saturating_mul(d.into()))
            .saturating_add(T::DbWeight::get().writes(3).saturating_mul(d.into()))
    }
    /// Measured for `r` from 0 to 128.
    fn search(r: u32) -> Weight {
        Weight::from_parts(20_197_027, 22655)
            .saturating_add(Weight::from_parts(16_574_546, 0).saturating_mul(r.into()))
            .saturating_add(Weight::from_parts(0, 3358).saturating_mul(r.into()))
            .saturating_add(T::DbWeight::get().reads_writes(10, 0))
            .saturating_add(T::DbWeight::get().reads(3).saturating_mul(r.into()))
    }
    fn update_arrears() -> Weight {
        Weight::from_parts(10_526_000, 4794)
            .saturating_add(T::DbWeight::get().reads_writes(2, 1))
    }
    fn repay() -> Weight {
        Weight::from_parts(107_310_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(5, 5))
    }
    fn set_identity() -> Weight {
        Weight::from_parts(169_543_000, 67365)
            .saturating_add(T::DbWeight::get().reads_writes(29, 3))
    }
    fn sweep_nothing() -> Weight {
        Weight::from_parts(16_925_000, 6140)
            .saturating_add(T::DbWeight::get().reads_writes(6, 0))
    }
    fn sweep_loan() -> Weight {
        Weight::from_parts(175_052_000, 6300)
            .saturating_add(T::DbWeight::get().reads_writes(10, 9))
    }
    fn sweep_agreement() -> Weight {
        Weight::from_parts(51_547_000, 3730)
            .saturating_add(T::DbWeight::get().reads_writes(4, 4))
    }
    fn sweep_receipt() -> Weight {
        Weight::from_parts(9_724_000, 6140)
            .saturating_add(T::DbWeight::get().reads_writes(2, 2))
    }
    fn sweep_tally() -> Weight {
        Weight::from_parts(7_021_000, 3645)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
}
