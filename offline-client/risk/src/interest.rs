//! The paper's interest formula. It only suggests a figure: what is signed is an integer that the parties can change.

use overdraft_primitives::{Balance, TOKEN};

const SIZE_EXPONENT: f64 = 0.75;
const STEEPNESS: f64 = 20.0;
const MIDPOINT: f64 = 0.5;
const YEARLY: f64 = 0.05;
/// Quotes are rounded to a millionth of a token.
const STEPS_PER_TOKEN: Balance = 1_000_000;

/// An amount in tokens, for statistics and formulas only.
pub fn in_tokens(amount: Balance) -> f64 {
    amount as f64 / TOKEN as f64
}

/// The interest for the whole term: `amount^0.75 · sigmoid(20 (reputation − 0.5)) + days / 365 · 0.05`, in tokens.
pub fn quote(amount: Balance, lender_reputation: f64, days: f64) -> Balance {
    let sigmoid = 1.0 / (1.0 + (-STEEPNESS * (lender_reputation - MIDPOINT)).exp());
    let tokens = in_tokens(amount).powf(SIZE_EXPONENT) * sigmoid + days / 365.0 * YEARLY;
    ((tokens * STEPS_PER_TOKEN as f64).round() as Balance).saturating_mul(TOKEN / STEPS_PER_TOKEN)
}

/// The simple yearly rate that `interest` on `amount` for `days` comes to, as a fraction.
pub fn yearly_rate(amount: Balance, interest: Balance, days: f64) -> f64 {
    interest as f64 / amount as f64 * 365.0 / days
}
