//! From the funds that the walks found to what the payee receives.

use super::{drift::Drift, walk::Found};
use crate::{
    confidence::{Estimate, Outcome, Z},
    interest::in_tokens,
};
use overdraft_primitives::Balance;
use std::collections::BTreeMap;

/// Between the floor and the whole amount, outcomes are rounded down to this many levels, or to the funds found.
const LEVELS: Balance = 4;

pub(super) struct Outcomes {
    pub amount: Balance,
    pub floor: Balance,
    /// The chance that the payer does not strike. If it does, the payee gets the floor.
    pub honest: f64,
    pub drift: Drift,
}

impl Outcomes {
    /// The chance that an honest payer with `funds` in the snapshot pays `level`.
    pub fn reaches(&self, funds: Balance, level: Balance) -> f64 {
        let gap = in_tokens(funds.abs_diff(level));
        self.drift.chance(if funds < level { -gap } else { gap })
    }

    /// The distribution, given `funds`.
    fn given(&self, funds: Balance) -> Vec<Outcome> {
        let between = (1..LEVELS).map(|level| self.floor + (self.amount - self.floor) / LEVELS * level);
        let mut levels: Vec<_> =
            between.chain([self.floor, self.amount, funds.clamp(self.floor, self.amount)]).collect();
        levels.sort_unstable();
        levels.dedup();
        let at_least = |place: usize| match levels.get(place) {
            Some(_) if place == 0 => 1.0,
            Some(level) => self.honest * self.reaches(funds, *level),
            None => 0.0,
        };
        let outcome = |(place, &amount)| Outcome { amount, probability: at_least(place) - at_least(place + 1) };
        levels.iter().enumerate().map(outcome).filter(|outcome| outcome.probability > 0.0).collect()
    }

    /// The mean of `value` over the walks, and its 95% interval. One imagined walk at the far end of the range is
    /// counted in, so that a sample which has not yet met a rare outcome does not claim to be certain.
    fn interval(&self, found: &Found, top: f64, value: impl Fn(&Outcome) -> f64) -> (f64, [f64; 2]) {
        let walks = found.walks.max(1) as f64;
        let expected = |funds: Balance| self.given(funds).iter().map(|o| o.probability * value(o)).sum::<f64>();
        let values: Vec<_> =
            found.counts.iter().map(|(funds, count)| (expected(*funds), *count as f64 / walks)).collect();
        let mean = values.iter().map(|(value, share)| value * share).sum::<f64>().min(top);
        let seen: f64 = values.iter().map(|(value, share)| (value - mean).powi(2) * share).sum();
        let variance = if found.walks == 0 { 0.0 } else { seen + mean.max(top - mean).powi(2) / walks };
        let margin = Z * (variance / walks).sqrt();
        (mean, [(mean - margin).max(0.0), (mean + margin).min(top)])
    }

    pub fn estimate(&self, found: &Found) -> Estimate {
        let mut merged = BTreeMap::<Balance, f64>::new();
        for (funds, count) in &found.counts {
            for Outcome { amount, probability } in self.given(*funds) {
                *merged.entry(amount).or_default() += probability * *count as f64 / found.walks.max(1) as f64;
            }
        }
        let (mean, mean_ci95) = self.interval(found, self.amount as f64, |outcome| outcome.amount as f64);
        let (p_full, p_full_ci95) = self.interval(found, 1.0, |outcome| f64::from(outcome.amount == self.amount));
        let distribution = merged.into_iter().map(|(amount, probability)| Outcome { amount, probability }).collect();
        Estimate { distribution, mean, mean_ci95, p_full, p_full_ci95, walks: found.walks }
    }
}
