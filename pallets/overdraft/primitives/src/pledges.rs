//! Coins that are locked for one payee: covers and reserves, and what is owed through a cover.

use crate::{
    dues::{self, Due, Dues},
    Balance, BlockNumber, LoanId, Membership,
};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// A guarantor's coins, locked behind all its members' vouchers to one payee. Both accounts are in its storage key.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Cover {
    /// Its size when nothing is drawn.
    #[codec(compact)]
    pub amount: Balance,
    /// What is held on the guarantor now.
    #[codec(compact)]
    pub left: Balance,
    /// The last block in which it can be drawn.
    pub end: BlockNumber,
    /// How many members owe something through it.
    pub debtors: u32,
    /// Held on the guarantor while this record exists.
    #[codec(compact)]
    pub deposit: Balance,
    /// Whether its coins have been released. A closed cover stays for as long as it has debtors.
    pub closed: bool,
}

impl Cover {
    /// What it can pay in `block`.
    pub fn left_at(&self, block: BlockNumber) -> Balance {
        if block <= self.end {
            self.left
        } else {
            0
        }
    }

    /// Takes back as much of `repaid` as it has room for in block `now`, and returns that.
    pub fn refill(&mut self, repaid: Balance, now: BlockNumber) -> Balance {
        let part = if now <= self.end { repaid.min(self.amount.saturating_sub(self.left)) } else { 0 };
        self.left = self.left.saturating_add(part);
        part
    }
}

/// A payer's own coins, locked behind its vouchers to one payee. Both accounts are in its storage key.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Reserve {
    /// What is held on the payer now.
    #[codec(compact)]
    pub left: Balance,
    /// The last block in which it can be drawn.
    pub end: BlockNumber,
    /// Held on the payer while this record exists.
    #[codec(compact)]
    pub deposit: Balance,
}

impl Reserve {
    /// What it can pay in `block`.
    pub fn left_at(&self, block: BlockNumber) -> Balance {
        if block <= self.end {
            self.left
        } else {
            0
        }
    }
}

/// What one member owes one guarantor through one payee.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct CoverDebt {
    /// Drawn and not repaid. This is what counts against the member's limit.
    #[codec(compact)]
    pub drawn: Balance,
    /// The guarantor's unpaid fees. They are outside the limit, or a flood of tiny draws, each with its fee rounded
    /// up, could use up a limit and pay the payee next to nothing.
    #[codec(compact)]
    pub fees: Balance,
    /// The two together by due date, earliest first.
    pub dues: Dues,
    /// Held on the guarantor while this record exists.
    #[codec(compact)]
    pub deposit: Balance,
}

/// What a repayment of a [`CoverDebt`] consists of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repaid {
    /// The part that had been drawn. The rest is fees.
    pub drawn: Balance,
    /// How much of the whole was overdue.
    pub late: Balance,
}

impl CoverDebt {
    /// What the member owes. It cannot overflow: a limit is at most half the range, and a fee at most its draw.
    pub fn owed(&self) -> Balance {
        self.drawn.saturating_add(self.fees)
    }

    /// The part of it whose due date is before `now`.
    pub fn overdue(&self, now: BlockNumber) -> Balance {
        dues::overdue(&self.dues, now)
    }

    /// Records a draw in block `now` on the terms of `membership`, and returns its fee, which rounds up.
    pub fn draw(&mut self, amount: Balance, membership: &Membership, now: BlockNumber) -> Option<Balance> {
        let fee = membership.fee.mul_ceil(amount);
        let due = Due { amount: amount.checked_add(fee)?, by: now.saturating_add(membership.repayment_time) };
        let (drawn, fees) = (self.drawn.checked_add(amount)?, self.fees.checked_add(fee)?);
        self.dues = dues::with_due(&self.dues, due, now)?;
        (self.drawn, self.fees) = (drawn, fees);
        Some(fee)
    }

    /// Records a repayment in block `now`, fees first. Returns `None`, with no change, if it exceeds the debt.
    pub fn repay(&mut self, amount: Balance, now: BlockNumber) -> Option<Repaid> {
        let drawn = amount.saturating_sub(self.fees);
        self.drawn = self.drawn.checked_sub(drawn)?;
        self.fees = self.fees.saturating_sub(amount);
        Some(Repaid { drawn, late: dues::pay_off(&mut self.dues, amount, now) })
    }
}

#[doc(hidden)]
pub use PatronKind as Tie;

/// Why an account is listed among the patrons of a payee.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
// Programs that are generated from the metadata know it by the name that it was released with.
#[scale_info(replace_segment("PatronKind", "Tie"))]
pub enum PatronKind {
    /// It has borrowed this loan, which is earmarked for the payee.
    #[codec(index = 0)]
    Earmark(LoanId),
    /// It has a reserve for the payee.
    #[codec(index = 1)]
    Reserve,
    /// It has a cover for the payee.
    #[codec(index = 2)]
    Cover,
}
