//! Text files in each form of Unicode.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, UTF_8, WINDOWS_1252};
use std::borrow::Cow;

/// The form of Unicode that a byte-order mark, zero bytes or valid UTF-8 show, and the bytes after any mark.
pub fn form_of(bytes: &[u8]) -> Option<(&'static Encoding, &[u8])> {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return Some((encoding, &bytes[mark..]));
    }
    let sample = &bytes[..bytes.len().min(512)];
    let mostly_zero =
        |offset: usize| sample.iter().skip(offset).step_by(2).filter(|b| **b == 0).count() * 4 > sample.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some((UTF_16LE, bytes)),
        (true, false) => Some((UTF_16BE, bytes)),
        _ => std::str::from_utf8(bytes).is_ok().then_some((UTF_8, bytes)),
    }
}

/// Decodes by the byte-order mark if there is one; else as UTF-16 if the zero bytes say so; else as UTF-8 if that is
/// valid; else as Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, bytes) = form_of(bytes).unwrap_or((WINDOWS_1252, bytes));
    encoding.decode_without_bom_handling(bytes).0
}
