//! The limits and fees of one chain.

use crate::{planner::Work, Balance, BlockNumber};
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// A fee that grows with the work of a settlement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct FeeSchedule {
    /// For any settlement.
    pub base: Balance,
    /// For each loan that is read.
    pub per_read: Balance,
    /// On top of that, for each loan that is drawn.
    pub per_draw: Balance,
}

impl FeeSchedule {
    /// The fee for `work`.
    pub fn fee(&self, work: Work) -> Balance {
        self.base
            .saturating_add(self.per_read.saturating_mul(work.reads.into()))
            .saturating_add(self.per_draw.saturating_mul(work.draws.into()))
    }
}

/// The pallet's constants. The chain keeps a copy in state, where a client can check it against a proof;
/// metadata comes with no proof. Later versions may only append fields.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Rules {
    /// The least time between two blocks, in milliseconds.
    pub block_ms: u64,
    /// The balance that keeps an account alive.
    pub existential_deposit: Balance,
    /// How many loans deep a settlement goes.
    pub max_depth: u32,
    /// How many loans one settlement reads.
    pub max_loans_read: u32,
    /// How many open loans a borrower has.
    pub max_loans_per_borrower: u32,
    /// How many items a bundle holds.
    pub max_bundle: u32,
    /// How far ahead a voucher's or an agreement's deadline may lie.
    pub max_validity: BlockNumber,
    /// The longest term, and the longest repayment time.
    pub max_duration: BlockNumber,
    /// The length of an epoch of tallies.
    pub epoch_length: BlockNumber,
    /// How many epochs before the current one are kept.
    pub epochs_kept: u32,
    /// Held for the record of a loan or an offer.
    pub loan_deposit: Balance,
    /// Held for an identity commitment.
    pub identity_deposit: Balance,
    /// The most that a payer is charged when its voucher is settled by a signed call.
    pub settle_fee: FeeSchedule,
    /// The most that a claim costs.
    pub claim_fee: FeeSchedule,
}

/// The price of lasting records. Like the [`Rules`], it is kept in state. A chain that lacks it has no such prices, and
/// no covers or reserves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Tariff {
    /// Charged for each new record that lasts and has no deposit, such as a tally or arrears.
    pub record_fee: Balance,
    /// Held on a guarantor for the record of what one member owes through one payee.
    pub debt_deposit: Balance,
}

impl Rules {
    /// The epoch that holds `block`.
    pub fn epoch(&self, block: BlockNumber) -> u32 {
        block.checked_div(self.epoch_length).unwrap_or_default()
    }

    /// The epochs whose tallies count at `block`, oldest first.
    pub fn epochs(&self, block: BlockNumber) -> core::ops::RangeInclusive<u32> {
        self.epoch(block).saturating_sub(self.epochs_kept)..=self.epoch(block)
    }
}
