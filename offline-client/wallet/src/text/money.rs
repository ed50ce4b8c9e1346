//! Amounts in the name of the market's money, for people. JSON and the cells of a CSV file take [`show`] instead.
//!
//! A sentence is written far from the wallet that knows the name, in the `Display` of an error for one. So a front end
//! puts the name in force for its thread when it opens a wallet. With none in force an amount is a bare number.

use super::{amount::show, safe::trim};
use overdraft_primitives::{Balance, DECIMALS};
use overdraft_snapshot::currency::Currency;
use std::cell::RefCell;

thread_local! {
    static IN_FORCE: RefCell<Option<Currency>> = const { RefCell::new(None) };
}

/// The money in which this thread writes amounts.
pub fn in_force() -> Option<Currency> {
    IN_FORCE.with_borrow(Clone::clone)
}

/// Has this thread write amounts in `currency` from now on, or with `None` as bare numbers.
pub fn put_in_force(currency: Option<Currency>) {
    IN_FORCE.set(currency);
}

/// The least amount that the decimals of the money in force can show.
pub fn smallest() -> Option<Balance> {
    IN_FORCE.with_borrow(|money| Some(10u128.pow(DECIMALS.saturating_sub(money.as_ref()?.decimals.into()))))
}

/// The code of the money in force, such as `KES`, or nothing. It is for the `currency` column of a CSV file.
pub fn code() -> String {
    in_force().map(|money| money.code).unwrap_or_default()
}

/// `number` after the symbol in force. A sign touches the number, as in `$5`, and a word does not, as in `Ksh 5`.
pub fn with_symbol(number: &str) -> String {
    IN_FORCE.with_borrow(|money| match money {
        None => number.into(),
        Some(Currency { symbol, .. }) if symbol.ends_with(is_sign) => format!("{symbol}{number}"),
        Some(Currency { symbol, .. }) => format!("{symbol} {number}"),
    })
}

fn is_sign(last: char) -> bool {
    matches!(last, '$' | '\u{a2}'..='\u{a5}' | '\u{e3f}' | '\u{20a0}'..='\u{20cf}')
}

/// `amount` exactly, with the symbol and at least the decimals of the money in force, such as `Ksh 12.50`.
pub fn written(amount: Balance) -> String {
    let (number, decimals) = (show(amount), IN_FORCE.with_borrow(|money| money.as_ref().map_or(0, |own| own.decimals)));
    let (whole, fraction) = number.split_once('.').unwrap_or((&number, ""));
    match usize::from(decimals) {
        0 => with_symbol(&number),
        decimals => with_symbol(&format!("{whole}.{fraction:0<decimals$}")),
    }
}

/// What is left of `text` without `name` at one of its ends, in either case.
fn beside<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let first = text.split_at_checked(name.len()).filter(|(start, _)| start.eq_ignore_ascii_case(name));
    let last = || text.split_at_checked(text.len().checked_sub(name.len())?);
    match first {
        // `Ksh.60` is sixty shillings to its writer, and must not be read as sixty cents.
        Some((_, rest)) => Some(rest).filter(|rest| !rest.starts_with(['.', ','])),
        None => last().filter(|(_, end)| end.eq_ignore_ascii_case(name)).map(|(rest, _)| rest),
    }
}

/// `text` without the code or the symbol of the money in force, if it starts or ends with one.
pub(super) fn without_name(text: &str) -> &str {
    IN_FORCE.with_borrow(|money| {
        let names = money.iter().flat_map(|money| [&money.code, &money.symbol]);
        names.filter_map(|name| beside(trim(text), name)).min_by_key(|rest| rest.len()).map_or(text, trim)
    })
}
