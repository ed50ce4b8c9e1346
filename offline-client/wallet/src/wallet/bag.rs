//! What a wallet stores about couriers: what it carries for others, and what it has asked one to fetch.

use super::{scale, settings, Scale, Wallet};
use crate::{courier::Errand, proof::Scope, Result};
use codec::Encode;
use overdraft_primitives::BlockNumber;
use rusqlite::OptionalExtension;
use sp_crypto_hashing::blake2_256;

/// The scope in the wallet's latest errand.
const ASKED: &str = "errand_scope";
/// The block of the latest answer that the wallet has taken.
const DELIVERED: &str = "delivered";
/// The digests of the errands that the answer which it carries is to.
const ANSWERED: &str = "answered";

fn digest(errand: &Errand) -> [u8; 32] {
    blake2_256(&errand.encode())
}

/// The errands that a wallet carries, and the answer that it has fetched for them.
#[derive(Clone, Copy)]
pub struct Bag<'a> {
    pub(super) wallet: &'a Wallet,
}

impl Bag<'_> {
    /// The errands, in the order in which they came.
    pub fn errands(&self) -> Result<Vec<Errand>> {
        self.wallet.rows("SELECT errand FROM errands ORDER BY rowid", [], |row| scale(row, "errand"))
    }

    /// Adds `errand`, unless it is there already.
    pub(crate) fn add(&self, errand: &Errand) -> Result<()> {
        let values = (digest(errand), Scale(errand));
        self.wallet.db.execute("INSERT OR IGNORE INTO errands VALUES (?, ?)", values)?;
        Ok(())
    }

    pub(crate) fn remove(&self, errand: &Errand) -> Result<()> {
        self.wallet.db.execute("DELETE FROM errands WHERE digest = ?", [digest(errand)])?;
        Ok(())
    }

    /// Keeps `file`, which answers the errands that were `run`. Those stay too, so that the answer to a late one covers
    /// them again.
    pub fn keep_answer(&self, run: &[Errand], file: &str, now_ms: u64) -> Result<()> {
        self.wallet.atomically(|| {
            self.wallet.db.execute("INSERT OR REPLACE INTO delivery VALUES (1, ?, ?)", (now_ms, file))?;
            self.wallet.settings().set(ANSWERED, run.iter().map(digest).collect::<Vec<_>>())
        })
    }

    /// Whether the answer that it carries is to `errand` too.
    pub fn has_answered(&self, errand: &Errand) -> Result<bool> {
        let answered: Vec<[u8; 32]> = settings::get(&self.wallet.db, ANSWERED)?.unwrap_or_default();
        Ok(self.answered_ms()?.is_some() && answered.contains(&digest(errand)))
    }

    /// When the latest answer was fetched.
    pub fn answered_ms(&self) -> Result<Option<u64>> {
        Ok(self.wallet.db.query_row("SELECT created FROM delivery", [], |row| row.get(0)).optional()?)
    }

    /// That answer's file.
    pub fn answer(&self) -> Result<Option<String>> {
        Ok(self.wallet.db.query_row("SELECT file FROM delivery", [], |row| row.get(0)).optional()?)
    }

    /// Drops all that it carries.
    pub fn empty(&self) -> Result<()> {
        self.wallet.atomically(|| Ok(self.wallet.db.execute_batch("DELETE FROM errands; DELETE FROM delivery")?))
    }

    pub(crate) fn asked_scope(&self) -> Result<Option<Scope>> {
        settings::get(&self.wallet.db, ASKED)
    }

    pub(crate) fn set_asked_scope(&self, scope: &Scope) -> Result<()> {
        self.wallet.settings().set(ASKED, scope)
    }

    pub(super) fn delivered_block(&self) -> Result<BlockNumber> {
        Ok(settings::get(&self.wallet.db, DELIVERED)?.unwrap_or(0))
    }

    pub(crate) fn set_delivered_block(&self, block: BlockNumber) -> Result<()> {
        self.wallet.settings().set(DELIVERED, block)
    }
}
