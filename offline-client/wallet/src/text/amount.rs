//! Amounts of money, read and written exactly.

use super::{
    money, numerals,
    safe::{quoted, trim},
};
use overdraft_primitives::{Balance, DECIMALS, TOKEN};

/// The longest spelling of a number that is read. The largest float fits, written out in full.
const MAX_LEN: usize = 500;

/// The character between the whole part and the fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum Mark {
    /// `12.5`
    Point,
    /// `12,5`
    Comma,
}

/// Why a number cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    /// It is not a number.
    #[error("{} is not a number; write it like 12.5", quoted(.0))]
    Malformed(String),
    /// Its one separator could mark thousands or decimals.
    #[error("{} is ambiguous: it could be {whole} or {fraction}; write one of those", quoted(.text))]
    Ambiguous {
        /// As it was given.
        text: String,
        /// The reading as a whole number.
        whole: String,
        /// The reading with a fraction.
        fraction: String,
    },
    /// It is below zero.
    #[error("{} is negative", quoted(.0))]
    Negative(String),
    /// It is zero where zero means nothing.
    #[error("the amount is zero; it must be more")]
    Zero,
    /// It is finer than the smallest unit.
    #[error("{} has more than {DECIMALS} decimals", quoted(.0))]
    TooPrecise(String),
    /// It does not fit.
    #[error("{} is too large", quoted(.0))]
    TooLarge(String),
}

/// A number as `digits · 10^exponent`.
struct Decimal {
    digits: String,
    exponent: i32,
    has_minus: bool,
    /// The mark that this spelling proves its writer uses, if any.
    proves: Option<Mark>,
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of `whole`, which may be grouped by one kind of separator: in threes, or by commas as in `12,34,567`.
fn ungroup(whole: &str) -> Option<String> {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else { return Some(whole.into()) };
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let are_of = |size: usize| (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size);
    let is_grouped = ".,' _\u{2019}\u{a0}\u{202f}\u{2009}".contains(separator)
        && !first.starts_with('0')
        && last.len() == 3
        && groups.iter().all(|group| is_digits(group))
        && (are_of(3) || separator == ',' && are_of(2));
    is_grouped.then(|| groups.concat())
}

/// Reads `number`, which is all or a part of what was given as `text`. `assume` says what a lone separator before
/// exactly three digits is taken for, given which it is.
fn read(text: &str, number: &str, assume: impl FnOnce(Mark) -> Option<Mark>) -> Result<Decimal, NumberError> {
    let malformed = || NumberError::Malformed(text.into());
    let plain = numerals::in_ascii(trim(number)).ok_or_else(malformed)?;
    let negated = plain.strip_prefix('-').or_else(|| plain.strip_prefix('(')?.strip_suffix(')')).map(trim);
    let unsigned = negated.or(plain.strip_prefix('+')).unwrap_or(&plain);
    if unsigned.len() > MAX_LEN {
        return Err(if is_digits(&plain) { NumberError::TooLarge(text.into()) } else { malformed() });
    }
    let (body, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((body, exponent)) => (body, Some(i32::from(exponent.parse::<i16>().map_err(|_| malformed())?))),
        None => (unsigned, None),
    };

    let (whole, fraction, proves) = match body.rfind(['.', ',']) {
        _ if body.contains(numerals::DECIMAL_MARK) => body
            .split_once(numerals::DECIMAL_MARK)
            .map(|(whole, fraction)| (whole, fraction, None))
            .ok_or_else(malformed)?,
        None => (body, "", None),
        Some(at) => {
            let (before, separator, after) = (&body[..at], &body[at..=at], &body[at + 1..]);
            let (this, other) = if separator == "." { (Mark::Point, Mark::Comma) } else { (Mark::Comma, Mark::Point) };
            if before.contains(separator) {
                (body, "", Some(other))
            } else if exponent.is_none() && is_digits(before) && ungroup(body).is_some() {
                match assume(this) {
                    Some(mark) if mark == this => (before, after, None),
                    Some(_) => (body, "", None),
                    None if negated.is_some() => return Err(NumberError::Negative(text.into())),
                    None => {
                        let (whole, fraction) = (format!("{before}{after}"), format!("{before}.{after}"));
                        return Err(NumberError::Ambiguous { text: text.into(), whole, fraction });
                    }
                }
            } else {
                (before, after, Some(this))
            }
        }
    };
    let digits = ungroup(whole).filter(|_| is_digits(fraction)).ok_or_else(malformed)? + fraction;
    if digits.is_empty() {
        return Err(malformed());
    }
    Ok(Decimal {
        digits,
        exponent: exponent.unwrap_or(0) - fraction.len() as i32,
        has_minus: negated.is_some(),
        proves,
    })
}

/// The decimal mark that `text` proves its writer uses: `12,5` does, and `1,234` and `12` do not.
pub fn mark_of(text: &str) -> Option<Mark> {
    read(text, money::without_name(text), |_| None).ok()?.proves
}

impl Decimal {
    /// Its size to the nearest unit, if that fits, and whether that is exact.
    fn units(&self) -> (Option<Balance>, bool) {
        let significant = self.digits.trim_end_matches('0');
        if significant.is_empty() {
            return (Some(0), true);
        }
        let shift = self.exponent + (self.digits.len() - significant.len()) as i32 + DECIMALS as i32;
        if let Ok(shift) = u32::try_from(shift) {
            let number = significant.parse::<Balance>().ok();
            return (number.and_then(|number| number.checked_mul(10u128.checked_pow(shift)?)), true);
        }
        let Some(kept) = significant.len().checked_add_signed(shift as isize) else { return (Some(0), false) };
        let (units, rest) = significant.split_at(kept);
        (format!("0{units}").parse::<Balance>().ok().and_then(|units| units.checked_add((rest >= "5").into())), false)
    }

    /// Fails if it is below zero, which `-0.0` is not.
    fn unless_negative(self, text: &str) -> Result<Self, NumberError> {
        if self.has_minus && self.digits.bytes().any(|digit| digit != b'0') {
            return Err(NumberError::Negative(text.into()));
        }
        Ok(self)
    }
}

/// An amount, which may be zero, and may have the name of the [money in force](money) beside it. `assume` settles
/// spellings such as `1,234`, or refuses to with `None`.
pub fn parse_with(text: &str, assume: impl FnOnce(Mark) -> Option<Mark>) -> Result<Balance, NumberError> {
    match read(text, money::without_name(text), assume)?.unless_negative(text)?.units() {
        (_, false) => Err(NumberError::TooPrecise(text.into())),
        (units, true) => units.ok_or_else(|| NumberError::TooLarge(text.into())),
    }
}

/// How a number was changed to make it an amount.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// It had more decimals than an amount.
    Rounded,
    /// It was above the largest amount.
    Capped,
}

/// The amount nearest to a number that a program wrote, perhaps from a float. It is for study, never for a payment.
pub fn nearest(
    text: &str,
    assume: impl FnOnce(Mark) -> Option<Mark>,
) -> Result<(Balance, Option<Change>), NumberError> {
    let number = read(text, text, assume)?;
    match number.units() {
        (units, _) if number.has_minus && units != Some(0) => Err(NumberError::Negative(text.into())),
        (Some(units), is_exact) => Ok((units, (!is_exact).then_some(Change::Rounded))),
        (None, _) => Ok((Balance::MAX, Some(Change::Capped))),
    }
}

/// A number that is not money, such as a probability. A lone separator in it is a decimal mark.
pub fn parse_float(text: &str) -> Result<f64, NumberError> {
    let Decimal { digits, exponent, .. } = read(text, text, Some)?.unless_negative(text)?;
    format!("{digits}e{exponent}").parse().map_err(|_| NumberError::Malformed(text.into()))
}

/// A probability, as a number from 0 to 1 or as a percentage.
pub fn parse_probability(text: &str) -> Result<f64, String> {
    let (number, scale) =
        trim(text).strip_suffix(['%', '\u{66a}', '\u{ff05}']).map_or((text, 1.0), |percent| (percent, 100.0));
    let probability = parse_float(number).map_err(|error| error.to_string())? / scale;
    if probability > 1.0 {
        return Err(format!("{} is above 1; write a probability like 0.9 or 90%", quoted(text)));
    }
    Ok(probability)
}

/// A typed amount, which may be zero. A point is always a decimal mark, since that is how amounts are printed.
pub fn parse_or_zero(text: &str) -> Result<Balance, NumberError> {
    parse_with(text, |mark| (mark == Mark::Point).then_some(mark))
}

/// A typed amount above zero.
pub fn parse(text: &str) -> Result<Balance, NumberError> {
    Some(parse_or_zero(text)?).filter(|amount| *amount > 0).ok_or(NumberError::Zero)
}

/// `amount` as a bare number, exactly, with no trailing zeros. A sentence takes [`money::written`] instead.
pub fn show(amount: Balance) -> String {
    let text = format!("{}.{:0width$}", amount / TOKEN, amount % TOKEN, width = DECIMALS as usize);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// A fee in per cent, exactly, such as `1.5%`.
pub fn show_percent(fee: sp_runtime::Permill) -> String {
    format!("{}%", show(Balance::from(fee.deconstruct()) * (TOKEN / 10_000)))
}
