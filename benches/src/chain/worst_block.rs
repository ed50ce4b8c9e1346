//! Whether full blocks are built within their weight, on a large state and with a cold cache.
//!
//! Beside the dearest settlement there is, it tries the bundles whose weight counts on work being shared. A virtual
//! machine's speed follows its host's load, so the time of a signature check is sampled meanwhile, as a yardstick.

use super::{
    load::{built_ms, fill, Block, COLD, POOL},
    workloads::{allowed, borrowed, covered, dearest, funded, lent, prepare, Load},
};
use crate::measure::{spread, table};
use anyhow::{ensure, Result};
use overdraft_e2e::LiveNode;
use sp_core::{sr25519, Pair};
use std::{
    thread,
    time::{Duration, Instant},
};

const BLOCKS: usize = 20;

/// The microseconds that checking a signature takes now.
fn yardstick() -> f64 {
    let key = sr25519::Pair::from_seed(&[1; 32]);
    let (signature, public) = (key.sign(&[0; 128]), key.public());
    let check = |_| {
        let start = Instant::now();
        assert!(sr25519::Pair::verify(&signature, [0; 128], &public));
        start.elapsed().as_secs_f64() * 1e6
    };
    spread((0..9).map(check))[1]
}

fn row(node: &LiveNode, load: &Load) -> Result<Vec<String>> {
    let mut paces = Vec::new();
    let blocks = thread::scope(|scope| {
        let feeder = scope.spawn(|| fill(&node.rpc(), load));
        while !feeder.is_finished() {
            paces.push(yardstick());
            thread::sleep(Duration::from_millis(250));
        }
        feeder.join().expect("the feeder does not panic")
    })?;
    let log = node.log();
    let times = |block: &Block| Ok((block.whole_weight.ref_time() as f64 / 1e9, built_ms(&log, block.number)?));
    let is_full = |block: &&Block| block.fullness() > 0.85;
    let full = blocks.iter().filter(is_full).map(times).collect::<Result<Vec<_>>>()?;
    ensure!(full.len() >= BLOCKS, "{}: only {} of {} blocks were full", load.name, full.len(), blocks.len());
    let [_, weight, _] = spread(full.iter().map(|(weight, _)| *weight));
    let range = |[least, median, most]: [f64; 3]| format!("{median:.0} ({least:.0} to {most:.0})");
    let pace = spread(paces);
    let each_us = |(block, (_, built)): (&Block, &(f64, f64))| built * 1e3 / block.items as f64;
    let [_, each_us, _] = spread(blocks.iter().filter(is_full).zip(&full).map(each_us));
    Ok(vec![
        load.name.into(),
        format!("{weight:.0}"),
        range(spread(full.iter().map(|(_, built)| *built))),
        format!("{} of {}", full.iter().filter(|(weight, built)| built <= weight).count(), full.len()),
        range(pace),
        format!("{:.1}", each_us / pace[1]),
    ])
}

pub fn run() -> Result<()> {
    let (mut chain, loads) = prepare(1, &[dearest, funded, allowed, covered, borrowed, lent]);
    let node = LiveNode::validator_of(&mut chain, &[&POOL[..], &[COLD]].concat());
    // The database is still writing the genesis behind the first blocks.
    node.rpc().wait_for_finality(8)?;
    let rows = loads.iter().map(|load| row(&node, load)).collect::<Result<Vec<_>>>()?;
    let columns = [
        "operations",
        "weight, ms",
        "built, ms: median (range)",
        "within their weight",
        "a signature check meanwhile, µs",
        "each voucher, loan or draw, in such checks",
    ];
    table("Full blocks with a cold cache", &columns, &rows);
    Ok(())
}
