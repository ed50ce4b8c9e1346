//! Whether a node's memory is still growing. A cache that takes hours to reach its limit would look like a leak, so here
//! it reaches that in minutes.

use crate::*;
use std::{
    thread::sleep,
    time::{Duration, Instant},
};

/// Each block's trie nodes stay in the cache until it is full, which by default is at 1 GiB.
pub const SMALL_CACHE: &str = "--trie-cache-size=4000000";
/// The growth that passes for noise, in kB a minute.
const NOISE_KB: f64 = 1_000.0;

/// Each node's memory in kB, every few seconds for `span`.
pub fn watch(nodes: &[LiveNode], span: Duration) -> Vec<Vec<u64>> {
    let (start, mut samples) = (Instant::now(), vec![Vec::new(); nodes.len()]);
    while start.elapsed() < span {
        for (node, samples) in nodes.iter().zip(&mut samples) {
            samples.push(node.memory_kb());
        }
        sleep(Duration::from_secs(5));
    }
    samples
}

/// Compares each node's median in the last third of `span` with that in the third before. The first is for warming up.
pub fn assert_level(nodes: &[Vec<u64>], span: Duration) {
    let median = |samples: &[u64]| {
        let mut sorted = samples.to_vec();
        sorted.sort_unstable();
        sorted[sorted.len() / 2] as f64
    };
    let growth = |samples: &Vec<u64>| {
        let thirds: Vec<_> = samples.chunks(samples.len().div_ceil(3)).map(median).collect();
        println!("A node's memory in each third of the calm, in kB: {thirds:?}");
        (thirds[2] - thirds[1]) / (span.as_secs_f64() / 60.0 / 3.0)
    };
    let growths: Vec<_> = nodes.iter().map(growth).collect();
    assert!(growths.iter().all(|growth| *growth < NOISE_KB), "memory is growing, in kB a minute: {growths:.0?}");
}
