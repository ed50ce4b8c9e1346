//! Reputation: each account's probability of paying, as one viewer should see it.
//!
//! It has two steps. MeritRank (Nasrulin, Ishmaev and Pouwelse, arXiv 2207.09950) shares out *merit* by walks that
//! start at the trusted accounts and follow good outcomes and loans, from whoever took the risk to whoever honoured
//! it. Then merit weighs the witnesses: a *reputation* is a Beta estimate over an account's outcomes, in which each
//! counts by the merit of the counterparty, by its age and, weakly, by its size.
//!
//! Accounts that trade only among themselves have no merit, so their word counts for nothing and they stay at
//! [`STRANGER`]. Accounts that hang on one other account share what it has honoured between them.

mod bridges;
mod dealing;
mod rank;
mod rings;

pub use dealing::{Dealing, Settings};

use crate::graph::starts;
use bridges::Bridges;
use rank::Ranking;
use std::sync::OnceLock;

/// The reputation of an account about which no witness with merit has anything to say.
pub const STRANGER: f64 = 0.2;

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
    bridges: Bridges,
    /// For each account, the part of a good reputation that those behind it get.
    ring_shares: OnceLock<Vec<f64>>,
    reference: f64,
    typical_size: f64,
}

/// The value at which, going down from the greatest, `share` of the total weight has been passed.
pub(crate) fn weighted_quantile(mut items: Vec<(f64, f64)>, share: f64) -> Option<f64> {
    items.retain(|(_, weight)| *weight > 0.0);
    items.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1)));
    let mut left = share * items.iter().map(|(_, weight)| weight).sum::<f64>();
    let found = items.iter().find(|(_, weight)| {
        left -= weight;
        left <= 0.0
    });
    found.or(items.last()).map(|(value, _)| *value)
}

/// The typical size of an honoured dealing. Each witness has one vote, worth its merit, and a dealing counts towards
/// that vote by the merit of the lesser party. So no account without merit can move it, whoever it deals with.
fn typical_size(dealings: &[Dealing], visits: &[f64]) -> Option<f64> {
    let mut totals = vec![(0.0, 0.0); visits.len()];
    for dealing in dealings.iter().filter(|dealing| dealing.good > 0.0) {
        let weight = visits[dealing.creditor as usize].min(visits[dealing.debtor as usize]);
        let (log_sum, weights) = &mut totals[dealing.creditor as usize];
        (*log_sum, *weights) = (*log_sum + weight * dealing.good.ln(), *weights + weight);
    }
    let votes = totals.iter().zip(visits).filter(|((_, weights), _)| *weights > 0.0);
    weighted_quantile(votes.map(|((log_sum, weights), &visits)| (f64::exp(log_sum / weights), visits)).collect(), 0.5)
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

        let typical_size = typical_size(&dealings, visits).unwrap_or(1.0).max(settings.dust);
        let starts = starts(accounts as usize, dealings.iter().map(|dealing| dealing.debtor));
        let (bridges, ring_shares) = (Bridges::new(accounts, settings.seed), OnceLock::new());
        Self { settings, dealings, starts, ranking, bridges, ring_shares, reference, typical_size }
    }

    /// The visits of `account` after the β decay. Zero for an account that does not exist.
    fn merit(&self, account: u32) -> f64 {
        let visits = self.ranking.visits().get(account as usize).copied().unwrap_or(0.0);
        visits * if self.bridges.of(&self.ranking, account).is_empty() { 1.0 } else { 1.0 - self.settings.beta }
    }

    /// `reputation`, less the part that `account` must leave to the others behind its bridges.
    fn shared(&self, account: u32, reputation: f64) -> f64 {
        let shares = || rings::shares(&self.ranking, &self.bridges, &self.dealings, self.typical_size);
        let share = |bridge: &u32| self.ring_shares.get_or_init(shares)[*bridge as usize];
        let least = self.bridges.of(&self.ranking, account).iter().map(share).fold(1.0, f64::min);
        reputation - (reputation - STRANGER).max(0.0) * (1.0 - least)
    }

    /// Every account's merit. The shares add up to one, unless nobody is trusted.
    pub fn merits(&self) -> Vec<f64> {
        let merits: Vec<f64> = (0..self.ranking.visits().len() as u32).map(|id| self.merit(id)).collect();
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
        self.shared(account, self.own_prior(account))
    }

    fn own_prior(&self, account: u32) -> f64 {
        let merit = self.merit(account);
        STRANGER + (self.settings.best_prior - STRANGER) * merit / (merit + PRIOR_MIDPOINT * self.reference)
    }

    /// What each dealing of `account` adds to its reputation, in the order of [`Self::dealings_of`].
    pub fn testimonies(&self, account: u32) -> impl Iterator<Item = Testimony> + '_ {
        self.dealings_of(account).iter().map(|dealing| {
            let merit = self.merit(dealing.creditor);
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
        let start = (PRIOR_WEIGHT * self.own_prior(account), PRIOR_WEIGHT);
        let (support, total) = self
            .testimonies(account)
            .fold(start, |(support, total), said| (support + said.support, total + said.support + said.against));
        self.shared(account, support / total)
    }
}
