//! From the strata's outcomes to the figures that a payee reads.

use overdraft_primitives::Balance;
use std::collections::BTreeMap;

/// The 97.5th percentile of the normal distribution.
pub(crate) const Z: f64 = 1.959_963_984_540_054;

/// One amount that the payee may receive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outcome {
    /// The amount.
    pub amount: Balance,
    /// How likely it is.
    pub probability: f64,
}

/// What a payee can expect. Means are in the smallest unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    /// Every outcome, smallest first.
    pub distribution: Vec<Outcome>,
    /// The expected amount.
    pub mean: f64,
    /// The 95% interval of `mean`. It covers sampling error only, not error in the model.
    pub mean_ci95: [f64; 2],
    /// The chance of being paid in full.
    pub p_full: f64,
    /// The 95% interval of `p_full`, likewise.
    pub p_full_ci95: [f64; 2],
    /// How many walks were taken; zero if the answer is exact.
    pub walks: u64,
}

/// What loans add in one stratum.
pub(super) struct Spread {
    /// Probabilities if the spread is exact, and otherwise counts.
    pub mass: BTreeMap<Balance, f64>,
    /// Zero if the spread is exact.
    pub walks: u64,
}

impl Spread {
    /// Loans add nothing, for certain.
    pub fn nothing() -> Self {
        Self { mass: BTreeMap::from([(0, 1.0)]), walks: 0 }
    }

    fn probabilities(&self) -> impl Iterator<Item = (Balance, f64)> + '_ {
        self.mass.iter().map(|(&got, mass)| (got, mass / self.walks.max(1) as f64))
    }

    /// The variance of one walk's `value`, which lies between 0 and `range`.
    ///
    /// One imagined walk at the far end of the range is counted in, so that a sample which has not yet met a rare
    /// outcome does not claim to be certain.
    pub fn variance(&self, range: f64, value: impl Fn(Balance) -> f64) -> f64 {
        if self.walks == 0 {
            return 0.0;
        }
        let mean: f64 = self.probabilities().map(|(got, p)| value(got) * p).sum();
        let seen: f64 = self.probabilities().map(|(got, p)| (value(got) - mean).powi(2) * p).sum();
        seen + mean.max(range - mean).powi(2) / self.walks as f64
    }
}

/// One case of the payer's own outcome.
pub(super) struct Stratum {
    /// Its probability.
    pub weight: f64,
    /// What is paid before any loan is asked.
    pub certain: Balance,
    /// What loans are asked for.
    pub need: Balance,
    pub spread: Spread,
}

impl Stratum {
    /// The variance of one walk's amount.
    pub fn variance(&self) -> f64 {
        self.spread.variance(self.need as f64, |got| got as f64)
    }
}

/// Half the width of the 95% interval of a figure whose variance for one walk is `variance`.
pub(super) fn margin(strata: &[Stratum], variance: impl Fn(&Stratum) -> f64) -> f64 {
    let of_mean = |stratum: &Stratum| stratum.weight.powi(2) * variance(stratum) / stratum.spread.walks.max(1) as f64;
    Z * strata.iter().map(of_mean).sum::<f64>().sqrt()
}

impl Estimate {
    pub(super) fn new(strata: &[Stratum], amount: Balance, walks: u64) -> Self {
        let mut merged = BTreeMap::<Balance, f64>::new();
        for stratum in strata {
            for (got, p) in stratum.spread.probabilities().filter(|(_, p)| *p > 0.0) {
                *merged.entry(stratum.certain + got).or_default() += stratum.weight * p;
            }
        }
        let mean: f64 = merged.iter().map(|(&got, p)| got as f64 * p).sum();
        let p_full = if merged.keys().eq([&amount]) { 1.0 } else { merged.get(&amount).map_or(0.0, |p| p.min(1.0)) };
        let is_full = |stratum: &Stratum| stratum.spread.variance(1.0, |got| f64::from(u8::from(got == stratum.need)));
        let around = |centre: f64, margin: f64, top: f64| [(centre - margin).max(0.0), (centre + margin).min(top)];
        let mean = mean.min(amount as f64);
        Self {
            mean,
            mean_ci95: around(mean, margin(strata, Stratum::variance), amount as f64),
            p_full,
            p_full_ci95: around(p_full, margin(strata, is_full), 1.0),
            distribution: merged.into_iter().map(|(amount, probability)| Outcome { amount, probability }).collect(),
            walks,
        }
    }

    /// The payee gets nothing, for certain.
    pub fn nothing() -> Self {
        Self::certain(0)
    }

    pub(crate) fn certain(amount: Balance) -> Self {
        let (mean, p_full) = (amount as f64, f64::from(amount > 0));
        let distribution = vec![Outcome { amount, probability: 1.0 }];
        Self { distribution, mean, mean_ci95: [mean; 2], p_full, p_full_ci95: [p_full; 2], walks: 0 }
    }
}
