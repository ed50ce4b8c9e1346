//! Filling a live node's blocks, and reading back what was finalized in them.

use anyhow::{ensure, Context, Result};
use codec::{Decode, Encode};
use frame_support::dispatch::PerDispatchClass;
use jsonrpsee::rpc_params;
use offline_client::{
    chain::{calls, storage, Node},
    keys::Key,
};
use overdraft_primitives::{BlockNumber, Hash};
use overdraft_runtime::{configs::RuntimeBlockWeights, Runtime, RuntimeCall, RuntimeEvent};
use sp_core::Bytes;
use sp_runtime::Weight;
use std::time::Duration;

/// Lets the pool hold several blocks' worth.
pub const POOL: [&str; 4] = ["--pool-limit", "50000", "--pool-kbytes", "200000"];

/// One finalized block.
pub struct Block {
    pub number: BlockNumber,
    pub time_ms: u64,
    /// The weight of its transactions.
    pub weight: Weight,
    /// How many of its events were counted.
    pub items: usize,
}

impl Block {
    /// Its weight as a share of what transactions may use.
    pub fn fullness(&self) -> f64 {
        let room = RuntimeBlockWeights::get().get(frame_support::dispatch::DispatchClass::Normal).max_total;
        self.weight.ref_time() as f64 / room.expect("there is a limit").ref_time() as f64
    }
}

fn read<T: Decode>(rpc: &Node, key: impl AsRef<[u8]>, at: Hash) -> Result<T> {
    let bytes: Bytes = rpc.request("state_getStorage", rpc_params![Bytes(key.as_ref().into()), at])?;
    Ok(T::decode(&mut &bytes[..])?)
}

fn block(rpc: &Node, number: BlockNumber, counts: &dyn Fn(&RuntimeEvent) -> bool) -> Result<Block> {
    let hash = rpc.block_hash(number)?;
    let events: Vec<frame_system::EventRecord<RuntimeEvent, Hash>> =
        read(rpc, frame_support::storage::storage_prefix(b"System", b"Events"), hash)?;
    let weights: PerDispatchClass<Weight> = read(rpc, frame_system::BlockWeight::<Runtime>::hashed_key(), hash)?;
    let weight = *weights.get(frame_support::dispatch::DispatchClass::Normal);
    let items = events.iter().filter(|record| counts(&record.event)).count();
    Ok(Block { number, time_ms: read(rpc, storage::time(), hash)?, weight, items })
}

/// Sends `calls` from `senders` in turn, never more than `ahead` of them ahead of the chain, and returns the finalized
/// blocks from the first that has any of them to the last. Every call must give `each` events that `counts`.
pub fn fill(
    rpc: &Node,
    senders: &[Key],
    calls: &[RuntimeCall],
    (ahead, each): (usize, usize),
    counts: &dyn Fn(&RuntimeEvent) -> bool,
) -> Result<Vec<Block>> {
    let binding = rpc.binding(&senders[0].account(), rpc.genesis()?)?;
    let sign = |(index, call): (usize, &RuntimeCall)| {
        let binding = calls::Binding { nonce: (index / senders.len()) as u32, ..binding.clone() };
        Bytes(calls::signed(&call.encode(), &senders[index % senders.len()], &binding))
    };
    let transactions: Vec<Bytes> = calls.iter().enumerate().map(sign).collect();

    let first = rpc.header(None)?.number + 1;
    let (mut sent, mut included, mut next) = (0, 0, first);
    while included < calls.len() {
        if sent < transactions.len().min(included + ahead) {
            let batch = &transactions[sent..transactions.len().min(sent + ahead.div_ceil(50))];
            for transaction in batch {
                rpc.request::<Hash>("author_submitExtrinsic", rpc_params![transaction])?;
            }
            sent += batch.len();
        } else {
            std::thread::sleep(Duration::from_millis(50));
        }
        while next <= rpc.header(None)?.number {
            let hash = rpc.block_hash(next)?;
            let body: serde_json::Value = rpc.request("chain_getBlock", rpc_params![hash])?;
            // Two of them are inherents.
            included += body["block"]["extrinsics"].as_array().context("a block has extrinsics")?.len() - 2;
            next += 1;
        }
        ensure!(next < first + 200, "only {included} of {} transactions were included", calls.len());
    }

    rpc.wait_for_finality(next - 1)?;
    let mut blocks = (first..next).map(|number| block(rpc, number, counts)).collect::<Result<Vec<_>>>()?;
    let counted: usize = blocks.iter().map(|block| block.items).sum();
    ensure!(counted == calls.len() * each, "{counted} of {} items succeeded", calls.len() * each);
    blocks.drain(..blocks.iter().position(|block| block.items > 0).unwrap_or_default());
    blocks.truncate(blocks.iter().rposition(|block| block.items > 0).unwrap_or_default() + 1);
    Ok(blocks)
}
