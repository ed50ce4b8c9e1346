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
        self.select_transfers("ORDER BY number", [])
    }

    /// The transfers since `since_ms`, in the order of their times. It leaves out the blocks that only cashed proved
    /// vouchers from before then, whose rows and fees belong to those days. One sync can cash thousands.
    pub(crate) fn transfers_since(&self, since_ms: u64) -> Result<Vec<Transfer>> {
        let clause = "WHERE created IN (
                SELECT own.created FROM transfers AS own LEFT JOIN vouchers AS earlier
                    ON earlier.id = own.voucher AND own.kind = 'voucher' AND earlier.created < ?1 AND earlier.receipt NOTNULL
                WHERE own.created >= ?1 GROUP BY own.created
                HAVING count(earlier.id) = 0 OR count(*) > count(earlier.id) + max(own.kind = ?2 AND NOT own.incoming)
            ) ORDER BY created, number";
        self.select_transfers(clause, (since_ms, super::FEE))
    }

    /// The last `count` transfers of this `kind` to the wallet.
    pub(crate) fn last_received(&self, kind: &str, count: usize) -> Result<Vec<Transfer>> {
        self.select_transfers("WHERE incoming AND kind = ? ORDER BY number DESC LIMIT ?", (kind, count))
    }

    fn select_transfers(&self, clause: &str, values: impl rusqlite::Params) -> Result<Vec<Transfer>> {
        self.wallet.rows(&format!("SELECT * FROM transfers {clause}"), values, |row| {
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
