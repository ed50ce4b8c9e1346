//! The smaller records that the chain stores.

use crate::{AccountId, Balance, BlockNumber, LoanId};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// A block or epoch number as a big-endian storage key, so that a map iterates from its oldest entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Ordered([u8; 4]);

impl Ordered {
    /// The number.
    pub fn get(self) -> u32 {
        u32::from_be_bytes(self.0)
    }
}

impl From<u32> for Ordered {
    fn from(number: u32) -> Self {
        Self(number.to_be_bytes())
    }
}

/// One of a borrower's open loans. It repeats the span, so that a settlement reads only loans that are active.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Slot {
    /// The loan.
    pub id: LoanId,
    /// Its first block.
    pub start: BlockNumber,
    /// Its last block.
    pub end: BlockNumber,
}

/// What a voucher has paid so far. Its presence is what stops a replay.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Receipt {
    /// The voucher's payer.
    pub payer: AccountId,
    /// Paid from the payer's own balance.
    #[codec(compact)]
    pub from_balance: Balance,
    /// Paid through the payer's loans.
    #[codec(compact)]
    pub from_loans: Balance,
}

/// The unpaid rest of a settled voucher.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Arrear {
    /// Who is owed.
    pub payee: AccountId,
    /// How much.
    #[codec(compact)]
    pub owed: Balance,
    /// The last block in which it can be collected.
    pub valid_until: BlockNumber,
}

/// How one account dealt with another in one epoch. Sums saturate: they are evidence, and move no money.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Tally {
    /// Paid from its own balance.
    #[codec(compact)]
    pub paid: Balance,
    /// Paid through its loans.
    #[codec(compact)]
    pub covered: Balance,
    /// Left unpaid when a voucher was first settled.
    #[codec(compact)]
    pub short: Balance,
    /// Debts repaid on time, and arrears made good.
    #[codec(compact)]
    pub repaid: Balance,
    /// Debts that were repaid, collected or written off after their due date.
    #[codec(compact)]
    pub overdue: Balance,
}

/// What a voucher did, kept out of the tallies until its payee stands behind it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Outcome {
    /// The voucher's payer.
    pub payer: AccountId,
    /// Its payee.
    pub payee: AccountId,
    /// The epoch in which it was settled.
    pub epoch: u32,
    /// What it would add to that epoch's tally.
    pub tally: Tally,
}

impl Tally {
    /// Adds `other` to this tally.
    pub fn add(&mut self, other: Self) {
        self.paid = self.paid.saturating_add(other.paid);
        self.covered = self.covered.saturating_add(other.covered);
        self.short = self.short.saturating_add(other.short);
        self.repaid = self.repaid.saturating_add(other.repaid);
        self.overdue = self.overdue.saturating_add(other.overdue);
    }
}
