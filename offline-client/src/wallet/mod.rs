//! Everything that a user stores, in one SQLite file that only its owner can read.
//!
//! A commit is on disk before it returns. Whatever must change together, such as a voucher's state and the snapshot
//! that shows it settled, changes inside [`Wallet::atomically`], so a crash or a second process never sees half of it.

mod actions;
mod agreements;
mod backup;
mod books;
mod contacts;
mod invitations;
mod repair;
mod requests;
mod settings;
mod snapshots;
mod transfers;
mod vouchers;

pub(crate) use actions::Sent;
pub use actions::{ActionRecord, ActionState, Rest};
pub use agreements::{AgreementRecord, AgreementState};
pub use books::{Books, BORROWED, FEE, NOBODY, UNITEMISED};
pub use contacts::Names;
pub use invitations::InvitationRecord;
pub use requests::{RequestRecord, RequestState};
pub use snapshots::Snapshot;
pub use transfers::Transfer;
pub use vouchers::{VoucherRecord, VoucherState};

use crate::{files, keys::KeyFile, proof::Pin, Error, Result};
use codec::{Decode, Encode};
use overdraft_primitives::AccountId;
use rusqlite::{
    types::{FromSql, FromSqlError, FromSqlResult, ToSqlOutput, ValueRef},
    Connection, OpenFlags, ToSql, Transaction, TransactionBehavior,
};
use std::{
    fs::{DirBuilder, File},
    path::{Path, PathBuf},
    time::Duration,
};

/// The wallet's file in its folder.
pub const FILE_NAME: &str = "wallet.db";
const VERSION: u32 = 2;
/// `ODWL`, which tells a wallet from any other SQLite file.
const APPLICATION_ID: u32 = 0x4f44_574c;
/// How long to wait for another process's write.
const BUSY_TIMEOUT: Duration = Duration::from_secs(60);

/// A value that is stored as a SCALE-encoded blob.
struct Scale<T>(T);

impl<T: Encode> ToSql for Scale<T> {
    fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
        Ok(self.0.encode().into())
    }
}

/// Bytes to decode. The codec's own reader of slices is not inlined, which is felt in a snapshot of a million fields.
struct Blob<'a>(&'a [u8]);

impl codec::Input for Blob<'_> {
    fn remaining_len(&mut self) -> std::result::Result<Option<usize>, codec::Error> {
        Ok(Some(self.0.len()))
    }

    #[inline(always)]
    fn read(&mut self, into: &mut [u8]) -> std::result::Result<(), codec::Error> {
        into.copy_from_slice(self.0.split_off(..into.len()).ok_or("the value is cut short")?);
        Ok(())
    }
}

impl<T: Decode> FromSql for Scale<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        T::decode(&mut Blob(value.as_blob()?)).map(Self).map_err(|error| FromSqlError::Other(error.into()))
    }
}

/// Decodes the column `name` of `row`.
fn scale<T: Decode>(row: &rusqlite::Row<'_>, name: &str) -> rusqlite::Result<T> {
    row.get(name).map(|Scale(value)| value)
}

/// Decodes the column `name` of `row`, which may be null.
fn optional_scale<T: Decode>(row: &rusqlite::Row<'_>, name: &str) -> rusqlite::Result<Option<T>> {
    Ok(row.get::<_, Option<Scale<T>>>(name)?.map(|Scale(value)| value))
}

/// An open wallet. Opening needs no password; only signing does.
pub struct Wallet {
    db: Connection,
    home: PathBuf,
    account: AccountId,
    pin: Pin,
}

fn connect(path: &Path) -> Result<Connection> {
    let db = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    db.busy_timeout(BUSY_TIMEOUT)?;
    // EXTRA also syncs the folder once the journal is gone, which is the moment of the commit.
    db.execute_batch("PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON;")?;
    Ok(db)
}

/// Gives the empty database `db` the tables of a wallet, in the caller's transaction.
fn make_tables(db: &Connection) -> Result<()> {
    db.execute_batch(include_str!("schema.sql"))?;
    db.pragma_update(None, "application_id", APPLICATION_ID)?;
    db.pragma_update(None, "user_version", 1)?;
    migrate(db)
}

/// Brings `db` to the current version, in the caller's transaction.
fn migrate(db: &Connection) -> Result<()> {
    if db.pragma_query_value(None, "user_version", |row| row.get::<_, u32>(0))? == 1 {
        db.execute_batch(include_str!("schema_2.sql"))?;
        db.pragma_update(None, "user_version", 2)?;
    }
    Ok(())
}

/// `path` with `suffix` and, if that is taken, a number.
fn free_name(path: &Path, suffix: &str) -> PathBuf {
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
fn install(home: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<Wallet> {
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

impl Wallet {
    /// Fails if `home` holds a wallet, which nothing here ever overwrites.
    pub fn check_absent(home: &Path) -> Result<()> {
        if home.join(FILE_NAME).exists() {
            return Err(Error::Refused(format!("{} holds a wallet already; use --home for another", home.display())));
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
            let wallet = Self { db: connect(draft)?, home: home.into(), account, pin };
            wallet.atomically(|| {
                make_tables(&wallet.db)?;
                wallet.set(settings::ACCOUNT, &wallet.account)?;
                wallet.set(settings::PIN, &wallet.pin)?;
                wallet.set_key(key)?;
                finish(&wallet)
            })
        })
    }

    /// Opens the wallet in `home`. One of an earlier version is brought up to date, in one step.
    pub fn open(home: &Path) -> Result<Self> {
        let path = home.join(FILE_NAME);
        if !path.try_exists().map_err(Error::file(&path))? {
            return Err(Error::NoWallet(home.into()));
        }
        Self::open_file(&path, home)?.migrated()
    }

    fn migrated(self) -> Result<Self> {
        if self.db.pragma_query_value(None, "user_version", |row| row.get::<_, u32>(0))? < VERSION {
            self.atomically(|| migrate(&self.db))?;
        }
        Ok(self)
    }

    /// Opens a wallet of any version up to this one, and changes nothing.
    fn open_file(path: &Path, home: &Path) -> Result<Self> {
        let not_one = || Error::Input(format!("{} is not a wallet, or is damaged", path.display()));
        let db = connect(path).map_err(|error| match error {
            Error::Database(cause) if cause.sqlite_error_code() == Some(rusqlite::ErrorCode::NotADatabase) => not_one(),
            other => other,
        })?;
        let pragma = |name: &str| db.pragma_query_value(None, name, |row| row.get::<_, u32>(0));
        match (pragma("application_id")?, pragma("user_version")?) {
            (APPLICATION_ID, 1..=VERSION) => {}
            (APPLICATION_ID, found) if found > VERSION => {
                return Err(Error::Newer { what: "wallet", found, known: VERSION })
            }
            _ => return Err(not_one()),
        }
        let account = settings::get(&db, settings::ACCOUNT)?.ok_or_else(not_one)?;
        let pin = settings::get(&db, settings::PIN)?.ok_or_else(not_one)?;
        Ok(Self { db, home: home.into(), account, pin })
    }

    /// The wallet's account.
    pub fn account(&self) -> &AccountId {
        &self.account
    }

    /// The chain that it trusts.
    pub fn pin(&self) -> &Pin {
        &self.pin
    }

    /// Runs `change` with no other process writing, and keeps what it wrote only if it succeeds. Calls may nest.
    pub fn atomically<T>(&self, change: impl FnOnce() -> Result<T>) -> Result<T> {
        self.transaction(TransactionBehavior::Immediate, change)
    }

    /// Runs `read` on one unchanging state of the wallet.
    pub fn consistently<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        self.transaction(TransactionBehavior::Deferred, read)
    }

    fn transaction<T>(&self, behavior: TransactionBehavior, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if !self.db.is_autocommit() {
            return work();
        }
        let transaction = Transaction::new_unchecked(&self.db, behavior)?;
        let result = work()?;
        transaction.commit()?;
        Ok(result)
    }

    /// Waits until no other process is online with this wallet, and keeps others waiting until the file is dropped.
    /// Payments can still be accepted meanwhile.
    pub fn lock_online(&self, on_wait: impl FnOnce()) -> Result<File> {
        let path = self.home.join("online.lock");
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

    fn rows<T>(
        &self,
        sql: &str,
        params: impl rusqlite::Params,
        read: impl FnMut(&rusqlite::Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        Ok(self.db.prepare(sql)?.query_map(params, read)?.collect::<rusqlite::Result<_>>()?)
    }
}
