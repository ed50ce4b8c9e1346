//! Finalized operations a second on live nodes, and the time from submission to finality.

use super::{
    load::{fill, POOL, SIMPLE_POOL},
    settle_bundle,
    workloads::{allowed, borrowed, covered, funded, loans, prepare, relayed, transfers, Load},
    VALID_UNTIL,
};
use crate::{
    measure::{grouped, spread, table},
    world,
};
use anyhow::{ensure, Result};
use codec::Encode;
use offline_client::chain::{calls, Node};
use overdraft_e2e::{LiveNode, Sandbox};
use overdraft_primitives::TOKEN;
use overdraft_runtime::configs::BLOCK_MS;
use std::time::{Duration, Instant};

const BLOCKS: usize = 20;

fn row(rpc: &Node, load: &Load) -> Result<Vec<String>> {
    let blocks = fill(rpc, load)?;
    // The pool is still filling during the first block, and runs dry in the last.
    let (before, steady) = (&blocks[0], &blocks[1..blocks.len() - 1]);
    ensure!(steady.len() >= BLOCKS, "{}: only {} blocks were filled", load.name, steady.len());
    let items = steady.iter().map(|block| block.items).sum::<usize>() as f64;
    let seconds = (steady[steady.len() - 1].time_ms - before.time_ms) as f64 / 1e3;
    let weight_us = steady.iter().map(|block| block.weight.ref_time()).sum::<u64>() as f64 / 1e6;
    let [least, median, _] = spread(steady.iter().map(|block| 100.0 * block.fullness()));
    Ok(vec![
        load.name.into(),
        load.each.to_string(),
        steady.len().to_string(),
        format!("{median:.0}% ({least:.0}%)"),
        grouped(weight_us / items),
        grouped(items / seconds),
    ])
}

/// Sends each of `loads` to the first of `nodes`, and prints how fast it was finalized.
fn report(heading: &str, nodes: &[LiveNode], loads: &[Load]) -> Result<()> {
    let rpc = nodes[0].rpc();
    let height = rpc.header(None)?.number + 1;
    nodes.iter().try_for_each(|node| node.rpc().wait_for_finality(height).map(drop))?;
    let rows = loads.iter().map(|load| row(&rpc, load)).collect::<Result<Vec<_>>>()?;
    let columns = [
        "operation",
        "in one transaction",
        "blocks",
        "full by weight: median (least)",
        "weight each, µs",
        "finalized a second",
    ];
    table(heading, &columns, &rows);
    Ok(())
}

/// Seconds from sending a settlement, at moments spread over a slot, until its block is finalized.
fn latency() -> Result<[f64; 3]> {
    let (users, shop) = (world::keys("user", 10), world::account("shop", 0));
    let mut chain = Sandbox::for_node(users.iter().map(|user| (user.account(), 100 * TOKEN)).collect(), || {});
    let node = LiveNode::validator_of(&mut chain, &[]);
    let (rpc, mut seconds) = (node.rpc(), Vec::new());
    for (step, user) in (0..).zip(&users) {
        let call = settle_bundle(vec![chain.voucher(user, &shop, TOKEN, VALID_UNTIL)], 0);
        let transaction = calls::signed(&call.encode(), user, &rpc.binding(&user.account(), chain.genesis)?);
        let now = offline_client::clock::now_ms();
        std::thread::sleep(Duration::from_millis(BLOCK_MS - now % BLOCK_MS + step * BLOCK_MS / 10));
        let start = Instant::now();
        rpc.wait_for_finality(rpc.header(Some(rpc.submit(transaction)?.block))?.number)?;
        seconds.push(start.elapsed().as_secs_f64());
    }
    Ok(spread(seconds))
}

pub fn run() -> Result<()> {
    let (mut chain, loads) = prepare(1, &[funded, allowed, covered, borrowed, relayed, loans, transfers]);
    let node = LiveNode::validator_of(&mut chain, &[&POOL[..], &[SIMPLE_POOL]].concat());
    report("Throughput of one validator", &[node], &loads)?;
    let seconds = latency()?.map(|seconds| format!("{seconds:.1}"));
    table("Seconds from submission to finality", &["least", "median", "most"], &[seconds.into()]);
    Ok(())
}

pub fn four_validators() -> Result<()> {
    let ((mut chain, loads), folder) =
        (prepare(4, &[funded, allowed, covered, borrowed, transfers]), tempfile::tempdir()?);
    let (spec, roles) = (chain.write_spec(folder.path()), ["--alice", "--bob", "--charlie", "--dave"]);
    drop(chain);
    let nodes = LiveNode::network(&spec, &roles, &[&POOL[..], &[SIMPLE_POOL]].concat());
    report("Throughput of four validators", &nodes, &loads)
}
