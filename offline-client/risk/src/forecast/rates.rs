//! How often payers fail in this town, by the witnesses' own record.
//!
//! A cheat goes to shops that do not know it and asks for a lot, so first visits are judged by their size, and apart
//! from later ones. Tallies hold sums and not single sales. So the first visits of one size are found among the pairs
//! whose whole business comes to about that size.

use super::{pairs::Pair, trust};
use crate::merit::weighted_quantile;
use std::collections::BTreeMap;

/// The rate of failure in a town of which nothing is known.
const PRIOR_RATE: f64 = 0.02;
/// How many sales that prior is worth.
const PRIOR_SALES: f64 = 10.0;
/// A success may be several smaller sales, while a failure is known to be one. So a failure counts this much more.
const FAILURE_WEIGHT: f64 = 1.25;
/// What is left of a first visit's weight after each epoch, if it was paid and if it was not. Once shops decline such
/// visits no new failure is seen, so the old ones must last.
const FADING: (f64, f64) = (0.25, 0.7);
/// Sizes are sorted into steps of this much in their logarithm.
const STEP: f64 = 0.1;
/// The rate at one step is taken over this many steps to either side.
const WINDOW: i32 = 2;
/// The usual sale is the size above which this share of the witnessed value lies.
const USUAL_SHARE: f64 = 0.9;

fn step_of(size: f64) -> i32 {
    (size.max(f64::MIN_POSITIVE).ln() / STEP).round() as i32
}

/// The chance that a payer who looks good for a sale leaves it unpaid.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Rates {
    /// For a payer who has paid this payee before.
    pub repeat: f64,
    /// For one who has not, from each step of size on.
    pub first: Vec<(i32, f64)>,
    /// The size of a usual sale, in tokens, if any is on record.
    pub usual: Option<f64>,
}

/// Failures, and all cases.
#[derive(Clone, Copy, Default)]
struct Count {
    failed: f64,
    all: f64,
}

impl Count {
    fn add(&mut self, failed: f64, paid: f64) {
        self.failed += FAILURE_WEIGHT * failed;
        self.all += FAILURE_WEIGHT * failed + paid;
    }

    fn rate(self, prior: f64, prior_weight: f64) -> f64 {
        (self.failed + prior * prior_weight) / (self.all + prior_weight)
    }
}

impl Rates {
    /// Learns from `pairs`. `credence` is how far each account is believed as a witness, and `trust` what each is
    /// trusted with. A payer who did not look good for its sale says nothing about those who do.
    pub fn new(pairs: &[Pair], credence: &[f64], trust: &[f64]) -> Self {
        let (mut steps, mut repeat, mut sizes) = (BTreeMap::<i32, Count>::new(), Count::default(), Vec::new());
        for pair in pairs.iter().filter(|pair| pair.bought > 0.0) {
            let on_credit = pair.bought - pair.paid;
            let weight = credence[pair.creditor()] * trust::chance(on_credit, trust[pair.debtor()]);
            if weight == 0.0 {
                continue;
            }
            let faded = |fading: f64| weight * fading.powi(pair.epochs as i32);
            let step = steps.entry(step_of(pair.bought)).or_default();
            if pair.paid == 0.0 && pair.unpaid > 0.0 {
                step.add(faded(FADING.1), 0.0);
            } else {
                step.add(0.0, faded(FADING.0));
                repeat.add(weight * pair.unpaid, weight * (pair.bought - pair.unpaid));
                sizes.push((pair.bought, weight * pair.paid));
            }
        }

        let (mut first, mut rate) = (Vec::new(), PRIOR_RATE);
        let ends = steps.keys().next().zip(steps.keys().next_back());
        for step in ends.into_iter().flat_map(|(low, high)| *low..=*high) {
            let near = steps.range(step - WINDOW..=step + WINDOW).map(|(_, count)| count);
            let near = near.fold(Count::default(), |a, b| Count { failed: a.failed + b.failed, all: a.all + b.all });
            // Where little is on record, a larger sale is taken to be no safer than a smaller one.
            rate = near.rate(rate.max(PRIOR_RATE), PRIOR_SALES);
            first.push((step, rate));
        }
        let usual = weighted_quantile(sizes, USUAL_SHARE);
        Self { repeat: repeat.rate(PRIOR_RATE, PRIOR_SALES * usual.unwrap_or(1.0)), first, usual }
    }

    /// The rate for a first visit that asks for `size` tokens. It is never below a regular customer's.
    pub fn of_first_visit(&self, size: f64) -> f64 {
        let below = self.first.partition_point(|(step, _)| *step <= step_of(size));
        self.first[..below].last().map_or(PRIOR_RATE, |(_, rate)| *rate).max(self.repeat)
    }
}
