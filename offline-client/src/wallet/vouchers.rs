//! Requests that the wallet has made, and vouchers that it has accepted or signed.

use super::{optional_scale, scale, Scale, Wallet};
use crate::{message::Request, Result};
use overdraft_primitives::{Balance, Message, Receipt, SignedVoucher, VoucherId};
use overdraft_risk::assess::Unsettled;

/// Where a voucher stands, by the last finalized block that the wallet has a proof of.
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

    fn read(row: &rusqlite::Row<'_>) -> rusqlite::Result<Self> {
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
            note: row.get("note")?,
        })
    }
}

impl Wallet {
    pub(crate) fn add_request(&self, request: &Request) -> Result<()> {
        self.db.execute("INSERT INTO requests VALUES (?, ?)", (request.challenge, Scale(request)))?;
        Ok(())
    }

    pub(crate) fn request(&self, challenge: [u8; 16]) -> Result<Option<Request>> {
        Ok(self
            .rows("SELECT request FROM requests WHERE challenge = ?", [challenge], |row| scale(row, "request"))?
            .pop())
    }

    pub(crate) fn add_voucher(&self, signed: &SignedVoucher, memo: &str, now_ms: u64) -> Result<()> {
        let voucher = &signed.voucher;
        self.db.execute(
            "INSERT INTO vouchers (id, incoming, challenge, signed, memo, created, state) VALUES (?, ?, ?, ?, ?, ?, 'pending')",
            (Scale(voucher.id(self.pin.genesis)), voucher.payee == self.account, voucher.challenge, Scale(signed), memo, now_ms),
        )?;
        Ok(())
    }

    /// Every voucher, oldest first.
    pub fn vouchers(&self) -> Result<Vec<VoucherRecord>> {
        self.rows("SELECT * FROM vouchers ORDER BY number", [], VoucherRecord::read)
    }

    /// The vouchers on which something can still be collected, oldest first.
    pub fn open_vouchers(&self) -> Result<Vec<VoucherRecord>> {
        self.rows("SELECT * FROM vouchers WHERE state IN ('pending', 'short') ORDER BY number", [], VoucherRecord::read)
    }

    /// The vouchers that answer the request with this challenge.
    pub(crate) fn answers(&self, challenge: [u8; 16]) -> Result<Vec<VoucherRecord>> {
        self.rows("SELECT * FROM vouchers WHERE challenge = ?", [challenge], VoucherRecord::read)
    }

    /// What is still owed on the accepted vouchers that are in `state`, oldest first.
    pub fn owed(&self, state: VoucherState) -> Result<Vec<Unsettled>> {
        let sql =
            "SELECT * FROM vouchers WHERE incoming AND state = ? AND state IN ('pending', 'short') ORDER BY number";
        let open = self.rows(sql, [state.name()], VoucherRecord::read)?.into_iter();
        Ok(open.map(|record| Unsettled { amount: record.owed(), payer: record.signed.voucher.payer }).collect())
    }

    pub(crate) fn update_voucher(&self, record: &VoucherRecord) -> Result<()> {
        let values = (record.state.name(), record.receipt.as_ref().map(Scale), &record.note, Scale(record.id));
        self.db.execute("UPDATE vouchers SET state = ?, receipt = ?, note = ? WHERE id = ?", values)?;
        Ok(())
    }
}
