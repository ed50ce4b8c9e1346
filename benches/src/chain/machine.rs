//! The weights that belong to no pallet: a read, a write, a transaction and a block.

use super::{
    load::{built_ms, fill, Block, POOL, SIMPLE_POOL},
    storage,
    workloads::{prepare, remarks, Load, BACKGROUND_LOANS},
};
use crate::measure::{grouped, hardware, nearly_all, table};
use anyhow::Result;
use overdraft_e2e::LiveNode;
use overdraft_runtime::weights::machine::{BLOCK, STORAGE, TRANSACTION};
use std::path::Path;

/// The microseconds in which `node` builds an empty block, and that each transaction of `load` adds. Building is slower
/// than importing, since it starts the runtime afresh for every transaction.
fn overheads(node: &LiveNode, load: &Load) -> Result<[f64; 2]> {
    let rpc = node.rpc();
    let first = rpc.header(None)?.number + 1;
    rpc.wait_for_finality(first + 20)?;
    let (blocks, log) = (fill(&rpc, load)?, node.log());
    let empty = (first..first + 20).map(|number| built_ms(&log, number)).collect::<Result<Vec<_>>>()?;
    let each = |block: &Block| Ok(built_ms(&log, block.number)? / block.items as f64);
    let each = blocks.iter().filter(|block| block.items >= 500).map(each).collect::<Result<Vec<_>>>()?;
    Ok([empty, each].map(|ms| nearly_all(ms) * 1e3))
}

fn source(micros: [f64; 4]) -> String {
    let [read, write, block, transaction] =
        micros.map(|micros| grouped((micros * 1e3).round() * 1e3).replace(',', "_"));
    let (hardware, loans) = (hardware(), grouped(BACKGROUND_LOANS as f64));
    format!(
        "//! The weights that belong to no pallet, written by `make weights`. Do not edit.
//!
//! The slowest that have been measured with {loans} loans in ParityDB, last on {hardware}.

use frame_support::weights::{{RuntimeDbWeight, Weight}};

/// A read and a write, in a block that starts with an empty cache.
pub const STORAGE: RuntimeDbWeight = RuntimeDbWeight {{ read: {read}, write: {write} }};
/// Building an empty block.
pub const BLOCK: Weight = Weight::from_parts({block}, 0);
/// Adding a signed transaction that does nothing, with its extensions.
pub const TRANSACTION: Weight = Weight::from_parts({transaction}, 0);
"
    )
}

/// Each of `micros`, or the runtime's present figure if that is higher.
///
/// A virtual machine's hosts differ twofold. On a fast and steady one these figures leave no margin for a slow block, and
/// would not hold on the others.
fn never_lower(micros: [f64; 4]) -> [f64; 4] {
    let present = [STORAGE.read, STORAGE.write, BLOCK.ref_time(), TRANSACTION.ref_time()];
    std::array::from_fn(|at| micros[at].max(present[at] as f64 / 1e6))
}

/// Prints the figures, and writes them to `output` as the runtime's constants. None falls unless it `may_lower` them.
pub fn run(output: Option<&Path>, may_lower: bool) -> Result<()> {
    let (mut chain, loads) = prepare(1, &[remarks]);
    let [read, write] = storage::measure(&mut chain)?;
    let node = LiveNode::validator_of(&mut chain, &[&POOL[..], &[SIMPLE_POOL]].concat());
    let [block, transaction] = overheads(&node, &loads[0])?;
    let micros = [read, write, block, transaction];
    let columns = ["a read", "a write", "an empty block", "an empty transaction"];
    table("Microseconds that 19 measurements in 20 do not exceed", &columns, &[micros.map(grouped).into()]);
    let kept = if may_lower { micros } else { never_lower(micros) };
    Ok(output.map_or(Ok(()), |path| std::fs::write(path, source(kept)))?)
}
