//! Vouchers that bought nothing. A payee keeps those for its history, and a payer stops counting them as spent.

use super::{scale, Scale, VoucherRecord, VoucherState, Wallet};
use crate::Result;
use overdraft_primitives::{Voucher, VoucherId};
use std::collections::HashSet;

/// An answer to one of the wallet's requests that its policy has turned down.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeclinedSale {
    /// The answer, without the signature that could cash it.
    pub voucher: Voucher,
    /// The memo of the request.
    pub memo: String,
    /// When it was declined.
    pub created_ms: u64,
}

/// The sales that a wallet has declined, and its own payments that were declined.
#[derive(Clone, Copy)]
pub struct DeclinedStore<'a> {
    pub(super) wallet: &'a Wallet,
}

impl DeclinedStore<'_> {
    pub(crate) fn add_sale(&self, voucher: &Voucher, memo: &str, now_ms: u64) -> Result<()> {
        let values = (voucher.challenge, Scale(voucher), memo, now_ms);
        self.wallet.db.execute("INSERT OR REPLACE INTO declined_sales VALUES (?, ?, ?, ?)", values)?;
        Ok(())
    }

    /// The sales that were declined since `since_ms`, but for those whose request has had a voucher taken after all.
    pub fn sales_since(&self, since_ms: u64) -> Result<Vec<DeclinedSale>> {
        let sql = "SELECT * FROM declined_sales WHERE created >= ? AND NOT EXISTS \
            (SELECT 1 FROM vouchers WHERE incoming AND vouchers.challenge = declined_sales.challenge)";
        self.wallet.rows(sql, [since_ms], |row| {
            Ok(DeclinedSale {
                voucher: scale(row, "voucher")?,
                memo: row.get("memo")?,
                created_ms: row.get("created")?,
            })
        })
    }

    /// Notes whether the payee has declined this wallet's voucher `id`. That takes nothing back: it can still cash it.
    pub fn set_payment(&self, id: VoucherId, is_declined: bool) -> Result<()> {
        self.wallet
            .db
            .execute("UPDATE vouchers SET declined = ? WHERE id = ? AND NOT incoming", (is_declined, Scale(id)))?;
        Ok(())
    }

    /// The payments that were declined, and that nobody has cashed.
    pub fn payments(&self) -> Result<HashSet<VoucherId>> {
        let sql = "SELECT id FROM vouchers WHERE state IN ('pending', 'expired') AND declined AND receipt IS NULL";
        Ok(self.wallet.rows(sql, [], |row| scale(row, "id"))?.into_iter().collect())
    }

    /// `records` without those payments.
    pub(crate) fn leave_out(&self, mut records: Vec<VoucherRecord>) -> Result<Vec<VoucherRecord>> {
        let declined = self.payments()?;
        records.retain(|record| record.state != VoucherState::Pending || !declined.contains(&record.id));
        Ok(records)
    }
}
