//! The node's database: ParityDB, driven so that a commit is on the disk before it returns.
//!
//! Left to itself, ParityDB syncs its log only when that holds 64 MiB, which takes a quiet chain hours. A power cut
//! would then undo blocks that wallets have seen finalized, and votes that a validator has sent.
//!
//! | step | when | leaves on the disk |
//! |---|---|---|
//! | a commit | for each block, vote and justification | one more record in the log, which ParityDB replays at a start |
//! | a checkpoint | once the log has [`Settings::checkpoint_bytes`] | those records in the tables, and an empty log |
//!
//! The files are those of the SDK's own adapter, so a database of an earlier release opens as it is.

mod columns;
mod disk;
mod error;

pub use disk::{room, Room};
pub use error::Error;

use parity_db::Db;
use sp_database::{ColumnId, Database, Transaction};
use std::{
    fs::File,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError, RwLock},
};

/// How many steps of a move to a larger index follow each checkpoint. Each moves about 8,000 entries.
const REINDEX_STEPS: usize = 4;

/// How a database behaves.
#[derive(Clone, Copy)]
pub struct Settings {
    /// How much the log holds before it is written into the tables. The same is held in memory until then.
    pub checkpoint_bytes: u64,
    /// Nothing is written once the disk has less room than this. The tables are mapped into memory, so a write to a
    /// full disk would end the process with SIGBUS.
    pub min_free_bytes: u64,
    /// Called when a read or a write fails. To go on would be to tell others of what may not be stored.
    pub on_failure: fn(Error) -> !,
}

/// An open database.
pub struct Durable {
    db: Db,
    folder: PathBuf,
    settings: Settings,
    /// The log that is being appended to, if any. Whoever holds this is the one writer.
    log: Mutex<Option<File>>,
    /// ParityDB shows a commit before it is synced, so readers wait for this until it is.
    unsynced: RwLock<()>,
}

impl Durable {
    /// Opens the database in `folder`, or makes one there.
    pub fn open(folder: &Path, settings: Settings) -> Result<Self, Error> {
        disk::prepare(folder, settings.min_free_bytes)?;
        let db = Db::open_or_create(&columns::options(folder))?;
        disk::sync_opened(folder)?;
        Ok(Self { db, folder: folder.into(), settings, log: Mutex::default(), unsynced: RwLock::default() })
    }

    /// Whether the SDK has yet to write its first records. A power cut may have come between those and the files.
    pub fn is_new(&self) -> bool {
        self.read(columns::STATE_META, |db, column| db.get_size(column, columns::PRUNING_MODE)).is_none()
    }

    fn read<T>(&self, column: ColumnId, read: impl FnOnce(&Db, u8) -> parity_db::Result<T>) -> T {
        // A trie node is found only through a header, so these far more frequent reads need not wait.
        let _synced = (column != columns::STATE).then(|| self.unsynced.read());
        read(&self.db, column as u8).unwrap_or_else(|error| (self.settings.on_failure)(error.into()))
    }

    fn write(&self, changes: Vec<columns::Write>) -> Result<(), Error> {
        let mut log = self.log.lock().unwrap_or_else(PoisonError::into_inner);
        disk::check_room(&self.folder, self.settings.min_free_bytes)?;
        let hidden = self.unsynced.write();
        self.db.commit_changes(changes)?;
        self.db.process_commits()?;
        let file = log.take().map_or_else(|| disk::active_log(&self.folder), |file| Ok(Some(file)))?;
        let file = file.ok_or_else(|| std::io::Error::other("a commit has left no log"))?;
        file.sync_data()?;
        drop(hidden);
        if file.metadata()?.len() >= self.settings.checkpoint_bytes {
            return self.checkpoint().and_then(|()| self.reindex());
        }
        *log = Some(file);
        Ok(())
    }

    fn checkpoint(&self) -> Result<(), Error> {
        self.db.flush_logs()?;
        self.db.enact_logs()?;
        disk::sync_indexes(&self.folder)?;
        // This syncs the tables, and only then empties the log.
        Ok(self.db.clean_logs()?)
    }

    /// Moves some entries out of an index that has been outgrown, if there is one. The log must be empty.
    ///
    /// The last step deletes that index, and ParityDB stops replaying a log at the first record which names it. So no step
    /// shares a log with a commit.
    fn reindex(&self) -> Result<(), Error> {
        for _ in 0..REINDEX_STEPS {
            self.db.process_reindex()?;
            if disk::active_log(&self.folder)?.is_none() {
                break;
            }
            self.checkpoint()?;
        }
        Ok(())
    }
}

impl Drop for Durable {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.checkpoint().unwrap_or_else(|error| (self.settings.on_failure)(error));
        }
    }
}

impl<H: Clone + AsRef<[u8]>> Database<H> for Durable {
    fn commit(&self, transaction: Transaction<H>) -> sp_database::error::Result<()> {
        let changes = columns::writes(transaction).map_err(|error| sp_database::error::DatabaseError(error.into()))?;
        if !changes.is_empty() {
            self.write(changes).unwrap_or_else(|error| (self.settings.on_failure)(error));
        }
        Ok(())
    }

    fn get(&self, column: ColumnId, key: &[u8]) -> Option<Vec<u8>> {
        self.read(column, |db, column| db.get(column, key))
    }

    fn contains(&self, column: ColumnId, key: &[u8]) -> bool {
        self.read(column, |db, column| db.get_size(column, key)).is_some()
    }

    fn value_size(&self, column: ColumnId, key: &[u8]) -> Option<usize> {
        self.read(column, |db, column| db.get_size(column, key)).map(|size| size as usize)
    }

    fn supports_ref_counting(&self) -> bool {
        true
    }

    /// A trie node's key is its path and then its hash. ParityDB needs only the hash.
    fn sanitize_key(&self, key: &mut Vec<u8>) {
        key.drain(..key.len().saturating_sub(columns::HASH_LEN));
    }
}

/// The options with which ParityDB opens a node's database in `folder`, for a tool that reads it directly.
pub fn options(folder: &Path) -> parity_db::Options {
    columns::options(folder)
}
