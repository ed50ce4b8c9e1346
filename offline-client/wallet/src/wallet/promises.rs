//! The guarantee of each sale, as it was given. Verdict, status, refunds and the order of cashing all read it here.

use super::{scale, Scale, VoucherRecord, Wallet};
use crate::Result;
use overdraft_primitives::{Balance, BlockNumber, VoucherId};
use overdraft_risk::assess::Promise;

/// A promise whose voucher has not paid it yet, as far as the wallet has seen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Promised {
    /// The sale's voucher.
    pub id: VoucherId,
    /// The challenge of the request that it answered.
    pub challenge: [u8; 16],
    /// The promise.
    pub promise: Promise,
    /// The last block at which a slow sync can start, and still be in time.
    pub sync_by: BlockNumber,
    /// What the voucher has paid less than was promised.
    pub unpaid: Balance,
    /// Whether the voucher has been settled, for too little.
    pub is_tried: bool,
}

impl Promised {
    fn read(row: &rusqlite::Row<'_>) -> rusqlite::Result<Self> {
        let (record, promise): (_, Promise) = (VoucherRecord::read(row)?, scale(row, "promise")?);
        Ok(Self {
            id: record.id,
            challenge: record.signed.voucher.challenge,
            sync_by: row.get("sync_by")?,
            unpaid: promise.amount.saturating_sub(record.paid()),
            is_tried: record.receipt.is_some(),
            promise,
        })
    }

    /// What is still guaranteed when the chain may be at `height`. A promise is spent once its voucher has been settled.
    pub fn standing(&self, height: BlockNumber) -> Balance {
        if self.is_tried || height > self.sync_by {
            0
        } else {
            self.unpaid
        }
    }
}

/// The guarantees of a wallet's sales.
#[derive(Clone, Copy)]
pub struct PromiseStore<'a> {
    pub(super) wallet: &'a Wallet,
}

impl PromiseStore<'_> {
    /// The promises that have not been paid, lapsed ones among them, oldest first.
    pub fn unpaid(&self) -> Result<Vec<Promised>> {
        let sql = "SELECT * FROM vouchers WHERE state IN ('pending', 'short', 'expired') AND promise IS NOT NULL \
            ORDER BY number";
        Ok(self.wallet.rows(sql, [], Promised::read)?.into_iter().filter(|own| own.unpaid > 0).collect())
    }

    pub(super) fn write(&self, id: VoucherId, promise: &Promise, sync_by: BlockNumber) -> Result<()> {
        let sql = "UPDATE vouchers SET promise = ?, sync_by = ? WHERE id = ?";
        self.wallet.db.prepare_cached(sql)?.execute((Scale(promise), sync_by, Scale(id)))?;
        Ok(())
    }

    /// Writes down the promise of the sale `id`, and [joins](Promise::join) the `open` ones of its payer to it.
    pub(crate) fn add(&self, id: VoucherId, promise: &Promise, sync_by: BlockNumber, open: &[Promised]) -> Result<()> {
        for earlier in open.iter().filter(|earlier| earlier.promise.payer == promise.payer) {
            let mut joined = earlier.promise.clone();
            joined.join(promise);
            if joined != earlier.promise {
                self.write(earlier.id, &joined, earlier.sync_by.min(sync_by))?;
            }
        }
        self.write(id, promise, sync_by)
    }
}
