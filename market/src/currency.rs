//! Naming a market's money.

pub use overdraft_snapshot::currency::{Currency, CurrencyError};

/// What ISO 4217 has in the place of a symbol that it lacks.
const NO_SYMBOL: &str = "¤";

/// The money with this `code`, in either case. ISO 4217 gives whichever of `symbol` and `decimals` is left out.
pub fn find(code: &str, symbol: Option<&str>, decimals: Option<u8>) -> Result<Currency, CurrencyError> {
    let code = code.trim().to_ascii_uppercase();
    Currency::check_code(&code)?;
    let known = iso_currency::Currency::from_code(&code).filter(|known| !known.is_special());
    let usual_decimals = known.and_then(|known| u8::try_from(known.exponent().unwrap_or(0)).ok());
    let usual_symbol = known.map(|known| match known.symbol().symbol {
        symbol if symbol != NO_SYMBOL && Currency::new(&code, &symbol, 0).is_ok() => symbol,
        _ => code.clone(),
    });
    match (symbol.map(str::trim).or(usual_symbol.as_deref()), decimals.or(usual_decimals)) {
        (Some(symbol), Some(decimals)) => Currency::new(&code, symbol, decimals),
        _ => Err(CurrencyError::UnknownCurrency { text: code }),
    }
}
