//! A backup is a copy of the wallet's file: the encrypted key, and every voucher that has not been cashed.

use super::{folder::install, FolderError, StoreError, Wallet};
use crate::{files, Error, Result};
use rusqlite::{
    backup::{Backup, Progress},
    Connection, ErrorCode, MAIN_DB,
};
use std::{path::Path, time::Duration};

const NO_PROGRESS: Option<fn(Progress)> = None;

impl Wallet {
    /// Copies the wallet to `path`, which must not exist, and checks the copy. Other processes may go on using the
    /// wallet.
    pub fn back_up(&self, path: &Path) -> Result<()> {
        if path.exists() {
            return Err(FolderError::BackupExists { path: path.into() }.into());
        }
        let draft = files::draft(path)?;
        self.consistently(|| {
            // Reading takes the lock that keeps writers out until the copy is whole.
            self.settings().url()?;
            self.db.backup(MAIN_DB, draft.path(), NO_PROGRESS).map_err(|error| match error.sqlite_error_code() {
                Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) if self.is_sound() => {
                    FolderError::BackupNotWritten { path: path.into() }.into()
                }
                _ => Error::from(error),
            })
        })?;
        // SQLite copies pages without looking at them.
        if !Self::open_file(draft.path()).is_ok_and(|copy| copy.is_sound()) {
            return Err(FolderError::TooDamagedToBackUp.into());
        }
        files::publish_new(draft, path)
    }

    /// Makes a wallet in `home`, which must hold none, from a backup. Its open requests are closed, since the wallet
    /// that went on after the backup may have been paid for any of them. It guarantees nothing until it has synced.
    pub fn restore(backup: &Path, home: &Path) -> Result<Self> {
        std::fs::metadata(backup).map_err(Error::file(backup))?;
        let source = Self::open_file(backup)?;
        install(home, |draft| {
            source.db.backup(MAIN_DB, draft, NO_PROGRESS)?;
            match Self::open_file(draft).and_then(Self::migrated) {
                Ok(copy) if copy.is_sound() => copy.resume_from_backup(),
                Err(Error::Database(error)) if error.sqlite_error_code() == Some(ErrorCode::DiskFull) => {
                    Err(error.into())
                }
                _ => Err(FolderError::BackupDamaged { path: backup.into() }.into()),
            }
        })
    }

    fn resume_from_backup(&self) -> Result<()> {
        self.atomically(|| self.request_store().close_as_restored().and_then(|()| self.continuity().note_restore()))
    }

    /// Fails if anything in the wallet is damaged, so that a copy of it would be of no use.
    pub fn check_sound(&self) -> Result<()> {
        self.is_sound().then_some(()).ok_or(Error::Damaged("this wallet".into()))
    }

    /// Opens `db`, which is a copy of a backup, and closes its requests as [`Self::restore`] does.
    pub fn restore_in(db: Connection) -> Result<Self> {
        let wallet = Self::open_in(db)?;
        wallet.check_sound()?;
        wallet.resume_from_backup().map(|()| wallet)
    }

    /// Copies this wallet into the empty database `db` in one step, and opens that.
    pub fn copy_into(&self, mut db: Connection) -> Result<Self> {
        if db.prepare("SELECT 1 FROM sqlite_schema")?.exists([])? {
            return Err(StoreError::WalletExists.into());
        }
        Backup::new(&self.db, &mut db)?.run_to_completion(i32::MAX, Duration::ZERO, None)?;
        Self::open_in(db)
    }
}
