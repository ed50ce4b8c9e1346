//! All the bad rows of one file, so that one run names them all.

use crate::{Error, Result};
use serde::Serialize;
use std::{
    fmt,
    path::{Path, PathBuf},
};

/// What is wrong with one row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BadRow {
    /// Its line, counted from 1.
    pub line: u64,
    /// The cause, as a sentence.
    pub error: String,
}

/// The bad rows of a file. As an error it has two or more, since one alone is an [`Error::Row`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "code", rename = "bad_row")]
#[non_exhaustive]
pub struct BadRows {
    /// The file.
    #[serde(skip)]
    pub path: PathBuf,
    /// The rows.
    pub rows: Vec<BadRow>,
    /// Whether there were so many that the rest of the file was not read.
    pub is_cut_off: bool,
}

impl BadRows {
    pub(crate) fn new(path: &Path) -> Self {
        Self { path: path.into(), rows: Vec::new(), is_cut_off: false }
    }

    /// The rows that `error` names, if it is about rows.
    pub fn of(error: &Error) -> Option<Self> {
        let Error::Row { path, line, cause } = error else { return error.cause_as().cloned() };
        Some(Self { rows: vec![BadRow { line: *line, error: cause.clone() }], ..Self::new(path) })
    }

    /// Notes a fault of the row on `line`.
    pub fn add(&mut self, line: u64, cause: impl ToString) {
        self.rows.push(BadRow { line, error: cause.to_string() });
    }

    /// Fails if there is any, and names them in the order of the file.
    pub fn check(mut self) -> Result<()> {
        self.rows.sort_by_key(|row| row.line);
        match &self.rows[..] {
            [] => Ok(()),
            [BadRow { line, error }] => Err(Error::Row { path: self.path, line: *line, cause: error.clone() }),
            _ => Err(Error::typed(self)),
        }
    }

    fn summary(&self) -> Option<String> {
        let rest = if self.is_cut_off { ", and the rest of the file was not read" } else { "" };
        (self.rows.len() > 1).then(|| format!("{} rows are wrong{rest}; nothing was done", self.rows.len()))
    }

    /// A sentence for each row, and then their number.
    pub fn lines(&self) -> Vec<String> {
        let each = self.rows.iter().map(|row| format!("{}, line {}: {}", self.path.display(), row.line, row.error));
        each.chain(self.summary()).collect()
    }
}

impl fmt::Display for BadRows {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each = self.rows.iter().map(|row| format!("line {}: {}", row.line, row.error));
        write!(out, "{}, {}", self.path.display(), each.chain(self.summary()).collect::<Vec<_>>().join(" | "))
    }
}

impl std::error::Error for BadRows {}
