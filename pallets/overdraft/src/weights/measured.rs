//! The pallet's own weights, written by `make weights`. Do not edit.
//!
//! Measured in Wasm on AMD EPYC. The size of a proof is left out, so a parachain must measure its own.

#![cfg_attr(rustfmt, rustfmt_skip)]

use super::WeightInfo;
use frame_support::{traits::Get, weights::{constants::RocksDbWeight, Weight}};

/// The measured weights, with storage priced as the runtime `T` prices it.
pub struct SubstrateWeight<T>(core::marker::PhantomData<T>);

macro_rules! measured { ($storage:ty) => {
    fn verify_sr25519() -> Weight {
        Weight::from_parts(91_171_000, 0)
            .saturating_add(<$storage>::get().reads_writes(0, 0))
    }
    fn verify_ed25519() -> Weight {
        Weight::from_parts(88_226_000, 0)
            .saturating_add(<$storage>::get().reads_writes(0, 0))
    }
    fn verify_ecdsa() -> Weight {
        Weight::from_parts(112_732_000, 0)
            .saturating_add(<$storage>::get().reads_writes(0, 0))
    }
    fn open_loan() -> Weight {
        Weight::from_parts(814_367_000, 0)
            .saturating_add(<$storage>::get().reads_writes(8, 10))
    }
    fn offer_loan() -> Weight {
        Weight::from_parts(208_932_000, 0)
            .saturating_add(<$storage>::get().reads_writes(4, 4))
    }
    fn accept_loan() -> Weight {
        Weight::from_parts(769_342_000, 0)
            .saturating_add(<$storage>::get().reads_writes(7, 10))
    }
    fn withdraw_offer() -> Weight {
        Weight::from_parts(162_424_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 3))
    }
    fn close_loan() -> Weight {
        Weight::from_parts(596_398_000, 0)
            .saturating_add(<$storage>::get().reads_writes(7, 9))
    }
    fn claim_interest() -> Weight {
        Weight::from_parts(212_559_000, 0)
            .saturating_add(<$storage>::get().reads_writes(4, 4))
    }
    fn settle_direct() -> Weight {
        Weight::from_parts(300_203_000, 0)
            .saturating_add(<$storage>::get().reads_writes(7, 4))
    }
    /// Measured for `n` from 2 to 100.
    fn settle_for_one_payee(n: u32) -> Weight {
        Weight::from_parts(45_342_522, 0)
            .saturating_add(Weight::from_parts(138_966_365, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(3, 1))
            .saturating_add(<$storage>::get().reads(3).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().writes(3).saturating_mul(n.into()))
    }
    /// Measured for `n` from 2 to 100.
    fn settle_for_many_payees(n: u32) -> Weight {
        Weight::from_parts(288_977_665, 0)
            .saturating_add(Weight::from_parts(261_189_245, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(2, 0))
            .saturating_add(<$storage>::get().reads(5).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().writes(5).saturating_mul(n.into()))
    }
    /// Measured for `n` from 2 to 100.
    fn settle_through_cover(n: u32) -> Weight {
        Weight::from_parts(762_820_000, 0)
            .saturating_add(Weight::from_parts(410_274_327, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(6, 4))
            .saturating_add(<$storage>::get().reads(8).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().writes(5).saturating_mul(n.into()))
    }
    /// Measured for `n` from 2 to 100.
    fn settle_through_loan(n: u32) -> Weight {
        Weight::from_parts(126_016_260, 0)
            .saturating_add(Weight::from_parts(248_032_004, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(3, 1))
            .saturating_add(<$storage>::get().reads(8).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().writes(6).saturating_mul(n.into()))
    }
    /// Measured for `d` from 1 to 32.
    fn settle_from_locks(d: u32) -> Weight {
        Weight::from_parts(316_532_197, 0)
            .saturating_add(Weight::from_parts(102_093_187, 0).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().reads_writes(9, 4))
            .saturating_add(<$storage>::get().reads(3).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().writes(3).saturating_mul(d.into()))
    }
    fn keep_outcome() -> Weight {
        Weight::from_parts(22_993_000, 0)
            .saturating_add(<$storage>::get().reads_writes(1, 1))
    }
    fn acknowledge() -> Weight {
        Weight::from_parts(51_908_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 2))
    }
    /// Measured for `d` from 1 to 128.
    fn settle_drawing(d: u32) -> Weight {
        Weight::from_parts(316_067_701, 0)
            .saturating_add(Weight::from_parts(162_430_454, 0).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().reads_writes(16, 4))
            .saturating_add(<$storage>::get().reads(4).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().writes(3).saturating_mul(d.into()))
    }
    /// Measured for `r` from 0 to 128.
    fn search(r: u32) -> Weight {
        Weight::from_parts(121_357_133, 0)
            .saturating_add(Weight::from_parts(34_335_181, 0).saturating_mul(r.into()))
            .saturating_add(<$storage>::get().reads_writes(12, 0))
            .saturating_add(<$storage>::get().reads(3).saturating_mul(r.into()))
    }
    fn update_arrears() -> Weight {
        Weight::from_parts(32_582_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 1))
    }
    fn repay() -> Weight {
        Weight::from_parts(410_900_000, 0)
            .saturating_add(<$storage>::get().reads_writes(5, 5))
    }
    fn set_identity() -> Weight {
        Weight::from_parts(505_758_000, 0)
            .saturating_add(<$storage>::get().reads_writes(29, 3))
    }
    fn sweep_nothing() -> Weight {
        Weight::from_parts(119_334_000, 0)
            .saturating_add(<$storage>::get().reads_writes(12, 1))
    }
    fn sweep_loan() -> Weight {
        Weight::from_parts(644_739_000, 0)
            .saturating_add(<$storage>::get().reads_writes(9, 9))
    }
    fn sweep_agreement() -> Weight {
        Weight::from_parts(183_865_000, 0)
            .saturating_add(<$storage>::get().reads_writes(5, 4))
    }
    fn sweep_receipt() -> Weight {
        Weight::from_parts(39_885_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 3))
    }
    fn sweep_tally() -> Weight {
        Weight::from_parts(27_582_000, 0)
            .saturating_add(<$storage>::get().reads_writes(1, 1))
    }
    fn read_pledges() -> Weight {
        Weight::from_parts(104_085_000, 0)
            .saturating_add(<$storage>::get().reads_writes(5, 0))
    }
    fn draw_reserve() -> Weight {
        Weight::from_parts(100_128_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 3))
    }
    fn draw_cover() -> Weight {
        Weight::from_parts(287_158_000, 0)
            .saturating_add(<$storage>::get().reads_writes(6, 5))
    }
    fn lock_cover() -> Weight {
        Weight::from_parts(565_892_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 6))
    }
    fn lock_reserve() -> Weight {
        Weight::from_parts(565_471_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 6))
    }
    fn check_join() -> Weight {
        Weight::from_parts(66_054_000, 0)
            .saturating_add(<$storage>::get().reads_writes(5, 0))
    }
    fn join() -> Weight {
        Weight::from_parts(481_262_000, 0)
            .saturating_add(<$storage>::get().reads_writes(10, 10))
    }
    fn offer_membership() -> Weight {
        Weight::from_parts(240_852_000, 0)
            .saturating_add(<$storage>::get().reads_writes(6, 4))
    }
    fn accept_membership() -> Weight {
        Weight::from_parts(496_111_000, 0)
            .saturating_add(<$storage>::get().reads_writes(9, 10))
    }
    fn withdraw_membership() -> Weight {
        Weight::from_parts(180_409_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 3))
    }
    fn give_notice() -> Weight {
        Weight::from_parts(108_243_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 6))
    }
    fn repay_cover() -> Weight {
        Weight::from_parts(561_864_000, 0)
            .saturating_add(<$storage>::get().reads_writes(8, 8))
    }
    fn sweep_cover() -> Weight {
        Weight::from_parts(299_001_000, 0)
            .saturating_add(<$storage>::get().reads_writes(4, 5))
    }
    fn sweep_reserve() -> Weight {
        Weight::from_parts(309_119_000, 0)
            .saturating_add(<$storage>::get().reads_writes(4, 5))
    }
    fn sweep_membership() -> Weight {
        Weight::from_parts(192_672_000, 0)
            .saturating_add(<$storage>::get().reads_writes(5, 5))
    }
    fn sweep_nonce() -> Weight {
        Weight::from_parts(26_961_000, 0)
            .saturating_add(<$storage>::get().reads_writes(1, 2))
    }
    fn index_loan() -> Weight {
        Weight::from_parts(54_392_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 2))
    }
} }

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
    measured!(T::DbWeight);
}

/// The measured weights, with the SDK's price for storage.
impl WeightInfo for () {
    measured!(RocksDbWeight);
}
