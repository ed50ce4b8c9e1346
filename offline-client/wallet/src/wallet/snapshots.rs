//! What the wallet knows of the chain. It only ever moves forward.

use super::{optional_scale, scale, Changed, Nodes, Note, Scale, Snapshot, Wallet};
use crate::{
    proof::{Flaw, Lineage, Proof, Proved, Scope},
    Error, Result,
};
use overdraft_primitives::{AccountId, BlockNumber, Hash, Rules};
use overdraft_risk::{
    backing::Backing,
    facts::Facts,
    network::{Account, Network},
    totals::Totals,
};
use rusqlite::OptionalExtension;
use std::collections::{BTreeMap, BTreeSet};

/// What a wallet knows of the chain.
#[derive(Clone, Copy)]
pub struct SnapshotStore<'a> {
    pub(super) wallet: &'a Wallet,
}

impl SnapshotStore<'_> {
    /// The height and hash of the snapshot's block.
    pub fn block(&self) -> Result<Option<(BlockNumber, Hash)>> {
        let read = |row: &rusqlite::Row<'_>| Ok((row.get("block")?, scale(row, "hash")?));
        Ok(self.wallet.db.query_row("SELECT block, hash FROM snapshot", [], read).optional()?)
    }

    /// The snapshot's network, without the accounts that are stored apart from it.
    pub(crate) fn stored_head(&self) -> Result<Network> {
        let network = self.wallet.db.query_row("SELECT network FROM snapshot", [], |row| scale(row, "network"));
        network.optional()?.ok_or(Error::NoSnapshot)
    }

    /// The snapshot's network, with no patch.
    pub(crate) fn stored_network(&self) -> Result<Network> {
        self.wallet.consistently(|| {
            let (mut network, sql) = (self.stored_head()?, "SELECT account, state FROM snapshot_accounts");
            network
                .accounts
                .extend(self.wallet.rows(sql, [], |row| Ok((scale(row, "account")?, scale(row, "state")?)))?);
            Ok(network)
        })
    }

    /// The snapshot's network, with no patch, and perhaps with no other account than the wallet's own.
    pub(crate) fn stored_own(&self) -> Result<Network> {
        let (mut network, me) = (self.stored_head()?, &self.wallet.account);
        network.accounts.extend(self.account_row(me)?.map(|own| (me.clone(), own)));
        Ok(network)
    }

    /// The snapshot's backing, with no patch.
    pub(crate) fn stored_backing(&self) -> Result<Backing> {
        let backing = self.wallet.db.query_row("SELECT backing FROM snapshot_backing", [], |row| scale(row, "backing"));
        Ok(backing.optional()?.unwrap_or_default())
    }

    /// The snapshot's totals, with no patch.
    pub(crate) fn stored_totals(&self) -> Result<Totals> {
        let totals =
            self.wallet.db.query_row("SELECT totals FROM snapshot_backing", [], |row| optional_scale(row, "totals"));
        Ok(totals.optional()?.flatten().unwrap_or_default())
    }

    /// The snapshot.
    pub fn latest(&self) -> Result<Snapshot> {
        self.wallet.consistently(|| self.latest_of(self.stored_network()?))
    }

    /// The snapshot's account `id`, if that has a row of its own.
    pub(crate) fn account_row(&self, id: &AccountId) -> Result<Option<Account>> {
        let mut select = self.wallet.db.prepare_cached("SELECT state FROM snapshot_accounts WHERE account = ?")?;
        Ok(select.query_row([Scale(id)], |row| scale(row, "state")).optional()?)
    }

    /// The accounts with a balance in payers' proofs, or in a snapshot that an earlier release stored whole.
    pub(crate) fn funded_without_row(&self) -> Result<BTreeSet<AccountId>> {
        let sql = "SELECT network FROM snapshot UNION ALL SELECT network FROM patches";
        let networks = self.wallet.rows(sql, [], |row| scale::<Network>(row, "network"))?;
        let accounts = networks.into_iter().flat_map(|network| network.accounts);
        Ok(accounts.filter(|(_, account)| account.free > 0).map(|(id, _)| id).collect())
    }

    /// The snapshot, with `network` for as much of the stored one as is needed.
    pub(super) fn latest_of(&self, network: Network) -> Result<Snapshot> {
        self.without_promises(network)?.with_promises(self.wallet)
    }

    /// The same for judging a sale, which finds what it needs of the promises in the [tabs](super::Tabs).
    pub(super) fn without_promises(&self, network: Network) -> Result<Snapshot> {
        let mut snapshot = Snapshot::new(self.wallet, network)?;
        let read = |row: &rusqlite::Row<'_>| {
            Ok((scale(row, "network")?, optional_scale(row, "backing")?, optional_scale(row, "totals")?))
        };
        for (patch, backing, totals) in self.wallet.rows("SELECT * FROM patches ORDER BY block", [], read)? {
            snapshot.patch(patch, backing, totals.unwrap_or_default(), &self.wallet.account);
        }
        Ok(snapshot)
    }

    /// The block of the last sync or courier's answer, or else of the first snapshot. A snapshot that came as a file may be newer.
    pub(crate) fn synced_block(&self) -> Result<BlockNumber> {
        let first = self.block()?.map_or(0, |(block, _)| block);
        let synced = self.wallet.ledger().stored_books()?.map_or(first, |books| books.block);
        Ok(synced.max(self.wallet.bag().delivered_block()?))
    }

    /// The payers whose proofs are laid over the snapshot.
    pub(crate) fn patched_accounts(&self) -> Result<Vec<AccountId>> {
        let scopes = self.wallet.rows("SELECT scope FROM patches", [], |row| scale::<Scope>(row, "scope"))?;
        Ok(scopes.iter().flat_map(Scope::roots).cloned().collect())
    }

    /// The chain's limits and fees, as [`Self::latest`] has them, without decoding its accounts.
    pub fn rules(&self) -> Result<Rules> {
        Ok(self.head()?.rules)
    }

    /// The network of [`Self::latest`] with none of its accounts. That is enough to tell heights and times.
    pub(crate) fn head(&self) -> Result<Network> {
        let newest = "SELECT block, network FROM snapshot UNION ALL SELECT block, network FROM patches \
            ORDER BY block DESC LIMIT 1";
        let head = self.wallet.db.query_row(newest, [], |row| scale(row, "network"));
        let (block, time_ms, rules) = head.optional()?.ok_or(Error::NoSnapshot)?;
        Ok(Network { block, time_ms, rules, whole: false, accounts: BTreeMap::new() })
    }

    /// The proof of the snapshot.
    pub fn proof(&self) -> Result<Proof> {
        self.cutting(|| {
            let proof = self.with_stored_proof(Proof::from_bytes)?.ok_or(Error::NoSnapshot)?;
            match proof.nodes.is_empty() {
                true => proof.cut(proof.scope.clone(), Nodes::of(self.wallet)),
                false => Ok(proof),
            }
        })
    }

    /// The part of that proof that this wallet shows as a payer.
    pub fn own_proof(&self) -> Result<Proof> {
        self.cutting(|| {
            let proof = self.with_stored_proof(Proof::from_bytes)?.ok_or(Error::NoSnapshot)?;
            let roots = vec![self.wallet.account.clone()];
            match proof.nodes.is_empty() {
                true => proof.cut(Scope::Around(roots), Nodes::scattered(self.wallet)),
                false => proof.narrow(roots),
            }
        })
    }

    /// Runs `cut`. If it finds a node missing or damaged, the next sync looks at them all and fetches that one again.
    fn cutting(&self, cut: impl FnOnce() -> Result<Proof>) -> Result<Proof> {
        self.wallet.consistently(cut).inspect_err(|error| {
            if matches!(error, Error::Proof(_)) {
                let _ = self.drop_baseline();
            }
        })
    }

    /// Shows `read` the stored proof. One that a sync has fetched has its nodes apart, and one from a file has them in it.
    fn with_stored_proof<T>(&self, read: impl FnOnce(&[u8]) -> Result<T>) -> Result<Option<T>> {
        let found = self
            .wallet
            .db
            .query_row("SELECT proof FROM snapshot_proof", [], |row| Ok(read(row.get_ref(0)?.as_blob()?)));
        found.optional()?.transpose()
    }

    /// Gives the next sync the nodes of a snapshot that was stored whole. Without them it only fetches more.
    pub(crate) fn unpack_proof(&self) -> Result<()> {
        match self.wallet.atomically(|| self.with_stored_proof(|bytes| Proof::unpack(bytes, &Nodes::of(self.wallet)))) {
            Err(error @ Error::Database(_)) => Err(error),
            _ => Ok(()),
        }
    }

    /// Fails if a finalized block `offered`, with the hash `hash`, would take the wallet back or onto another history.
    pub fn check_forward(&self, offered: BlockNumber, hash: Hash) -> Result<()> {
        match self.block()? {
            Some((known, _)) if offered < known => Err(Flaw::Older { offered, known }.into()),
            Some((known, known_hash)) if offered == known && hash != known_hash => {
                Err(Flaw::OtherHistory(known).into())
            }
            _ => Ok(()),
        }
    }

    /// Fails if the block `offered`, with its time, cannot be of the run of the chain that the wallet has seen. A test network that is started
    /// afresh has the same genesis and validators, so that a higher block need not be a later one.
    pub(crate) fn check_run(&self, offered: (BlockNumber, u64), run: Option<Hash>) -> Result<()> {
        let head = self
            .wallet
            .db
            .query_row("SELECT network FROM snapshot", [], |row| scale::<(BlockNumber, u64)>(row, "network"));
        let Some((block, time_ms)) = head.optional()? else { return Ok(()) };
        let is_other = self.stored_backing()?.run.zip(run).is_some_and(|(known, offered)| known != offered);
        if is_other || offered.0.cmp(&block) != offered.1.cmp(&time_ms) {
            return Err(Flaw::OtherRun.into());
        }
        Ok(())
    }

    /// Brings the stored accounts up to `accounts`, writing only those that have changed.
    fn store_accounts(&self, accounts: &BTreeMap<AccountId, Account>) -> Result<()> {
        let read = |row: &rusqlite::Row<'_>| Ok((row.get::<_, i64>(0)?, scale::<AccountId>(row, "account").ok()));
        for (row, id) in self.wallet.rows("SELECT rowid, account FROM snapshot_accounts", [], read)? {
            if id.is_none_or(|id| !accounts.contains_key(&id)) {
                self.wallet.db.prepare_cached("DELETE FROM snapshot_accounts WHERE rowid = ?")?.execute([row])?;
            }
        }
        accounts.iter().try_for_each(|(id, account)| self.store_account(id, Some(account)))?;
        Ok(self.wallet.db.execute_batch("DELETE FROM snapshot_summary")?)
    }

    fn store_account(&self, id: &AccountId, account: Option<&Account>) -> Result<()> {
        let write = "INSERT INTO snapshot_accounts VALUES (?, ?) \
            ON CONFLICT DO UPDATE SET state = excluded.state WHERE state != excluded.state";
        match account {
            Some(account) => self.wallet.db.prepare_cached(write)?.execute((Scale(id), Scale(account)))?,
            None => self.wallet.db.execute("DELETE FROM snapshot_accounts WHERE account = ?", [Scale(id)])?,
        };
        Ok(())
    }

    /// Replaces the snapshot with `facts`, which the caller has verified `proof` to show.
    pub(crate) fn store(&self, facts: Facts<'_>, proof: &Proof) -> Result<()> {
        self.store_with(facts, proof, || self.store_accounts(&facts.network.accounts))
    }

    /// Does as [`Self::store`] does, where no more than the `changed` accounts differ from the stored ones.
    pub(crate) fn store_changes(&self, facts: Facts<'_>, changed: &Changed, proof: &Proof) -> Result<()> {
        self.store_with(facts, proof, || {
            changed.iter().try_for_each(|(id, account)| self.store_account(id, account.as_ref()))
        })
    }

    fn store_with(&self, facts: Facts<'_>, proof: &Proof, store_accounts: impl FnOnce() -> Result<()>) -> Result<()> {
        let Facts { network, backing, totals, .. } = facts;
        self.wallet.atomically(|| {
            let hash = proof.finality.header.hash();
            self.check_forward(network.block, hash)?;
            self.check_run((network.block, network.time_ms), backing.run)?;
            self.wallet.ledger().books()?.into_iter().try_for_each(|books| self.wallet.ledger().set_books(books))?;
            let head = Network { rules: network.rules.clone(), accounts: BTreeMap::new(), ..*network };
            let snapshot = (network.block, Scale(hash), Scale(head));
            store_accounts().and_then(|()| self.drop_baseline())?;
            self.wallet.db.execute("INSERT OR REPLACE INTO snapshot VALUES (1, ?, ?, ?)", snapshot)?;
            self.wallet
                .db
                .execute("INSERT OR REPLACE INTO snapshot_backing VALUES (1, ?, ?)", (Scale(backing), Scale(totals)))?;
            self.wallet.db.execute("INSERT OR REPLACE INTO snapshot_proof VALUES (1, ?)", [proof.to_bytes()])?;
            // A higher patch that is no later is of another run, which an earlier version did not check for.
            let read =
                |row: &rusqlite::Row<'_>| Ok((row.get::<_, i64>(0)?, scale::<(BlockNumber, u64)>(row, "network")?));
            for (row, (block, time_ms)) in self.wallet.rows("SELECT rowid, network FROM patches", [], read)? {
                if block <= network.block || time_ms <= network.time_ms {
                    self.wallet.db.execute("DELETE FROM patches WHERE rowid = ?", [row])?;
                }
            }
            Ok(())
        })
    }

    /// Takes a snapshot that came as a file in the place of the wallet's own.
    fn replace(&self, network: &Network, mut backing: Backing, mut totals: Totals, proof: &Proof) -> Result<()> {
        // Such a file holds no receipts, so only a sync can tell which vouchers it has paid.
        for record in self.wallet.voucher_store().open()? {
            self.wallet.voucher_store().update(&record, Some(&Note::MayHaveSettled))?;
        }
        // An older client's file says nothing of covers, on which pending vouchers may count.
        if backing.tariff.is_none() {
            let shown = backing;
            (backing, totals) = self.latest().map(|known| (known.backing, known.totals)).unwrap_or_default();
            backing.overlay(shown);
        }
        self.store(Facts::new(network, &backing, &totals), proof)
    }

    /// What a proof that came as a file shows, and the wallet's lineage with the handovers that it adds.
    pub(crate) fn verify(&self, proof: &Proof) -> Result<(Proved, Lineage)> {
        let mut lineage = self.wallet.settings().lineage()?;
        let proved = proof.verify_all(&mut lineage)?;
        // A retired set can sign what it likes below its last block, so none of that may pass for news.
        let (offered, snapshot) = (proved.network.block, self.block()?.map_or(0, |(block, _)| block));
        match lineage.handovers().last().map(|last| last.header.number) {
            Some(known) if (snapshot..known).contains(&offered) => Err(Flaw::Older { offered, known }.into()),
            _ => Ok((proved, lineage)),
        }
    }

    /// Verifies a proof that came as a file, and learns from it. One of the whole network replaces the snapshot. One
    /// of a neighbourhood is laid over it and kept, so that a payer cannot take back what it has once shown. If that is
    /// older than the snapshot, it only fills in accounts of which the wallet knows nothing.
    pub fn load_proof(&self, proof: &Proof) -> Result<Network> {
        let (Proved { network, backing, totals, .. }, lineage) = self.verify(proof)?;
        self.wallet.atomically(|| {
            self.wallet.settings().learn_handovers(&lineage)?;
            if proof.scope == Scope::Whole || self.block()?.is_none() {
                return self.replace(&network, backing, totals, proof);
            }
            self.check_run((network.block, network.time_ms), backing.run)?;
            match self.check_forward(network.block, proof.finality.header.hash()) {
                Err(Error::Proof(Flaw::Older { .. })) if self.fills_a_gap(&proof.scope, &backing)? => {}
                checked => checked?,
            }
            // Of two proofs of one block, the one that shows the backing stays.
            self.wallet.db.execute(
                "INSERT INTO patches VALUES (?, ?, ?, ?, ?) \
                ON CONFLICT DO UPDATE SET backing = excluded.backing, totals = excluded.totals WHERE ?",
                (
                    network.block,
                    Scale(&proof.scope),
                    Scale(&network),
                    Scale(&backing),
                    Scale(&totals),
                    backing.tariff.is_some(),
                ),
            )?;
            Ok(())
        })?;
        Ok(network)
    }

    /// Whether an older proof is around an account that the snapshot lacks. Its time cannot show that it is of this run
    /// of the chain, so it must say so itself if the chain does.
    fn fills_a_gap(&self, scope: &Scope, backing: &Backing) -> Result<bool> {
        let network = self.stored_network()?;
        Ok(scope.roots().iter().any(|id| !network.covers(id)) && backing.run == self.stored_backing()?.run)
    }
}
