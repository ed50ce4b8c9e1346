//! The rows of a file whose amounts had to be changed, for a warning.

use crate::text::amount::Change;
use overdraft_primitives::{Balance, DECIMALS, TOKEN};
use std::path::Path;

/// How many lines a warning lists.
const MAX_LISTED: usize = 10;

/// The rows with one kind of change.
pub(super) struct Changed {
    pub change: Change,
    rows: usize,
    lines: Vec<String>,
}

impl Changed {
    pub fn new(change: Change) -> Self {
        Self { change, rows: 0, lines: Vec::new() }
    }

    /// Counts a row. Finding its `line` takes a pass over the file, so that is done only for those that are listed.
    pub fn add(&mut self, line: impl FnOnce() -> u64) {
        self.rows += 1;
        if self.lines.len() < MAX_LISTED {
            self.lines.push(line().to_string());
        }
    }

    pub fn warning(&self, path: &Path) -> Option<String> {
        let what = match self.change {
            Change::Rounded => format!("with more than {DECIMALS} decimals, which is rounded"),
            Change::Capped => format!("that is too large, which is capped at about {:.1e}", Balance::MAX / TOKEN),
        };
        let (path, lines) = (path.display(), self.lines.join(", "));
        match (self.rows, self.rows - self.lines.len()) {
            (0, _) => None,
            (1, _) => Some(format!("{path}: 1 row has an amount {what}: line {lines}")),
            (rows, 0) => Some(format!("{path}: {rows} rows have an amount {what}: lines {lines}")),
            (rows, more) => Some(format!("{path}: {rows} rows have an amount {what}: lines {lines} and {more} more")),
        }
    }
}
