//! The client's one error type, which names nothing of the crates above this one.
//!
//! Each message is a sentence for the person at the till. A program asks for the [typed cause](Error::cause_as), and
//! never reads the sentence.

use serde_json::Value;
use std::path::PathBuf;

/// A typed cause of an error. It is an enum whose variants carry their values, and serialize with a stable `code`.
pub trait Cause: std::error::Error + Send + Sync + 'static {
    /// Its `code` and its values.
    fn json(&self) -> Value;
}

impl<T: std::error::Error + serde::Serialize + Send + Sync + 'static> Cause for T {
    fn json(&self) -> Value {
        serde_json::to_value(self).unwrap_or_default()
    }
}

/// A result with this library's error.
pub type Result<T> = std::result::Result<T, Error>;

/// Why something could not be done.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something that a program was given cannot be read, or can be read in two ways. The wallet never returns this.
    #[error("{0}")]
    Input(String),
    /// A row of an imported file is wrong.
    #[error("{}, line {line}: {cause}", path.display())]
    Row {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1.
        line: u64,
        /// What is wrong with it.
        cause: String,
    },
    /// A file could not be read or written.
    #[error("{}: {source}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// A file, a message or the chain is of a version that this program does not know.
    #[error("this {what} is of version {found}, and this program reads up to version {known}; update overdraft")]
    Newer {
        /// What kind of thing it is.
        what: &'static str,
        /// Its version.
        found: u32,
        /// The newest that this program reads.
        known: u32,
    },
    /// A program will not do what it was asked. The wallet never returns this.
    #[error("{0}")]
    Refused(String),
    /// There is no wallet in this folder.
    #[error("there is no wallet in {}; make one with `overdraft init --url ws://…`", .0.display())]
    NoWallet(PathBuf),
    /// The wallet has never seen the chain's state.
    #[error("this wallet has no snapshot yet; run `overdraft sync`, or `overdraft snapshot load FILE`")]
    NoSnapshot,
    /// The password does not open the key.
    #[error("the password is wrong")]
    WrongPassword,
    /// The wallet's database failed. The change that was being made has not been made.
    #[cfg(feature = "sqlite")]
    #[error("the wallet could not be read or written, and is as it was: {0}{hint}", hint = repair_hint(.0))]
    Database(#[from] rusqlite::Error),
    /// Stored data does not decode.
    #[error("{0} is damaged")]
    Damaged(String),
    /// The node could not be reached, timed out or answered with an error.
    #[error("the node at {url} failed: {cause}")]
    Node {
        /// Its address.
        url: String,
        /// What happened.
        cause: String,
    },
    /// The chain or its transaction pool turned a call down.
    #[error("the chain refused: {0}")]
    Rejected(String),
    /// A transaction was handed to a node, and has not been seen to succeed.
    #[error("{0}. It was sent, so it may yet take effect. `overdraft sync` finds out, and `overdraft status` lists it until then")]
    Unconfirmed(Box<Error>),
    /// A transaction's time is over, and the node cannot say how it ended.
    #[error("it is not known whether this took effect: {0}")]
    Unknown(String),
    /// A command's first transactions were sent, and the rest were not.
    #[error("{0}. Only the earlier part of this was sent; `overdraft sync` shows what came of it")]
    Partial(Box<Error>),
    /// A snapshot does not prove what it claims.
    #[error("the snapshot is refused: {0}")]
    Proof(#[from] crate::proof::Flaw),
    /// A figure could not be computed.
    #[error(transparent)]
    Risk(#[from] overdraft_risk::Error),
    /// One of the typed causes of this crate, or of those above it.
    #[error("{0}")]
    Typed(Box<dyn Cause>),
}

#[cfg(feature = "sqlite")]
fn repair_hint(error: &rusqlite::Error) -> &'static str {
    let is_damage = matches!(error, rusqlite::Error::FromSqlConversionFailure(..))
        || error.sqlite_error_code() == Some(rusqlite::ErrorCode::DatabaseCorrupt);
    if is_damage {
        "; `overdraft repair` saves what it can"
    } else {
        ""
    }
}

impl Error {
    /// The error that has this typed cause.
    pub fn typed(cause: impl Cause) -> Self {
        Self::Typed(Box::new(cause))
    }

    /// Its typed cause, if that is a `T`.
    pub fn cause_as<T: Cause>(&self) -> Option<&T> {
        let Self::Typed(cause) = self else { return None };
        (&**cause as &dyn std::error::Error).downcast_ref()
    }

    /// For `map_err`: names the file that an I/O error is about.
    pub fn file(path: impl Into<PathBuf>) -> impl FnOnce(std::io::Error) -> Self {
        |source| Self::File { path: path.into(), source }
    }
}
