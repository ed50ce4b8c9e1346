//! The name of a market's money, as its chain keeps it.

use crate::text::safe;
use codec::{Decode, Encode};
use overdraft_primitives::DECIMALS;
use serde::Serialize;

/// The first byte of what is stored. A later version may only add fields at the end.
const VERSION: u8 = 1;
const CODE_LEN: std::ops::RangeInclusive<usize> = 2..=8;
const MAX_SYMBOL_CHARS: usize = 8;

/// What a market calls one token. Amounts keep their twelve decimals wherever they are signed or stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Currency {
    /// Its code, such as `KES`.
    pub code: String,
    /// What stands beside an amount, such as `Ksh`.
    pub symbol: String,
    /// How many decimals to show.
    pub decimals: u8,
}

/// Why a name is not taken.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum CurrencyError {
    #[error("the currency {} is not a code: write 2 to 8 letters, such as KES", safe::quoted(text))]
    NotACurrencyCode { text: String },
    #[error(
        "the currency {text} is not an ISO 4217 code. Check it for a slip. For a money of your own, also give --symbol \
        and --decimals"
    )]
    UnknownCurrency { text: String },
    #[error(
        "the symbol {} will not do: it has 1 to 8 characters, with no digit, space, comma, sign or hidden character",
        safe::quoted(text)
    )]
    NotASymbol { text: String },
    #[error("a money has at most {DECIMALS} decimals, not {count}")]
    TooManyDecimals { count: u8 },
}

fn is_symbol(text: &str) -> bool {
    let is_misleading = |c: char| {
        c.is_numeric() || c.is_whitespace() || c.is_control() || safe::is_invisible(c) || ",+-=@\"'<>".contains(c)
    };
    (1..=MAX_SYMBOL_CHARS).contains(&text.chars().count()) && !text.contains(is_misleading) && !text.starts_with('.')
}

impl Currency {
    /// Fails unless `code` is 2 to 8 capital letters.
    pub fn check_code(code: &str) -> Result<(), CurrencyError> {
        let is_code = CODE_LEN.contains(&code.len()) && code.bytes().all(|letter| letter.is_ascii_uppercase());
        is_code.then_some(()).ok_or_else(|| CurrencyError::NotACurrencyCode { text: code.into() })
    }

    /// A name that cannot be taken for part of an amount.
    pub fn new(code: &str, symbol: &str, decimals: u8) -> Result<Self, CurrencyError> {
        Self::check_code(code)?;
        if !is_symbol(symbol) {
            return Err(CurrencyError::NotASymbol { text: symbol.into() });
        }
        if u32::from(decimals) > DECIMALS {
            return Err(CurrencyError::TooManyDecimals { count: decimals });
        }
        Ok(Self { code: code.into(), symbol: symbol.into(), decimals })
    }

    /// The value under [`storage::currency`](crate::storage::currency).
    pub fn to_stored(&self) -> Vec<u8> {
        (VERSION, &self.code, &self.symbol, self.decimals).encode()
    }

    /// Reads such a value. Root can write anything there, so one that will not do counts as no name, and stops no sync.
    pub fn from_stored(mut bytes: &[u8]) -> Option<Self> {
        let (_version, code, symbol, decimals) = <(u8, String, String, u8)>::decode(&mut bytes).ok()?;
        Self::new(&code, &symbol, decimals).ok()
    }
}
