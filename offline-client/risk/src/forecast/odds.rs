//! The chance that a payer does not strike.

use super::{trust, Experience};
use crate::merit::STRANGER;
use overdraft_primitives::AccountId;

/// Three chances that must all hold for an account to pay.
pub(super) struct Odds {
    /// That it is good for a sum of this size.
    pub size: f64,
    /// That it does not do again what it has done.
    pub record: f64,
    /// That it is not one of those who fail here with no warning.
    pub town: f64,
}

impl Odds {
    /// The odds that `account` honours `tokens`.
    pub fn new(experience: &Experience, account: &AccountId, tokens: f64, is_first_visit: bool) -> Self {
        let (known, rates) = (experience.of(account), &experience.rates);
        let as_stranger = STRANGER / (1.0 + rates.usual.map_or(0.0, |usual| tokens / usual));
        let rate = if is_first_visit { rates.of_first_visit(tokens) } else { rates.repeat };
        Self {
            size: as_stranger + (1.0 - as_stranger) * trust::chance(tokens, known.trust),
            record: if known.unpaid > 0.0 { 1.0 - known.unpaid / (known.unpaid + known.trust + tokens) } else { 1.0 },
            town: 1.0 - rate,
        }
    }

    pub fn all(&self) -> f64 {
        self.size * self.record * self.town
    }
}
