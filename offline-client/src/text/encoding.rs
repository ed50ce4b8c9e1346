//! Text files as Windows and spreadsheets save them.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Decodes by the byte-order mark if there is one; else as UTF-16 if the zero bytes say so; else as UTF-8 if that is
/// valid; else as Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0;
    }
    let sample = &bytes[..bytes.len().min(512)];
    let mostly_zero =
        |offset: usize| sample.iter().skip(offset).step_by(2).filter(|b| **b == 0).count() * 4 > sample.len();
    let encoding = match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => return text.into(),
            Err(_) => WINDOWS_1252,
        },
    };
    encoding.decode_without_bom_handling(bytes).0
}

/// In a file that mixes UTF-8 with something else, the number of the first line that is not UTF-8. Reading all of such
/// a file as Windows-1252 would quietly change its other lines.
pub fn first_line_of_another_encoding(bytes: &[u8]) -> Option<u64> {
    let bad = std::str::from_utf8(bytes).err()?.valid_up_to();
    let is_utf8 = |line: &[u8]| !line.is_ascii() && !line.contains(&0) && std::str::from_utf8(line).is_ok();
    let line = bytes[..bad].iter().filter(|byte| **byte == b'\n').count() as u64 + 1;
    bytes.split(|byte| *byte == b'\n').any(is_utf8).then_some(line)
}
