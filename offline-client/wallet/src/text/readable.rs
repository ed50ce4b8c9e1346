//! Amounts and times for a sentence. JSON, files and whatever is about to be signed stay exact instead.

use super::money::{self, written};
use jiff::{tz::TimeZone, Timestamp};
use overdraft_primitives::{Balance, BlockNumber, TOKEN};
use overdraft_risk::network::Calendar;

/// What `amount` is rounded to: the last decimal of the money in force, or else a hundredth. A smaller amount keeps two
/// digits, so that it never reads as nothing.
fn step(amount: Balance) -> Balance {
    let two_digits = 10u128.pow(amount.checked_ilog10().unwrap_or(0).saturating_sub(1));
    match money::smallest() {
        Some(smallest) if amount >= smallest => smallest,
        Some(_) => two_digits,
        None => two_digits.min(TOKEN / 100),
    }
}

pub(super) fn round_down(amount: Balance) -> Balance {
    amount - amount % step(amount)
}

pub(super) fn round_up(amount: Balance) -> Balance {
    amount.checked_next_multiple_of(step(amount)).unwrap_or(amount)
}

pub(super) fn round_near(amount: Balance) -> Balance {
    let step = step(amount);
    if amount % step * 2 >= step {
        round_up(amount)
    } else {
        round_down(amount)
    }
}

/// `amount` rounded down, for what someone can count on.
pub fn down(amount: Balance) -> String {
    written(round_down(amount))
}

/// `amount` rounded up, for what someone owes or could lose.
pub fn up(amount: Balance) -> String {
    written(round_up(amount))
}

/// `amount` rounded to the nearest, for what has happened.
pub fn near(amount: Balance) -> String {
    written(round_near(amount))
}

/// A part of the sum `whole`, rounded by `round` unless it is all of it. A part never reads as more than the whole.
pub fn part(amount: Balance, whole: Balance, round: fn(Balance) -> String) -> String {
    let rounded = round(amount);
    if amount == whole || super::amount::parse_or_zero(&rounded).is_ok_and(|rounded| rounded > whole) {
        written(amount)
    } else {
        rounded
    }
}

fn stamp(ms: u64) -> Timestamp {
    Timestamp::from_millisecond(ms.try_into().unwrap_or(i64::MAX)).unwrap_or(Timestamp::MAX)
}

/// A time in this device's zone, such as `3 Feb 2027 14:05 UTC`.
pub fn date(ms: u64) -> String {
    stamp(ms).to_zoned(TimeZone::system()).strftime("%-d %b %Y %H:%M %Z").to_string()
}

/// The earliest time of `block`.
pub fn date_of(calendar: Calendar, block: BlockNumber) -> String {
    date(calendar.time_of(block))
}

/// The earliest time of `block`, and then its number, for something that is about to be signed.
pub fn deadline(calendar: Calendar, block: BlockNumber) -> String {
    format!("{} (block {block})", date_of(calendar, block))
}

/// A time in UTC as spreadsheets read one. They take ISO 8601's `T` and `Z` for text.
pub fn cell(ms: u64) -> String {
    stamp(ms).strftime("%Y-%m-%d %H:%M:%S").to_string()
}

/// A time on the clocks of `zone` as spreadsheets read one, and the zone's offset then, such as `UTC+03:00`.
pub fn local_cells(ms: u64, zone: &TimeZone) -> [String; 2] {
    let local = stamp(ms).to_zoned(zone.clone());
    ["%Y-%m-%d %H:%M:%S", "UTC%:z"].map(|form| local.strftime(form).to_string())
}
