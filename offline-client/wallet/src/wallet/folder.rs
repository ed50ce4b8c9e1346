//! A wallet as a file in a folder, which only its owner can read.

use super::{FolderError, Wallet};
use crate::{files, keys::KeyFile, proof::Pin, Error, Result};
use overdraft_primitives::AccountId;
use rusqlite::{Connection, ErrorCode, OpenFlags};
use std::{
    fs::{DirBuilder, File},
    path::{Path, PathBuf},
    time::Duration,
};

/// The wallet's file in its folder.
pub const FILE_NAME: &str = "wallet.db";
/// How long to wait for another process's write.
const BUSY_TIMEOUT: Duration = Duration::from_secs(60);

pub(super) fn connect(path: &Path) -> Result<Connection> {
    let db = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    db.busy_timeout(BUSY_TIMEOUT)?;
    // EXTRA also syncs the folder once the journal is gone, which is the moment of the commit.
    db.execute_batch("PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON;")?;
    Ok(db)
}

/// `path` with `suffix` and, if that is taken, a number.
pub(super) fn free_name(path: &Path, suffix: &str) -> PathBuf {
    let named = |number: String| PathBuf::from(format!("{}.{suffix}{number}", path.display()));
    let names = [String::new()].into_iter().chain((2u64..).map(|number| format!("-{number}"))).map(named);
    names.into_iter().find(|name| name.symlink_metadata().is_err()).unwrap_or_else(|| path.into())
}

/// SQLite would play a journal that an earlier wallet has left in `home` into a new one. The earlier wallet may still
/// need it, so it is kept under another name.
fn set_journals_aside(home: &Path) -> Result<()> {
    for suffix in ["-journal", "-wal", "-shm"] {
        let journal = home.join(format!("{FILE_NAME}{suffix}"));
        if journal.symlink_metadata().is_ok() {
            std::fs::rename(&journal, free_name(&journal, "leftover")).map_err(Error::file(&journal))?;
        }
    }
    Ok(())
}

/// Creates the wallet's file in `home` from a draft that `fill` has completed, so that it exists whole or not at all.
pub(super) fn install(home: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<Wallet> {
    Wallet::check_absent(home)?;
    let mut folder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    folder.recursive(true).create(home).map_err(Error::file(home))?;
    let path = home.join(FILE_NAME);
    let draft = files::draft(&path)?;
    fill(draft.path())?;
    Wallet::check_absent(home)?;
    set_journals_aside(home)?;
    files::publish_new(draft, &path)?;
    Wallet::open(home)
}

/// The lock of [`Wallet::lock_online`] for the wallet in `home`, which need not open.
pub(super) fn lock_online(home: &Path, on_wait: impl FnOnce()) -> Result<File> {
    let path = home.join("online.lock");
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let file = options.create(true).append(true).open(&path).map_err(Error::file(&path))?;
    if file.try_lock().is_err() {
        on_wait();
        file.lock().map_err(Error::file(&path))?;
    }
    Ok(file)
}

impl Wallet {
    /// Fails if `home` holds a wallet, which nothing here ever overwrites.
    pub fn check_absent(home: &Path) -> Result<()> {
        if home.join(FILE_NAME).exists() {
            return Err(FolderError::WalletExists { path: home.into() }.into());
        }
        Ok(())
    }

    /// Makes a wallet in `home` for `account`, whose encrypted key is `key`. `finish` adds whatever else it starts
    /// with.
    pub fn create(
        home: &Path,
        account: AccountId,
        key: &KeyFile,
        pin: Pin,
        finish: impl FnOnce(&Self) -> Result<()>,
    ) -> Result<Self> {
        install(home, |draft| {
            let wallet = Self::create_in(connect(draft)?, account, key, pin)?;
            wallet.atomically(|| finish(&wallet))
        })
    }

    /// Opens the wallet in `home`. One of an earlier version is brought up to date, in one step.
    pub fn open(home: &Path) -> Result<Self> {
        let path = home.join(FILE_NAME);
        if !path.try_exists().map_err(Error::file(&path))? {
            return Err(Error::NoWallet(home.into()));
        }
        Self { home: Some(home.into()), ..Self::open_file(&path)? }.migrated()
    }

    /// Opens a wallet of any version up to this one, and changes nothing.
    pub(super) fn open_file(path: &Path) -> Result<Self> {
        let not_one = || Error::from(FolderError::NotAWallet { path: path.into() });
        let db = connect(path).map_err(|error| match error {
            Error::Database(cause) if cause.sqlite_error_code() == Some(ErrorCode::NotADatabase) => not_one(),
            other => other,
        })?;
        Self::recognise(db)?.ok_or_else(not_one)
    }

    /// Waits until no other process is online with this wallet, and keeps others waiting until the file is dropped.
    /// Payments can still be accepted meanwhile.
    pub fn lock_online(&self, on_wait: impl FnOnce()) -> Result<File> {
        lock_online(self.home.as_ref().ok_or(FolderError::NoFolder)?, on_wait)
    }

    /// The lock of [`Self::lock_online`], if the wallet is in a folder. Whoever has passed a database in sees to it that it has one user.
    pub(crate) fn lock_if_shared(&self, on_wait: impl FnOnce()) -> Result<Option<File>> {
        self.home.as_ref().map(|_| self.lock_online(on_wait)).transpose()
    }
}
