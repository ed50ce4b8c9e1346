//! MeritRank's walks, with the α and γ decays.
//!
//! The expected number of visits is computed by pushing probability along the edges rather than by sampling, so that
//! an account far from the viewer gets its small share instead of a random zero.

use super::dealing::{Dealing, Settings};
use crate::graph::starts;

/// Pushing stops when this share of the walks is still going.
const NEGLIGIBLE: f64 = 1e-5;
const MAX_STEPS: usize = 100;

/// An edge, stored under the account that it leads to.
#[derive(Clone, Copy)]
struct Vouch {
    from: u32,
    /// The chance that a walk at `from` takes this edge.
    chance: f64,
}

/// One way in which walks arrive at an account.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub from: u32,
    /// The share of the account's visits that start there, or come by this edge or one before it.
    pub up_to: f32,
}

pub(super) struct Ranking {
    /// Where each account's incoming edges start.
    starts: Vec<usize>,
    arrivals: Vec<Arrival>,
    /// The share of the walks that start at each account.
    pub origins: Vec<f64>,
    visits: Vec<f64>,
}

fn count_visits(starts: &[usize], vouches: &[Vouch], origins: &[f64]) -> Vec<f64> {
    let [mut visits, mut walkers, mut next] = [(); 3].map(|()| origins.to_vec());
    for _ in 0..MAX_STEPS {
        if walkers.iter().sum::<f64>() < NEGLIGIBLE {
            break;
        }
        for ((arrived, visits), span) in next.iter_mut().zip(&mut visits).zip(starts.windows(2)) {
            *arrived = vouches[span[0]..span[1]].iter().map(|vouch| walkers[vouch.from as usize] * vouch.chance).sum();
            *visits += *arrived;
        }
        std::mem::swap(&mut walkers, &mut next);
    }
    visits
}

impl Ranking {
    /// `dealings` must be sorted by debtor.
    pub fn new(accounts: u32, dealings: &[Dealing], trusted: &[u32], settings: &Settings) -> Self {
        let accounts = accounts as usize;
        let (mut vouches, mut vouched, mut risked) = (Vec::new(), Vec::new(), vec![settings.dust; accounts]);
        for dealing in dealings {
            let value = dealing.good * settings.fading(dealing.age_days) + dealing.lent;
            if value > 0.0 {
                vouches.push(Vouch { from: dealing.creditor, chance: value });
                vouched.push(dealing.debtor);
                risked[dealing.creditor as usize] += value;
            }
        }
        let starts = starts(accounts, vouched.into_iter());
        for vouch in &mut vouches {
            vouch.chance *= (1.0 - settings.alpha) / risked[vouch.from as usize];
        }

        let mut origins = vec![0.0; accounts];
        trusted.iter().filter(|&&id| (id as usize) < accounts).for_each(|&id| origins[id as usize] = 1.0);
        let count = origins.iter().sum::<f64>().max(1.0);
        origins.iter_mut().for_each(|share| *share /= count);

        let visits = count_visits(&starts, &vouches, &origins);
        let mut arrivals = Vec::with_capacity(vouches.len());
        for (account, span) in starts.windows(2).enumerate() {
            let mut arrived = origins[account];
            arrivals.extend(vouches[span[0]..span[1]].iter().map(|&Vouch { from, chance }| {
                arrived += visits[from as usize] * chance;
                Arrival { from, up_to: (arrived / visits[account]) as f32 }
            }));
        }
        Self { starts, arrivals, origins, visits }
    }

    pub fn arrivals(&self, account: u32) -> &[Arrival] {
        &self.arrivals[self.starts[account as usize]..self.starts[account as usize + 1]]
    }

    /// How often one walk visits each account, on average.
    pub fn visits(&self) -> &[f64] {
        &self.visits
    }
}
