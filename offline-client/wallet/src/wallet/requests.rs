//! The requests that the wallet has made.

use super::{scale, Scale, Wallet};
use crate::{message::Request, Result};
use overdraft_primitives::BlockNumber;

/// Whether a request takes a voucher.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestState {
    /// It does.
    Open,
    /// Its time has passed.
    Expired,
    /// The user has cancelled it.
    Cancelled,
    /// It was open in the backup that this wallet was restored from.
    Restored,
}

/// A request in the wallet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RequestRecord {
    /// The request.
    pub request: Request,
    /// When it was made, unless that was before wallets kept the time.
    pub created_ms: Option<u64>,
    /// When it stops taking a voucher.
    pub expires_ms: u64,
    /// The block of the last sync before it was made.
    pub synced: BlockNumber,
    /// Where it stands, unless it has been answered.
    pub state: RequestState,
}

impl RequestRecord {
    /// What names it: its challenge, in hex.
    pub fn id(&self) -> String {
        hex::encode(self.request.challenge)
    }

    fn read(row: &rusqlite::Row<'_>, now_ms: u64) -> rusqlite::Result<Self> {
        let expires_ms = row.get("expires")?;
        let state = match row.get::<_, Option<String>>("closed")?.as_deref() {
            Some("restored") => RequestState::Restored,
            Some(_) => RequestState::Cancelled,
            None if now_ms > expires_ms => RequestState::Expired,
            None => RequestState::Open,
        };
        Ok(Self {
            request: scale(row, "request")?,
            created_ms: row.get("created")?,
            expires_ms,
            synced: row.get("synced")?,
            state,
        })
    }
}

/// The requests that a wallet has made.
#[derive(Clone, Copy)]
pub struct RequestStore<'a> {
    pub(super) wallet: &'a Wallet,
}

impl RequestStore<'_> {
    pub(crate) fn add(&self, record: &RequestRecord) -> Result<()> {
        let values =
            (record.request.challenge, Scale(&record.request), record.created_ms, record.expires_ms, record.synced);
        self.wallet.db.execute(
            "INSERT INTO requests (challenge, request, created, expires, synced) VALUES (?, ?, ?, ?, ?)",
            values,
        )?;
        Ok(())
    }

    pub(crate) fn find(&self, challenge: [u8; 16], now_ms: u64) -> Result<Option<RequestRecord>> {
        let read = |row: &rusqlite::Row<'_>| RequestRecord::read(row, now_ms);
        Ok(self.wallet.rows("SELECT * FROM requests WHERE challenge = ?", [challenge], read)?.pop())
    }

    /// The requests that still wait for a voucher at `now_ms`, oldest first.
    pub fn open(&self, now_ms: u64) -> Result<Vec<RequestRecord>> {
        self.open_where("expires >= ?", "rowid", now_ms)
    }

    /// The last of them.
    pub(crate) fn latest_open(&self, now_ms: u64) -> Result<Option<RequestRecord>> {
        // The plus keeps SQLite from going by the index of expiries, and so through all of the day's requests.
        Ok(self.open_where("+expires >= ?", "rowid DESC LIMIT 1", now_ms)?.pop())
    }

    fn open_where(&self, unexpired: &str, order: &str, now_ms: u64) -> Result<Vec<RequestRecord>> {
        let sql = format!(
            "SELECT * FROM requests WHERE {unexpired} AND closed IS NULL AND NOT EXISTS \
            (SELECT 1 FROM vouchers WHERE incoming AND vouchers.challenge = requests.challenge) ORDER BY {order}"
        );
        self.wallet.rows(&sql, [now_ms], |row| RequestRecord::read(row, now_ms))
    }

    /// Stops a request from taking a voucher.
    pub fn cancel(&self, challenge: [u8; 16]) -> Result<()> {
        self.wallet.db.execute("UPDATE requests SET closed = 'cancelled' WHERE challenge = ?", [challenge])?;
        Ok(())
    }

    pub(super) fn close_as_restored(&self) -> Result<()> {
        Ok(self.wallet.db.execute_batch("UPDATE requests SET closed = 'restored' WHERE closed IS NULL")?)
    }
}
