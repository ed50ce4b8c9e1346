//! Amounts of tokens, read and written exactly.

use super::safe::quoted;
use overdraft_primitives::{Balance, DECIMALS, TOKEN};

/// The longest spelling of a number that is read.
const MAX_LEN: usize = 100;

/// The character between the whole part and the fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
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
    /// The mark that this spelling proves its writer uses, if any.
    proves: Option<Mark>,
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of `whole`, which may be grouped in threes by one kind of separator.
fn ungroup(whole: &str) -> Option<String> {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else { return Some(whole.into()) };
    let mut groups = whole.split(separator);
    let first = groups.next()?;
    let is_grouped = ".,' _\u{2019}\u{a0}\u{202f}\u{2009}".contains(separator)
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group));
    is_grouped.then(|| whole.replace(separator, ""))
}

/// `assume` says what a lone separator before exactly three digits is taken for, given which it is.
fn read(text: &str, assume: impl FnOnce(Mark) -> Option<Mark>) -> Result<Decimal, NumberError> {
    let malformed = || NumberError::Malformed(text.into());
    let trimmed = text.trim();
    if trimmed.starts_with(['-', '\u{2212}']) || trimmed.starts_with('(') && trimmed.ends_with(')') {
        return Err(NumberError::Negative(text.into()));
    }
    if trimmed.len() > MAX_LEN {
        return Err(if is_digits(trimmed) { NumberError::TooLarge(text.into()) } else { malformed() });
    }
    let unsigned = trimmed.strip_prefix('+').unwrap_or(trimmed);
    let (body, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((body, exponent)) => (body, Some(i32::from(exponent.parse::<i16>().map_err(|_| malformed())?))),
        None => (unsigned, None),
    };

    let (whole, fraction, proves) = match body.rfind(['.', ',']) {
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
    Ok(Decimal { digits, exponent: exponent.unwrap_or(0) - fraction.len() as i32, proves })
}

/// The decimal mark that `text` proves its writer uses: `12,5` does, and `1,234` and `12` do not.
pub fn mark_of(text: &str) -> Option<Mark> {
    read(text, |_| None).ok()?.proves
}

/// An amount, which may be zero. `assume` settles spellings such as `1,234`, or refuses to with `None`.
pub fn parse_with(text: &str, assume: impl FnOnce(Mark) -> Option<Mark>) -> Result<Balance, NumberError> {
    let Decimal { digits, exponent, .. } = read(text, assume)?;
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Ok(0);
    }
    let shift = exponent + (digits.len() - significant.len()) as i32 + DECIMALS as i32;
    let shift = u32::try_from(shift).map_err(|_| NumberError::TooPrecise(text.into()))?;
    let units = significant.parse::<Balance>().ok().and_then(|number| number.checked_mul(10u128.checked_pow(shift)?));
    units.ok_or_else(|| NumberError::TooLarge(text.into()))
}

/// A number that is not money, such as a probability. A lone separator in it is a decimal mark.
pub fn parse_float(text: &str) -> Result<f64, NumberError> {
    let Decimal { digits, exponent, .. } = read(text, Some)?;
    format!("{digits}e{exponent}").parse().map_err(|_| NumberError::Malformed(text.into()))
}

/// A probability, as a number from 0 to 1 or as a percentage.
pub fn parse_probability(text: &str) -> Result<f64, String> {
    let (number, scale) = text.trim().strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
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

/// `amount` in tokens, exactly, with no trailing zeros.
pub fn show(amount: Balance) -> String {
    let text = format!("{}.{:0width$}", amount / TOKEN, amount % TOKEN, width = DECIMALS as usize);
    text.trim_end_matches('0').trim_end_matches('.').into()
}
