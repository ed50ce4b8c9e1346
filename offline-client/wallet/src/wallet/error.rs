//! Why a wallet cannot be made, opened, copied or repaired.

use super::FILE_NAME;
use serde::Serialize;
use std::path::PathBuf;

/// What is wrong with a database that was passed in as a wallet's.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum StoreError {
    #[error("this database is not a wallet, or is damaged")]
    NotAWallet,
    #[error("there is a wallet here already, and it is never overwritten")]
    WalletExists,
    #[error("the wallet is busy; try again")]
    WalletBusy,
    #[error("the damage has reached the wallet's key, and cannot be repaired; restore a backup")]
    KeyLost,
    #[error("the CSV file could not be made: {failure}")]
    CsvFailed {
        #[serde(skip)]
        failure: String,
    },
}

/// What is wrong with a wallet's folder or a backup's file. Only a computer has those.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum FolderError {
    #[error("{} is not a wallet, or is damaged", path.display())]
    NotAWallet {
        #[serde(skip)]
        path: PathBuf,
    },
    #[error("{} holds a wallet already; use --home for another", path.display())]
    WalletExists {
        #[serde(skip)]
        path: PathBuf,
    },
    #[error("this wallet is in no folder")]
    NoFolder,
    #[error("{} exists; a backup never overwrites a file. Give a folder, and each backup is named by its time", path.display())]
    BackupExists {
        #[serde(skip)]
        path: PathBuf,
    },
    #[error("{} could not be written, so no backup was made: its disk is full or failing. The wallet is sound", path.display())]
    BackupNotWritten {
        #[serde(skip)]
        path: PathBuf,
    },
    #[error("this wallet is damaged, so no backup was made; `overdraft repair` saves what it can")]
    TooDamagedToBackUp,
    #[error("{} is damaged; to save what it can, copy it into an empty folder as {FILE_NAME} and run `overdraft repair` \
        with that as --home", path.display())]
    BackupDamaged {
        #[serde(skip)]
        path: PathBuf,
    },
    #[error("{} is incomplete: it was cut short, as by a copy that did not finish. Copy it again", path.display())]
    BackupIncomplete {
        #[serde(skip)]
        path: PathBuf,
    },
    #[error("{} holds no dated backup; give the backup's own file", path.display())]
    NoBackups {
        #[serde(skip)]
        path: PathBuf,
    },
    #[error("{} holds the backups of several wallets; give the file that you want", path.display())]
    BackupsOfSeveral {
        #[serde(skip)]
        path: PathBuf,
    },
    #[error("the damage is in the wallet's {part}, and cannot be repaired without loss; restore a backup")]
    BeyondRepair { part: &'static str },
}
