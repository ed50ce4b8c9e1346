//! Names that look alike.

use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// `name` with its accents composed, so that it is the same name whichever system saved it.
pub fn canonical(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        name.into()
    } else {
        name.nfc().collect::<String>().into()
    }
}

/// What is left of `name` without its case, its letters' width and a closing full stop.
pub fn folded(name: &str) -> String {
    name.nfkc().collect::<String>().trim_end_matches('.').to_lowercase()
}
