//! The name of a money beside an amount, as a spreadsheet's currency format leaves it.

use crate::{currency::Currency, text::safe::quoted};
use std::cell::OnceCell;

fn is_sign(c: char) -> bool {
    matches!(c, '$' | '\u{a2}'..='\u{a5}' | '\u{e3f}' | '\u{20a0}'..='\u{20cf}')
}

/// Whether `name` is like `$`, `R$` or `KES`.
fn is_some_money(name: &str) -> bool {
    let is_code = name.len() == 3 && name.bytes().all(|byte| byte.is_ascii_uppercase());
    is_code || name.contains(is_sign) && name.chars().count() <= 3
}

/// Which money the amounts of one file may be in.
pub(super) struct MoneyNames {
    market: Option<Currency>,
    /// With no market's name to go by, the first that the file gives.
    first: OnceCell<String>,
}

impl MoneyNames {
    pub fn new(market: Option<Currency>) -> Self {
        Self { market, first: OnceCell::new() }
    }

    fn is_of_the_market(&self, name: &str) -> bool {
        self.market.as_ref().is_some_and(|Currency { code, symbol, .. }| {
            let is_its_sign = name.chars().count() == 1 && name.contains(is_sign) && symbol.ends_with(name);
            is_its_sign || [code, symbol].iter().any(|own| own.to_lowercase() == name.to_lowercase())
        })
    }

    /// `title` without the money after it, as in `Amount (KES)`. Another money than the market's stays.
    pub fn bare_title<'a>(&self, title: &'a str) -> &'a str {
        let parts = title.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
        let is_taken = |name: &str| self.is_of_the_market(name) || self.market.is_none() && is_some_money(name);
        parts.filter(|(_, name)| is_taken(name.trim())).map_or(title, |(bare, _)| bare.trim_end())
    }

    /// The money that `cell` names, if any, and the rest of it.
    pub fn split<'a>(&self, cell: &'a str) -> (Option<&'a str>, &'a str) {
        // East Africa and South Asia close a whole amount like this.
        let cell = cell.strip_suffix("/=").or(cell.strip_suffix("/-")).unwrap_or(cell);
        let (name, number) = match cell.find(|c: char| c.is_numeric() || "+-(.,".contains(c)) {
            Some(0) | None => {
                let number = cell.trim_end_matches(|c: char| !c.is_numeric());
                (&cell[number.len()..], number)
            }
            Some(start) => cell.split_at(start),
        };
        let (name, number) = (name.trim(), number.strip_prefix(". ").filter(|_| !name.is_empty()).unwrap_or(number));
        // `Ksh.60` is sixty shillings to its writer, and must not be read as sixty cents.
        let is_unclear = number.starts_with(['.', ',']) && !name.ends_with(is_sign);
        if name.is_empty() || is_unclear || !(self.is_of_the_market(name) || is_some_money(name)) {
            return (None, cell);
        }
        (Some(name), number.trim())
    }

    /// The number in `cell`. Fails if it is in another money than the market's, or than the file's other amounts.
    pub fn number<'a>(&self, cell: &'a str) -> Result<&'a str, String> {
        let (name, number) = self.split(cell);
        let Some(name) = name else { return Ok(number) };
        match &self.market {
            Some(_) if self.is_of_the_market(name) => Ok(number),
            Some(market) => Err(format!("{} is not in this market's money, which is {}", quoted(cell), market.code)),
            None => match self.first.get_or_init(|| name.into()) {
                first if first == name => Ok(number),
                first => Err(format!("{} is in another money than the earlier {}", quoted(cell), quoted(first))),
            },
        }
    }

    /// The name that was taken for the chain's money, which has none.
    pub fn assumed(&self) -> Option<&str> {
        self.first.get().map(String::as_str)
    }
}
