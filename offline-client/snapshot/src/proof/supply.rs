//! Asking a node for trie nodes, in pieces that suit the link.

use super::{hash_of, Flaw};
use crate::{
    rpc::{Fault, Rpc, METHOD_NOT_FOUND, OVERSIZED},
    Result,
};
use overdraft_primitives::Hash;
use overdraft_trie::{bytes_of, decode_nodes, encode_asks, Ask, MAX_ANSWER, MAX_ASKS, METHOD};
use serde::Deserialize;
use serde_json::json;
use sp_core::Bytes;
use std::{collections::HashMap, time::Duration};

/// An answer should take about this long. One that a cut loses is then small, and the wait between two hardly counts.
const PACE: Duration = Duration::from_secs(3);
/// Small enough for the slowest link, since each new connection starts from it.
const FIRST_BUDGET: usize = 12 << 10;
const LEAST_BUDGET: usize = 4 << 10;
/// About the size of a node with all sixteen children.
const BRANCH_BYTES: usize = 256;

#[derive(Deserialize)]
struct ReadProof {
    proof: Vec<Bytes>,
}

/// The nodes of one answer, by their hashes.
pub(super) struct Batch {
    pub nodes: HashMap<Hash, Vec<u8>>,
    pub bytes: usize,
    /// Whether it may have been cut short for its size. If not, it must hold all that was asked for.
    pub is_cut: bool,
}

/// One block's nodes, from one node.
pub(super) struct Supply<'a> {
    node: &'a Rpc,
    block: Hash,
    /// How many bytes to ask for at once.
    budget: usize,
    /// The most that the node is known to send.
    ceiling: usize,
    /// Whether the node has only the methods of any Substrate node.
    is_stock: bool,
}

impl<'a> Supply<'a> {
    pub fn new(node: &'a Rpc, block: Hash) -> Self {
        Self { node, block, budget: FIRST_BUDGET, ceiling: MAX_ANSWER, is_stock: false }
    }

    /// How many asks are worth sending at once.
    pub fn room(&self) -> usize {
        (self.budget / BRANCH_BYTES).min(MAX_ASKS)
    }

    pub fn fetch(&mut self, asks: &[Ask]) -> Result<Batch> {
        let start = self.node.elapsed();
        let (nodes, may_be_cut) = match self.own_method(asks)? {
            Some(nodes) => (nodes, true),
            None => (self.read_proofs(asks)?, false),
        };
        let (bytes, took) = (nodes.iter().map(Vec::len).sum(), self.node.elapsed().saturating_sub(start));
        let is_cut = may_be_cut && bytes >= self.budget;
        if is_cut || asks.len() >= self.room() || took > PACE {
            let factor = (PACE.as_secs_f64() / took.as_secs_f64().max(0.001)).clamp(0.25, 4.0);
            self.budget = ((self.budget as f64 * factor) as usize).clamp(LEAST_BUDGET, self.ceiling);
        }
        Ok(Batch { nodes: nodes.into_iter().map(|node| (hash_of(&node), node)).collect(), bytes, is_cut })
    }

    /// `None` if the node lacks the method, or cannot fit even a small answer.
    fn own_method(&mut self, asks: &[Ask]) -> Result<Option<Vec<Vec<u8>>>> {
        while !self.is_stock {
            match self.node.try_ask::<String>(METHOD, &json!([self.block, encode_asks(asks), self.budget])) {
                Ok(text) => return Ok(Some(decode_nodes(&text).map_err(|_| Flaw::Malformed("state proof"))?)),
                Err(Fault::Answer { code: METHOD_NOT_FOUND, .. }) => self.is_stock = true,
                Err(Fault::Answer { code: OVERSIZED, .. }) if self.budget == LEAST_BUDGET => break,
                Err(Fault::Answer { code: OVERSIZED, .. }) => {
                    self.budget = (self.budget / 2).max(LEAST_BUDGET);
                    self.ceiling = self.budget;
                }
                Err(fault) => return Err(self.node.explain(METHOD, fault)),
            }
        }
        Ok(None)
    }

    /// The proof of a key holds every node on the way to it, so any node can be had by a key that starts with its
    /// path. It asks for half as many at a time while the node finds its answer too large.
    fn read_proofs(&self, asks: &[Ask]) -> Result<Vec<Vec<u8>>> {
        let keys: Vec<Bytes> = asks.iter().map(|ask| bytes_of(&ask.path).into()).collect();
        let (mut parts, mut nodes) = (vec![&keys[..]], Vec::new());
        while let Some(keys) = parts.pop() {
            match self.node.ask_within_limit("state_getReadProof", json!([keys, self.block]))? {
                Some(ReadProof { proof }) => nodes.extend(proof.into_iter().map(|node| node.0)),
                None if keys.len() > 1 => parts.extend(keys.chunks(keys.len().div_ceil(2))),
                None => return Err(self.node.failure("the proof of a single key is past its limit for an answer")),
            }
        }
        Ok(nodes)
    }
}
