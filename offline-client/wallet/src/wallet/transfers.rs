//! Coins that have come and gone, kept for the history.

use super::{optional_scale, scale, Ledger, Scale};
use crate::Result;
use overdraft_primitives::{AccountId, Balance, VoucherId};

/// One payment, draw, repayment or fee.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transfer {
    /// What it was, in one word.
    pub kind: String,
    /// Whether the money came to this wallet.
    pub incoming: bool,
    /// The other party, or [`NOBODY`](super::NOBODY).
    pub other: AccountId,
    /// How much.
    pub amount: Balance,
    /// When.
    pub created_ms: u64,
    /// The voucher that it is a part of.
    pub voucher: Option<VoucherId>,
}

impl Ledger<'_> {
    pub(crate) fn add_transfer(&self, transfer: &Transfer) -> Result<()> {
        let Transfer { kind, incoming, other, amount, created_ms, voucher } = transfer;
        let values = (kind, incoming, Scale(other), Scale(amount), created_ms, voucher.map(Scale));
        self.wallet.db.execute(
            "INSERT INTO transfers (kind, incoming, other, amount, created, voucher) VALUES (?, ?, ?, ?, ?, ?)",
            values,
        )?;
        Ok(())
    }

    /// Every transfer, oldest first.
    pub fn transfers(&self) -> Result<Vec<Transfer>> {
        self.wallet.rows("SELECT * FROM transfers ORDER BY number", [], |row| {
            Ok(Transfer {
                kind: row.get("kind")?,
                incoming: row.get("incoming")?,
                other: scale(row, "other")?,
                amount: scale(row, "amount")?,
                created_ms: row.get("created")?,
                voucher: optional_scale(row, "voucher")?,
            })
        })
    }
}
