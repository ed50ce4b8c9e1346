//! What the wallet knows of the chain. It only ever moves forward.

use super::{scale, Scale, Wallet};
use crate::{
    clock::Clock,
    proof::{Flaw, Proof, Scope},
    Error, Result,
};
use overdraft_primitives::{BlockNumber, Hash, Rules};
use overdraft_risk::network::Network;
use rusqlite::OptionalExtension;

/// The last snapshot, with the newer neighbourhoods that payers have proved laid over it.
#[derive(Clone, Debug)]
pub struct Snapshot {
    /// All that is known. Its block and time are those of its newest part.
    pub network: Network,
    /// The block of the snapshot itself.
    pub block: BlockNumber,
    /// That block's time, from which the snapshot's age is counted.
    pub time_ms: u64,
    last_seen_ms: u64,
}

impl Snapshot {
    /// Checks a reading of the device's clock against what the wallet knows.
    pub fn clock(&self, reading_ms: u64) -> Clock {
        Clock::check(reading_ms, self.network.time_ms, self.last_seen_ms)
    }

    /// How old the snapshot is, if the clock can be believed.
    pub fn age_ms(&self, clock: Clock) -> Option<u64> {
        Some(clock.believed_ms()?.saturating_sub(self.time_ms))
    }
}

impl Wallet {
    /// The height and hash of the snapshot's block.
    pub fn snapshot_block(&self) -> Result<Option<(BlockNumber, Hash)>> {
        let read = |row: &rusqlite::Row<'_>| Ok((row.get("block")?, scale(row, "hash")?));
        Ok(self.db.query_row("SELECT block, hash FROM snapshot", [], read).optional()?)
    }

    /// The snapshot.
    pub fn snapshot(&self) -> Result<Snapshot> {
        self.consistently(|| {
            let read = |row: &rusqlite::Row<'_>| scale::<Network>(row, "network");
            let mut network =
                self.db.query_row("SELECT network FROM snapshot", [], read).optional()?.ok_or(Error::NoSnapshot)?;
            let (block, time_ms) = (network.block, network.time_ms);
            for patch in self.rows("SELECT network FROM patches ORDER BY block", [], read)? {
                // The wallet's own balance stays at the block at which its vouchers were last looked up.
                network.accounts.extend(patch.accounts.into_iter().filter(|(id, _)| *id != self.account));
                (network.block, network.time_ms, network.rules) = (patch.block, patch.time_ms, patch.rules);
            }
            Ok(Snapshot { network, block, time_ms, last_seen_ms: self.last_seen_ms()? })
        })
    }

    /// The chain's limits and fees, as [`Self::snapshot`] has them, without decoding its accounts.
    pub fn rules(&self) -> Result<Rules> {
        let newest = "SELECT block, network FROM snapshot UNION ALL SELECT block, network FROM patches \
            ORDER BY block DESC LIMIT 1";
        let head = self.db.query_row(newest, [], |row| scale::<(BlockNumber, u64, Rules)>(row, "network"));
        head.optional()?.map(|(_block, _time_ms, rules)| rules).ok_or(Error::NoSnapshot)
    }

    /// The proof of the snapshot.
    pub fn proof(&self) -> Result<Proof> {
        let bytes = self.db.query_row("SELECT proof FROM snapshot_proof", [], |row| row.get::<_, Vec<u8>>(0));
        Proof::from_bytes(&bytes.optional()?.ok_or(Error::NoSnapshot)?)
    }

    /// Fails if a finalized block `offered`, with the hash `hash`, would take the wallet back or onto another history.
    pub fn check_forward(&self, offered: BlockNumber, hash: Hash) -> Result<()> {
        match self.snapshot_block()? {
            Some((known, _)) if offered < known => Err(Flaw::Older { offered, known }.into()),
            Some((known, known_hash)) if offered == known && hash != known_hash => {
                Err(Flaw::OtherHistory(known).into())
            }
            _ => Ok(()),
        }
    }

    /// Replaces the snapshot with `network`, which the caller has verified `proof` to show.
    pub(crate) fn store_snapshot(&self, network: &Network, proof: &Proof) -> Result<()> {
        self.atomically(|| {
            let hash = proof.finality.header.hash();
            self.check_forward(network.block, hash)?;
            let snapshot = (network.block, Scale(hash), Scale(network));
            self.db.execute("INSERT OR REPLACE INTO snapshot VALUES (1, ?, ?, ?)", snapshot)?;
            self.db.execute("INSERT OR REPLACE INTO snapshot_proof VALUES (1, ?)", [proof.to_bytes()])?;
            self.db.execute("DELETE FROM patches WHERE block <= ?", [network.block])?;
            Ok(())
        })
    }

    /// Verifies a proof that came as a file, and learns from it. One of the whole network replaces the snapshot. One
    /// of a neighbourhood is laid over it and kept, so that a payer cannot take back what it has once shown.
    pub fn load_proof(&self, proof: &Proof) -> Result<Network> {
        let network = proof.verify(&self.pin)?;
        self.atomically(|| {
            if proof.scope == Scope::Whole || self.snapshot_block()?.is_none() {
                // Such a file holds no receipts, so only a sync can tell which vouchers it has paid.
                for mut record in self.open_vouchers()? {
                    record.note =
                        Some("it may have settled before the snapshot that was loaded, and be in the balance".into());
                    self.update_voucher(&record)?;
                }
                return self.store_snapshot(&network, proof);
            }
            self.check_forward(network.block, proof.finality.header.hash())?;
            let patch = (network.block, Scale(&proof.scope), Scale(&network));
            self.db.execute("INSERT OR REPLACE INTO patches VALUES (?, ?, ?)", patch)?;
            Ok(())
        })?;
        Ok(network)
    }
}
