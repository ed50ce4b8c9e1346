//! Lengths of time, typed as `90s`, `12h`, `3d` or `600blocks`.

use super::{
    amount,
    safe::{quoted, trim},
};
use overdraft_primitives::{BlockNumber, TOKEN};
use overdraft_risk::network::DAY_MS;
use std::str::FromStr;

const HOUR_MS: u64 = 3_600_000;
const MINUTE_MS: u64 = 60_000;

/// A length of time, in the unit that it was typed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Span {
    /// Milliseconds.
    Millis(u64),
    /// Blocks.
    Blocks(BlockNumber),
}

impl Span {
    /// In milliseconds, on a chain with blocks of `block_ms`.
    pub fn millis(self, block_ms: u64) -> u64 {
        match self {
            Self::Millis(ms) => ms,
            Self::Blocks(blocks) => block_ms.saturating_mul(blocks.into()),
        }
    }

    /// In blocks, rounded up.
    pub fn blocks(self, block_ms: u64) -> BlockNumber {
        self.millis(block_ms).div_ceil(block_ms.max(1)).try_into().unwrap_or(BlockNumber::MAX)
    }
}

impl FromStr for Span {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let wrong = || format!("{} is not a duration; write it like 90s, 30m, 12h, 3d, 2w or 600blocks", quoted(text));
        let number = trim(text).trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let unit = &trim(text)[number.len()..];
        let in_days = "a month has no fixed length, so write days, like 90d";
        let unit_ms = match unit.to_ascii_lowercase().as_str() {
            _ if unit == "M" => {
                return Err(format!(
                    "{} is ambiguous: for minutes write a small m; for months, {in_days}",
                    quoted(text)
                ))
            }
            "mo" | "mos" | "month" | "months" => return Err(format!("{} will not do: {in_days}", quoted(text))),
            "s" | "sec" | "secs" | "second" | "seconds" => Some(1_000),
            "m" | "min" | "mins" | "minute" | "minutes" => Some(MINUTE_MS),
            "h" | "hour" | "hours" => Some(HOUR_MS),
            "d" | "day" | "days" => Some(DAY_MS),
            "w" | "week" | "weeks" => Some(7 * DAY_MS),
            "y" | "year" | "years" => Some(365 * DAY_MS),
            "block" | "blocks" => None,
            _ => return Err(wrong()),
        };
        let scaled = amount::parse_or_zero(number).map_err(|error| format!("{}: {error}", wrong()))?;
        let too_long = || format!("{} is too long", quoted(text));
        match unit_ms {
            None if scaled % TOKEN != 0 => Err(format!("{} is not a whole number of blocks", quoted(text))),
            None => (scaled / TOKEN).try_into().map(Self::Blocks).map_err(|_| too_long()),
            Some(unit_ms) => {
                let ms = scaled.checked_mul(unit_ms.into()).ok_or_else(too_long)?.div_ceil(TOKEN);
                ms.try_into().map(Self::Millis).map_err(|_| too_long())
            }
        }
    }
}

/// A length of time in round words, such as `3 days`.
pub fn describe(ms: u64) -> String {
    let units = [(DAY_MS, "day"), (HOUR_MS, "hour"), (MINUTE_MS, "minute")];
    let fits = |(unit, _): &(u64, &str)| ms >= 2 * unit || ms >= *unit && ms.is_multiple_of(*unit);
    let (unit, name) = units.into_iter().find(fits).unwrap_or((1_000, "second"));
    let count = ms.saturating_add(unit / 2) / unit;
    format!("{count} {name}{}", if count == 1 { "" } else { "s" })
}
