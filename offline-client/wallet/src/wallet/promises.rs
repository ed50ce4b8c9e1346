//! The guarantee of each sale, as it was given. Verdict, status, refunds and the order of cashing all read it here.

use super::{optional_scale, Scale, VoucherRecord, Wallet};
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
    fn read(row: &rusqlite::Row<'_>) -> rusqlite::Result<Option<Self>> {
        Self::of(&VoucherRecord::read(row)?, row)
    }

    /// The promise of `record`, which was read from `row`, if it has one that has not been paid.
    pub(super) fn of(record: &VoucherRecord, row: &rusqlite::Row<'_>) -> rusqlite::Result<Option<Self>> {
        let Some(promise) = optional_scale::<Promise>(row, "promise")? else { return Ok(None) };
        let own = Self {
            id: record.id,
            challenge: record.signed.voucher.challenge,
            sync_by: row.get("sync_by")?,
            unpaid: promise.amount.saturating_sub(record.paid()),
            is_tried: record.receipt.is_some(),
            promise,
        };
        Ok((own.unpaid > 0).then_some(own))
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
        Ok(self.wallet.rows(sql, [], Promised::read)?.into_iter().flatten().collect())
    }

    pub(super) fn write(&self, id: VoucherId, promise: &Promise, sync_by: BlockNumber) -> Result<()> {
        let sql = "UPDATE vouchers SET promise = ?, sync_by = ? WHERE id = ?";
        self.wallet.db.prepare_cached(sql)?.execute((Scale(promise), sync_by, Scale(id)))?;
        Ok(())
    }

    /// Writes down the promise of the sale `id`, and [joins](Promise::join) to it those of its payer whose locks were
    /// still there at the block `synced`. Returns what was guaranteed for longer until now.
    pub(crate) fn add(
        &self,
        id: VoucherId,
        promise: &Promise,
        sync_by: BlockNumber,
        synced: Option<BlockNumber>,
    ) -> Result<Balance> {
        let sql = "SELECT * FROM vouchers INDEXED BY vouchers_by_payer \
            WHERE substr(signed, 1, 32) = ? AND state != 'settled' AND promise IS NOT NULL";
        let unpaid = self.wallet.rows(sql, [Scale(&promise.payer)], Promised::read)?.into_iter().flatten();
        let mut shortened: Balance = 0;
        for earlier in unpaid.filter(|earlier| Some(earlier.promise.last_block) > synced) {
            let mut joined = earlier.promise.clone();
            joined.join(promise);
            if joined != earlier.promise {
                self.write(earlier.id, &joined, earlier.sync_by.min(sync_by))?;
            }
            if joined.last_block < earlier.promise.last_block && sync_by < earlier.sync_by && !earlier.is_tried {
                shortened = shortened.saturating_add(earlier.unpaid);
            }
        }
        self.write(id, promise, sync_by).map(|()| shortened)
    }
}
