//! A CSV file as people really save it: any usual encoding and delimiter, with a title, gaps and stray spaces.

use super::{changes::Changed, decoding};
use crate::{
    files::{self, MIB},
    text::{
        amount::{self, Change, Mark, NumberError},
        encoding::CodePage,
        name,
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

/// What the user says about spellings that a file may leave ambiguous.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conventions {
    /// The decimal mark.
    pub decimal: Option<Mark>,
    /// The order of day and month.
    pub dates: Option<DateOrder>,
}

/// A column that a file may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Column {
    Name(&'static str),
    Number(&'static str),
    OptionalNumber(&'static str),
    Time(&'static str),
}

impl Column {
    fn title(self) -> &'static str {
        let (Self::Name(title) | Self::Number(title) | Self::OptionalNumber(title) | Self::Time(title)) = self;
        title
    }
}

/// What all the rows together prove about their writer's habits. It is gathered only if some cell needs it.
struct Habits {
    decimal: Option<Mark>,
    dates: Option<DateOrder>,
    compact_dates: bool,
}

struct Table<'a> {
    /// The text from the header on.
    body: &'a str,
    lines_above: u64,
    delimiter: u8,
    columns: &'a [Column],
    /// Where each column is in a row.
    places: Vec<Option<usize>>,
    header: StringRecord,
    given: Conventions,
    habits: OnceCell<Habits>,
}

/// One row. Its cells are asked for by their column's place in the list that the file was opened with.
pub(crate) struct Row<'a> {
    table: &'a Table<'a>,
    record: &'a StringRecord,
    /// What was done to the amounts that have been read from it.
    changes: RefCell<Vec<Change>>,
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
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
    fn find(text: &'a str, columns: &'a [Column], given: Conventions) -> std::result::Result<Self, (u64, String)> {
        let (mut offset, mut best) = (0, (0, 1, columns.iter().map(|column| column.title()).collect::<Vec<_>>()));
        for (lines_above, line) in (0..).zip(text.split_inclusive('\n').take(MAX_TITLE_LINES)) {
            for delimiter in DELIMITERS.into_iter().filter(|_| line.len() <= MAX_LINE) {
                let Some(Ok(header)) = reader(line, delimiter).records().next() else { continue };
                let is_titled = |cell: &str, column: &Column| clean(cell).eq_ignore_ascii_case(column.title());
                let places: Vec<_> =
                    columns.iter().map(|c| header.iter().position(|cell| is_titled(cell, c))).collect();
                let missing = columns
                    .iter()
                    .zip(&places)
                    .filter(|(column, place)| place.is_none() && !matches!(column, Column::OptionalNumber(_)));
                let missing: Vec<_> = missing.map(|(column, _)| column.title()).collect();
                if missing.is_empty() {
                    if let Some(twice) =
                        columns.iter().find(|c| header.iter().filter(|cell| is_titled(cell, c)).count() > 1)
                    {
                        return Err((lines_above + 1, format!("two columns are called {}", twice.title())));
                    }
                    let (body, habits) = (&text[offset..], OnceCell::new());
                    return Ok(Self { body, lines_above, delimiter, columns, places, header, given, habits });
                }
                let found = places.iter().flatten().count();
                if found > best.0 || lines_above == 0 && found == best.0 {
                    best = (found, lines_above + 1, missing);
                }
            }
            offset += line.len();
        }
        let lack = if text.trim().is_empty() { "the file is empty, and its header" } else { "the header" };
        Err((best.1, format!("{lack} lacks these columns: {}", best.2.join(", "))))
    }

    fn cells(&self, wanted: fn(Column) -> bool) -> impl Iterator<Item = String> + '_ {
        let columns = self.columns.iter().zip(&self.places).filter(move |(column, _)| wanted(**column));
        let places: Vec<usize> = columns.filter_map(|(_, place)| *place).collect();
        reader(self.body, self.delimiter).into_records().skip(1).flatten().flat_map(move |record| {
            let cells = places.iter().filter_map(|place| record.get(*place)).map(clean);
            cells.filter(|cell| !cell.is_empty()).map(String::from).collect::<Vec<_>>()
        })
    }

    fn habits(&self) -> &Habits {
        self.habits.get_or_init(|| {
            let numbers = self.cells(|column| matches!(column, Column::Number(_) | Column::OptionalNumber(_)));
            let times = || self.cells(|column| matches!(column, Column::Time(_)));
            Habits {
                decimal: agreed(numbers.filter_map(|cell| amount::mark_of(&cell))),
                dates: agreed(times().filter_map(|cell| time::order_of(&cell))),
                compact_dates: times().all(|cell| time::compact_date(&cell).is_some()),
            }
        })
    }

    /// The line of the file on which `record` starts.
    fn line_of(&self, record: &StringRecord) -> u64 {
        // The reader's position is where the last record ended, which may be before some empty lines.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let (before, after) = self.body.as_bytes().split_at(start);
        let gap = after.iter().take_while(|byte| matches!(byte, b'\r' | b'\n'));
        self.lines_above + 1 + before.iter().chain(gap).filter(|byte| **byte == b'\n').count() as u64
    }
}

impl time::Context for Table<'_> {
    fn order(&self) -> Option<DateOrder> {
        self.given.dates.or_else(|| self.habits().dates)
    }

    fn has_compact_dates(&self) -> bool {
        self.habits().compact_dates
    }
}

impl Row<'_> {
    /// The cell, or `None` if it is empty.
    pub fn cell(&self, column: usize) -> Option<&str> {
        Some(clean(self.record.get(self.table.places[column]?)?)).filter(|cell| !cell.is_empty())
    }

    /// The cell read by `parse`. An error names its column.
    pub fn read<'r, T>(
        &'r self,
        column: usize,
        parse: impl FnOnce(&'r str) -> std::result::Result<T, String>,
    ) -> std::result::Result<T, String> {
        let title = self.table.columns[column].title();
        parse(self.cell(column).ok_or_else(|| format!("{title} is empty"))?)
            .map_err(|cause| format!("{title}: {cause}"))
    }

    /// An amount that is about to be signed, and so is never rounded or capped.
    pub fn exact_amount(&self, column: usize) -> std::result::Result<Balance, String> {
        self.amount(column)?;
        self.read(column, |cell| {
            amount::parse_with(cell, |seen| self.mark_for(seen)).map_err(|error| error.to_string())
        })
    }

    /// What a lone separator `seen` before three digits is taken for.
    fn mark_for(&self, seen: Mark) -> Option<Mark> {
        let table = self.table;
        // Only a file with semicolons comes from somewhere that writes 1.234 for a thousand and more.
        let usual = (seen == Mark::Point && table.delimiter != b';').then_some(seen);
        table.given.decimal.or_else(|| table.habits().decimal).or(usual)
    }

    pub fn amount(&self, column: usize) -> std::result::Result<Balance, String> {
        let (amount, change) = self.read(column, |cell| {
            amount::nearest(cell, |seen| self.mark_for(seen)).map_err(|error| match error {
                NumberError::Ambiguous { .. } => format!("{error}, or give --decimal point or --decimal comma"),
                _ => error.to_string(),
            })
        })?;
        self.changes.borrow_mut().extend(change);
        Ok(amount)
    }

    pub fn time(&self, column: usize) -> std::result::Result<i64, String> {
        self.read(column, |cell| time::parse(cell, self.table))
    }
}

/// Whether `path` has a header with `columns`.
pub(crate) fn has(path: &Path, columns: &[Column]) -> Result<bool> {
    let bytes = files::read(path, MAX_FILE)?;
    let text = decoding::text(path, &bytes, None)?.0.replace('\r', "\n");
    Ok(Table::find(&text, columns, Conventions::default()).is_ok())
}

/// Hands each row of `path` to `take`, and returns warnings. An error from `take` gets the file and the line.
pub(crate) fn read(
    path: &Path,
    columns: &[Column],
    given: Conventions,
    encoding: Option<CodePage>,
    mut take: impl FnMut(&Row<'_>) -> std::result::Result<(), String>,
) -> Result<Vec<String>> {
    let fail = |(line, cause)| Error::Row { path: path.into(), line, cause };
    let bytes = files::read(path, MAX_FILE)?;
    let (mut text, guessed) = decoding::text(path, &bytes, encoding)?;
    if !text.contains('\n') {
        text = text.replace('\r', "\n").into();
    }
    let table = Table::find(&text, columns, given).map_err(fail)?;

    let mut changed = [Change::Capped, Change::Rounded].map(Changed::new);
    let (mut rows, mut record) = (reader(table.body, table.delimiter), StringRecord::new());
    while rows.read_record(&mut record).map_err(|error| Error::Input(format!("{}: {error}", path.display())))? {
        // Empty rows and a chat's code fence are skipped, and so is the header, also where two files were joined.
        if record.iter().map(clean).all(|cell| cell.is_empty() || cell == "```")
            || record.iter().map(clean).eq(table.header.iter().map(clean))
        {
            continue;
        }
        let row = Row { table: &table, record: &record, changes: RefCell::default() };
        let result = match record.iter().skip(table.header.len()).find(|cell| !clean(cell).is_empty()) {
            Some(extra) => Err(format!("{} is past the last column; a cell with a comma needs quotes", quoted(extra))),
            None => take(&row),
        };
        result.map_err(|cause| fail((table.line_of(&record), cause)))?;
        let concerned = changed.iter_mut().filter(|rows| row.changes.borrow().contains(&rows.change));
        concerned.for_each(|rows| rows.add(|| table.line_of(&record)));
    }

    let unused = table.header.iter().enumerate().filter(|(place, _)| !table.places.contains(&Some(*place)));
    let unused = unused.map(|(_, title)| clean(title)).filter(|title| !title.is_empty());
    let unused = unused.map(|title| format!("{}: the column {} is ignored", path.display(), quoted(title)));
    Ok(guessed.into_iter().chain(unused).chain(changed.iter().filter_map(|rows| rows.warning(path))).collect())
}
