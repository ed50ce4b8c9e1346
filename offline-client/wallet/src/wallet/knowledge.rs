//! All that a sale is judged on: the last snapshot, payers' proofs, and the wallet's promises.

use super::{Promised, Tabs, VoucherRecord, Wallet};
use crate::{clock::Clock, Result};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Voucher};
use overdraft_risk::{assess::Memory, backing::Backing, facts::Facts, network::Network, totals::Totals};
use std::collections::BTreeMap;

/// The last snapshot, with the neighbourhoods that payers have proved laid over it.
#[derive(Clone, Debug)]
pub struct Snapshot {
    /// All that is known. Its block and time are those of its newest part.
    pub network: Network,
    /// The reserves, covers and memberships behind it.
    pub backing: Backing,
    /// The memberships with a total, and savings.
    pub totals: Totals,
    /// The block of the snapshot itself.
    pub block: BlockNumber,
    /// That block's time, from which the snapshot's age is counted.
    pub time_ms: u64,
    last_seen_ms: u64,
    /// The time of each account that is known only from a proof older than the snapshot.
    older: BTreeMap<AccountId, u64>,
    /// The block of each account that is known from a newer one.
    newer: BTreeMap<AccountId, BlockNumber>,
    /// The wallet's promises, by the challenges of their sales.
    promises: BTreeMap<[u8; 16], Promised>,
    may_have_forgotten: bool,
}

impl Snapshot {
    /// The snapshot of `wallet` before any proof is laid over it, with as much of its `network` as is needed.
    /// It has no promises yet.
    pub(super) fn new(wallet: &Wallet, network: Network) -> Result<Self> {
        Ok(Self {
            block: network.block,
            time_ms: network.time_ms,
            network,
            backing: Backing {
                synced: Some(wallet.snapshot_store().synced_block()?),
                ..wallet.snapshot_store().stored_backing()?
            },
            totals: wallet.snapshot_store().stored_totals()?,
            last_seen_ms: wallet.continuity().last_seen_ms()?,
            older: BTreeMap::new(),
            newer: BTreeMap::new(),
            promises: BTreeMap::new(),
            may_have_forgotten: wallet.continuity().may_have_forgotten()?,
        })
    }

    pub(super) fn with_promises(self, wallet: &Wallet) -> Result<Self> {
        let promises = wallet.promise_store().unpaid()?.into_iter().map(|own| (own.challenge, own)).collect();
        Ok(Self { promises, ..self })
    }

    /// Its three parts together.
    pub fn facts(&self) -> Facts<'_> {
        Facts::new(&self.network, &self.backing, &self.totals)
    }

    /// Whether the wallet guarantees nothing until its next sync.
    pub fn may_have_forgotten(&self) -> bool {
        self.may_have_forgotten
    }

    /// The promises that have not been paid, lapsed ones among them.
    pub fn promises(&self) -> impl Iterator<Item = &Promised> {
        self.promises.values()
    }

    /// Those of them whose locks were still there at the last sync.
    pub(crate) fn open_promises(&self) -> impl Iterator<Item = &Promised> {
        self.promises().filter(|own| Some(own.promise.last_block) > self.backing.synced)
    }

    /// The promise of `voucher`, if it has one that has not been paid.
    pub fn promise_of(&self, voucher: &Voucher) -> Option<&Promised> {
        let is_its =
            |own: &&Promised| own.promise.payer == voucher.payer && own.promise.last_block <= voucher.valid_until;
        self.promises.get(&voucher.challenge).filter(is_its)
    }

    /// What `record` has not paid and is no longer guaranteed to, by `clock`.
    pub fn at_risk(&self, record: &VoucherRecord, clock: Clock) -> Balance {
        let promised =
            self.promise_of(&record.signed.voucher).filter(|own| own.id == record.id && record.receipt.is_none());
        record.owed().saturating_sub(promised.map_or(0, |own| own.standing(self.network.height_at(clock.now_ms))))
    }

    /// What the floor must know beside the facts.
    pub(crate) fn memory(&self, tabs: &Tabs) -> Memory {
        let mut memory = Memory::default();
        memory.promises = tabs.promises(self.backing.synced);
        memory.read_at = Some(self.block);
        memory.proved_at = self.newer.clone();
        memory.may_have_forgotten = self.may_have_forgotten;
        memory
    }

    /// Checks a reading of the device's clock against what the wallet knows.
    pub fn clock(&self, reading_ms: u64) -> Clock {
        Clock::check(reading_ms, self.network.time_ms, self.last_seen_ms)
    }

    /// How old the snapshot is, if the clock can be believed.
    pub fn age_ms(&self, clock: Clock) -> Option<u64> {
        Some(clock.believed_ms()?.saturating_sub(self.time_ms))
    }

    /// How old the knowledge of `account` is at most.
    pub fn age_of(&self, account: &AccountId, clock: Clock) -> Option<u64> {
        Some(clock.believed_ms()?.saturating_sub(self.older.get(account).copied().unwrap_or(self.time_ms)))
    }

    /// Lays a neighbourhood over this. The wallet's own account, `own`, stays at the block at which its vouchers were
    /// last looked up.
    pub(super) fn patch(&mut self, mut patch: Network, backing: Option<Backing>, totals: Totals, own: &AccountId) {
        patch.accounts.remove(own);
        if patch.block < self.block {
            // Patches come oldest first, so a later one may replace what an earlier one filled in.
            patch.accounts.retain(|id, _| !self.network.covers(id) || self.older.contains_key(id));
            self.older.extend(patch.accounts.keys().map(|id| (id.clone(), patch.time_ms)));
            self.backing.outdated.extend(patch.accounts.keys().cloned());
            self.network.accounts.extend(patch.accounts);
            return;
        }
        let unproved = || Backing { unproved: patch.accounts.keys().cloned().collect(), ..Backing::default() };
        let mut backing = backing.unwrap_or_else(unproved);
        backing.payers.remove(own);
        self.totals.overlay(totals, &backing);
        self.backing.overlay(backing);
        self.older.retain(|id, _| !patch.accounts.contains_key(id));
        self.backing.outdated.retain(|id| !patch.accounts.contains_key(id));
        self.newer.extend(patch.accounts.keys().map(|id| (id.clone(), patch.block)));
        self.network.accounts.extend(patch.accounts);
        (self.network.block, self.network.time_ms, self.network.rules) = (patch.block, patch.time_ms, patch.rules);
    }
}
