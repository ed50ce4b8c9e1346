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

/// `name` on one line, with single spaces between its words.
pub fn tidy(name: &str) -> String {
    trim(name).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The one form that stands for all those which keyboards give for `c`, or `None` if writers mostly leave it out.
fn usual_form(c: char) -> Option<char> {
    Some(match c {
        '\u{2010}'..='\u{2015}' => '-',
        // Arabic's stretching stroke and short vowels.
        '\u{640}' | '\u{64b}'..='\u{652}' | '\u{670}' => return None,
        // Alef, yeh, kaf and heh, as Arabic, Persian and Urdu write them.
        '\u{622}' | '\u{623}' | '\u{625}' | '\u{671}' => '\u{627}',
        '\u{649}' | '\u{6cc}' => '\u{64a}',
        '\u{6a9}' | '\u{6aa}' => '\u{643}',
        '\u{629}' | '\u{6c0}' | '\u{6c1}' | '\u{6c3}' | '\u{6d5}' => '\u{647}',
        // Arabic and Persian digits.
        '\u{660}'..='\u{669}' | '\u{6f0}'..='\u{6f9}' => char::from_digit(u32::from(c) % 16, 10)?,
        other => other,
    })
}

/// What is left of `name` without its case, its letters' width, its invisible characters, its spare spaces and a closing
/// full stop. Apostrophes, hyphens, and the Arabic and Persian forms of a letter each become one.
pub fn folded(name: &str) -> String {
    let is_apostrophe = |c| matches!(c, '`' | '\u{b4}' | '\u{2bb}' | '\u{2bc}' | '\u{2018}' | '\u{2019}' | '\u{2032}');
    let visible = name.chars().filter(|c| !is_invisible(*c)).map(|c| if is_apostrophe(c) { '\'' } else { c });
    tidy(&visible.nfkc().filter_map(usual_form).collect::<String>()).trim_end_matches('.').to_lowercase()
}
