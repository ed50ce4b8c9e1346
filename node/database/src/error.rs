//! Why the database cannot go on.

use std::path::PathBuf;

/// Why a read or a write has failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum Error {
    #[error(
        "the disk is nearly full: {} has {} MiB free, and the node needs {}. Make room, and start it again. Nothing is lost",
        folder.display(),
        free >> 20,
        needed >> 20
    )]
    DiskFull { folder: PathBuf, free: u64, needed: u64 },
    #[error("the database is in use; is another node running with this --base-path?")]
    InUse,
    #[error("the database has failed: {0}")]
    Database(parity_db::Error),
    #[error("the database's disk has failed: {0}")]
    Disk(#[from] std::io::Error),
    #[error("column {0} does not count the uses of its values")]
    NotCounted(u32),
}

impl From<parity_db::Error> for Error {
    fn from(error: parity_db::Error) -> Self {
        match error {
            parity_db::Error::Locked(_) => Self::InUse,
            other => Self::Database(other),
        }
    }
}
