//! The wallet's single values.

use super::{Limits, Wallet};
use crate::{
    keyring::SmallPayments,
    proof::{Lineage, Scope},
    text::{money, value::Money, InputError},
    Result,
};
use codec::{Decode, Encode};
use overdraft_primitives::{Balance, BlockNumber, Identity, VoucherId};
use overdraft_risk::policy::{RiskLimits, DEFAULT_MIN_CONFIDENCE};
use overdraft_snapshot::currency::Currency;
use rusqlite::{Connection, OptionalExtension};

pub(super) const ACCOUNT: &str = "account";
pub(super) const PIN: &str = "pin";
pub(super) const BOOKS: &str = "books";
const RISK_LIMITS: &str = "risk_limits";
const RISK_SHARE: &str = "risk_share";
const TOLD_OF_NO_BOUND: &str = "told_of_no_bound";
pub(super) const KEY: &str = "key";
const URL: &str = "url";
const SCOPE: &str = "scope";
const POLICY: &str = "policy";
const IDENTITY: &str = "identity";
const UNWITNESSED: &str = "unwitnessed";
const SPARE_URLS: &str = "spare_urls";
const AHEAD: &str = "ahead";
const HANDOVERS: &str = "handovers";
const RISK_STRANGERS: &str = "risk_strangers";
const OFFLINE_FOR: &str = "offline_for";
const CURRENCY: &str = "currency";
const SMALL_PAYMENTS: &str = "small_payments";
/// The settings that have a spare: the wallet is of no use without them, or would take more risk than its user chose.
pub(super) const SPARED: [&str; 9] =
    [ACCOUNT, PIN, KEY, URL, POLICY, RISK_LIMITS, RISK_SHARE, RISK_STRANGERS, OFFLINE_FOR];

/// A policy as it is stored, with the confidence as the bits of its float.
#[derive(Clone, Copy, Encode, Decode)]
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

pub(super) fn set_bytes(db: &Connection, name: &str, value: &[u8]) -> Result<()> {
    db.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", (name, value))?;
    Ok(())
}

pub(super) fn remove(db: &Connection, name: &str) -> Result<()> {
    db.execute("DELETE FROM settings WHERE name = ?", [name])?;
    Ok(())
}

/// A wallet's nodes, its limits and its other single values.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub(super) wallet: &'a Wallet,
}

impl Settings<'_> {
    pub(super) fn set(&self, name: &str, value: impl Encode) -> Result<()> {
        let (wallet, value) = (self.wallet, value.encode());
        if !SPARED.contains(&name) {
            return set_bytes(&wallet.db, name, &value);
        }
        // A repair must not find an old value, and nobody must find the key under an old password.
        wallet
            .without_trace(|| set_bytes(&wallet.db, name, &value).and_then(|()| wallet.keep_spare_setting(name, value)))
    }

    /// The node that the wallet last synced with.
    pub fn url(&self) -> Result<Option<String>> {
        get(&self.wallet.db, URL)
    }

    /// Remembers a node, and no other.
    pub fn set_url(&self, url: &str) -> Result<()> {
        self.set_urls(&[url.into()])
    }

    /// The node that the wallet tries first, and those to try after it.
    pub fn urls(&self) -> Result<Vec<String>> {
        Ok(self
            .url()?
            .into_iter()
            .chain(get::<Vec<String>>(&self.wallet.db, SPARE_URLS)?.unwrap_or_default())
            .collect())
    }

    /// Remembers nodes, in the order in which they are tried.
    pub fn set_urls(&self, urls: &[String]) -> Result<()> {
        let (first, spare) = urls.split_first().ok_or(InputError::NoNodeGiven)?;
        self.wallet.atomically(|| self.set(URL, first).and_then(|()| self.set(SPARE_URLS, spare)))
    }

    /// The pinned chain, with the changes of its validators that the wallet has verified.
    pub fn lineage(&self) -> Result<Lineage> {
        Lineage::stored(self.wallet.pin.clone(), get(&self.wallet.db, HANDOVERS)?.unwrap_or_default())
    }

    /// Remembers the handovers of `lineage`, unless the wallet has come to know more meanwhile.
    pub(crate) fn learn_handovers(&self, lineage: &Lineage) -> Result<()> {
        self.wallet.atomically(|| {
            let Some(first_new) = lineage.handovers().nth(self.lineage()?.handovers().len()) else { return Ok(()) };
            // Whatever the wallet has taken from past that block was signed by validators who had retired.
            self.wallet.db.execute("DELETE FROM patches WHERE block > ?", [first_new.header.number])?;
            self.replace_handovers(lineage)
        })
    }

    pub(super) fn replace_handovers(&self, lineage: &Lineage) -> Result<()> {
        self.set(HANDOVERS, lineage.handovers().collect::<Vec<_>>())
    }

    /// What the market calls its money, as the last sync has proved it.
    pub fn currency(&self) -> Result<Option<Currency>> {
        Ok(get::<Vec<u8>>(&self.wallet.db, CURRENCY)?.and_then(|stored| Currency::from_stored(&stored)))
    }

    /// Takes the name that the chain has `stored`, and writes amounts in it from now on.
    pub(crate) fn learn_currency(&self, stored: Option<&[u8]>) -> Result<()> {
        let currency = stored.and_then(Currency::from_stored);
        money::put_in_force(currency.clone());
        match currency {
            _ if currency == self.currency()? => Ok(()),
            Some(currency) => self.set(CURRENCY, currency.to_stored()),
            None => remove(&self.wallet.db, CURRENCY),
        }
    }

    /// The latest block in which a sync has seen a receipt ahead of its snapshot.
    pub(crate) fn ahead_block(&self) -> Result<BlockNumber> {
        Ok(get(&self.wallet.db, AHEAD)?.unwrap_or_default())
    }

    pub(crate) fn set_ahead_block(&self, block: BlockNumber) -> Result<()> {
        self.set(AHEAD, block)
    }

    /// How much of the network the user has asked `sync` to fetch.
    pub fn scope(&self) -> Result<Scope> {
        Ok(get(&self.wallet.db, SCOPE)?.unwrap_or(Scope::Whole))
    }

    /// Remembers how much of the network to fetch.
    pub fn set_scope(&self, scope: &Scope) -> Result<()> {
        self.wallet.snapshot_store().drop_baseline()?;
        self.set(SCOPE, scope)
    }

    /// What the user is willing to risk.
    pub fn limits(&self) -> Result<Limits> {
        let policy = get::<StoredPolicy>(&self.wallet.db, POLICY)?;
        let risk = get::<RiskLimits>(&self.wallet.db, RISK_LIMITS)?.unwrap_or_default();
        let share = get::<Option<u32>>(&self.wallet.db, RISK_SHARE)?.flatten();
        Ok(Limits {
            max_risk_share: share.map(|millionths| f64::from(millionths) / 1e6),
            max_risk_strangers: get::<Option<Balance>>(&self.wallet.db, RISK_STRANGERS)?.flatten().map(Money),
            offline_for_ms: get::<Option<u64>>(&self.wallet.db, OFFLINE_FOR)?.flatten(),
            guaranteed_only: risk.guaranteed_only,
            max_risk_per_payer: risk.max_per_payer.map(Money),
            max_risk_total: risk.max_total.map(Money),
            min_confidence: policy.map_or(DEFAULT_MIN_CONFIDENCE, |policy| f64::from_bits(policy.min_confidence)),
            max_per_payer: policy.and_then(|policy| policy.max_per_payer).map(Money),
            max_total: policy.and_then(|policy| policy.max_total).map(Money),
            max_snapshot_age_ms: policy.and_then(|policy| policy.max_snapshot_age_ms),
        })
    }

    /// Saves what the user is willing to risk.
    pub fn set_limits(&self, limits: &Limits) -> Result<()> {
        if !limits.max_risk_share.iter().chain([&limits.min_confidence]).all(|part| (0.0..=1.0).contains(part)) {
            return Err(InputError::NotAChance.into());
        }
        self.write_limits(limits)
    }

    pub(crate) fn write_limits(&self, limits: &Limits) -> Result<()> {
        let policy = limits.policy();
        let stored = StoredPolicy {
            min_confidence: policy.min_confidence.to_bits(),
            max_per_payer: policy.max_per_payer,
            max_total: policy.max_total,
            max_snapshot_age_ms: policy.max_snapshot_age_ms,
        };
        self.wallet.atomically(|| {
            self.set(POLICY, stored)?;
            self.set(RISK_LIMITS, limits.risk_limits())?;
            self.set(RISK_STRANGERS, limits.max_risk_strangers.map(|limit| limit.0))?;
            self.set(OFFLINE_FOR, limits.offline_for_ms)?;
            self.set(RISK_SHARE, limits.share_in_millionths())
        })
    }

    /// Whether the user has never said what it accepts, and has made no sale yet.
    pub fn must_choose_trust(&self) -> Result<bool> {
        let has_sold = self.wallet.db.prepare("SELECT 1 FROM vouchers WHERE incoming AND is_sale")?.exists([])?;
        Ok(!has_sold && get::<StoredPolicy>(&self.wallet.db, POLICY)?.is_none())
    }

    /// What the user pays with no password, if anything.
    pub fn small_payments(&self) -> Result<Option<SmallPayments>> {
        let stored = get::<Option<(Balance, u64)>>(&self.wallet.db, SMALL_PAYMENTS)?.flatten();
        Ok(stored.map(|(daily, span_ms)| SmallPayments { daily: Money(daily), span_ms }))
    }

    pub(crate) fn set_small_payments(&self, small: Option<SmallPayments>) -> Result<()> {
        self.set(SMALL_PAYMENTS, small.map(|small| (small.daily.0, small.span_ms)))
    }

    /// Whether the user has no bound on what it risks, and has never been told so. This counts as telling it.
    pub(crate) fn must_tell_of_no_bound(&self) -> Result<bool> {
        if self.limits()?.has_a_bound() || get::<()>(&self.wallet.db, TOLD_OF_NO_BOUND)?.is_some() {
            return Ok(false);
        }
        self.set(TOLD_OF_NO_BOUND, ()).map(|()| true)
    }

    /// Every identity that this wallet has tried to commit to. At most one of them is on the chain.
    pub fn identities(&self) -> Result<Vec<Identity>> {
        Ok(get(&self.wallet.db, IDENTITY)?.unwrap_or_default())
    }

    /// Keeps the opening of a commitment. This comes before sending it, since a lost salt cannot be found again.
    pub fn add_identity(&self, identity: &Identity) -> Result<()> {
        self.wallet.atomically(|| self.set(IDENTITY, [self.identities()?, vec![identity.clone()]].concat()))
    }

    /// The last valid block and the id of each sale that somebody else has settled, and that is still to be
    /// acknowledged.
    pub(crate) fn unwitnessed(&self) -> Result<Vec<(BlockNumber, VoucherId)>> {
        Ok(get(&self.wallet.db, UNWITNESSED)?.unwrap_or_default())
    }

    pub(crate) fn set_unwitnessed(&self, sales: &[(BlockNumber, VoucherId)]) -> Result<()> {
        self.set(UNWITNESSED, sales)
    }
}
