//! Finding damage in a wallet's file, and rebuilding the wallet from what can still be read.

use super::{
    folder::{connect, free_name},
    make_tables, FolderError, Wallet, FILE_NAME,
};
use crate::{files, Error, Result};
use overdraft_primitives::Message;
use rusqlite::{params_from_iter, types::Value, Transaction, TransactionBehavior};
use std::path::{Path, PathBuf};

/// The tables that nothing else can bring back.
const RECORDS: [&str; 9] =
    ["settings", "vouchers", "requests", "agreements", "invitations", "actions", "transfers", "contacts", "trusted"];
/// The tables that the next sync fills again.
const SNAPSHOT: [&str; 5] = ["snapshot", "snapshot_accounts", "nodes", "snapshot_backing", "snapshot_proof"];

impl Wallet {
    /// Whether every record decodes, and every voucher is still the one that its payer signed.
    fn records_are_sound(&self) -> bool {
        let check = || -> Result<bool> {
            self.key()?;
            let _decoded = (
                self.agreement_store().all()?,
                self.invitation_store().all()?,
                self.invitation_store().with_totals()?,
                self.action_store().all()?,
                self.ledger().transfers()?,
                self.contacts().names()?,
            );
            let _decoded = (
                self.contacts().trusted()?,
                self.settings().limits()?,
                self.settings().identities()?,
                self.request_store().open(0)?,
            );
            let _decoded =
                (self.settings().lineage()?, self.promise_store().unpaid()?, self.continuity().may_have_forgotten()?);
            Ok(self.voucher_store().all()?.iter().all(|record| {
                let (voucher, signature) = (&record.signed.voucher, &record.signed.signature);
                let payload = voucher.payload(self.pin.genesis);
                payload.id() == record.id && (record.owed() == 0 || payload.verify(signature, &voucher.payer).is_some())
            }))
        };
        check().unwrap_or(false)
    }

    /// Whether the snapshot is what its proof shows. SQLite has no checksum for the contents of a value.
    fn snapshot_is_sound(&self) -> bool {
        match (self.snapshot_store().stored_network(), self.snapshot_store().proof()) {
            (Ok(network), Ok(proof)) => {
                self.snapshot_store().latest().is_ok()
                    && proof.verify(&self.pin).is_ok_and(|proved| proved.block == network.block)
            }
            (Err(Error::NoSnapshot), Err(Error::NoSnapshot)) => true,
            _ => false,
        }
    }

    /// Whether nothing in the file is damaged.
    pub(super) fn is_sound(&self) -> bool {
        let pages = self.db.pragma_query_value(None, "integrity_check", |row| row.get::<_, String>(0));
        pages.is_ok_and(|verdict| verdict == "ok") && self.records_are_sound() && self.snapshot_is_sound()
    }

    fn copy_table(&self, table: &str, into: &Self) -> Result<()> {
        let mut select = self.db.prepare(&format!("SELECT * FROM {table} NOT INDEXED"))?;
        let columns = select.column_count();
        let mut insert = into.db.prepare(&format!("INSERT INTO {table} VALUES ({})", vec!["?"; columns].join(",")))?;
        let mut rows = select.query([])?;
        while let Some(row) = rows.next()? {
            let values = (0..columns).map(|column| row.get(column)).collect::<rusqlite::Result<Vec<Value>>>()?;
            insert.execute(params_from_iter(values))?;
        }
        Ok(())
    }

    fn rebuild_in(&self, draft: &Path) -> Result<()> {
        let new = Self { db: connect(draft)?, home: None, account: self.account.clone(), pin: self.pin.clone() };
        let lost = |part| Error::from(FolderError::BeyondRepair { part });
        new.atomically(|| {
            make_tables(&new.db)?;
            RECORDS.iter().try_for_each(|table| self.copy_table(table, &new).map_err(|_| lost(table)))?;
            if !new.records_are_sound() {
                return Err(lost("own records"));
            }
            if SNAPSHOT.iter().any(|table| self.copy_table(table, &new).is_err()) || !new.snapshot_is_sound() {
                SNAPSHOT.iter().try_for_each(|table| new.db.execute_batch(&format!("DELETE FROM {table}")))?;
            }
            // Payers' proofs are not copied.
            new.continuity().note_forgetting()
        })
    }

    /// Rebuilds the wallet in `home` if it is damaged, without its snapshot if need be. It then guarantees nothing until
    /// it has synced. Returns where the damaged file is kept, or `None` if there was nothing to repair.
    pub fn repair(home: &Path) -> Result<Option<PathBuf>> {
        let (wallet, path) = (Self::open(home)?, home.join(FILE_NAME));
        let _online = wallet.lock_online(|| {})?;
        // No till may add a voucher between the copy and the swap. SQLite would refuse to commit this on a damaged file.
        let _no_writers = Transaction::new_unchecked(&wallet.db, TransactionBehavior::Immediate)?;
        if wallet.is_sound() {
            return Ok(None);
        }
        let (draft, kept) = (files::draft(&path)?, free_name(&path, "damaged"));
        wallet.rebuild_in(draft.path())?;
        std::fs::hard_link(&path, &kept)
            .or_else(|_| std::fs::copy(&path, &kept).map(drop))
            .map_err(Error::file(&kept))?;
        files::publish_over(draft, &path)?;
        Ok(Some(kept))
    }
}
