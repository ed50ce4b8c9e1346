//! Lists of members and of payees, from CSV files as people save them.

use crate::{
    study::{
        table::{self, Column, Row},
        Conventions,
    },
    text::amount::NumberError,
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance};
use std::{collections::BTreeSet, path::Path};

/// The most rows in one list.
pub const MAX_ROWS: usize = 10_000;

const LIMITS: [Column; 2] = [Column::Name("member"), Column::Number("limit")];
const TOTALS: [Column; 4] = [
    Column::Name("member"),
    Column::Number("total"),
    Column::OptionalNumber("savings"),
    Column::OptionalNumber("limit"),
];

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
    resolve: impl FnMut(&str) -> Result<AccountId>,
) -> Result<Rows> {
    let columns = match list {
        List::Members => LIMITS,
        List::Payees => [Column::Name("payee"), Column::Number("amount")],
    };
    read_rows(path, &columns, conventions, resolve, |_| Ok(()))
}

/// A list of members that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Members {
    /// Each member, with its total or its limit.
    pub list: Rows,
    /// The savings of each, if the list gives totals.
    pub savings: Option<Vec<Balance>>,
}

/// Reads a list with the columns `member`, `total` and perhaps `savings`, or else with `member` and `limit`.
pub fn read_members(
    path: &Path,
    conventions: Conventions,
    resolve: impl FnMut(&str) -> Result<AccountId>,
) -> Result<Members> {
    if table::has(path, &LIMITS)? && !table::has(path, &TOTALS)? {
        return Ok(Members { list: read(path, List::Members, conventions, resolve)?, savings: None });
    }
    let mut savings = Vec::new();
    let list = read_rows(path, &TOTALS, conventions, resolve, |row| {
        if row.cell(3).is_some() {
            return Err("a member has a total or a limit, and this list has both; remove one of the columns".into());
        }
        savings.push(row.cell(2).map_or(Ok(0), |_| row.exact_amount(2))?);
        Ok(())
    })?;
    Ok(Members { list, savings: Some(savings) })
}

/// Reads a list whose first two `columns` are an account and an amount. `rest` reads the others of each row.
fn read_rows(
    path: &Path,
    columns: &[Column],
    conventions: Conventions,
    mut resolve: impl FnMut(&str) -> Result<AccountId>,
    mut rest: impl FnMut(&Row<'_>) -> std::result::Result<(), String>,
) -> Result<Rows> {
    let (mut rows, mut seen) = (Vec::new(), BTreeSet::new());
    let warnings = table::read(path, columns, conventions, None, |row| {
        if rows.len() == MAX_ROWS {
            return Err(format!("a list has at most {MAX_ROWS} rows"));
        }
        let account = row.read(0, |text| resolve(text).map_err(|error| error.to_string()))?;
        rest(row)?;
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
