//! Weights of `pallet_overdraft`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC, with 20 steps and 20 repeats.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> pallet_overdraft::WeightInfo for WeightInfo<T> {
    fn verify_sr25519() -> Weight {
        Weight::from_parts(47_771_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn verify_ed25519() -> Weight {
        Weight::from_parts(37_466_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn verify_ecdsa() -> Weight {
        Weight::from_parts(38_358_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn open_loan() -> Weight {
        Weight::from_parts(252_617_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(8, 9))
    }
    fn offer_loan() -> Weight {
        Weight::from_parts(68_843_000, 3593)
            .saturating_add(T::DbWeight::get().reads_writes(4, 4))
    }
    fn accept_loan() -> Weight {
        Weight::from_parts(238_946_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(7, 9))
    }
    fn withdraw_offer() -> Weight {
        Weight::from_parts(49_734_000, 3730)
            .saturating_add(T::DbWeight::get().reads_writes(3, 3))
    }
    fn close_loan() -> Weight {
        Weight::from_parts(170_544_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(7, 8))
    }
    fn claim_interest() -> Weight {
        Weight::from_parts(68_212_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(4, 4))
    }
    fn settle_direct() -> Weight {
        Weight::from_parts(94_802_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(7, 4))
    }
    /// Measured for `d` from 1 to 128.
    fn settle_drawing(d: u32) -> Weight {
        Weight::from_parts(69_316_083, 6196)
            .saturating_add(Weight::from_parts(64_133_857, 0).saturating_mul(d.into()))
            .saturating_add(Weight::from_parts(0, 3804).saturating_mul(d.into()))
            .saturating_add(T::DbWeight::get().reads_writes(7, 4))
            .saturating_add(T::DbWeight::get().reads(4).saturating_mul(d.into()))
            .saturating_add(T::DbWeight::get().writes(3).saturating_mul(d.into()))
    }
    /// Measured for `r` from 0 to 128.
    fn search(r: u32) -> Weight {
        Weight::from_parts(44_699_112, 22655)
            .saturating_add(Weight::from_parts(15_277_101, 0).saturating_mul(r.into()))
            .saturating_add(Weight::from_parts(0, 3358).saturating_mul(r.into()))
            .saturating_add(T::DbWeight::get().reads_writes(10, 0))
            .saturating_add(T::DbWeight::get().reads(3).saturating_mul(r.into()))
    }
    fn update_arrears() -> Weight {
        Weight::from_parts(10_435_000, 4794)
            .saturating_add(T::DbWeight::get().reads_writes(2, 1))
    }
    fn repay() -> Weight {
        Weight::from_parts(107_741_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(5, 5))
    }
    fn set_identity() -> Weight {
        Weight::from_parts(169_183_000, 67365)
            .saturating_add(T::DbWeight::get().reads_writes(29, 3))
    }
    fn sweep_nothing() -> Weight {
        Weight::from_parts(16_835_000, 6140)
            .saturating_add(T::DbWeight::get().reads_writes(6, 0))
    }
    fn sweep_loan() -> Weight {
        Weight::from_parts(165_558_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(9, 8))
    }
    fn sweep_agreement() -> Weight {
        Weight::from_parts(49_855_000, 3730)
            .saturating_add(T::DbWeight::get().reads_writes(4, 4))
    }
    fn sweep_receipt() -> Weight {
        Weight::from_parts(9_485_000, 6140)
            .saturating_add(T::DbWeight::get().reads_writes(2, 2))
    }
    fn sweep_tally() -> Weight {
        Weight::from_parts(6_990_000, 3645)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    fn read_pledges() -> Weight {
        Weight::from_parts(60_000_000, 0)
    }
    fn draw_reserve() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn draw_cover() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn lock_cover() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn lock_reserve() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn check_join() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn join() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn offer_membership() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn accept_membership() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn withdraw_membership() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn give_notice() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn repay_cover() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn sweep_cover() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn sweep_reserve() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn sweep_membership() -> Weight {
        Weight::from_parts(200_000_000, 0)
    }
    fn index_loan() -> Weight {
        Weight::from_parts(60_000_000, 0)
    }
}
