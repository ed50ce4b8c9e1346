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
        Weight::from_parts(63_766_000, 0)
            .saturating_add(<$storage>::get().reads_writes(0, 0))
    }
    fn verify_ed25519() -> Weight {
        Weight::from_parts(64_497_000, 0)
            .saturating_add(<$storage>::get().reads_writes(0, 0))
    }
    fn verify_ecdsa() -> Weight {
        Weight::from_parts(84_657_000, 0)
            .saturating_add(<$storage>::get().reads_writes(0, 0))
    }
    fn open_loan() -> Weight {
        Weight::from_parts(436_501_000, 0)
            .saturating_add(<$storage>::get().reads_writes(8, 10))
    }
    fn offer_loan() -> Weight {
        Weight::from_parts(118_978_000, 0)
            .saturating_add(<$storage>::get().reads_writes(4, 4))
    }
    fn accept_loan() -> Weight {
        Weight::from_parts(405_434_000, 0)
            .saturating_add(<$storage>::get().reads_writes(7, 10))
    }
    fn withdraw_offer() -> Weight {
        Weight::from_parts(83_485_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 3))
    }
    fn close_loan() -> Weight {
        Weight::from_parts(315_190_000, 0)
            .saturating_add(<$storage>::get().reads_writes(7, 9))
    }
    fn claim_interest() -> Weight {
        Weight::from_parts(101_421_000, 0)
            .saturating_add(<$storage>::get().reads_writes(4, 4))
    }
    fn settle_direct() -> Weight {
        Weight::from_parts(165_357_000, 0)
            .saturating_add(<$storage>::get().reads_writes(7, 4))
    }
    /// Measured for `n` from 2 to 100.
    fn settle_for_one_payee(n: u32) -> Weight {
        Weight::from_parts(91_229_564, 0)
            .saturating_add(Weight::from_parts(68_569_596, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(3, 1))
            .saturating_add(<$storage>::get().reads(3).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().writes(3).saturating_mul(n.into()))
    }
    /// Measured for `n` from 2 to 100.
    fn settle_for_many_payees(n: u32) -> Weight {
        Weight::from_parts(22_462_021, 0)
            .saturating_add(Weight::from_parts(131_922_181, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(2, 0))
            .saturating_add(<$storage>::get().reads(5).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().writes(5).saturating_mul(n.into()))
    }
    /// Measured for `n` from 2 to 100.
    fn settle_through_cover(n: u32) -> Weight {
        Weight::from_parts(519_394_000, 0)
            .saturating_add(Weight::from_parts(233_058_678, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(6, 4))
            .saturating_add(<$storage>::get().reads(8).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().writes(5).saturating_mul(n.into()))
    }
    /// Measured for `n` from 2 to 100.
    fn settle_through_loan(n: u32) -> Weight {
        Weight::from_parts(374_188_000, 0)
            .saturating_add(Weight::from_parts(147_712_557, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(3, 1))
            .saturating_add(<$storage>::get().reads(8).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().writes(6).saturating_mul(n.into()))
    }
    /// Measured for `d` from 1 to 32.
    fn settle_from_locks(d: u32) -> Weight {
        Weight::from_parts(216_005_615, 0)
            .saturating_add(Weight::from_parts(57_398_064, 0).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().reads_writes(9, 4))
            .saturating_add(<$storage>::get().reads(3).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().writes(3).saturating_mul(d.into()))
    }
    fn keep_outcome() -> Weight {
        Weight::from_parts(9_745_000, 0)
            .saturating_add(<$storage>::get().reads_writes(1, 1))
    }
    fn acknowledge() -> Weight {
        Weight::from_parts(25_968_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 2))
    }
    /// Measured for `d` from 1 to 128.
    fn settle_drawing(d: u32) -> Weight {
        Weight::from_parts(310_179_934, 0)
            .saturating_add(Weight::from_parts(85_053_477, 0).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().reads_writes(16, 4))
            .saturating_add(<$storage>::get().reads(4).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().writes(3).saturating_mul(d.into()))
    }
    /// Measured for `r` from 0 to 128.
    fn search(r: u32) -> Weight {
        Weight::from_parts(93_024_200, 0)
            .saturating_add(Weight::from_parts(20_596_961, 0).saturating_mul(r.into()))
            .saturating_add(<$storage>::get().reads_writes(12, 0))
            .saturating_add(<$storage>::get().reads(3).saturating_mul(r.into()))
    }
    fn update_arrears() -> Weight {
        Weight::from_parts(14_992_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 1))
    }
    fn repay() -> Weight {
        Weight::from_parts(228_321_000, 0)
            .saturating_add(<$storage>::get().reads_writes(5, 5))
    }
    fn set_identity() -> Weight {
        Weight::from_parts(289_832_000, 0)
            .saturating_add(<$storage>::get().reads_writes(29, 3))
    }
    fn sweep_nothing() -> Weight {
        Weight::from_parts(75_703_000, 0)
            .saturating_add(<$storage>::get().reads_writes(12, 1))
    }
    fn sweep_loan() -> Weight {
        Weight::from_parts(299_747_000, 0)
            .saturating_add(<$storage>::get().reads_writes(9, 9))
    }
    fn sweep_agreement() -> Weight {
        Weight::from_parts(92_758_000, 0)
            .saturating_add(<$storage>::get().reads_writes(5, 4))
    }
    fn sweep_receipt() -> Weight {
        Weight::from_parts(21_052_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 3))
    }
    fn sweep_tally() -> Weight {
        Weight::from_parts(13_741_000, 0)
            .saturating_add(<$storage>::get().reads_writes(1, 1))
    }
    fn read_pledges() -> Weight {
        Weight::from_parts(47_251_000, 0)
            .saturating_add(<$storage>::get().reads_writes(5, 0))
    }
    fn draw_reserve() -> Weight {
        Weight::from_parts(55_242_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 3))
    }
    fn draw_cover() -> Weight {
        Weight::from_parts(153_819_000, 0)
            .saturating_add(<$storage>::get().reads_writes(6, 5))
    }
    fn lock_cover() -> Weight {
        Weight::from_parts(286_046_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 6))
    }
    fn lock_reserve() -> Weight {
        Weight::from_parts(284_714_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 6))
    }
    fn check_join() -> Weight {
        Weight::from_parts(43_585_000, 0)
            .saturating_add(<$storage>::get().reads_writes(6, 0))
    }
    fn join() -> Weight {
        Weight::from_parts(327_268_000, 0)
            .saturating_add(<$storage>::get().reads_writes(14, 14))
    }
    fn offer_membership() -> Weight {
        Weight::from_parts(133_899_000, 0)
            .saturating_add(<$storage>::get().reads_writes(7, 4))
    }
    fn accept_membership() -> Weight {
        Weight::from_parts(330_944_000, 0)
            .saturating_add(<$storage>::get().reads_writes(13, 14))
    }
    fn withdraw_membership() -> Weight {
        Weight::from_parts(86_639_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 3))
    }
    fn give_notice() -> Weight {
        Weight::from_parts(69_744_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 6))
    }
    fn lower_limit() -> Weight {
        Weight::from_parts(54_812_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 4))
    }
    fn void_invitations() -> Weight {
        Weight::from_parts(64_927_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 3))
    }
    fn repay_cover() -> Weight {
        Weight::from_parts(382_130_000, 0)
            .saturating_add(<$storage>::get().reads_writes(11, 10))
    }
    fn collect_savings() -> Weight {
        Weight::from_parts(372_997_000, 0)
            .saturating_add(<$storage>::get().reads_writes(12, 10))
    }
    fn pay_for() -> Weight {
        Weight::from_parts(75_152_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 2))
    }
    fn draw_total() -> Weight {
        Weight::from_parts(20_040_000, 0)
            .saturating_add(<$storage>::get().reads_writes(1, 1))
    }
    fn check_join_with_total() -> Weight {
        Weight::from_parts(75_232_000, 0)
            .saturating_add(<$storage>::get().reads_writes(9, 0))
    }
    /// Measured for `d` from 0 to 100.
    fn join_with_total(d: u32) -> Weight {
        Weight::from_parts(637_805_500, 0)
            .saturating_add(Weight::from_parts(7_935_410, 0).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().reads_writes(26, 14))
            .saturating_add(<$storage>::get().reads(1).saturating_mul(d.into()))
    }
    /// Measured for `n` from 1 to 16.
    fn set_allowances(n: u32) -> Weight {
        Weight::from_parts(73_397_738, 0)
            .saturating_add(Weight::from_parts(9_945_194, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(2, 2))
            .saturating_add(<$storage>::get().reads(1).saturating_mul(n.into()))
    }
    fn change_total() -> Weight {
        Weight::from_parts(79_008_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 4))
    }
    fn renew_membership() -> Weight {
        Weight::from_parts(54_592_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 3))
    }
    fn sweep_cover() -> Weight {
        Weight::from_parts(154_521_000, 0)
            .saturating_add(<$storage>::get().reads_writes(4, 5))
    }
    fn sweep_reserve() -> Weight {
        Weight::from_parts(147_911_000, 0)
            .saturating_add(<$storage>::get().reads_writes(4, 5))
    }
    fn sweep_membership() -> Weight {
        Weight::from_parts(196_092_000, 0)
            .saturating_add(<$storage>::get().reads_writes(9, 8))
    }
    fn sweep_nonce() -> Weight {
        Weight::from_parts(12_939_000, 0)
            .saturating_add(<$storage>::get().reads_writes(1, 2))
    }
    fn index_loan() -> Weight {
        Weight::from_parts(31_196_000, 0)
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
