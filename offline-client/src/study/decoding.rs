//! The text of a CSV file, with a warning wherever its encoding is a guess.

use crate::{
    text::{
        encoding::{self, CodePage},
        safe::quoted,
    },
    Error, Result,
};
use encoding_rs::Encoding;
use std::{borrow::Cow, path::Path};

/// What may stand around a cell.
const SEPARATORS: [char; 7] = [',', ';', '\t', '|', '"', '\r', '\n'];

fn strictly<'a>(path: &Path, bytes: &'a [u8], encoding: &'static Encoding) -> Result<Cow<'a, str>> {
    let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
    if !is_malformed {
        return Ok(text);
    }
    let line = text.chars().take_while(|c| *c != char::REPLACEMENT_CHARACTER).filter(|c| *c == '\n').count();
    let cause = format!("this line is not {}; save the file as UTF-8, or give its --encoding", encoding.name());
    Err(Error::Row { path: path.into(), line: line as u64 + 1, cause })
}

/// The first cell that is not ASCII in `text` and not the same in `other`, as each has it.
fn example<'a>(text: &'a str, other: &'a str) -> Option<(&'a str, &'a str)> {
    let cells = |text: &'a str| text.split(SEPARATORS).filter(|cell| !cell.is_ascii());
    cells(text).zip(cells(other)).find(|(one, another)| one != another)
}

/// The text of the file `path`, which holds `bytes`, and a warning. `given` applies unless the file is Unicode.
pub(super) fn text<'a>(
    path: &Path,
    bytes: &'a [u8],
    given: Option<CodePage>,
) -> Result<(Cow<'a, str>, Option<String>)> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\x1f\x8b") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::Input(format!("{} is a workbook or an archive; save or unpack it as CSV", path.display())));
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Error::Input(format!("{} is in UTF-32; save it as UTF-8", path.display())));
    }
    if let Some((encoding, bytes)) =
        overdraft_snapshot::text::unicode::form_of(bytes).or(given.map(|given| (given.0, bytes)))
    {
        return Ok((strictly(path, bytes, encoding)?, None));
    }
    if let Some(line) = encoding::first_line_of_another_encoding(bytes) {
        let cause = "this line is not UTF-8, though others are; save the file in one encoding, or give its --encoding";
        return Err(Error::Row { path: path.into(), line, cause: cause.into() });
    }
    let (encoding, rival) = encoding::guess(bytes);
    let text = strictly(path, bytes, encoding)?;
    let rival = rival.map(|rival| (rival.name(), rival.decode_without_bom_handling(bytes).0));
    let doubt = rival.as_ref().and_then(|(name, other)| {
        let (ours, theirs) = example(&text, other)?;
        Some(format!("{}; if that should be {}, give --encoding {name}", quoted(ours), quoted(theirs)))
    });
    let doubt = doubt.unwrap_or_else(|| {
        let first = text.split(SEPARATORS).find(|cell| !cell.is_ascii()).unwrap_or_default();
        format!("{}; if that is wrong, give its --encoding", quoted(first))
    });
    let warning = format!("{} is not UTF-8, and is read as {}, which gives {doubt}", path.display(), encoding.name());
    Ok((text, Some(warning)))
}
