//! A CSV file as people really save it: any usual encoding and delimiter, with a title, gaps and stray spaces.

use super::{
    decoding,
    money_names::MoneyNames,
    records::{reader, Found, Records},
    remarks::{Remark, Remarked},
    spill::{self, Neighbour, Spill},
    BadRows,
};
use crate::{
    files::{self, MIB},
    text::{
        amount::{self, Mark, NumberError},
        encoding::CodePage,
        money, name,
        safe::quoted,
        time::{self, DateOrder},
    },
    Error, Result,
};
use csv::StringRecord;
use overdraft_primitives::Balance;
use std::{
    cell::{OnceCell, RefCell},
    path::Path,
};

/// The largest file. Nine million loans take about a third of it.
const MAX_FILE: u64 = 512 * MIB;
/// How far down the header may be.
const MAX_TITLE_LINES: usize = 50;
const MAX_LINE: usize = 64 * 1024;
const DELIMITERS: [u8; 4] = *b",;\t|";
/// How many bad rows of an import are named. A list is short enough for all of them to be.
const MAX_STUDY_FAULTS: usize = 100;
/// A Unix time below this is before March 1973, and so more likely a count of seconds from some start of the file's own.
const FIRST_REAL_TIME: f64 = 1e8;

type RowResult<T> = std::result::Result<T, String>;

/// What the user says about spellings that a file may leave ambiguous.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conventions {
    /// The decimal mark.
    pub decimal: Option<Mark>,
    /// The order of day and month.
    pub dates: Option<DateOrder>,
}

/// What a file is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Study. A program may have written it from floats, so an amount is the nearest one.
    Study,
    /// A list of at most this many rows. Its amounts are about to be signed, and so are never rounded or capped.
    List(usize),
}

/// How to read a file.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub given: Conventions,
    pub encoding: Option<CodePage>,
    pub purpose: Purpose,
}

/// A column that a file may have. One with two titles takes the second where the file lacks the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Column {
    Name(&'static str),
    NameOr(&'static str, &'static str),
    OptionalName(&'static str),
    Number(&'static str),
    NumberOr(&'static str, &'static str),
    OptionalNumber(&'static str),
    Time(&'static str),
}

impl Column {
    fn titles(self) -> (&'static str, Option<&'static str>) {
        match self {
            Self::NameOr(title, other) | Self::NumberOr(title, other) => (title, Some(other)),
            Self::Name(title) | Self::OptionalName(title) | Self::Time(title) => (title, None),
            Self::Number(title) | Self::OptionalNumber(title) => (title, None),
        }
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self, Self::Number(_) | Self::NumberOr(..) | Self::OptionalNumber(_))
    }

    fn is_optional(self) -> bool {
        matches!(self, Self::OptionalName(_) | Self::OptionalNumber(_))
    }
}

/// What all the rows together prove about their writer's habits. It is gathered only if some cell needs it.
struct Habits {
    decimal: Option<Mark>,
    dates: Option<DateOrder>,
    compact_dates: bool,
    day_numbers: bool,
}

/// Where a column is in a row, and under which of its titles.
type Place = Option<(usize, &'static str)>;

struct Table<'a> {
    /// The text from the header on.
    body: &'a str,
    lines_above: u64,
    delimiter: u8,
    columns: &'a [Column],
    places: Vec<Place>,
    header: StringRecord,
    reading: Reading,
    money: MoneyNames,
    habits: OnceCell<Habits>,
}

/// One row. Its cells are asked for by their column's place in the list that the file was opened with.
pub(crate) struct Row<'a> {
    /// The line of the file on which it starts.
    pub line: u64,
    table: &'a Table<'a>,
    record: &'a StringRecord,
    remarks: RefCell<Vec<Remark>>,
}

/// A cell without the spaces around it, or the quotes that a space after the delimiter leaves on it.
fn clean(cell: &str) -> &str {
    let trimmed = name::trim(cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1a}')));
    let unquoted = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    unquoted.filter(|_| cell.starts_with(' ')).unwrap_or(trimmed)
}

/// The one value that `values` agree on.
fn agreed<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
    let first = values.next()?;
    values.all(|value| value == first).then_some(first)
}

impl<'a> Table<'a> {
    fn find(text: &'a str, columns: &'a [Column], reading: Reading) -> std::result::Result<Self, (u64, String)> {
        let money = MoneyNames::new(money::in_force().filter(|_| reading.purpose != Purpose::Study));
        let missing = |places: &[Place]| -> Vec<_> {
            let lacking = columns.iter().zip(places).filter(|(column, place)| place.is_none() && !column.is_optional());
            lacking.map(|(column, _)| column.titles().0).collect()
        };
        let (mut offset, mut best) = (0, (0, 1, missing(&vec![None; columns.len()])));
        for (lines_above, line) in (0..).zip(text.split_inclusive('\n').take(MAX_TITLE_LINES)) {
            for delimiter in DELIMITERS.into_iter().filter(|_| line.len() <= MAX_LINE) {
                let Some(Ok(header)) = reader(line, delimiter).records().next() else { continue };
                let is_titled = |cell: &str, title: &str| money.bare_title(clean(cell)).eq_ignore_ascii_case(title);
                let place = |title: &'static str| Some((header.iter().position(|cell| is_titled(cell, title))?, title));
                let titles = columns.iter().map(|column| column.titles());
                let places: Vec<Place> = titles.map(|(title, other)| place(title).or_else(|| place(other?))).collect();
                if missing(&places).is_empty() {
                    let is_twice = |title: &&str| header.iter().filter(|cell| is_titled(cell, title)).count() > 1;
                    if let Some(twice) = places.iter().flatten().map(|(_, title)| *title).find(is_twice) {
                        return Err((lines_above + 1, format!("two columns are called {twice}")));
                    }
                    let (body, habits) = (&text[offset..], OnceCell::new());
                    return Ok(Self { body, lines_above, delimiter, columns, places, header, reading, money, habits });
                }
                let found = places.iter().flatten().count();
                if found > best.0 || lines_above == 0 && found == best.0 {
                    best = (found, lines_above + 1, missing(&places));
                }
            }
            offset += line.len();
        }
        let lack = if text.trim().is_empty() { "the file is empty, and its header" } else { "the header" };
        Err((best.1, format!("{lack} lacks these columns: {}", best.2.join(", "))))
    }

    /// The columns that the file has, each with its place in a row.
    fn found(&self) -> impl Iterator<Item = (Column, usize)> + '_ {
        self.columns.iter().zip(&self.places).filter_map(|(column, place)| Some((*column, (*place)?.0)))
    }

    fn column_at(&self, place: usize) -> Neighbour {
        match self.found().find(|(_, own)| *own == place) {
            Some((column, _)) => Neighbour::Read(column),
            None if self.header.get(place).is_none_or(|title| clean(title).is_empty()) => Neighbour::Untitled,
            None => Neighbour::Ignored,
        }
    }

    fn cells(&self, wanted: fn(Column) -> bool) -> impl Iterator<Item = String> + '_ {
        let places: Vec<usize> = self.found().filter(|(column, _)| wanted(*column)).map(|(_, place)| place).collect();
        reader(self.body, self.delimiter).into_records().skip(1).flatten().flat_map(move |record| {
            let cells = places.iter().filter_map(|place| record.get(*place)).map(clean);
            cells.filter(|cell| !cell.is_empty()).map(String::from).collect::<Vec<_>>()
        })
    }

    fn habits(&self) -> &Habits {
        self.habits.get_or_init(|| {
            let times = || self.cells(|column| matches!(column, Column::Time(_)));
            let counts_seconds = |cell: &str| {
                amount::parse_float(cell).is_ok_and(|number| number < FIRST_REAL_TIME)
                    && time::day_number(cell).is_none()
            };
            Habits {
                decimal: agreed(
                    self.cells(Column::is_number).filter_map(|cell| amount::mark_of(self.money.split(&cell).1)),
                ),
                dates: agreed(times().filter_map(|cell| time::order_of(&cell))),
                compact_dates: times().all(|cell| time::compact_date(&cell).is_some()),
                day_numbers: !times().any(|cell| counts_seconds(&cell)),
            }
        })
    }

    /// Whether `line`, which is inside a pair of quotes, would be a row of this table without them.
    fn is_row(&self, line: &str) -> bool {
        let Some(Ok(record)) = reader(line, self.delimiter).records().next() else { return false };
        self.found().filter(|(column, _)| !column.is_optional()).all(|(column, place)| {
            let cell = record.get(place).map_or("", clean).trim_end_matches('"');
            !cell.is_empty() && (!column.is_number() || amount::nearest(self.money.split(cell).1, Some).is_ok())
        })
    }

    /// Empty rows and a chat's code fence are no rows, and neither is the header, also where two files were joined.
    fn is_skipped(&self, record: &StringRecord) -> bool {
        record.iter().map(clean).all(|cell| cell.is_empty() || cell == "```")
            || record.iter().map(clean).eq(self.header.iter().map(clean))
    }
}

impl time::Context for Table<'_> {
    fn order(&self) -> Option<DateOrder> {
        self.reading.given.dates.or_else(|| self.habits().dates)
    }

    fn has_compact_dates(&self) -> bool {
        self.habits().compact_dates
    }

    fn has_day_numbers(&self) -> bool {
        self.habits().day_numbers
    }
}

impl Row<'_> {
    /// The cell, or `None` if it is empty.
    pub fn cell(&self, column: usize) -> Option<&str> {
        Some(clean(self.record.get(self.table.places[column]?.0)?)).filter(|cell| !cell.is_empty())
    }

    /// What the file calls the column.
    pub fn title(&self, column: usize) -> &'static str {
        self.table.places[column].map_or(self.table.columns[column].titles().0, |(_, title)| title)
    }

    /// The cell read by `parse`. An error names its column.
    pub fn read<'r, T>(&'r self, column: usize, parse: impl FnOnce(&'r str) -> RowResult<T>) -> RowResult<T> {
        let title = self.title(column);
        parse(self.cell(column).ok_or_else(|| format!("{title} is empty"))?)
            .map_err(|cause| format!("{title}: {cause}"))
    }

    fn remark(&self, remark: Option<Remark>) {
        self.remarks.borrow_mut().extend(remark);
    }

    /// What the lone separator `seen` before the last three digits of `number` is taken for.
    fn mark_for(&self, number: &str, seen: Mark) -> Option<Mark> {
        let table = self.table;
        // A program writes 1.234 for a float, and never 25.000. With semicolons it may come from where that is thousands.
        let is_float = table.reading.purpose == Purpose::Study && table.delimiter != b';' && !number.ends_with('0');
        let usual = (seen == Mark::Point && is_float).then_some(seen);
        table.reading.given.decimal.or_else(|| table.habits().decimal).or(usual)
    }

    pub fn amount(&self, column: usize) -> RowResult<Balance> {
        self.read(column, |cell| {
            let number = self.table.money.number(cell)?;
            let assume = |seen| self.mark_for(number, seen);
            let (amount, change) = match self.table.reading.purpose {
                Purpose::Study => amount::nearest(number, assume),
                Purpose::List(_) => amount::parse_with(number, assume).map(|amount| (amount, None)),
            }
            .map_err(|error| match error {
                NumberError::Ambiguous { .. } => format!("{error}, or give --decimal point or --decimal comma"),
                _ => error.to_string(),
            })?;
            self.remark(change.map(Remark::Amount));
            Ok(amount)
        })
    }

    pub fn time(&self, column: usize) -> RowResult<i64> {
        self.read(column, |cell| {
            let seconds = time::parse(cell, self.table)?;
            self.remark((time::day_number(cell) == Some(seconds)).then_some(Remark::DayNumber));
            Ok(seconds)
        })
    }

    /// Fails if a cell has run over into the next, as one with a comma and no quotes does.
    fn check_shape(&self) -> RowResult<()> {
        let (table, record) = (self.table, self.record);
        if let Some(extra) = record.iter().skip(table.header.len()).find(|cell| !clean(cell).is_empty()) {
            return Err(format!("{} is past the last column; a cell with a comma needs quotes", quoted(extra)));
        }
        for (_, place) in table.found().filter(|(column, _)| column.is_number() && table.delimiter == b',') {
            let next = table.column_at(place + 1);
            // Programs write imports, and their ignored columns hold any numbers.
            let is_checked = table.reading.purpose != Purpose::Study || matches!(next, Neighbour::Untitled);
            let cells = record.get(place).zip(record.get(place + 1)).filter(|_| is_checked);
            let Some((head, tail)) = cells.map(|(head, tail)| (clean(head), tail.trim_end())) else { continue };
            match spill::judge(table.money.split(head).1, table.money.split(tail).1, next) {
                Some(Spill::Likely) => {
                    let whole = quoted(&format!("{head},{tail}"));
                    return Err(format!("{whole} has fallen into two columns; an amount with a comma needs quotes"));
                }
                spill => self.remark(spill.map(|_| Remark::MayHaveSpilled)),
            }
        }
        // An untitled first column is a program's row numbers.
        let mut untitled = table.header.iter().zip(record).skip(1).filter(|(title, _)| title.trim().is_empty());
        self.remark(untitled.any(|(_, cell)| !clean(cell).is_empty()).then_some(Remark::Untitled));
        Ok(())
    }
}

/// Hands each row of `path` to `take`. Returns warnings, and the rows that are malformed or that `take` has refused.
pub(crate) fn read(
    path: &Path,
    columns: &[Column],
    reading: Reading,
    mut take: impl FnMut(&Row<'_>) -> RowResult<()>,
) -> Result<(Vec<String>, BadRows)> {
    let bytes = files::read(path, MAX_FILE)?;
    let (mut text, guessed) = decoding::text(path, &bytes, reading.encoding)?;
    if !text.contains('\n') {
        text = text.replace('\r', "\n").into();
    }
    let table =
        Table::find(&text, columns, reading).map_err(|(line, cause)| Error::Row { path: path.into(), line, cause })?;

    let (mut remarked, mut faults, mut rows) = (Remarked::all(), BadRows::new(path), 0);
    let (mut records, mut record) = (Records::new(table.body, table.lines_above, table.delimiter), StringRecord::new());
    let unreadable = |error| Error::Input(format!("{}: {error}", path.display()));
    while let Some(Found { line, has_stray_quote }) =
        records.read(&mut record, |line| table.is_row(line)).map_err(unreadable)?
    {
        if !has_stray_quote && table.is_skipped(&record) {
            continue;
        }
        if reading.purpose == Purpose::List(rows) {
            faults.add(line, format!("a list has at most {rows} rows; split it here"));
            break;
        }
        if reading.purpose == Purpose::Study && faults.rows.len() == MAX_STUDY_FAULTS {
            faults.is_cut_off = true;
            break;
        }
        rows += 1;
        let row = Row { line, table: &table, record: &record, remarks: RefCell::default() };
        if has_stray_quote {
            faults.add(line, "a quote opens here and is not closed on this line; remove it, or close it");
        } else if let Err(cause) = row.check_shape().and_then(|()| take(&row)) {
            faults.add(line, cause);
        }
        remarked.iter_mut().filter(|kind| row.remarks.borrow().contains(&kind.remark)).for_each(|kind| kind.add(line));
    }
    faults.is_cut_off |= records.is_cut_off();

    let ignored =
        table.header.iter().enumerate().filter(|(place, _)| matches!(table.column_at(*place), Neighbour::Ignored));
    let ignored =
        ignored.map(|(_, title)| format!("{}: the column {} is ignored", path.display(), quoted(clean(title))));
    let assumed = table.money.assumed().filter(|_| reading.purpose != Purpose::Study).map(|name| {
        format!("{}: this chain's money has no name, and {} is taken to be it", path.display(), quoted(name))
    });
    let remarks = remarked.iter().filter_map(|kind| kind.warning(path));
    Ok((guessed.into_iter().chain(ignored).chain(assumed).chain(remarks).collect(), faults))
}
