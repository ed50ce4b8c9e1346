//! Finding damage in a wallet's file, and putting a [salvaged](Wallet::salvage) one in its place.

use super::{
    folder::{connect, free_name, lock_online},
    FolderError, VoucherRecord, Wallet, FILE_NAME,
};
use crate::{cause::is_damage, files, Error, Result};
use overdraft_primitives::Message;
use rusqlite::{Connection, Transaction, TransactionBehavior};
use std::path::{Path, PathBuf};

/// What a repair has done.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repaired {
    /// Where the damaged file is kept.
    pub kept: PathBuf,
    /// The kinds of record of which some could not be read.
    pub lost: Vec<&'static str>,
}

impl Wallet {
    /// Whether `record` is still the voucher that its payer signed.
    pub(super) fn is_as_signed(&self, record: &VoucherRecord) -> bool {
        let (voucher, signature) = (&record.signed.voucher, &record.signed.signature);
        let payload = voucher.payload(self.pin.genesis);
        payload.id() == record.id && (record.owed() == 0 || payload.verify(signature, &voucher.payer).is_some())
    }

    pub(super) fn settings_are_sound(&self) -> bool {
        let settings = self.settings();
        let checks = [
            self.key().map(drop),
            settings.limits().map(drop),
            settings.identities().map(drop),
            settings.lineage().map(drop),
            settings.urls().map(drop),
            settings.scope().map(drop),
            self.ledger().stored_books().map(drop),
            self.continuity().may_have_forgotten().map(drop),
        ];
        checks.iter().all(Result::is_ok)
    }

    /// Whether every record decodes, and every voucher is as it was signed.
    fn records_are_sound(&self) -> bool {
        let checks = [
            self.agreement_store().all().map(drop),
            self.invitation_store().all().map(drop),
            self.invitation_store().with_totals().map(drop),
            self.action_store().all().map(drop),
            self.ledger().transfers().map(drop),
            self.contacts().names().map(drop),
            self.contacts().trusted().map(drop),
            self.request_store().open(0).map(drop),
            self.promise_store().unpaid().map(drop),
        ];
        let are_as_signed = |records: Vec<VoucherRecord>| records.iter().all(|record| self.is_as_signed(record));
        checks.iter().all(Result::is_ok) && self.voucher_store().all().is_ok_and(are_as_signed)
    }

    /// Whether the snapshot is what its proof shows. SQLite has no checksum for the contents of a value.
    pub(super) fn snapshot_is_sound(&self) -> bool {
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
        pages.is_ok_and(|verdict| verdict == "ok")
            && self.settings_are_sound()
            && self.records_are_sound()
            && self.snapshot_is_sound()
    }

    /// Rebuilds the wallet in `home` if it is damaged, from all that can still be read. It then guarantees nothing
    /// until it has synced. Returns `None` if there was nothing to repair.
    pub fn mend(home: &Path) -> Result<Option<Repaired>> {
        Self::rebuild(home, |_| Ok(()))
    }

    /// [Mends](Self::mend) the wallet in `home`, unless a record would be lost. Returns where the damaged file is kept.
    pub fn repair(home: &Path) -> Result<Option<PathBuf>> {
        let refuse =
            |lost: &[&'static str]| lost.first().map_or(Ok(()), |part| Err(FolderError::BeyondRepair { part }));
        Ok(Self::rebuild(home, |lost| Ok(refuse(lost)?))?.map(|repaired| repaired.kept))
    }

    fn rebuild(home: &Path, allow: impl Fn(&[&'static str]) -> Result<()>) -> Result<Option<Repaired>> {
        let wallet = match Self::open(home) {
            Err(error) if is_damage(&error) || error.cause_as::<FolderError>().is_some() => None,
            opened => Some(opened?),
        };
        let (path, _online) = (home.join(FILE_NAME), lock_online(home, || {})?);
        // Closing a file gives up the process's locks on it, so this comes before SQLite takes its own.
        let file = std::fs::read(&path).map_err(Error::file(&path))?;
        let unopened = Connection::open(&path)?;
        let old = wallet.as_ref().map_or(&unopened, |wallet| &wallet.db);
        // No till may add a voucher between the copy and the swap. SQLite would refuse to commit this on a damaged file.
        let no_writers = Transaction::new_unchecked(old, TransactionBehavior::Immediate).map_err(Error::from);
        let _no_writers = match no_writers {
            Err(error) if is_damage(&error) => None,
            taken => Some(taken?),
        };
        if wallet.as_ref().is_some_and(Self::is_sound) {
            return Ok(None);
        }
        let (draft, kept) = (files::draft(&path)?, free_name(&path, "damaged"));
        let (_, lost) = Self::salvage(old, &file, connect(draft.path())?)?;
        allow(&lost)?;
        std::fs::hard_link(&path, &kept)
            .or_else(|_| std::fs::copy(&path, &kept).map(drop))
            .map_err(Error::file(&kept))?;
        files::publish_over(draft, &path)?;
        Ok(Some(Repaired { kept, lost }))
    }
}
