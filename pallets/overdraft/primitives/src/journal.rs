//! What a block did to everybody's books: their coins, what they are owed, and the cash at their desks.
//!
//! Nodes keep this for good, since they prune the events that it is read from. It is no part of the chain's state.

use crate::{AccountId, Balance};
use alloc::{string::String, vec::Vec};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// What a sender says, for the books, of the other calls in its transaction. It moves no coins.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what its values are")]
pub enum DeskNote {
    /// The sender has taken `amount` in cash `from` an account. That is why it repays that account's debts, or pays it.
    #[codec(index = 0)]
    CashIn { from: AccountId, amount: Balance },
    /// The sender's payment to `desk` is in exchange for cash.
    #[codec(index = 1)]
    CashOut { desk: AccountId },
    /// The sender hands `amount` in cash `to` an account, for the cash-out that this account sent with `nonce`.
    #[codec(index = 2)]
    HandOver { to: AccountId, amount: Balance, nonce: u32 },
    /// In the sender's books, `account` belongs to the same person as `person`. Naming itself undoes that.
    #[codec(index = 3)]
    Link { account: AccountId, person: AccountId },
}

/// The kinds of [`Entry`]. Later runtimes may add others.
pub mod kind {
    /// A cover paid a stall for a member.
    pub const DRAW: &str = "draw";
    /// The guarantor's fee on that, which the member owes too.
    pub const DRAW_FEE: &str = "draw-fee";
    /// Coins crossed a loan of the account's.
    pub const LENT: &str = "lent";
    /// A debt was repaid or collected in coins.
    pub const REPAID: &str = "repaid";
    /// A debt was repaid in cash.
    pub const REPAID_IN_CASH: &str = "repaid-in-cash";
    /// The account ended a debt to itself, and took nothing for it.
    pub const FORGIVEN: &str = "forgiven";
    /// The account gave up a debt after its cover or its loan had ended.
    pub const WRITTEN_OFF: &str = "written-off";
    /// The account sold coins for cash.
    pub const SOLD: &str = "sold";
    /// Cash that was taken beyond what it repaid and bought.
    pub const ROUNDING: &str = "rounding";
    /// Coins came back to the account, for cash that it is to hand over.
    pub const BOUGHT_BACK: &str = "bought-back";
    /// The account handed that cash over.
    pub const HANDED_OVER: &str = "handed-over";
    /// Any other payment by the account.
    pub const PAID: &str = "paid";
    /// Any other payment to the account.
    pub const RECEIVED: &str = "received";
    /// Somebody else ended a debt of the account's. It is followed by the account's payment of as much.
    pub const PAID_FOR: &str = "paid-for";
    /// As [`PAID_FOR`], by a desk to which the account gave cash.
    pub const PAID_IN_CASH: &str = "paid-in-cash";
    /// Lenders or a guarantor gave the account coins, to pay with.
    pub const BORROWED: &str = "borrowed";
    /// Interest on a loan of the account's.
    pub const INTEREST: &str = "interest";
    /// The rest of a block's change in the account's coins: the chain's fees less refunds, and its own loans' charges.
    pub const FEES: &str = "fees";
    /// That rest in a block in which root acted, or a change that no block of the journal explains.
    pub const UNITEMISED: &str = "unitemised";
    /// The other party belongs to the same person as the account in `through`.
    pub const LINK: &str = "link";
}

/// One line in one account's books. Its three changes add up whatever its kind, so a reader need not know them all.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Entry {
    /// One of [`kind`].
    pub kind: String,
    /// The other party.
    pub other: Option<AccountId>,
    /// The stall whose cover the debt came through.
    pub through: Option<AccountId>,
    /// The nonce that tells one cash-out of the other party's from another.
    pub nonce: Option<u32>,
    /// The change in the account's coins, free and held together.
    pub coins: i128,
    /// The change in what the other party owes it.
    pub debt: i128,
    /// The change in its cash.
    pub cash: i128,
}

impl Entry {
    /// An entry that changes nothing yet.
    pub fn of(kind: &str, other: Option<&AccountId>) -> Self {
        Self { kind: kind.into(), other: other.cloned(), ..Self::default() }
    }
}

/// One account in one block.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Page {
    /// The account.
    pub account: AccountId,
    /// Its free and held coins after the block.
    pub total: Balance,
    /// Its entries, in order. The rest of the change in its coins is not among them.
    pub entries: Vec<Entry>,
}

/// One block.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Journal {
    /// The block's timestamp, in Unix milliseconds.
    pub time_ms: u64,
    /// Whether what the entries leave unexplained is fees. It need not be if root acted in this block.
    pub rest_is_fees: bool,
    /// Each account that the block touched.
    pub pages: Vec<Page>,
}

/// `amount` as a change. No chain has so many coins that it does not fit.
pub fn change(amount: Balance) -> i128 {
    amount.try_into().unwrap_or(i128::MAX)
}
