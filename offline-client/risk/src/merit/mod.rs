//! Reputation: each account's probability of paying, as one viewer should see it.
//!
//! It has two steps. MeritRank (Nasrulin, Ishmaev and Pouwelse, arXiv 2207.09950) shares out *merit* by walks that
//! start at the trusted accounts and follow good outcomes and loans, from whoever took the risk to whoever honoured
//! it. Then merit weighs the witnesses: a *reputation* is a Beta estimate over an account's outcomes, in which each
//! counts by the merit of the counterparty, by its age and, weakly, by its size.
//!
//! Accounts that trade only among themselves have no merit, so their word counts for nothing and they stay at
//! [`STRANGER`].

mod bridges;
mod rank;

use crate::graph::starts;
use rank::Ranking;

/// The reputation of an account about which no witness with merit has anything to say.
pub const STRANGER: f64 = 0.2;

/// How one account dealt with another, once or over one epoch. Amounts are in tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dealing {
    /// Who owed.
    pub debtor: u32,
    /// Who took the risk, and so is the witness.
    pub creditor: u32,
    /// How long ago, in days.
    pub age_days: f64,
    /// Paid from the debtor's own balance.
    pub good: f64,
    /// Debts and arrears made good. This is evidence, and carries no merit: a borrower can draw and repay the same
    /// coins without end, and would so take all that its lender passes on.
    pub repaid: f64,
    /// Paid, but by the debtor's lenders.
    pub leaned: f64,
    /// Left unpaid, or overdue.
    pub failed: f64,
    /// Locked behind the debtor now. This carries merit, and is no evidence.
    pub lent: f64,
}

/// The constants of the model.
#[derive(Clone, Debug)]
pub struct Settings {
    /// α: the chance that a walk stops at each step. From 0.28 up, an endless chain of Sybils gains under a quarter
    /// more than five do.
    pub alpha: f64,
    /// β: the share of its merit that an account loses if nearly all walks reach it through one other account.
    pub beta: f64,
    /// γ, as the days in which a good outcome loses half its weight.
    pub half_life_days: f64,
    /// A failure's half-life is this many times as long.
    pub failure_memory: f64,
    /// A failure counts this many times as much as a success. Leaning on loans counts once, against.
    pub failure_weight: f64,
    /// The reputation of an account of high merit, before any outcome is counted.
    pub best_prior: f64,
    /// An account that has risked only this many tokens passes on half as much merit, so dust buys none.
    pub dust: f64,
    /// Seeds the walks that look for bridges.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            alpha: 0.3,
            beta: 0.5,
            half_life_days: 90.0,
            failure_memory: 2.0,
            failure_weight: 1.5,
            best_prior: 0.85,
            dust: 0.0,
            seed: 1,
        }
    }
}

/// Witnesses are compared with the account at which the most meritorious have this share of all merit between them.
/// A mean would not do, since anyone can lower it by adding accounts.
const REFERENCE_SHARE: f64 = 0.9;
/// The prior is halfway to its best at this share of the reference merit.
const PRIOR_MIDPOINT: f64 = 0.0003;
/// How many typical outcomes, each before a witness of the highest merit, the prior is worth.
const PRIOR_WEIGHT: f64 = 0.5;

/// What one witness says of an account.
#[derive(Clone, Debug, PartialEq)]
pub struct Testimony {
    /// The witness.
    pub witness: u32,
    /// How much its word counts, from 0 to 1.
    pub weight: f64,
    /// The evidence for the account, after weighing.
    pub support: f64,
    /// The evidence against it, after weighing.
    pub against: f64,
}

/// Merit and reputation from one point of view. Each account's are worked out when they are first asked for.
pub struct Reputations {
    settings: Settings,
    /// Sorted by debtor.
    dealings: Vec<Dealing>,
    /// Where each account's dealings start.
    starts: Vec<usize>,
    ranking: Ranking,
    reference: f64,
    typical_size: f64,
}

impl Dealing {
    fn size(&self) -> f64 {
        self.good + self.repaid + self.leaned + self.failed
    }
}

impl Settings {
    fn fading(&self, age_days: f64) -> f64 {
        (-age_days.max(0.0) / self.half_life_days).exp2()
    }
}

/// The value at which, going down from the greatest, `share` of the total weight has been passed.
fn weighted_quantile(mut items: Vec<(f64, f64)>, share: f64) -> Option<f64> {
    items.retain(|(_, weight)| *weight > 0.0);
    items.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1)));
    let mut left = share * items.iter().map(|(_, weight)| weight).sum::<f64>();
    let found = items.iter().find(|(_, weight)| {
        left -= weight;
        left <= 0.0
    });
    found.or(items.last()).map(|(value, _)| *value)
}

impl Reputations {
    /// Ranks `accounts` accounts from the point of view of `trusted`. Dealings of an account with itself, and with
    /// accounts that do not exist, are dropped.
    pub fn new(accounts: u32, mut dealings: Vec<Dealing>, trusted: &[u32], settings: Settings) -> Self {
        dealings
            .retain(|dealing| dealing.debtor != dealing.creditor && dealing.debtor.max(dealing.creditor) < accounts);
        dealings.sort_by_key(|dealing| dealing.debtor);
        let ranking = Ranking::new(accounts, &dealings, trusted, &settings);
        let visits = ranking.visits();
        let reference = weighted_quantile(visits.iter().map(|&v| (v, v)).collect(), REFERENCE_SHARE).unwrap_or(1.0);

        // Each witness has one vote on what is typical, worth its merit, however many dealings it reports.
        let mut totals = vec![(0.0, 0.0); accounts as usize];
        for dealing in dealings.iter().filter(|dealing| dealing.size() > 0.0) {
            let (log_sum, count) = &mut totals[dealing.creditor as usize];
            (*log_sum, *count) = (*log_sum + dealing.size().ln(), *count + 1.0);
        }
        let votes = totals.iter().zip(visits).filter(|((_, count), _)| *count > 0.0);
        let votes = votes.map(|((log_sum, count), &visits)| (f64::exp(log_sum / count), visits)).collect();
        let typical_size = weighted_quantile(votes, 0.5).unwrap_or(1.0).max(settings.dust);
        let starts = starts(accounts as usize, dealings.iter().map(|dealing| dealing.debtor));
        Self { settings, dealings, starts, ranking, reference, typical_size }
    }

    /// Every account's merit. The shares add up to one, unless nobody is trusted.
    pub fn merits(&self) -> Vec<f64> {
        let merits: Vec<f64> = (0..self.ranking.visits().len() as u32).map(|id| self.ranking.merit(id)).collect();
        let total: f64 = merits.iter().sum();
        merits.into_iter().map(|merit| if total > 0.0 { merit / total } else { 0.0 }).collect()
    }

    /// How many accounts have any merit, the trusted ones among them.
    pub fn reached(&self) -> usize {
        self.ranking.visits().iter().filter(|visits| **visits > 0.0).count()
    }

    /// The dealings in which `account` owed.
    pub fn dealings_of(&self, account: u32) -> &[Dealing] {
        self.starts.get(account as usize..account as usize + 2).map_or(&[], |span| &self.dealings[span[0]..span[1]])
    }

    /// The reputation of `account` before its outcomes are counted.
    pub fn prior(&self, account: u32) -> f64 {
        let merit = self.ranking.merit(account);
        STRANGER + (self.settings.best_prior - STRANGER) * merit / (merit + PRIOR_MIDPOINT * self.reference)
    }

    /// What each dealing of `account` adds to its reputation, in the order of [`Self::dealings_of`].
    pub fn testimonies(&self, account: u32) -> impl Iterator<Item = Testimony> + '_ {
        self.dealings_of(account).iter().map(|dealing| {
            let merit = self.ranking.merit(dealing.creditor);
            let (witness, weight, size) = (dealing.creditor, merit / (merit + self.reference), dealing.size());
            if size == 0.0 || weight == 0.0 {
                return Testimony { witness, weight, support: 0.0, against: 0.0 };
            }
            let per_token = weight * (1.0 + size / self.typical_size).log2().sqrt() / size;
            let settings = &self.settings;
            let recent = settings.fading(dealing.age_days);
            let remembered = settings.fading(dealing.age_days / settings.failure_memory.max(1.0));
            let against = dealing.leaned * recent + dealing.failed * settings.failure_weight * remembered;
            Testimony {
                witness,
                weight,
                support: per_token * (dealing.good + dealing.repaid) * recent,
                against: per_token * against,
            }
        })
    }

    /// The probability that `account` pays from its own balance.
    pub fn reputation(&self, account: u32) -> f64 {
        let start = (PRIOR_WEIGHT * self.prior(account), PRIOR_WEIGHT);
        let (support, total) = self
            .testimonies(account)
            .fold(start, |(support, total), said| (support + said.support, total + said.support + said.against));
        support / total
    }
}
