//! Text files as Windows and spreadsheets save them.

pub use overdraft_snapshot::text::unicode::decode;

use super::safe::quoted;
use chardetng::EncodingDetector;
use encoding_rs::{Encoding, WINDOWS_1252};
use std::str::FromStr;

/// How much of the text beyond ASCII a guess is made from, in bytes.
const SAMPLE: usize = 64 * 1024;

/// The encoding of a file that is not Unicode, by a usual name such as `windows-1251` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodePage(pub(crate) &'static Encoding);

impl FromStr for CodePage {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = Encoding::for_label_no_replacement(name.as_bytes()).map(Self);
        let examples = "windows-1250, windows-1251, windows-1252, macintosh, gbk or shift_jis";
        known.ok_or_else(|| format!("{} is not a known encoding; give one such as {examples}", quoted(name)))
    }
}

/// The encoding in which to read a file that is not Unicode, and another that it may well be in.
///
/// A few names are too little to tell one Latin code page from another. So Windows-1252 gives way only where it would
/// spell whole words in accented letters, and is otherwise given with the detector's guess as its rival.
pub(crate) fn guess(bytes: &[u8]) -> (&'static Encoding, Option<&'static Encoding>) {
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE).collect();
    let mut detector = EncodingDetector::new();
    detector.feed(&sample, false);
    let likeliest = detector.guess(None, false);
    let runs = || sample.split(u8::is_ascii).map(<[u8]>::len);
    if runs().filter(|run| *run >= 3).sum::<usize>() * 2 > runs().sum() {
        return (likeliest, None);
    }
    let differs = likeliest.decode_without_bom_handling(&sample) != WINDOWS_1252.decode_without_bom_handling(&sample);
    (WINDOWS_1252, differs.then_some(likeliest))
}

/// In a file that mixes UTF-8 with something else, the number of the first line that is not UTF-8. Reading all of such
/// a file as Windows-1252 would quietly change its other lines.
pub fn first_line_of_another_encoding(bytes: &[u8]) -> Option<u64> {
    let bad = std::str::from_utf8(bytes).err()?.valid_up_to();
    let is_utf8 = |line: &[u8]| !line.is_ascii() && !line.contains(&0) && std::str::from_utf8(line).is_ok();
    let line = bytes[..bad].iter().filter(|byte| **byte == b'\n').count() as u64 + 1;
    bytes.split(|byte| *byte == b'\n').any(is_utf8).then_some(line)
}
