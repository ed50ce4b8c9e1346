//! Lists of members, shops, payments and contacts, from CSV files as people save them.
//!
//! No amount is rounded or guessed at, and every bad row is named at once.

use crate::{
    study::{
        table::{self, Column, Purpose, Reading, Row},
        BadRows, Conventions,
    },
    text::{
        address,
        amount::{Mark, NumberError},
        encoding::CodePage,
        money::written,
        name,
    },
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance};
use std::{collections::BTreeMap, path::Path};

/// The most rows in one list.
pub const MAX_ROWS: usize = 10_000;

/// The places of the columns that every list starts with, and of those that may follow.
const ACCOUNT: usize = 0;
const NAME: usize = 1;
const AMOUNT: usize = 2;
const SAVINGS: usize = 3;
const LIMIT: usize = 4;

const fn with_amount(account: &'static str, amount: Column) -> [Column; 3] {
    [Column::NameOr(account, "address"), Column::OptionalName("name"), amount]
}

const LIMITS: [Column; 3] = with_amount("member", Column::Number("limit"));
const COVERS: [Column; 3] = with_amount("payee", Column::Number("amount"));
const PAYMENTS: [Column; 3] = with_amount("to", Column::Number("amount"));
const CONTACTS: [Column; 2] = [Column::Name("address"), Column::Name("name")];
const MEMBERS: [Column; 5] = [
    Column::NameOr("member", "address"),
    Column::OptionalName("name"),
    Column::NumberOr("total", "limit"),
    Column::OptionalNumber("savings"),
    Column::OptionalNumber("limit"),
];

type RowResult<T> = std::result::Result<T, String>;

/// What the user says about a list's file.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ListConventions {
    /// The decimal mark.
    pub decimal: Option<Mark>,
    /// The encoding, if the file is not Unicode.
    pub encoding: Option<CodePage>,
}

impl From<Conventions> for ListConventions {
    fn from(conventions: Conventions) -> Self {
        Self { decimal: conventions.decimal, encoding: None }
    }
}

/// A good row of any list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry<T> {
    /// Its line in the file.
    pub line: u64,
    /// Whom it is about.
    pub account: AccountId,
    /// The name in its column `name`, or on the card that stands for its address.
    pub name: Option<String>,
    /// The rest of it.
    pub value: T,
}

/// A list that has been read to its end. A later step may find more faults, so nothing is done until
/// [`BadRows::check`] has passed.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Listed<T> {
    /// The good rows.
    pub entries: Vec<Entry<T>>,
    /// The others.
    pub faults: BadRows,
    /// Things that are no fault.
    pub warnings: Vec<String>,
}

impl<T> Listed<T> {
    /// The accounts that it gives a name.
    pub fn named(&self) -> Vec<(AccountId, String)> {
        self.entries.iter().filter_map(|entry| Some((entry.account.clone(), entry.name.clone()?))).collect()
    }
}

/// What a list gives one member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Credit {
    /// Its total or its limit.
    pub amount: Balance,
    /// Its savings, if that is a total.
    pub savings: Option<Balance>,
}

/// Whether an account may be in a list twice.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Repeats {
    Allowed,
    Refused,
}

/// The one reader of lists. `resolve` turns the text of an account into it, and `value` reads the rest of a row.
fn read_entries<T>(
    path: &Path,
    (columns, repeats): (&[Column], Repeats),
    ListConventions { decimal, encoding }: ListConventions,
    mut resolve: impl FnMut(&str) -> Result<AccountId>,
    mut value: impl FnMut(&Row<'_>) -> RowResult<T>,
) -> Result<Listed<T>> {
    let (mut entries, mut seen) = (Vec::new(), BTreeMap::new());
    let reading = Reading { given: Conventions { decimal, dates: None }, encoding, purpose: Purpose::List(MAX_ROWS) };
    let (warnings, faults) = table::read(path, columns, reading, |row| {
        let account = row.read(ACCOUNT, |text| resolve(text).map_err(|error| error.to_string()))?;
        let first = *seen.entry(account.clone()).or_insert(row.line);
        if first != row.line && repeats == Repeats::Refused {
            return Err(format!("an earlier row has the same account, on line {first}"));
        }
        let name = row.cell(NAME).map(name::tidy).or_else(|| address::name_in(row.cell(ACCOUNT)?));
        entries.push(Entry { line: row.line, account, name, value: value(row)? });
        Ok(())
    })?;
    if entries.is_empty() && faults.rows.is_empty() {
        return Err(Error::Input(format!("{} has no rows below its header", path.display())));
    }
    Ok(Listed { entries, faults, warnings })
}

fn above_zero(row: &Row<'_>) -> RowResult<Balance> {
    Some(row.amount(AMOUNT)?).filter(|amount| *amount > 0).ok_or_else(|| NumberError::Zero.to_string())
}

fn credit(row: &Row<'_>) -> RowResult<Credit> {
    let has_total = row.title(AMOUNT) == "total";
    if has_total && row.cell(LIMIT).is_some() {
        return Err("a member has a total or a limit, and this list has both; remove one of the columns".into());
    }
    let (amount, savings) = (above_zero(row)?, row.cell(SAVINGS).map_or(Ok(0), |_| row.amount(SAVINGS))?);
    match () {
        () if savings > 0 && !has_total => Err("savings go with a total, and this list has limits".into()),
        () if savings > amount => Err(format!(
            "the savings of {} are above the total of {}; an amount with a comma needs quotes",
            written(savings),
            written(amount)
        )),
        () => Ok(Credit { amount, savings: has_total.then_some(savings) }),
    }
}

/// Reads the columns `member`, `total` and perhaps `savings`, or else `member` and `limit`.
pub fn list_members(
    path: &Path,
    conventions: impl Into<ListConventions>,
    resolve: impl FnMut(&str) -> Result<AccountId>,
) -> Result<Listed<Credit>> {
    read_entries(path, (&MEMBERS, Repeats::Refused), conventions.into(), resolve, credit)
}

/// Reads the columns `payee` and `amount`. An amount may be 0, which only extends a cover.
pub fn list_covers(
    path: &Path,
    conventions: impl Into<ListConventions>,
    resolve: impl FnMut(&str) -> Result<AccountId>,
) -> Result<Listed<Balance>> {
    read_entries(path, (&COVERS, Repeats::Refused), conventions.into(), resolve, |row| row.amount(AMOUNT))
}

/// Reads the columns `name` and `address`. Each entry's value is its name.
pub fn list_contacts(
    path: &Path,
    conventions: impl Into<ListConventions>,
    resolve: impl FnMut(&str) -> Result<AccountId>,
) -> Result<Listed<String>> {
    let name = |row: &Row<'_>| row.read(NAME, |text| Ok(name::tidy(text)));
    read_entries(path, (&CONTACTS, Repeats::Allowed), conventions.into(), resolve, name)
}

/// One row of a list of payments.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PaymentRow {
    /// Its line in the file.
    pub line: u64,
    /// The payee.
    pub to: AccountId,
    /// How much, which may be 0.
    pub amount: Balance,
    /// What the list calls the payee.
    pub name: Option<String>,
}

/// A list of payments that has been read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Payments {
    /// Every row, those of 0 and equal ones among them.
    pub rows: Vec<PaymentRow>,
    /// Things that did not stop the reading.
    pub warnings: Vec<String>,
}

/// Reads the columns `to` and `amount`. Any bad row fails all of it.
pub fn read_payments(
    path: &Path,
    conventions: impl Into<ListConventions>,
    resolve: impl FnMut(&str) -> Result<AccountId>,
) -> Result<Payments> {
    let Listed { entries, faults, warnings } = list_payments(path, conventions, resolve)?;
    faults.check()?;
    let row = |Entry { line, account, name, value }| PaymentRow { line, to: account, amount: value, name };
    Ok(Payments { rows: entries.into_iter().map(row).collect(), warnings })
}

/// Reads as [`read_payments`] does, for a caller that has faults of its own to add.
pub fn list_payments(
    path: &Path,
    conventions: impl Into<ListConventions>,
    resolve: impl FnMut(&str) -> Result<AccountId>,
) -> Result<Listed<Balance>> {
    read_entries(path, (&PAYMENTS, Repeats::Allowed), conventions.into(), resolve, |row| row.amount(AMOUNT))
}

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

/// Reads a list of amounts above zero, whose accounts `resolve` turns from text. Any bad row fails all of it.
pub fn read(
    path: &Path,
    list: List,
    conventions: Conventions,
    resolve: impl FnMut(&str) -> Result<AccountId>,
) -> Result<Rows> {
    let columns = match list {
        List::Members => LIMITS,
        List::Payees => COVERS,
    };
    let Listed { entries, faults, warnings } =
        read_entries(path, (&columns, Repeats::Refused), conventions.into(), resolve, above_zero)?;
    faults.check()?;
    Ok(Rows { rows: entries.into_iter().map(|entry| (entry.account, entry.value)).collect(), warnings })
}
