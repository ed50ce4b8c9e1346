//! Dates and times as people and spreadsheets spell them. One with no zone is in UTC.

use super::{amount, safe::quoted};
use jiff::{
    civil::{Date, Time},
    tz::Offset,
    Timestamp,
};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// Unix times from here up are in milliseconds. In seconds it would be the year 5138.
const FIRST_MILLIS: f64 = 1e11;
/// The numbers that spreadsheets give to the days from 1970 to 2199. As Unix times they would all be in two days of 1970.
const DAY_NUMBERS: std::ops::Range<f64> = 25_569.0..109_575.0;

/// Which comes first in a date such as `01/02/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum DateOrder {
    /// The day.
    DayFirst,
    /// The month.
    MonthFirst,
}

/// What the other rows of a file say about spellings that one row cannot settle.
pub trait Context {
    /// The order of day and month, if it is known.
    fn order(&self) -> Option<DateOrder>;
    /// Whether `20240102` is a date rather than a Unix time in 1970.
    fn has_compact_dates(&self) -> bool;
    /// Whether `45300` is a spreadsheet's number for a day rather than a Unix time in 1970.
    fn has_day_numbers(&self) -> bool {
        false
    }
}

/// `text` in Unix seconds, if it could be a spreadsheet's number for a day. A fraction is the time of that day.
pub fn day_number(text: &str) -> Option<i64> {
    let number = amount::parse_float(text).ok().filter(|number| DAY_NUMBERS.contains(number))?;
    Some(((number - DAY_NUMBERS.start) * 86_400.0).round() as i64)
}

/// `text` as a date, if it is eight digits that spell a plausible one.
pub fn compact_date(text: &str) -> Option<Date> {
    let date: Date = (text.len() == 8 && text.bytes().all(|b| b.is_ascii_digit())).then(|| text.parse().ok())??;
    (1970..2200).contains(&date.year()).then_some(date)
}

/// The order that `text` proves its writer uses: `13/01/2024` does, and `01/02/2024` does not.
pub fn order_of(text: &str) -> Option<DateOrder> {
    let (date, _) = split(text)?;
    let parts: Vec<u16> = date.split(['/', '-', '.']).map(|part| part.trim().parse().ok()).collect::<Option<_>>()?;
    match parts[..] {
        [13..=31, 1..=12, _] => Some(DateOrder::DayFirst),
        [1..=12, 13..=31, _] => Some(DateOrder::MonthFirst),
        _ => None,
    }
}

/// Unix seconds or milliseconds, a spreadsheet's day number, ISO 8601, or a date in words or numbers with an optional
/// time. Returns Unix seconds.
pub fn parse(text: &str, context: &impl Context) -> Result<i64, String> {
    let text = text.trim();
    let wrong = || format!("{} is not a time; write Unix time, or ISO 8601 like 2024-01-31T09:30:00Z", quoted(text));
    let at = |date: Date, time: Time, offset: Offset| offset.to_timestamp(date.to_datetime(time)).map_err(|_| wrong());
    if let Some(date) = compact_date(text).filter(|_| context.has_compact_dates()) {
        return Ok(at(date, Time::midnight(), Offset::UTC)?.as_second());
    }
    if let Some(seconds) = day_number(text).filter(|_| context.has_day_numbers()) {
        return Ok(seconds);
    }
    if let Ok(number) = amount::parse_float(text) {
        let seconds = if number >= FIRST_MILLIS { number / 1e3 } else { number };
        return Timestamp::from_second(seconds as i64).map(Timestamp::as_second).map_err(|_| wrong());
    }
    if let Ok(stamp) = text.parse::<Timestamp>() {
        return Ok(stamp.as_second());
    }
    let (date, time) = split(text).ok_or_else(wrong)?;
    let (time, offset) = time.map_or(Some((Time::midnight(), Offset::UTC)), parse_time).ok_or_else(wrong)?;
    Ok(at(parse_date(date, context)?.ok_or_else(wrong)?, time, offset)?.as_second())
}

/// Cuts `text` before the hour, which is the digits before its first colon.
fn split(text: &str) -> Option<(&str, Option<&str>)> {
    let Some(colon) = text.find(':') else { return Some((text, None)) };
    let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let trimmed = date.strip_suffix(['T', 't']).unwrap_or(date).trim_end_matches([' ', ',']);
    (!trimmed.is_empty()).then_some((trimmed, Some(&text[date.len()..])))
}

fn parse_time(text: &str) -> Option<(Time, Offset)> {
    let lower = text.to_ascii_lowercase();
    let (digits, rest) = lower.split_at(lower.find(|c: char| !"0123456789:.,".contains(c)).unwrap_or(lower.len()));
    let mut parts = digits.split(['.', ',']).next()?.split(':').map(|part| part.parse::<i8>().ok());
    let (mut hour, minute, second) = (parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0))?);
    let mut zone = rest.trim();
    for (name, hours) in [("am", 0), ("pm", 12)] {
        if let Some(after) = zone.strip_prefix(name) {
            hour = (1..=12).contains(&hour).then_some(hour % 12 + hours)?;
            zone = after.trim();
        }
    }
    let zone = ["utc", "gmt", "z"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone);
    let offset = match zone {
        "" => Offset::UTC,
        _ => jiff::fmt::strtime::parse("%z", zone.replace(':', "")).ok()?.offset()?,
    };
    Some((Time::new(hour, minute, second, 0).ok()?, offset))
}

/// `Ok(None)` if it is no date, and an error if it is one of several.
fn parse_date(text: &str, context: &impl Context) -> Result<Option<Date>, String> {
    let lower = text.to_ascii_lowercase();
    let is_weekday =
        |word: &str| ["mon", "tue", "wed", "thu", "fri", "sat", "sun"].iter().any(|day| word.starts_with(day));
    let (mut numbers, mut named_month) = (Vec::new(), None);
    for word in lower.split([' ', ',', '/', '-', '.']).filter(|word| !word.is_empty() && !is_weekday(word)) {
        let digits = ["st", "nd", "rd", "th"].iter().find_map(|suffix| word.strip_suffix(suffix)).unwrap_or(word);
        match (digits.parse::<i16>(), MONTHS.iter().position(|month| word.len() >= 3 && month.starts_with(word))) {
            (Ok(number), _) => numbers.push((number, digits.len() == 4)),
            (_, Some(month)) if named_month.is_none() => named_month = Some(month as i16 + 1),
            _ => return Ok(None),
        }
    }
    let (year, month, day) = match (named_month, &numbers[..]) {
        (Some(month), &[(year, true), (day, false)] | &[(day, false), (year, true)]) => (year, month, day),
        (None, &[(year, true), (month, false), (day, false)]) => (year, month, day),
        (None, &[(first, false), (second, false), (year, true)]) => {
            // Nobody who writes dots puts the month first.
            let by_habit = (first == second || text.contains('.')).then_some(DateOrder::DayFirst);
            match order_of(text).or(by_habit).or_else(|| context.order()) {
                Some(DateOrder::DayFirst) => (year, second, first),
                Some(DateOrder::MonthFirst) => (year, first, second),
                None if first > 12 || second > 12 => return Ok(None),
                None => {
                    return Err(format!(
                        "{} is ambiguous: it could be {year}-{second:02}-{first:02} or {year}-{first:02}-{second:02}; \
                         give --dates day-first or --dates month-first",
                        quoted(text)
                    ))
                }
            }
        }
        (Some(_), [_, _]) | (None, [_, _, _]) => {
            return Err(format!("{} is ambiguous: write the year with four digits", quoted(text)))
        }
        _ => return Ok(None),
    };
    Ok(month.try_into().ok().zip(day.try_into().ok()).and_then(|(month, day)| Date::new(year, month, day).ok()))
}

/// Unix milliseconds as ISO 8601 in UTC, to the second.
pub fn show(ms: u64) -> String {
    Timestamp::from_second((ms / 1_000) as i64).unwrap_or(Timestamp::MAX).to_string()
}
