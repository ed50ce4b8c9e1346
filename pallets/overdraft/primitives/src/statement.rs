//! What one block did to one account's coins, for a wallet's books.

use crate::{AccountId, Balance, VoucherId};
use alloc::{string::String, vec::Vec};
use codec::{Decode, Encode};
use scale_info::TypeInfo;

/// Coins that came to an account or left it. Holding and releasing them is neither.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Movement {
    /// `transfer`, `send`, `voucher`, `borrowed`, `lent`, `repay` or `interest`. Later runtimes may add others.
    pub kind: String,
    /// Whether they came to the account.
    pub incoming: bool,
    /// The other party, if there is just one.
    pub other: Option<AccountId>,
    /// How much.
    pub amount: Balance,
    /// The voucher, if the account is its payer or its payee.
    pub voucher: Option<VoucherId>,
}

/// One account in one block.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Statement {
    /// The block's timestamp, in Unix milliseconds.
    pub time_ms: u64,
    /// The account's nonce after the block.
    pub nonce: u32,
    /// Its free and held coins after the block.
    pub total: Balance,
    /// Its movements, in order.
    pub movements: Vec<Movement>,
    /// Whether the rest of the change in `total` is fees. It need not be if root acted in this block.
    pub rest_is_fees: bool,
}
