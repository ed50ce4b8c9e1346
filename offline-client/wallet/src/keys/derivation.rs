//! Derivation paths that may not lead to the account that their user expects.

use super::password::as_hex;
use crate::{text::safe::is_invisible, warning::Warning};

/// What is odd about a step that polkadot-js reads otherwise than Substrate's own tools do.
fn disputed(step: &str) -> Option<&'static str> {
    let is_digits = step.bytes().all(|byte| byte.is_ascii_digit());
    match (is_digits, step.parse::<u64>().is_ok()) {
        (true, false) => Some("is a number of 2^64 or more"),
        (false, true) => Some("is a number with a plus sign"),
        _ => as_hex(step).map(|_| "is in hex"),
    }
}

/// Warnings about the derivation path of a secret URI. They name a step by its place, and repeat nothing of it.
pub fn check_derivation(suri: &str) -> Vec<Warning> {
    let tail = suri.trim().trim_start_matches(|c| c != '/');
    let path = tail.split_once("///").map_or(tail, |(path, _password)| path);
    let steps = (1..).zip(path.split('/').filter(|step| !step.is_empty()));
    let differences =
        steps.filter_map(|(step, text)| Some(Warning::DisputedDerivation { step, oddity: disputed(text)? }));
    differences.chain(tail.contains(is_invisible).then_some(Warning::InvisibleInDerivation)).collect()
}
