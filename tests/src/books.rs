//! Reading and checking the amounts that the command shows.

use crate::User;
use serde_json::Value;

/// An amount in JSON, exactly.
#[track_caller]
pub fn units(value: &Value) -> i128 {
    let amount = value.as_str().and_then(|text| offline_client::text::amount::parse_or_zero(text).ok());
    amount.unwrap_or_else(|| panic!("{value} is no amount")) as i128
}

/// An amount in JSON, for comparisons that allow for fees.
#[track_caller]
pub fn tokens(value: &Value) -> f64 {
    value.as_str().and_then(|text| text.parse().ok()).unwrap_or_else(|| panic!("{value} is no amount"))
}

/// Checks that an amount in JSON is `expected`, but for fees.
#[track_caller]
pub fn assert_about(value: &Value, expected: f64) {
    assert!((tokens(value) - expected).abs() < 0.05, "{value} is not about {expected}");
}

fn all_rows(history: &Value) -> impl Iterator<Item = &Value> {
    history["history"].as_array().expect("a history is a list").iter()
}

/// The rows of the user's history of one kind.
#[track_caller]
pub fn rows(user: &User, kind: &str) -> Vec<Value> {
    all_rows(&user.ok(&["history"])).filter(|row| row["kind"] == kind).cloned().collect()
}

/// Checks that the user's history adds up to the change in its balance.
#[track_caller]
pub fn assert_adds_up(user: &User) {
    let (history, status) = (user.ok(&["history"]), user.ok(&["status"]));
    let paid = all_rows(&history).filter(|row| row["paid"] != "");
    let change: i128 = paid.map(|row| units(&row["paid"]) * if row["direction"] == "in" { 1 } else { -1 }).sum();
    assert_eq!(
        units(&history["opening_balance"]) + change,
        units(&status["free"]) + units(&status["held"]),
        "{history}"
    );
}
