//! Whether a node's memory is still growing. Buffers that take hours to reach their limits would look like a leak, so
//! here they reach them in minutes.

use crate::*;
use serde_json::json;
use sp_core::Bytes;
use std::{
    thread::sleep,
    time::{Duration, Instant},
};

/// Each block's trie nodes stay in the cache until it is full, which by default is at 1 GiB.
pub const SMALL_CACHE: &str = "--trie-cache-size=4000000";
/// The growth that passes for noise, in kB a minute.
const NOISE_KB: f64 = 1_000.0;

/// ParityDB keeps each write in memory until its log has 64 MiB, which trade alone takes about an hour to fill. This adds
/// 4 MiB to the log and next to nothing to memory, since it writes one value over and over.
fn hasten_log(rpc: &Node) {
    let write = json!(["PERSISTENT", Bytes(b"filler".into()), Bytes(vec![0; 64 * 1024])]);
    (0..64).for_each(|_| rpc.ask::<()>("offchain_localStorageSet", write.clone()).unwrap());
}

/// Each node's memory in kB, every few seconds for `span`.
pub fn watch(nodes: &[LiveNode], span: Duration) -> Vec<Vec<u64>> {
    let (start, mut samples) = (Instant::now(), vec![Vec::new(); nodes.len()]);
    while start.elapsed() < span {
        for (node, samples) in nodes.iter().zip(&mut samples) {
            samples.push(node.memory_kb());
            hasten_log(&node.rpc());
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
