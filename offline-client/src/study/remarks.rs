//! The rows of a file that were read, but with a change or a doubt, for a warning.

use crate::text::amount::Change;
use overdraft_primitives::{Balance, DECIMALS, TOKEN};
use std::path::Path;

/// How many lines a warning lists.
const MAX_LISTED: usize = 10;

/// What is worth saying of a row that was read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Remark {
    Amount(Change),
    MayHaveSpilled,
    Untitled,
    DayNumber,
}

/// The rows with one kind of remark.
pub(super) struct Remarked {
    pub remark: Remark,
    rows: usize,
    lines: Vec<String>,
}

impl Remarked {
    /// One for each kind.
    pub fn all() -> [Self; 5] {
        let [capped, rounded] = [Change::Capped, Change::Rounded].map(Remark::Amount);
        let remarks = [capped, rounded, Remark::MayHaveSpilled, Remark::Untitled, Remark::DayNumber];
        remarks.map(|remark| Self { remark, rows: 0, lines: Vec::new() })
    }

    pub fn add(&mut self, line: u64) {
        self.rows += 1;
        if self.lines.len() < MAX_LISTED {
            self.lines.push(line.to_string());
        }
    }

    pub fn warning(&self, path: &Path) -> Option<String> {
        let what = match self.remark {
            Remark::Amount(Change::Rounded) => {
                format!("an amount with more than {DECIMALS} decimals, which is rounded")
            }
            Remark::Amount(Change::Capped) => {
                format!("an amount that is too large, which is capped at about {:.1e}", Balance::MAX / TOKEN)
            }
            Remark::MayHaveSpilled => {
                "three digits in the cell after an amount, which are ignored; an amount like 1,500 needs quotes".into()
            }
            Remark::Untitled => "a cell in a column with no title, which is ignored".into(),
            Remark::DayNumber => "a time like 45300, which is read as a spreadsheet's number for a day".into(),
        };
        let (path, lines) = (path.display(), self.lines.join(", "));
        match (self.rows, self.rows - self.lines.len()) {
            (0, _) => None,
            (1, _) => Some(format!("{path}: 1 row has {what}: line {lines}")),
            (rows, 0) => Some(format!("{path}: {rows} rows have {what}: lines {lines}")),
            (rows, more) => Some(format!("{path}: {rows} rows have {what}: lines {lines} and {more} more")),
        }
    }
}
