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
        Weight::from_parts(40_761_000, 0)
            .saturating_add(<$storage>::get().reads_writes(0, 0))
    }
    fn verify_ed25519() -> Weight {
        Weight::from_parts(38_367_000, 0)
            .saturating_add(<$storage>::get().reads_writes(0, 0))
    }
    fn verify_ecdsa() -> Weight {
        Weight::from_parts(49_594_000, 0)
            .saturating_add(<$storage>::get().reads_writes(0, 0))
    }
    fn open_loan() -> Weight {
        Weight::from_parts(280_969_000, 0)
            .saturating_add(<$storage>::get().reads_writes(8, 10))
    }
    fn offer_loan() -> Weight {
        Weight::from_parts(74_541_000, 0)
            .saturating_add(<$storage>::get().reads_writes(4, 4))
    }
    fn accept_loan() -> Weight {
        Weight::from_parts(263_413_000, 0)
            .saturating_add(<$storage>::get().reads_writes(7, 10))
    }
    fn withdraw_offer() -> Weight {
        Weight::from_parts(53_440_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 3))
    }
    fn close_loan() -> Weight {
        Weight::from_parts(182_602_000, 0)
            .saturating_add(<$storage>::get().reads_writes(7, 9))
    }
    fn claim_interest() -> Weight {
        Weight::from_parts(61_562_000, 0)
            .saturating_add(<$storage>::get().reads_writes(4, 4))
    }
    fn settle_direct() -> Weight {
        Weight::from_parts(93_890_000, 0)
            .saturating_add(<$storage>::get().reads_writes(6, 4))
    }
    /// Measured for `n` from 2 to 100.
    fn settle_for_one_payee(n: u32) -> Weight {
        Weight::from_parts(3_385_332, 0)
            .saturating_add(Weight::from_parts(42_118_316, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(2, 1))
            .saturating_add(<$storage>::get().reads(3).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().writes(3).saturating_mul(n.into()))
    }
    /// Measured for `n` from 2 to 100.
    fn settle_for_many_payees(n: u32) -> Weight {
        Weight::from_parts(41_725_522, 0)
            .saturating_add(Weight::from_parts(84_193_935, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(1, 0))
            .saturating_add(<$storage>::get().reads(5).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().writes(5).saturating_mul(n.into()))
    }
    /// Measured for `n` from 2 to 100.
    fn settle_through_cover(n: u32) -> Weight {
        Weight::from_parts(88_791_542, 0)
            .saturating_add(Weight::from_parts(77_556_313, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(5, 4))
            .saturating_add(<$storage>::get().reads(8).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().writes(5).saturating_mul(n.into()))
    }
    /// Measured for `n` from 2 to 100.
    fn settle_through_loan(n: u32) -> Weight {
        Weight::from_parts(74_389_451, 0)
            .saturating_add(Weight::from_parts(89_010_024, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(3, 1))
            .saturating_add(<$storage>::get().reads(8).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().writes(6).saturating_mul(n.into()))
    }
    /// Measured for `d` from 1 to 32.
    fn settle_from_locks(d: u32) -> Weight {
        Weight::from_parts(121_908_200, 0)
            .saturating_add(Weight::from_parts(34_690_384, 0).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().reads_writes(9, 4))
            .saturating_add(<$storage>::get().reads(3).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().writes(3).saturating_mul(d.into()))
    }
    fn keep_outcome() -> Weight {
        Weight::from_parts(5_639_000, 0)
            .saturating_add(<$storage>::get().reads_writes(1, 1))
    }
    fn acknowledge() -> Weight {
        Weight::from_parts(14_061_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 2))
    }
    /// Measured for `d` from 1 to 128.
    fn settle_drawing(d: u32) -> Weight {
        Weight::from_parts(124_699_637, 0)
            .saturating_add(Weight::from_parts(55_165_836, 0).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().reads_writes(16, 4))
            .saturating_add(<$storage>::get().reads(4).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().writes(3).saturating_mul(d.into()))
    }
    /// Measured for `r` from 0 to 128.
    fn search(r: u32) -> Weight {
        Weight::from_parts(54_811_633, 0)
            .saturating_add(Weight::from_parts(13_602_663, 0).saturating_mul(r.into()))
            .saturating_add(<$storage>::get().reads_writes(12, 0))
            .saturating_add(<$storage>::get().reads(3).saturating_mul(r.into()))
    }
    fn update_arrears() -> Weight {
        Weight::from_parts(8_503_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 1))
    }
    fn repay() -> Weight {
        Weight::from_parts(137_646_000, 0)
            .saturating_add(<$storage>::get().reads_writes(5, 5))
    }
    fn set_identity() -> Weight {
        Weight::from_parts(207_109_000, 0)
            .saturating_add(<$storage>::get().reads_writes(29, 3))
    }
    fn sweep_nothing() -> Weight {
        Weight::from_parts(47_722_000, 0)
            .saturating_add(<$storage>::get().reads_writes(12, 1))
    }
    fn sweep_loan() -> Weight {
        Weight::from_parts(208_581_000, 0)
            .saturating_add(<$storage>::get().reads_writes(9, 9))
    }
    fn sweep_agreement() -> Weight {
        Weight::from_parts(58_948_000, 0)
            .saturating_add(<$storage>::get().reads_writes(5, 4))
    }
    fn sweep_receipt() -> Weight {
        Weight::from_parts(12_438_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 3))
    }
    fn sweep_tally() -> Weight {
        Weight::from_parts(9_343_000, 0)
            .saturating_add(<$storage>::get().reads_writes(1, 1))
    }
    fn read_pledges() -> Weight {
        Weight::from_parts(36_344_000, 0)
            .saturating_add(<$storage>::get().reads_writes(6, 0))
    }
    fn draw_reserve() -> Weight {
        Weight::from_parts(30_375_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 3))
    }
    fn draw_cover() -> Weight {
        Weight::from_parts(75_472_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 5))
    }
    fn take_dues() -> Weight {
        Weight::from_parts(56_645_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 2))
    }
    fn lock_cover() -> Weight {
        Weight::from_parts(216_743_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 6))
    }
    fn lock_reserve() -> Weight {
        Weight::from_parts(189_883_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 6))
    }
    fn check_join() -> Weight {
        Weight::from_parts(25_338_000, 0)
            .saturating_add(<$storage>::get().reads_writes(6, 0))
    }
    fn join() -> Weight {
        Weight::from_parts(207_920_000, 0)
            .saturating_add(<$storage>::get().reads_writes(14, 14))
    }
    fn offer_membership() -> Weight {
        Weight::from_parts(90_945_000, 0)
            .saturating_add(<$storage>::get().reads_writes(7, 4))
    }
    fn accept_membership() -> Weight {
        Weight::from_parts(208_230_000, 0)
            .saturating_add(<$storage>::get().reads_writes(13, 14))
    }
    fn withdraw_membership() -> Weight {
        Weight::from_parts(53_149_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 3))
    }
    fn give_notice() -> Weight {
        Weight::from_parts(39_599_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 6))
    }
    fn lower_limit() -> Weight {
        Weight::from_parts(29_835_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 4))
    }
    fn void_invitations() -> Weight {
        Weight::from_parts(47_020_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 3))
    }
    fn repay_cover() -> Weight {
        Weight::from_parts(225_907_000, 0)
            .saturating_add(<$storage>::get().reads_writes(11, 10))
    }
    fn collect_savings() -> Weight {
        Weight::from_parts(245_416_000, 0)
            .saturating_add(<$storage>::get().reads_writes(12, 10))
    }
    fn pay_for() -> Weight {
        Weight::from_parts(41_692_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 2))
    }
    fn draw_total() -> Weight {
        Weight::from_parts(8_733_000, 0)
            .saturating_add(<$storage>::get().reads_writes(1, 1))
    }
    fn check_join_with_total() -> Weight {
        Weight::from_parts(45_889_000, 0)
            .saturating_add(<$storage>::get().reads_writes(9, 0))
    }
    /// Measured for `d` from 0 to 100.
    fn join_with_total(d: u32) -> Weight {
        Weight::from_parts(406_046_233, 0)
            .saturating_add(Weight::from_parts(5_101_756, 0).saturating_mul(d.into()))
            .saturating_add(<$storage>::get().reads_writes(26, 14))
            .saturating_add(<$storage>::get().reads(1).saturating_mul(d.into()))
    }
    /// Measured for `n` from 1 to 16.
    fn set_allowances(n: u32) -> Weight {
        Weight::from_parts(41_777_015, 0)
            .saturating_add(Weight::from_parts(7_196_290, 0).saturating_mul(n.into()))
            .saturating_add(<$storage>::get().reads_writes(2, 2))
            .saturating_add(<$storage>::get().reads(1).saturating_mul(n.into()))
    }
    fn change_total() -> Weight {
        Weight::from_parts(52_528_000, 0)
            .saturating_add(<$storage>::get().reads_writes(3, 4))
    }
    fn renew_membership() -> Weight {
        Weight::from_parts(30_756_000, 0)
            .saturating_add(<$storage>::get().reads_writes(2, 3))
    }
    fn sweep_cover() -> Weight {
        Weight::from_parts(98_948_000, 0)
            .saturating_add(<$storage>::get().reads_writes(4, 5))
    }
    fn sweep_reserve() -> Weight {
        Weight::from_parts(95_082_000, 0)
            .saturating_add(<$storage>::get().reads_writes(4, 5))
    }
    fn sweep_membership() -> Weight {
        Weight::from_parts(109_133_000, 0)
            .saturating_add(<$storage>::get().reads_writes(9, 8))
    }
    fn sweep_nonce() -> Weight {
        Weight::from_parts(7_962_000, 0)
            .saturating_add(<$storage>::get().reads_writes(1, 2))
    }
    fn index_loan() -> Weight {
        Weight::from_parts(17_646_000, 0)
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
