//! MeritRank's walks, with the α and γ decays.
//!
//! The expected number of visits is computed by pushing probability along the edges rather than by sampling, so that
//! an account far from the viewer gets its small share instead of a random zero.

use super::{bridges, Dealing, Settings};
use std::cell::Cell;

/// Pushing stops when this share of the walks is still going.
const NEGLIGIBLE: f64 = 1e-5;
const MAX_STEPS: usize = 100;

/// An edge, stored under the account that it leads to.
#[derive(Clone, Copy)]
pub(super) struct Vouch {
    pub from: u32,
    /// The chance that a walk at `from` takes this edge.
    pub chance: f64,
}

pub(super) struct Ranking {
    /// Where each account's incoming edges start.
    starts: Vec<usize>,
    vouches: Vec<Vouch>,
    /// The share of the walks that start at each account.
    pub origins: Vec<f64>,
    visits: Vec<f64>,
    /// Whether each account is behind a bridge, once that has been looked into.
    bridged: Vec<Cell<Option<bool>>>,
    beta: f64,
    pub seed: u64,
}

impl Ranking {
    /// `dealings` must be sorted by debtor.
    pub fn new(accounts: u32, dealings: &[Dealing], trusted: &[u32], settings: &Settings) -> Self {
        let accounts = accounts as usize;
        let (mut starts, mut vouches, mut risked) = (vec![0; accounts + 1], Vec::new(), vec![settings.dust; accounts]);
        for dealing in dealings {
            let value = dealing.good * settings.fading(dealing.age_days) + dealing.lent;
            if value > 0.0 {
                vouches.push(Vouch { from: dealing.creditor, chance: value });
                starts[dealing.debtor as usize + 1] += 1;
                risked[dealing.creditor as usize] += value;
            }
        }
        for account in 0..accounts {
            starts[account + 1] += starts[account];
        }
        for vouch in &mut vouches {
            vouch.chance *= (1.0 - settings.alpha) / risked[vouch.from as usize];
        }

        let mut origins = vec![0.0; accounts];
        trusted.iter().filter(|&&id| (id as usize) < accounts).for_each(|&id| origins[id as usize] = 1.0);
        let count = origins.iter().sum::<f64>().max(1.0);
        origins.iter_mut().for_each(|share| *share /= count);

        let (bridged, visits) = (vec![Cell::new(None); accounts], Vec::new());
        let mut ranking = Self { starts, vouches, origins, visits, bridged, beta: settings.beta, seed: settings.seed };
        ranking.visits = ranking.count_visits();
        ranking
    }

    fn count_visits(&self) -> Vec<f64> {
        let (mut visits, mut walkers, mut next) = (self.origins.clone(), self.origins.clone(), self.origins.clone());
        for _ in 0..MAX_STEPS {
            if walkers.iter().sum::<f64>() < NEGLIGIBLE {
                break;
            }
            for (account, arrived) in next.iter_mut().enumerate() {
                let vouches = self.vouches_for(account as u32).iter();
                *arrived = vouches.map(|vouch| walkers[vouch.from as usize] * vouch.chance).sum();
                visits[account] += *arrived;
            }
            std::mem::swap(&mut walkers, &mut next);
        }
        visits
    }

    pub fn vouches_for(&self, account: u32) -> &[Vouch] {
        &self.vouches[self.starts[account as usize]..self.starts[account as usize + 1]]
    }

    /// How often one walk visits each account, on average.
    pub fn visits(&self) -> &[f64] {
        &self.visits
    }

    /// The visits of `account` after the β decay. Zero for an account that does not exist.
    pub fn merit(&self, account: u32) -> f64 {
        let Some(&visits) = self.visits.get(account as usize).filter(|visits| **visits > 0.0) else { return 0.0 };
        let known = &self.bridged[account as usize];
        let is_bridged = known.get().unwrap_or_else(|| bridges::is_behind_bridge(self, account));
        known.set(Some(is_bridged));
        visits * if is_bridged { 1.0 - self.beta } else { 1.0 }
    }
}
