//! The wallet's single values.

use super::{Scale, Wallet};
use crate::{
    keys::KeyFile,
    proof::{Lineage, Scope},
    Error, Result,
};
use codec::{Decode, Encode};
use overdraft_primitives::{Balance, BlockNumber, Identity, VoucherId};
use overdraft_risk::policy::{Policy, RiskLimits};
use rusqlite::{Connection, OptionalExtension};

pub(super) const ACCOUNT: &str = "account";
pub(super) const PIN: &str = "pin";
pub(super) const BOOKS: &str = "books";
const RISK_LIMITS: &str = "risk_limits";
const KEY: &str = "key";
const URL: &str = "url";
const SCOPE: &str = "scope";
const POLICY: &str = "policy";
const IDENTITY: &str = "identity";
const LAST_SEEN: &str = "last_seen";
const UNWITNESSED: &str = "unwitnessed";
const SPARE_URLS: &str = "spare_urls";
const AHEAD: &str = "ahead";
const HANDOVERS: &str = "handovers";

/// A policy as it is stored, with the confidence as the bits of its float.
#[derive(Encode, Decode)]
struct StoredPolicy {
    min_confidence: u64,
    max_per_payer: Option<Balance>,
    max_total: Option<Balance>,
    max_snapshot_age_ms: Option<u64>,
}

pub(super) fn get<T: Decode>(db: &Connection, name: &str) -> Result<Option<T>> {
    let query = db.query_row("SELECT value FROM settings WHERE name = ?", [name], |row| super::scale(row, "value"));
    Ok(query.optional()?)
}

pub(super) fn remove(db: &Connection, name: &str) -> Result<()> {
    db.execute("DELETE FROM settings WHERE name = ?", [name])?;
    Ok(())
}

impl Wallet {
    pub(super) fn set(&self, name: &str, value: impl Encode) -> Result<()> {
        self.db.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", (name, Scale(value)))?;
        Ok(())
    }

    /// The encrypted key.
    pub fn key(&self) -> Result<KeyFile> {
        KeyFile::from_json(&get::<String>(&self.db, KEY)?.ok_or_else(|| Error::Damaged("the wallet's key".into()))?)
    }

    /// Replaces the encrypted key with the same key under another password.
    pub fn set_key(&self, key: &KeyFile) -> Result<()> {
        // The old ciphertext must not linger in the file's free pages.
        self.db.pragma_update(None, "secure_delete", true)?;
        self.set(KEY, key.to_json())?;
        Ok(self.db.pragma_update(None, "secure_delete", false)?)
    }

    /// The node that the wallet last synced with.
    pub fn url(&self) -> Result<Option<String>> {
        get(&self.db, URL)
    }

    /// Remembers a node, and no other.
    pub fn set_url(&self, url: &str) -> Result<()> {
        self.set_urls(&[url.into()])
    }

    /// That node, and those to try after it.
    pub fn urls(&self) -> Result<Vec<String>> {
        Ok(self.url()?.into_iter().chain(get::<Vec<String>>(&self.db, SPARE_URLS)?.unwrap_or_default()).collect())
    }

    /// Remembers nodes, in the order in which they are tried.
    pub fn set_urls(&self, urls: &[String]) -> Result<()> {
        let (first, spare) = urls.split_first().ok_or(Error::Input("a wallet needs a node".into()))?;
        self.atomically(|| self.set(URL, first).and_then(|()| self.set(SPARE_URLS, spare)))
    }

    /// The pinned chain, with the changes of its validators that the wallet has verified.
    pub fn lineage(&self) -> Result<Lineage> {
        Lineage::stored(self.pin.clone(), get(&self.db, HANDOVERS)?.unwrap_or_default())
    }

    /// Remembers the handovers of `lineage`, unless the wallet has come to know more meanwhile.
    pub(crate) fn learn_handovers(&self, lineage: &Lineage) -> Result<()> {
        self.atomically(|| {
            let Some(first_new) = lineage.handovers().nth(self.lineage()?.handovers().len()) else { return Ok(()) };
            // Whatever the wallet has taken from past that block was signed by validators who had retired.
            self.db.execute("DELETE FROM patches WHERE block > ?", [first_new.header.number])?;
            self.set(HANDOVERS, lineage.handovers().collect::<Vec<_>>())
        })
    }

    /// The latest block in which a sync has seen a receipt ahead of its snapshot.
    pub(crate) fn ahead_block(&self) -> Result<BlockNumber> {
        Ok(get(&self.db, AHEAD)?.unwrap_or_default())
    }

    pub(crate) fn set_ahead_block(&self, block: BlockNumber) -> Result<()> {
        self.set(AHEAD, block)
    }

    /// How much of the network the user has asked `sync` to fetch.
    pub fn scope(&self) -> Result<Scope> {
        Ok(get(&self.db, SCOPE)?.unwrap_or(Scope::Whole))
    }

    /// Remembers that.
    pub fn set_scope(&self, scope: &Scope) -> Result<()> {
        self.set(SCOPE, scope)
    }

    /// What the user is willing to risk.
    pub fn policy(&self) -> Result<Policy> {
        Ok(get::<StoredPolicy>(&self.db, POLICY)?.map_or_else(Policy::default, |stored| Policy {
            min_confidence: f64::from_bits(stored.min_confidence),
            max_per_payer: stored.max_per_payer,
            max_total: stored.max_total,
            max_snapshot_age_ms: stored.max_snapshot_age_ms,
        }))
    }

    /// Saves that.
    pub fn set_policy(&self, policy: &Policy) -> Result<()> {
        let &Policy { min_confidence, max_per_payer, max_total, max_snapshot_age_ms } = policy;
        let min_confidence = min_confidence.to_bits();
        self.set(POLICY, StoredPolicy { min_confidence, max_per_payer, max_total, max_snapshot_age_ms })
    }

    /// The user's limits on what is not guaranteed.
    pub fn risk_limits(&self) -> Result<RiskLimits> {
        Ok(get(&self.db, RISK_LIMITS)?.unwrap_or_default())
    }

    /// Saves those.
    pub fn set_risk_limits(&self, limits: &RiskLimits) -> Result<()> {
        self.set(RISK_LIMITS, limits)
    }

    /// Every identity that this wallet has tried to commit to. At most one of them is on the chain.
    pub fn identities(&self) -> Result<Vec<Identity>> {
        Ok(get(&self.db, IDENTITY)?.unwrap_or_default())
    }

    /// Keeps the opening of a commitment. This comes before sending it, since a lost salt cannot be found again.
    pub fn add_identity(&self, identity: &Identity) -> Result<()> {
        self.atomically(|| self.set(IDENTITY, [self.identities()?, vec![identity.clone()]].concat()))
    }

    /// The last valid block and the id of each sale that somebody else has settled, and that is still to be
    /// acknowledged.
    pub(crate) fn unwitnessed(&self) -> Result<Vec<(BlockNumber, VoucherId)>> {
        Ok(get(&self.db, UNWITNESSED)?.unwrap_or_default())
    }

    pub(crate) fn set_unwitnessed(&self, sales: &[(BlockNumber, VoucherId)]) -> Result<()> {
        self.set(UNWITNESSED, sales)
    }

    /// The latest believable reading of the clock. A sync does not reset it, since a node can be behind too.
    pub fn last_seen_ms(&self) -> Result<u64> {
        Ok(get(&self.db, LAST_SEEN)?.unwrap_or_default())
    }

    /// Records one. If that turns the wallet's time back, it guarantees nothing until it has synced.
    pub fn set_last_seen_ms(&self, ms: u64) -> Result<()> {
        self.atomically(|| {
            if ms < self.last_seen_ms()? {
                self.note_forgetting()?;
            }
            self.set(LAST_SEEN, ms)
        })
    }
}
