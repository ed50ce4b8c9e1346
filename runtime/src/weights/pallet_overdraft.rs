//! Weights of `pallet_overdraft`, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC, with 20 steps and 20 repeats.

#![cfg_attr(rustfmt, rustfmt_skip)]

#[allow(unused_imports, reason = "not every pallet's benchmarks touch storage")]
use frame_support::{traits::Get, weights::Weight};

pub struct WeightInfo<T>(core::marker::PhantomData<T>);

impl<T: frame_system::Config> pallet_overdraft::WeightInfo for WeightInfo<T> {
    fn verify_sr25519() -> Weight {
        Weight::from_parts(44_727_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn verify_ed25519() -> Weight {
        Weight::from_parts(44_245_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn verify_ecdsa() -> Weight {
        Weight::from_parts(49_603_000, 0)
            .saturating_add(T::DbWeight::get().reads_writes(0, 0))
    }
    fn open_loan() -> Weight {
        Weight::from_parts(349_748_000, 6218)
            .saturating_add(T::DbWeight::get().reads_writes(8, 10))
    }
    fn offer_loan() -> Weight {
        Weight::from_parts(87_990_000, 3604)
            .saturating_add(T::DbWeight::get().reads_writes(4, 4))
    }
    fn accept_loan() -> Weight {
        Weight::from_parts(334_726_000, 6218)
            .saturating_add(T::DbWeight::get().reads_writes(7, 10))
    }
    fn withdraw_offer() -> Weight {
        Weight::from_parts(64_916_000, 3730)
            .saturating_add(T::DbWeight::get().reads_writes(3, 3))
    }
    fn close_loan() -> Weight {
        Weight::from_parts(247_887_000, 6218)
            .saturating_add(T::DbWeight::get().reads_writes(7, 9))
    }
    fn claim_interest() -> Weight {
        Weight::from_parts(79_718_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(4, 4))
    }
    fn settle_direct() -> Weight {
        Weight::from_parts(122_942_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(7, 4))
    }
    fn keep_outcome() -> Weight {
        Weight::from_parts(17_346_000, 3649)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    fn acknowledge() -> Weight {
        Weight::from_parts(38_957_000, 3649)
            .saturating_add(T::DbWeight::get().reads_writes(2, 2))
    }
    /// Measured for `d` from 1 to 128.
    fn settle_drawing(d: u32) -> Weight {
        Weight::from_parts(213_967_000, 6196)
            .saturating_add(Weight::from_parts(121_959_504, 0).saturating_mul(d.into()))
            .saturating_add(Weight::from_parts(0, 3804).saturating_mul(d.into()))
            .saturating_add(T::DbWeight::get().reads_writes(8, 4))
            .saturating_add(T::DbWeight::get().reads(4).saturating_mul(d.into()))
            .saturating_add(T::DbWeight::get().writes(3).saturating_mul(d.into()))
    }
    /// Measured for `r` from 0 to 128.
    fn search(r: u32) -> Weight {
        Weight::from_parts(46_486_755, 18108)
            .saturating_add(Weight::from_parts(27_728_250, 0).saturating_mul(r.into()))
            .saturating_add(Weight::from_parts(0, 3472).saturating_mul(r.into()))
            .saturating_add(T::DbWeight::get().reads_writes(8, 0))
            .saturating_add(T::DbWeight::get().reads(3).saturating_mul(r.into()))
    }
    fn update_arrears() -> Weight {
        Weight::from_parts(22_523_000, 4794)
            .saturating_add(T::DbWeight::get().reads_writes(2, 1))
    }
    fn repay() -> Weight {
        Weight::from_parts(280_135_000, 6196)
            .saturating_add(T::DbWeight::get().reads_writes(5, 5))
    }
    fn set_identity() -> Weight {
        Weight::from_parts(366_093_000, 67365)
            .saturating_add(T::DbWeight::get().reads_writes(29, 3))
    }
    fn sweep_nothing() -> Weight {
        Weight::from_parts(70_264_000, 6140)
            .saturating_add(T::DbWeight::get().reads_writes(12, 1))
    }
    fn sweep_loan() -> Weight {
        Weight::from_parts(445_419_000, 6218)
            .saturating_add(T::DbWeight::get().reads_writes(9, 9))
    }
    fn sweep_agreement() -> Weight {
        Weight::from_parts(120_539_000, 3730)
            .saturating_add(T::DbWeight::get().reads_writes(5, 4))
    }
    fn sweep_receipt() -> Weight {
        Weight::from_parts(25_648_000, 6140)
            .saturating_add(T::DbWeight::get().reads_writes(2, 3))
    }
    fn sweep_tally() -> Weight {
        Weight::from_parts(13_911_000, 3645)
            .saturating_add(T::DbWeight::get().reads_writes(1, 1))
    }
    fn read_pledges() -> Weight {
        Weight::from_parts(49_683_000, 3818)
            .saturating_add(T::DbWeight::get().reads_writes(5, 0))
    }
    fn draw_reserve() -> Weight {
        Weight::from_parts(81_801_000, 3604)
            .saturating_add(T::DbWeight::get().reads_writes(3, 3))
    }
    fn draw_cover() -> Weight {
        Weight::from_parts(219_625_000, 3818)
            .saturating_add(T::DbWeight::get().reads_writes(6, 5))
    }
    fn lock_cover() -> Weight {
        Weight::from_parts(406_693_000, 3618)
            .saturating_add(T::DbWeight::get().reads_writes(3, 6))
    }
    fn lock_reserve() -> Weight {
        Weight::from_parts(389_977_000, 3604)
            .saturating_add(T::DbWeight::get().reads_writes(3, 6))
    }
    fn check_join() -> Weight {
        Weight::from_parts(49_864_000, 3623)
            .saturating_add(T::DbWeight::get().reads_writes(5, 0))
    }
    fn join() -> Weight {
        Weight::from_parts(282_819_000, 6218)
            .saturating_add(T::DbWeight::get().reads_writes(10, 10))
    }
    fn offer_membership() -> Weight {
        Weight::from_parts(159_957_000, 3623)
            .saturating_add(T::DbWeight::get().reads_writes(6, 4))
    }
    fn accept_membership() -> Weight {
        Weight::from_parts(359_843_000, 6218)
            .saturating_add(T::DbWeight::get().reads_writes(9, 10))
    }
    fn withdraw_membership() -> Weight {
        Weight::from_parts(123_873_000, 3633)
            .saturating_add(T::DbWeight::get().reads_writes(3, 3))
    }
    fn give_notice() -> Weight {
        Weight::from_parts(70_665_000, 3623)
            .saturating_add(T::DbWeight::get().reads_writes(2, 6))
    }
    fn repay_cover() -> Weight {
        Weight::from_parts(395_215_000, 8799)
            .saturating_add(T::DbWeight::get().reads_writes(8, 8))
    }
    fn sweep_cover() -> Weight {
        Weight::from_parts(195_359_000, 3618)
            .saturating_add(T::DbWeight::get().reads_writes(4, 5))
    }
    fn sweep_reserve() -> Weight {
        Weight::from_parts(218_414_000, 3604)
            .saturating_add(T::DbWeight::get().reads_writes(4, 5))
    }
    fn sweep_membership() -> Weight {
        Weight::from_parts(136_372_000, 3623)
            .saturating_add(T::DbWeight::get().reads_writes(5, 5))
    }
    fn sweep_nonce() -> Weight {
        Weight::from_parts(14_882_000, 3517)
            .saturating_add(T::DbWeight::get().reads_writes(1, 2))
    }
    fn index_loan() -> Weight {
        Weight::from_parts(37_336_000, 6836)
            .saturating_add(T::DbWeight::get().reads_writes(3, 2))
    }
}
