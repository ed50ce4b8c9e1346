//! MeritRank's β decay: finding the accounts that nearly all walks reach through one other account.
//!
//! Few forward walks reach a distant account, so these are drawn backwards. From an account, a walk came along an edge
//! with a chance in proportion to the visits that the edge brings. That gives exactly the walks that arrive there.

use super::rank::Ranking;
use crate::random::Stream;
use std::sync::OnceLock;

/// An account is behind a bridge if one other lies on all but `MISSES` of `WALKS` walks to it.
const WALKS: u32 = 20;
const MISSES: u32 = 2;
const LONGEST_WALK: usize = 128;

/// Each account's bridges, which are looked for when they are first asked for.
pub(super) struct Bridges {
    found: Vec<OnceLock<Box<[u32]>>>,
    seed: u64,
}

impl Bridges {
    pub fn new(accounts: u32, seed: u64) -> Self {
        Self { found: vec![OnceLock::new(); accounts as usize], seed }
    }

    /// The accounts that nearly every walk to `account` passes.
    pub fn of(&self, ranking: &Ranking, account: u32) -> &[u32] {
        self.found.get(account as usize).map_or(&[], |found| found.get_or_init(|| find(ranking, account, self.seed)))
    }
}

fn find(ranking: &Ranking, account: u32, seed: u64) -> Box<[u32]> {
    if ranking.origins[account as usize] > 0.0 || ranking.visits()[account as usize] == 0.0 {
        return Box::default();
    }
    let mut stream = Stream::new(seed, account.into());
    // Each candidate, with the number of walks that it lay on.
    let mut candidates: Vec<(u32, u32)> = Vec::new();
    let mut path = Vec::new();
    for walk in 1..=WALKS {
        path_to(ranking, account, &mut stream, &mut path);
        for (candidate, hits) in &mut candidates {
            *hits += u32::from(path.contains(candidate));
        }
        if walk <= MISSES + 1 {
            for &step in &path {
                if candidates.iter().all(|(candidate, _)| *candidate != step) {
                    candidates.push((step, 1));
                }
            }
        }
        candidates.retain(|(_, hits)| walk - hits <= MISSES);
        if candidates.is_empty() && walk > MISSES {
            break;
        }
    }
    candidates.into_iter().map(|(bridge, _)| bridge).collect()
}

/// The untrusted accounts that one walk passed before it first reached `account`.
fn path_to(ranking: &Ranking, account: u32, stream: &mut Stream, path: &mut Vec<u32>) {
    path.clear();
    let mut here = account;
    for _ in 0..LONGEST_WALK {
        let (share, arrivals) = (stream.unit(), ranking.arrivals(here));
        let origins = ranking.origins[here as usize];
        if origins > 0.0 && share * ranking.visits()[here as usize] < origins {
            return;
        }
        let place = arrivals.partition_point(|arrival| f64::from(arrival.up_to) <= share);
        let Some(arrival) = arrivals.get(place) else { return };
        here = arrival.from;
        if here == account {
            path.clear();
        } else if ranking.origins[here as usize] == 0.0 {
            path.push(here);
        }
    }
}
