//! A backup is a copy of the wallet's file: the encrypted key, and every voucher that has not been cashed.

use super::{folder::install, FolderError, StoreError, Wallet};
use crate::{
    files,
    text::{address, time},
    Error, Result,
};
use rusqlite::{
    backup::{Backup, Progress},
    Connection, ErrorCode, MAIN_DB,
};
use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    time::Duration,
};

const NO_PROGRESS: Option<fn(Progress)> = None;
/// What every SQLite file starts with, and the length of its header.
const MAGIC: &[u8] = b"SQLite format 3\0";
const HEADER_LEN: usize = 100;
/// How much of the address stands in a dated backup's name.
const OWNER_LEN: usize = 8;

/// The start of the address and the time in a dated backup's `name`.
fn owner_and_time(name: &str) -> Option<(String, String)> {
    let (owner, time) = name.strip_prefix("overdraft-")?.strip_suffix("Z.backup")?.split_once('-')?;
    Some((owner.into(), time.into()))
}

impl Wallet {
    /// Makes a backup in `folder`, named by the wallet's address and the time in UTC, and returns its path.
    pub fn back_up_into(&self, folder: &Path, now_ms: u64) -> Result<PathBuf> {
        std::fs::create_dir_all(folder).map_err(Error::file(folder))?;
        let owner: String = address::show(&self.account).chars().take(OWNER_LEN).collect();
        let named = |ms| folder.join(format!("overdraft-{owner}-{}.backup", time::show(ms).replace(':', "")));
        let free = (now_ms..now_ms.saturating_add(3_600_000)).step_by(1_000).map(named).find(|path| !path.exists());
        let path = free.unwrap_or_else(|| named(now_ms));
        self.back_up(&path).map(|()| path)
    }

    /// The newest of the backups that [`Self::back_up_into`] has made in `folder`, which must all be of one wallet.
    pub fn newest_backup(folder: &Path) -> Result<PathBuf> {
        let mut found = BTreeSet::new();
        for entry in std::fs::read_dir(folder).map_err(Error::file(folder))? {
            let entry = entry.map_err(Error::file(folder))?;
            found.extend(entry.file_name().to_str().and_then(owner_and_time).map(|dated| (dated, entry.path())));
        }
        match found.first().zip(found.last()) {
            None => Err(FolderError::NoBackups { path: folder.into() }.into()),
            Some((((first, _), _), ((last, _), path))) if first == last => Ok(path.clone()),
            Some(_) => Err(FolderError::BackupsOfSeveral { path: folder.into() }.into()),
        }
    }

    /// Whether a file of `len` bytes is the beginning of a database and no more. `start` is its first 100 bytes.
    pub fn is_cut_short(start: &[u8], len: u64) -> bool {
        if start.len() < HEADER_LEN || !start.starts_with(MAGIC) {
            return start.iter().zip(MAGIC).all(|(found, wanted)| found == wanted);
        }
        let number = |bytes: &[u8]| bytes.iter().fold(0, |number, byte| (number << 8) | u64::from(*byte));
        let (page_size, pages) = (number(&start[16..18]), number(&start[28..32]));
        len < pages * if page_size == 1 { 65_536 } else { page_size }
    }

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
        let len = std::fs::metadata(backup).map_err(Error::file(backup))?.len();
        if Self::is_cut_short(&files::read_start(backup, HEADER_LEN as u64)?, len) {
            return Err(FolderError::BackupIncomplete { path: backup.into() }.into());
        }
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

    pub(super) fn resume_from_backup(&self) -> Result<()> {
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
