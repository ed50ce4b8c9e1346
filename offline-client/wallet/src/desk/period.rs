//! The days that books are for, in local time.

use super::{DeskLedger, PeriodError};
use crate::{text::safe::trim, Error, Result};
use jiff::{civil::Date, tz::TimeZone, Timestamp, ToSpan, Zoned};

/// Some whole days in one time zone. Either end may be open.
#[derive(Clone, Debug)]
pub struct Dates {
    zone: TimeZone,
    first: Option<Date>,
    last: Option<Date>,
}

fn day(text: &str) -> Result<Date> {
    let is_a_day_alone = trim(text).len() == "2027-01-31".len();
    let date = trim(text).parse().ok().filter(|_| is_a_day_alone);
    date.ok_or_else(|| Error::typed(PeriodError::NotADay { text: text.into() }))
}

impl Dates {
    /// All days, in this device's zone.
    pub fn all() -> Self {
        Self { zone: TimeZone::system(), first: None, last: None }
    }

    /// These days in a zone that is `seconds` east of UTC all year. One that no clock has is ignored.
    pub fn at_offset(self, seconds: i32) -> Self {
        Self { zone: jiff::tz::Offset::from_seconds(seconds).map_or(self.zone, TimeZone::fixed), ..self }
    }

    /// The days from `first` through `last`, each written like `2027-01-31`.
    pub fn between(self, first: Option<&str>, last: Option<&str>) -> Result<Self> {
        let (first, last) = (first.map(day).transpose()?, last.map(day).transpose()?);
        if first.zip(last).is_some_and(|(first, last)| last < first) {
            return Err(Error::typed(PeriodError::EndsBeforeStart));
        }
        Ok(Self { first, last, ..self })
    }

    /// The month that is written like `2027-01`, or `this` or `last` one.
    pub fn month(self, text: &str, now_ms: u64) -> Result<Self> {
        let this = self.local(now_ms).date().first_of_month();
        let first = match trim(text) {
            "this" => this,
            "last" => this.saturating_sub(1.month()),
            month => {
                day(&format!("{month}-01")).map_err(|_| Error::typed(PeriodError::NotAMonth { text: text.into() }))?
            }
        };
        Ok(Self { first: Some(first), last: Some(first.last_of_month()), ..self })
    }

    /// Fails if they start after all that `ledger` has.
    pub fn check_begun(&self, ledger: &DeskLedger) -> Result<()> {
        (self.start_ms() <= ledger.proved.time_ms).then_some(()).ok_or(Error::typed(PeriodError::NotBegun))
    }

    fn start_of(&self, date: Date) -> u64 {
        let start = date.to_zoned(self.zone.clone()).map_or(i64::MAX, |start| start.timestamp().as_millisecond());
        start.try_into().unwrap_or(0)
    }

    /// The first moment, in Unix milliseconds.
    pub fn start_ms(&self) -> u64 {
        self.first.map_or(0, |first| self.start_of(first))
    }

    /// The first moment after them.
    pub fn end_ms(&self) -> u64 {
        self.last.and_then(|last| last.tomorrow().ok()).map_or(u64::MAX, |next| self.start_of(next))
    }

    fn local(&self, ms: u64) -> Zoned {
        let stamp = Timestamp::from_millisecond(ms.try_into().unwrap_or(i64::MAX)).unwrap_or(Timestamp::MAX);
        stamp.to_zoned(self.zone.clone())
    }

    /// A time in this zone, as `strftime` writes it by `pattern`.
    pub(super) fn write(&self, ms: u64, pattern: &str) -> String {
        self.local(ms).strftime(pattern).to_string()
    }

    /// How many midnights lie between two times.
    pub(super) fn days_between(&self, earlier_ms: u64, later_ms: u64) -> u32 {
        let days = self.local(later_ms).date().duration_since(self.local(earlier_ms).date()).as_hours() / 24;
        days.try_into().unwrap_or(0)
    }
}
