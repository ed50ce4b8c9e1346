//! What one block did to one account's coins, for a wallet's books.

use crate::{AccountId, Balance, BlockNumber, VoucherId};
use alloc::{string::String, vec::Vec};
use codec::{Decode, Encode};
use scale_info::TypeInfo;

/// Coins that came to an account or left it. Holding and releasing them is neither.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Movement {
    /// `transfer`, `send`, `voucher`, `borrowed`, `lent`, `repay`, `repay-for`, `interest`, `credit-fee`, `cash-in` or
    /// `cash-out`. Later runtimes may add others.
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

/// The blocks after `from`, through `to`, whose statement says anything new. `statement_at` gives that of one account
/// at a height, if it can still be had.
pub fn active_blocks(
    from: BlockNumber,
    to: BlockNumber,
    mut statement_at: impl FnMut(BlockNumber) -> Option<Statement>,
) -> Vec<BlockNumber> {
    let (mut before, mut active) = (None, Vec::new());
    for height in from..=to {
        let statement = statement_at(height);
        let mark = statement.as_ref().map(|known| (known.nonce, known.total));
        let is_active = mark != before || statement.is_some_and(|known| !known.movements.is_empty());
        active.extend((is_active && height > from).then_some(height));
        before = mark;
    }
    active
}
