//! Filling a live node's blocks, and reading back what was finalized in them.

use super::{workloads::Load, Call};
use anyhow::{ensure, Context, Result};
use codec::{Decode, Encode};
use frame_support::dispatch::PerDispatchClass;
use jsonrpsee::rpc_params;
use offline_client::chain::{calls, storage, Node};
use overdraft_primitives::{AccountId, BlockNumber, Hash};
use overdraft_runtime::{configs::RuntimeBlockWeights, Runtime, RuntimeCall, RuntimeEvent};
use sp_core::Bytes;
use sp_runtime::Weight;
use std::time::Duration;

/// Lets the pool hold several blocks' worth.
pub const POOL: [&str; 4] = ["--pool-limit", "50000", "--pool-kbytes", "200000"];
/// A cache of trie nodes with room for little more than the block that is being built, so that none finds it warm.
pub const COLD: &str = "--trie-cache-size=64000000";
/// The default pool keeps a view for each block, which two cores cannot refill with thousands of transactions.
pub const SIMPLE_POOL: &str = "--pool-type=single-state";

/// One finalized block.
pub struct Block {
    pub number: BlockNumber,
    pub time_ms: u64,
    /// The weight of its transactions.
    pub weight: Weight,
    /// The weight of the whole block, with its hooks and inherents.
    pub whole_weight: Weight,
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

/// The time of day, in milliseconds, of the last line of `log` that has `marker` in it.
fn logged_at(log: &str, marker: &str) -> Result<f64> {
    let line = log.lines().rfind(|line| line.contains(marker)).with_context(|| format!("no line has {marker:?}"))?;
    let parts = line.split(' ').nth(1).context("a line starts with its time")?.split(':');
    parts.map(str::parse::<f64>).try_fold(0.0, |ms, part| Ok(ms * 60.0 + part? * 1e3))
}

/// How long the node with this `log` took to build block `number`, from its first step to the state's new root.
pub fn built_ms(log: &str, number: BlockNumber) -> Result<f64> {
    // The line that starts a block names its parent.
    let started = logged_at(log, &format!("(#{})", number - 1))?;
    Ok((logged_at(log, &format!("Prepared block for proposing at {number} "))? - started).rem_euclid(86_400e3))
}

fn read<T: Decode>(rpc: &Node, key: impl AsRef<[u8]>, at: Hash) -> Result<T> {
    let bytes: Bytes = rpc.request("state_getStorage", rpc_params![Bytes(key.as_ref().into()), at])?;
    Ok(T::decode(&mut &bytes[..])?)
}

fn block(rpc: &Node, number: BlockNumber, counts: fn(&RuntimeEvent) -> bool) -> Result<Block> {
    let hash = rpc.block_hash(number)?;
    let events: Vec<frame_system::EventRecord<RuntimeEvent, Hash>> =
        read(rpc, frame_support::storage::storage_prefix(b"System", b"Events"), hash)?;
    let weights: PerDispatchClass<Weight> = read(rpc, frame_system::BlockWeight::<Runtime>::hashed_key(), hash)?;
    let weight = *weights.get(frame_support::dispatch::DispatchClass::Normal);
    let items = events.iter().filter(|record| counts(&record.event)).count();
    Ok(Block { number, time_ms: read(rpc, storage::time(), hash)?, weight, whole_weight: weights.total(), items })
}

/// The best chain from one height on.
struct Progress {
    first: BlockNumber,
    /// Each block, and how many transactions it has.
    blocks: Vec<(Hash, usize)>,
}

impl Progress {
    fn last(&self) -> BlockNumber {
        self.first + self.blocks.len() as BlockNumber - 1
    }

    /// Catches up with the node, and gives the number of transactions in all.
    fn included(&mut self, rpc: &Node) -> Result<usize> {
        while self.blocks.last().is_some_and(|(hash, _)| rpc.block_hash(self.last()).ok() != Some(*hash)) {
            self.blocks.pop();
        }
        while self.last() < rpc.header(None)?.number {
            let hash = rpc.block_hash(self.last() + 1)?;
            let body: serde_json::Value = rpc.request("chain_getBlock", rpc_params![hash])?;
            // Two of them are inherents.
            self.blocks.push((hash, body["block"]["extrinsics"].as_array().context("a block has a body")?.len() - 2));
        }
        Ok(self.blocks.iter().map(|(_, count)| count).sum())
    }
}

/// `calls`, in which each bundle of vouchers declares what a wallet would for the first. They are all alike, and weighing
/// the others would warm the node's cache for them.
fn weighed(rpc: &Node, sender: &AccountId, calls: &[RuntimeCall]) -> Result<Vec<RuntimeCall>> {
    let expected = rpc.expected_weight(sender, &calls[0].encode())?;
    let within = |call: RuntimeCall| match call {
        RuntimeCall::Overdraft(Call::settle_bundle { bundle, max_loans }) => {
            Call::settle_bundle_within { bundle, max_loans, expected }.into()
        }
        other => other,
    };
    Ok(calls.iter().cloned().map(within).collect())
}

/// Sends the calls of `load`, never more than an eighth of them ahead of the chain, and checks that every item succeeds.
/// Gives the finalized blocks from the first that has any of them to the last.
pub fn fill(rpc: &Node, Load { name, senders, calls, each, counts }: &Load) -> Result<Vec<Block>> {
    let calls = weighed(rpc, &senders[0].account(), calls)?;
    let binding = rpc.binding(&senders[0].account(), rpc.genesis()?)?;
    let sign = |(index, call): (usize, &RuntimeCall)| {
        let binding = calls::Binding { nonce: (index / senders.len()) as u32, ..binding.clone() };
        Bytes(calls::signed(&call.encode(), &senders[index % senders.len()], &binding))
    };
    let transactions: Vec<Bytes> = calls.iter().enumerate().map(sign).collect();

    let mut chain = Progress { first: rpc.header(None)?.number + 1, blocks: Vec::new() };
    let (mut sent, ahead) = (0, calls.len().div_ceil(8));
    loop {
        let included = chain.included(rpc)?;
        ensure!(chain.blocks.len() < 200, "{name}: only {included} of {} transactions were included", calls.len());
        if included == calls.len() {
            rpc.wait_for_finality(chain.last())?;
            if chain.blocks.last().map(|(hash, _)| *hash) == Some(rpc.block_hash(chain.last())?) {
                break;
            }
        } else if sent < calls.len().min(included + ahead) {
            for transaction in transactions[sent..].iter().take(ahead.div_ceil(50)) {
                rpc.request::<Hash>("author_submitExtrinsic", rpc_params![transaction])?;
                sent += 1;
            }
        } else {
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    let mut blocks =
        (chain.first..=chain.last()).map(|number| block(rpc, number, *counts)).collect::<Result<Vec<_>>>()?;
    let counted: usize = blocks.iter().map(|block| block.items).sum();
    ensure!(counted == calls.len() * each, "{name}: {counted} of {} items succeeded", calls.len() * each);
    blocks.drain(..blocks.iter().position(|block| block.items > 0).unwrap_or_default());
    blocks.truncate(blocks.iter().rposition(|block| block.items > 0).unwrap_or_default() + 1);
    Ok(blocks)
}
