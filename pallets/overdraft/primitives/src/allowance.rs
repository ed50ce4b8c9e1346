//! The part of a member's total that is kept for one payee, and the member's word for changing it.

use crate::{AccountId, Balance, BlockNumber, Message, Signature};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_runtime::{traits::ConstU32, BoundedVec};

/// How many allowances a member has at most, counting those that are falling to nothing.
pub const MAX_ALLOWANCES: u32 = 16;
/// How often in a day a member may change its allowances. Its guarantor pays the fee.
pub const MAX_CHANGES_A_DAY: u8 = 4;

/// Payees, each with the allowance that is wanted there.
pub type Shares = BoundedVec<(AccountId, Balance), ConstU32<MAX_ALLOWANCES>>;

/// The part of a member's total that one payee, and no other, can count on.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Allowance {
    /// The payee.
    pub payee: AccountId,
    /// The allowance once any fall has taken effect.
    #[codec(compact)]
    pub amount: Balance,
    /// An earlier amount. If it is higher, it still holds through block `until`.
    #[codec(compact)]
    pub earlier: Balance,
    /// The last block of the earlier amount.
    pub until: BlockNumber,
    /// What the member has drawn through this payee, and not repaid.
    #[codec(compact)]
    pub drawn: Balance,
}

impl Allowance {
    /// The amount in force in `block`.
    pub fn at(&self, block: BlockNumber) -> Balance {
        if block <= self.until {
            self.amount.max(self.earlier)
        } else {
            self.amount
        }
    }

    /// Whether a lower amount is waiting out its notice in `block`.
    pub fn is_falling(&self, block: BlockNumber) -> bool {
        self.at(block) > self.amount
    }

    /// What is left of it in `block`.
    pub fn left_at(&self, block: BlockNumber) -> Balance {
        self.at(block).saturating_sub(self.drawn)
    }
}

/// Why an allowance cannot be set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AllowanceError {
    /// It would rise by more than the spare.
    BeyondSpare {
        /// The most that it can be now.
        most: Balance,
    },
    /// It is falling already, and to lower it again would restart its notice.
    Falling {
        /// The last block of that notice.
        until: BlockNumber,
    },
    /// The member has [`MAX_ALLOWANCES`] already.
    TooMany,
}

/// A member's word for new allowances. Its encoding is frozen.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct AllowanceChange {
    /// Whose allowances they are.
    pub member: AccountId,
    /// The membership's counter as it stands, so that this takes effect once at most.
    pub counter: u64,
    /// The last block in which it can take effect.
    pub valid_until: BlockNumber,
    /// The allowances to set, in order. The member's others stay as they are.
    pub shares: Shares,
}

impl Message for AllowanceChange {
    const KIND: &'static str = "overdraft/allowances";
}

/// A change of allowances that anyone can send.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct SignedAllowanceChange {
    /// The change.
    pub change: AllowanceChange,
    /// The member's signature of it.
    pub signature: Signature,
}
