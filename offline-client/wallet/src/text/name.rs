//! Names that look alike.

use super::safe::{is_invisible, is_joiner};
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// `name` without the spaces and invisible characters around it. A joiner stays if it ends a word that is not in ASCII.
pub fn trim(name: &str) -> &str {
    let is_blank = |c: char| c.is_whitespace() || is_invisible(c);
    let name = name.trim_start_matches(is_blank);
    let word = name.trim_end_matches(is_blank);
    let joiner = name[word.len()..].chars().next().filter(|c| is_joiner(*c) && !word.is_ascii());
    &name[..word.len() + joiner.map_or(0, char::len_utf8)]
}

/// `name` with its accents composed, so that it is the same name whichever system saved it.
pub fn canonical(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        name.into()
    } else {
        name.nfc().collect::<String>().into()
    }
}

/// What is left of `name` without its case, its letters' width, its invisible characters and a closing full stop.
pub fn folded(name: &str) -> String {
    name.chars().filter(|c| !is_invisible(*c)).nfkc().collect::<String>().trim_end_matches('.').to_lowercase()
}
