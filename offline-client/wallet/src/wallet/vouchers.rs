//! The vouchers that the wallet has accepted or signed.

use super::{notes, optional_scale, scale, spares::Spare, Note, Scale, Wallet};
use crate::{payments::is_refund, Result};
use overdraft_primitives::{AccountId, Balance, Message, Receipt, SignedVoucher, VoucherId};
use overdraft_risk::assess::Unsettled;
use std::collections::HashMap;

/// Where a voucher stands, by the block of the last sync that was finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VoucherState {
    /// It has not been settled.
    Pending,
    /// It was settled for less than its amount, and the rest can still be collected.
    Short,
    /// It has been paid in full.
    Settled,
    /// Its last block passed before the wallet saw it paid in full.
    Expired,
}

impl VoucherState {
    /// The word that is stored and shown.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pending => "pending",
            Self::Short => "short",
            Self::Settled => "settled",
            Self::Expired => "expired",
        }
    }
}

/// A voucher in the wallet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VoucherRecord {
    /// Its id.
    pub id: VoucherId,
    /// Whether this wallet is its payee rather than its payer.
    pub incoming: bool,
    /// The voucher.
    pub signed: SignedVoucher,
    /// The memo of its request.
    pub memo: String,
    /// When it was accepted or signed.
    pub created_ms: u64,
    /// Where it stands.
    pub state: VoucherState,
    /// What it has paid.
    pub receipt: Option<Receipt>,
    /// Why the last sync could not collect on it.
    pub note: Option<String>,
    /// The floor that `accept` gave it.
    pub guaranteed: Balance,
}

impl VoucherRecord {
    /// What it has paid.
    pub fn paid(&self) -> Balance {
        self.receipt.as_ref().map_or(0, |receipt| receipt.from_balance.saturating_add(receipt.from_loans))
    }

    /// What it has not paid.
    pub fn owed(&self) -> Balance {
        self.signed.voucher.amount.saturating_sub(self.paid())
    }

    /// What it has not paid and is not guaranteed to. A floor is spent once the voucher has been settled or has expired.
    ///
    /// This does not know the time. [`Snapshot::at_risk`](super::Snapshot::at_risk) also counts a guarantee that has lapsed.
    pub fn at_risk(&self) -> Balance {
        self.owed().saturating_sub(if self.state == VoucherState::Pending { self.guaranteed } else { 0 })
    }

    pub(super) fn read(row: &rusqlite::Row<'_>) -> rusqlite::Result<Self> {
        use VoucherState::*;
        let state: String = row.get("state")?;
        Ok(Self {
            id: scale(row, "id")?,
            incoming: row.get("incoming")?,
            signed: scale(row, "signed")?,
            memo: row.get("memo")?,
            created_ms: row.get("created")?,
            state: [Short, Settled, Expired].into_iter().find(|known| known.name() == state).unwrap_or(Pending),
            receipt: optional_scale(row, "receipt")?,
            note: notes::sentence(row)?,
            guaranteed: optional_scale(row, "guaranteed")?.unwrap_or(0),
        })
    }
}

/// The vouchers that a wallet has accepted or signed.
#[derive(Clone, Copy)]
pub struct VoucherStore<'a> {
    pub(super) wallet: &'a Wallet,
}

impl VoucherStore<'_> {
    /// Stores a voucher. `guaranteed` is the floor of a sale, and `None` for a voucher that is taken only to be cashed.
    pub(crate) fn add(
        &self,
        signed: &SignedVoucher,
        memo: &str,
        guaranteed: Option<Balance>,
        now_ms: u64,
    ) -> Result<()> {
        let (voucher, id) = (&signed.voucher, signed.voucher.id(self.wallet.pin.genesis));
        let (incoming, is_sale) = (voucher.payee == self.wallet.account, guaranteed.is_some());
        let spare = Spare::Voucher { signed: signed.clone().into(), memo: memo.into(), is_sale, created_ms: now_ms };
        self.wallet.atomically(|| {
            self.wallet.db.execute(
                "INSERT INTO vouchers (id, incoming, challenge, signed, memo, created, guaranteed, is_sale, state) \
                VALUES (?, ?, ?, ?, ?, ?, ?, ?, 'pending')",
                (Scale(id), incoming, voucher.challenge, Scale(signed), memo, now_ms, guaranteed.map(Scale), is_sale),
            )?;
            if incoming && is_sale && is_refund(voucher) {
                self.set_to_repay(id, true)?;
            }
            self.wallet.keep_spare_voucher(id, &spare)
        })
    }

    /// Notes whether the refund `id` has yet to be set against the credit that paid for its sale.
    pub(crate) fn set_to_repay(&self, id: VoucherId, is_to_repay: bool) -> Result<()> {
        self.wallet.db.execute("UPDATE vouchers SET to_repay = ? WHERE id = ?", (is_to_repay, Scale(id)))?;
        Ok(())
    }

    /// Those refunds, once they have paid all that they ever will. Oldest first.
    pub(crate) fn awaiting_repayment(&self) -> Result<Vec<VoucherRecord>> {
        let sql = "SELECT * FROM vouchers WHERE state IN ('settled', 'expired') AND to_repay ORDER BY number";
        self.wallet.rows(sql, [], VoucherRecord::read)
    }

    /// Notes that the sale `id` was taken within the sum for strangers.
    pub(crate) fn set_to_stranger(&self, id: VoucherId) -> Result<()> {
        self.wallet.db.execute("UPDATE vouchers SET to_stranger = 1 WHERE id = ?", [Scale(id)])?;
        Ok(())
    }

    /// The voucher `id`.
    pub fn find(&self, id: VoucherId) -> Result<Option<VoucherRecord>> {
        Ok(self.wallet.rows("SELECT * FROM vouchers WHERE id = ?", [Scale(id)], VoucherRecord::read)?.pop())
    }

    /// The vouchers that were accepted, cashed or signed since `since_ms`, each with whether it was more than cashed.
    pub(crate) fn all_since(&self, since_ms: u64) -> Result<Vec<(VoucherRecord, bool)>> {
        let read = |row: &rusqlite::Row<'_>| Ok((VoucherRecord::read(row)?, row.get("is_sale")?));
        self.wallet.rows("SELECT * FROM vouchers WHERE created >= ? ORDER BY created, number", [since_ms], read)
    }

    /// The time of the voucher that has `later` ones after it, if there are so many.
    pub(crate) fn time_before(&self, later: usize) -> Result<Option<u64>> {
        let sql = "SELECT created FROM vouchers ORDER BY created DESC LIMIT 1 OFFSET ?";
        Ok(self.wallet.rows(sql, [later.min(u32::MAX as usize)], |row| row.get(0))?.pop())
    }

    /// The vouchers whose challenge starts with `mark`.
    pub(crate) fn marked(&self, mark: &[u8]) -> Result<Vec<VoucherRecord>> {
        let sql = "SELECT * FROM vouchers WHERE challenge BETWEEN ? AND ?";
        self.wallet.rows(sql, (mark, [mark, &[0xff; 16]].concat()), VoucherRecord::read)
    }

    /// The sales to `payer` that this wallet has accepted since `since_ms`.
    pub(crate) fn sales_to(&self, payer: &AccountId, since_ms: u64) -> Result<Vec<VoucherRecord>> {
        let sql = "SELECT * FROM vouchers INDEXED BY vouchers_by_payer \
            WHERE substr(signed, 1, 32) = ? AND incoming AND is_sale AND created >= ?";
        self.wallet.rows(sql, (Scale(payer), since_ms), VoucherRecord::read)
    }

    /// Notes whether the verdict on the sale `id` has reached the screen.
    pub fn set_shown(&self, id: VoucherId, is_shown: bool) -> Result<()> {
        self.wallet.db.execute("UPDATE vouchers SET shown = ? WHERE id = ?", (is_shown, Scale(id)))?;
        Ok(())
    }

    /// Whether it has, as far as the wallet knows.
    pub fn was_shown(&self, id: VoucherId) -> Result<bool> {
        Ok(!self.wallet.db.prepare("SELECT 1 FROM vouchers WHERE id = ? AND NOT shown")?.exists([Scale(id)])?)
    }

    /// Every voucher, oldest first.
    pub fn all(&self) -> Result<Vec<VoucherRecord>> {
        self.wallet.rows("SELECT * FROM vouchers ORDER BY number", [], VoucherRecord::read)
    }

    /// The vouchers on which something can still be collected, oldest first.
    pub fn open(&self) -> Result<Vec<VoucherRecord>> {
        self.wallet.rows(
            "SELECT * FROM vouchers WHERE state IN ('pending', 'short') ORDER BY number",
            [],
            VoucherRecord::read,
        )
    }

    /// Those of them that this wallet has taken as sales.
    pub(crate) fn open_sales(&self) -> Result<Vec<VoucherRecord>> {
        let sql = "SELECT * FROM vouchers WHERE incoming AND is_sale AND state IN ('pending', 'short') ORDER BY number";
        self.wallet.rows(sql, [], VoucherRecord::read)
    }

    /// The sales that this wallet has accepted since `since_ms`, or else the vouchers that it has signed. Oldest first.
    pub(crate) fn since(&self, incoming: bool, since_ms: u64) -> Result<Vec<VoucherRecord>> {
        let sql = "SELECT * FROM vouchers WHERE incoming = ? AND is_sale AND created >= ? ORDER BY number";
        self.wallet.rows(sql, (incoming, since_ms), VoucherRecord::read)
    }

    /// The losses that have been written off.
    pub(crate) fn written_off(&self) -> Result<Vec<VoucherRecord>> {
        self.wallet.rows(
            "SELECT * FROM vouchers WHERE state = 'expired' AND incoming AND written_off",
            [],
            VoucherRecord::read,
        )
    }

    /// The vouchers that were taken only to be cashed, and are no sales.
    pub fn only_cashed(&self) -> Result<Vec<VoucherId>> {
        self.wallet.rows("SELECT id FROM vouchers WHERE NOT is_sale", [], |row| scale(row, "id"))
    }

    /// The accepted vouchers that expired unpaid, in whole or in part, and have not been written off. Oldest first.
    pub fn losses(&self) -> Result<Vec<VoucherRecord>> {
        let sql = "SELECT * FROM vouchers WHERE incoming AND state = 'expired' AND NOT written_off ORDER BY number";
        self.wallet.rows(sql, [], VoucherRecord::read)
    }

    /// Stops counting one of the [losses](Self::losses) against the policy's limits. It stays in the history.
    pub fn write_off(&self, id: VoucherId) -> Result<()> {
        self.wallet
            .db
            .execute("UPDATE vouchers SET written_off = 1 WHERE id = ? AND state = 'expired'", [Scale(id)])?;
        Ok(())
    }

    /// The vouchers that answer the request with this challenge.
    pub fn answers(&self, challenge: [u8; 16]) -> Result<Vec<VoucherRecord>> {
        self.wallet.rows("SELECT * FROM vouchers WHERE challenge = ?", [challenge], VoucherRecord::read)
    }

    /// What is still owed on the accepted vouchers that are in `state`, oldest first.
    pub fn owed(&self, state: VoucherState) -> Result<Vec<Unsettled>> {
        let sql =
            "SELECT * FROM vouchers WHERE incoming AND state = ? AND state IN ('pending', 'short') ORDER BY number";
        let open = self.wallet.rows(sql, [state.name()], VoucherRecord::read)?.into_iter();
        Ok(open.map(|record| Unsettled { amount: record.owed(), payer: record.signed.voucher.payer }).collect())
    }

    /// Notes that a later block than the snapshot's has `receipt` for a voucher. Sales are still judged as if it had
    /// not, since the snapshot still shows the coins that it has taken.
    pub(crate) fn set_ahead(&self, id: VoucherId, receipt: &Receipt) -> Result<()> {
        self.wallet.db.execute("UPDATE vouchers SET ahead = ? WHERE id = ?", (Scale(receipt), Scale(id)))?;
        Ok(())
    }

    /// Those receipts.
    pub(crate) fn ahead(&self) -> Result<HashMap<VoucherId, Receipt>> {
        let sql = "SELECT id, ahead FROM vouchers WHERE state IN ('pending', 'short') AND ahead IS NOT NULL";
        Ok(self.wallet.rows(sql, [], |row| Ok((scale(row, "id")?, scale(row, "ahead")?)))?.into_iter().collect())
    }

    /// Forgets one of them, once its record has caught up.
    pub(crate) fn clear_ahead_of(&self, id: VoucherId) -> Result<()> {
        self.wallet.db.execute("UPDATE vouchers SET ahead = NULL WHERE id = ?", [Scale(id)])?;
        Ok(())
    }

    /// Forgets them, once the snapshot has caught up.
    pub(crate) fn clear_ahead(&self) -> Result<()> {
        Ok(self.wallet.db.execute_batch("UPDATE vouchers SET ahead = NULL WHERE ahead IS NOT NULL")?)
    }

    /// `records` as they stand at the latest block that has been proved, which an unfinished sync may have seen.
    pub fn at_latest(&self, mut records: Vec<VoucherRecord>) -> Result<Vec<VoucherRecord>> {
        let mut ahead = self.ahead()?;
        for record in &mut records {
            if let Some(receipt) = ahead.remove(&record.id) {
                (record.receipt, record.note) = (Some(receipt), None);
                record.state = if record.owed() == 0 { VoucherState::Settled } else { VoucherState::Short };
            }
        }
        Ok(records)
    }

    pub(crate) fn update(&self, record: &VoucherRecord, note: Option<&Note>) -> Result<()> {
        let values = (record.state.name(), record.receipt.as_ref().map(Scale), note, Scale(record.id));
        self.wallet.db.execute("UPDATE vouchers SET state = ?, receipt = ?, note = ? WHERE id = ?", values)?;
        match record.state {
            VoucherState::Settled | VoucherState::Expired => self.wallet.drop_spare_voucher(record.id),
            VoucherState::Pending | VoucherState::Short => Ok(()),
        }
    }
}
