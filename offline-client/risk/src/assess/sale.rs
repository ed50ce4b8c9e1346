//! The payment that is being judged.

use crate::sum;
use overdraft_primitives::{AccountId, Balance, BlockNumber};

/// A voucher that this wallet has accepted and that the snapshot does not show as settled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsettled {
    /// Its payer.
    pub payer: AccountId,
    /// Its amount.
    pub amount: Balance,
}

/// A payment that a payee is offered.
#[derive(Clone, Debug)]
pub struct Sale<'a> {
    /// Who pays.
    pub payer: &'a AccountId,
    /// Who is paid.
    pub payee: &'a AccountId,
    /// How much.
    pub amount: Balance,
    /// The voucher's last valid block.
    pub valid_until: BlockNumber,
    /// The greatest height at which the payee expects to settle, or `None` if the time is not known. Then no loan
    /// counts, since any of them may have ended.
    pub horizon: Option<BlockNumber>,
    /// The payee's earlier vouchers, from every payer, oldest first.
    pub unsettled: &'a [Unsettled],
    /// The walk's decay of reputation with depth.
    pub decay: f64,
    /// The walk's greatest depth. The chain's own limit applies too.
    pub max_depth: u32,
}

impl Sale<'_> {
    /// The payer's vouchers that this payee holds and has not seen settled.
    pub fn unsettled_of_payer(&self) -> Balance {
        sum(self.unsettled.iter().filter(|earlier| earlier.payer == *self.payer).map(|earlier| earlier.amount))
    }
}
