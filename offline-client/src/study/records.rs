//! The records of a CSV file with their lines. A stray quote spoils its own row, and hides none of those below it.

use csv::StringRecord;

/// How many stray quotes are read past. Finding one can take a pass over the rest of the file.
const MAX_STRAY_QUOTES: usize = 100;

pub(super) fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// Whether the quotes in the text of one record are paired. The `csv` crate takes any, and never complains.
fn has_paired_quotes(raw: &str, delimiter: u8) -> bool {
    let ends_cell = |byte: u8| byte == delimiter || matches!(byte, b'\r' | b'\n');
    let (mut bytes, mut starts_cell) = (raw.bytes().peekable(), true);
    while let Some(byte) = bytes.next() {
        if byte == b'"' && starts_cell {
            let mut spans_lines = false;
            loop {
                match bytes.next() {
                    None => return false,
                    Some(b'"') if bytes.next_if_eq(&b'"').is_none() => break,
                    Some(inner) => spans_lines |= inner == b'\n',
                }
            }
            // What seems to close it, in the middle of a cell on another line, is another stray quote.
            if spans_lines && bytes.peek().is_some_and(|next| !ends_cell(*next) && *next != b' ') {
                return false;
            }
        }
        starts_cell = ends_cell(byte);
    }
    true
}

/// Whether the text of one record is several rows, which two stray quotes have joined.
fn joins_rows(raw: &str, is_row: impl Fn(&str) -> bool) -> bool {
    let lines: Vec<_> = raw.lines().collect();
    let [first, middle @ .., last] = &lines[..] else { return false };
    // The last line of a real cell is followed by the rest of its row, so it may well look like one.
    let starts_as_row = || first.rsplit_once('"').is_some_and(|(before, after)| is_row(&format!("{before}{after}")));
    middle.iter().any(|line| is_row(line)) || is_row(last) && starts_as_row()
}

/// Where a record is, and whether it can be believed.
pub(super) struct Found {
    pub line: u64,
    pub has_stray_quote: bool,
}

pub(super) struct Records<'a> {
    /// What `reader` was started on.
    text: &'a str,
    lines_above: u64,
    delimiter: u8,
    reader: csv::Reader<&'a [u8]>,
    stray_quotes: usize,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, lines_above: u64, delimiter: u8) -> Self {
        Self { text, lines_above, delimiter, reader: reader(text, delimiter), stray_quotes: 0 }
    }

    /// Whether it has given up before the end.
    pub fn is_cut_off(&self) -> bool {
        self.stray_quotes == MAX_STRAY_QUOTES
    }

    /// Reads the next one into `record`. A cell may span lines, unless those are rows by themselves, as `is_row` says.
    pub fn read(&mut self, record: &mut StringRecord, is_row: impl Fn(&str) -> bool) -> csv::Result<Option<Found>> {
        let start = self.reader.position().clone();
        if self.is_cut_off() || !self.reader.read_record(record)? {
            return Ok(None);
        }
        // The reader starts where the last record ended, which may be before some empty lines.
        let end = self.reader.position().byte() as usize;
        let with_gap = &self.text[start.byte() as usize..end];
        let raw = with_gap.trim_start_matches(['\r', '\n']);
        let line =
            self.lines_above + start.line() + with_gap[..with_gap.len() - raw.len()].matches('\n').count() as u64;
        let has_stray_quote = raw.contains('"') && (!has_paired_quotes(raw, self.delimiter) || joins_rows(raw, is_row));
        if has_stray_quote {
            let below = self.text[end - raw.len()..].split_once('\n').map_or("", |(_, below)| below);
            *self = Self { stray_quotes: self.stray_quotes + 1, ..Self::new(below, line, self.delimiter) };
        }
        Ok(Some(Found { line, has_stray_quote }))
    }
}
