//! Warnings about a derivation path, as sentences.

use crate::{keys::check_derivation, warning::sentences};

#[deprecated(note = "use `check_derivation`")]
pub fn derivation_warnings(suri: &str) -> Vec<String> {
    sentences(&check_derivation(suri))
}
