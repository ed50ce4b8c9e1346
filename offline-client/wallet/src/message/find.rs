//! Finding lines among other words.
//!
//! Only the checksum makes a line. What merely starts like one, such as a chat's cut preview or the words
//! "food voucher 12", is passed over.

use super::KINDS;
use bech32::{primitives::decode::CheckedHrpstring, Bech32m};
use unicode_normalization::UnicodeNormalization;

/// Bech32m's checksum is defined up to this length.
const MAX_LINE: usize = 1023;
const ALPHABET: &str = "qpzry9x8gf2tvdw0s3jn54khce6mua7l";

/// Text that may hold lines.
pub struct Haystack {
    lower: String,
    /// Its letters and digits, with ligatures and wide forms spelled out.
    squeezed: String,
}

/// The bytes of the line that `text` starts with. Words may follow it directly, so its checksum marks its end.
fn line_at(text: &str, start: &str) -> Option<Vec<u8>> {
    let data = &text[start.len()..];
    // Every prefix has a letter outside the alphabet, so runs never overlap, and the work is bounded by the text.
    let run = data.find(|c| !ALPHABET.contains(c)).unwrap_or(data.len());
    let mut ends = (start.len()..=(start.len() + run).min(MAX_LINE)).rev();
    ends.find_map(|end| CheckedHrpstring::new::<Bech32m>(&text[..end]).ok()).map(|line| line.byte_iter().collect())
}

impl Haystack {
    /// Prepares `text` to be searched.
    pub fn new(text: &str) -> Self {
        let lower = text.to_ascii_lowercase();
        let squeezed = text.nfkc().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect();
        Self { lower, squeezed }
    }

    /// The bytes of each whole line with `prefix`.
    pub fn lines(&self, prefix: &str) -> Vec<Vec<u8>> {
        let start = format!("{prefix}1");
        self.squeezed.match_indices(&start).filter_map(|(at, _)| line_at(&self.squeezed[at..], &start)).collect()
    }

    /// Whether something is meant as a line with `prefix`, whole or not.
    pub fn mentions(&self, prefix: &str) -> bool {
        // Words can run together into a prefix. They seldom go on with a q, as every version below 8 does.
        self.lower.contains(&format!("{prefix}1")) || self.squeezed.contains(&format!("{prefix}1q"))
    }

    /// Whether there is a whole line of any kind.
    pub fn has_line(&self) -> bool {
        KINDS.iter().any(|(prefix, _)| !self.lines(prefix).is_empty())
    }

    /// The name of a kind that is mentioned.
    pub fn mentioned_kind(&self) -> Option<&'static str> {
        KINDS.iter().find(|(prefix, _)| self.mentions(prefix)).map(|(_, name)| *name)
    }
}
