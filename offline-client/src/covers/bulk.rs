//! Lists of members and of payees, from CSV files as people save them.

use crate::{
    study::{
        table::{self, Column},
        Conventions,
    },
    text::amount::NumberError,
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance};
use std::{collections::BTreeSet, path::Path};

/// The most rows in one list.
pub const MAX_ROWS: usize = 10_000;

/// What a list is of.
#[derive(Clone, Copy, Debug)]
pub enum List {
    /// `member,limit`
    Members,
    /// `payee,amount`
    Payees,
}

/// A list that has been read.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    /// Each account, with its limit or amount.
    pub rows: Vec<(AccountId, Balance)>,
    /// Things that did not stop the reading.
    pub warnings: Vec<String>,
}

/// Reads a list, whose accounts `resolve` turns from text. Any bad row fails all of it. Amounts are never rounded.
pub fn read(
    path: &Path,
    list: List,
    conventions: Conventions,
    mut resolve: impl FnMut(&str) -> Result<AccountId>,
) -> Result<Rows> {
    let columns = match list {
        List::Members => [Column::Name("member"), Column::Number("limit")],
        List::Payees => [Column::Name("payee"), Column::Number("amount")],
    };
    let (mut rows, mut seen) = (Vec::new(), BTreeSet::new());
    let warnings = table::read(path, &columns, conventions, None, |row| {
        if rows.len() == MAX_ROWS {
            return Err(format!("a list has at most {MAX_ROWS} rows"));
        }
        let account = row.read(0, |text| resolve(text).map_err(|error| error.to_string()))?;
        let amount = Some(row.exact_amount(1)?).filter(|amount| *amount > 0).ok_or(NumberError::Zero.to_string())?;
        if !seen.insert(account.clone()) {
            return Err("an earlier row has the same account".into());
        }
        rows.push((account, amount));
        Ok(())
    })?;
    if rows.is_empty() {
        return Err(Error::Input(format!("{} has no rows below its header", path.display())));
    }
    Ok(Rows { rows, warnings })
}
