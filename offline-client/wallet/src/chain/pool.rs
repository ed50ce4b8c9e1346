//! Sending a transaction, and following it into a block.

use super::{ask::Refusal, calls::MORTALITY, Node};
use crate::{text::safe, Error, Result};
use overdraft_primitives::{BlockNumber, Hash};
use overdraft_snapshot::rpc::{Complaint, Fault};
use serde::Deserialize;
use serde_json::{json, Value};
use std::ops::RangeInclusive;

const WATCH: &str = "author_submitAndWatchExtrinsic";
const NOT_IN_BLOCK: &str = "a transaction is not in the block that it named";
/// The error codes that are about one transaction, and say nothing against the node.
const AUTHOR_ERRORS: RangeInclusive<i32> = 1001..=1040;
/// The pool has this very transaction already.
const ALREADY_IMPORTED: i32 = 1013;
/// A rival waits with the same nonce, voucher or lane of claims.
const PLACE_TAKEN: i32 = 1014;
const POOL_FULL: i32 = 1016;
/// How often a transaction is offered to a pool that has no room for it, a block apart.
const TURNS: u32 = 4;
/// How many blocks a pool may be behind its node.
const POOL_LAG: BlockNumber = 4;

/// A transaction that a node says is in a block. Only a proof at a finalized block makes that certain.
pub struct Included {
    /// The block.
    pub block: Hash,
    transaction: Vec<u8>,
}

/// What a search of blocks for a transaction found.
pub(crate) enum Sighting {
    In(Included),
    Absent,
    /// It is in none that the node could show, but some are pruned or past its limit for an answer.
    Unsure,
}

/// What a pool has said to a transaction that nobody waits for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Queued {
    Taken,
    /// It is full, or a rival holds the place.
    NoRoom,
    Refused,
}

/// How one offer to the pool ended.
enum Turn {
    InBlock(Hash),
    /// The pool had it before, and so reports nothing on it to this connection.
    Waiting,
    /// It may be taken a block later.
    Retry(Error),
}

fn rejection(message: &str, data: Option<String>) -> Error {
    let detail = data.map(|data| format!(": {}", data.trim_matches('"')));
    Error::Rejected(safe::line(&format!("{message}{}", detail.unwrap_or_default())))
}

impl Node {
    /// Sends `transaction` and waits until it is in a block. Fails with [`Error::Rejected`] if the pool will not have
    /// it. If the pool has no room for it, or lets go of it, it is offered again for a few blocks.
    pub fn submit(&self, transaction: Vec<u8>) -> Result<Included> {
        let (mut turns, mut earlier) = (1..TURNS, None);
        loop {
            match self.offer(&transaction) {
                Ok(Turn::InBlock(block)) => return Ok(Included { block, transaction }),
                Ok(Turn::Waiting) => return self.watch_blocks(&transaction),
                Ok(Turn::Retry(error)) if turns.next().is_none() => return Err(error),
                Ok(Turn::Retry(error)) => earlier = Some(error),
                // A pool bans what it has let go of, which says less than why it did.
                Err(error) if error.complaint() == Some(Complaint::Banned) => return Err(earlier.unwrap_or(error)),
                Err(error) => return Err(error),
            }
            self.wait_for_block()?;
        }
    }

    /// Sends `transactions`, which are one sender's with rising nonces, and waits until the last is in a block.
    pub(crate) fn submit_in_turn(&self, mut transactions: Vec<Vec<u8>>) -> Result<()> {
        let Some(last) = transactions.pop() else { return Ok(()) };
        for transaction in transactions {
            let text = self.outgoing(&transaction);
            match self.patiently(|connection| connection.watch(&text, &mut |_| true)) {
                Ok(()) | Err(Fault::Answer { code: ALREADY_IMPORTED, .. }) => {}
                Err(Fault::Answer { code, message, data }) if AUTHOR_ERRORS.contains(&code) => {
                    return Err(rejection(&message, data))
                }
                Err(fault) => return Err(self.explain(WATCH, fault)),
            }
        }
        self.submit(last).map(drop)
    }

    /// Hands `transaction` to the pool, and does not wait for a block.
    pub(crate) fn queue(&self, transaction: &[u8]) -> Result<Queued> {
        let text = self.outgoing(transaction);
        match self.patiently(|connection| connection.watch(&text, &mut |_| true)) {
            Ok(()) | Err(Fault::Answer { code: ALREADY_IMPORTED, .. }) => Ok(Queued::Taken),
            Err(Fault::Answer { code: PLACE_TAKEN | POOL_FULL, .. }) => Ok(Queued::NoRoom),
            Err(Fault::Answer { code, .. }) if AUTHOR_ERRORS.contains(&code) => Ok(Queued::Refused),
            Err(fault) => Err(self.explain(WATCH, fault)),
        }
    }

    fn offer(&self, transaction: &[u8]) -> Result<Turn> {
        let (text, mut turn) = (self.outgoing(transaction), None);
        let mut is_last = |update: Value| {
            turn = self.follow(&update);
            turn.is_some()
        };
        let waiting = |what: &str| self.failure(format!("{what} while a transaction waited for a block"));
        match self.patiently(|connection| connection.watch(&text, &mut is_last)) {
            Err(Fault::Answer { code: ALREADY_IMPORTED, .. }) => Ok(Turn::Waiting),
            Err(Fault::Answer { code: PLACE_TAKEN | POOL_FULL, message, data }) => {
                Ok(Turn::Retry(rejection(&message, data)))
            }
            Err(Fault::Answer { code, message, data }) if AUTHOR_ERRORS.contains(&code) => {
                Err(rejection(&message, data))
            }
            Err(Fault::TimedOut) => Err(waiting(&format!("it timed out after {:?}", self.timeout()))),
            Ok(()) | Err(Fault::Lost(_)) => turn.unwrap_or_else(|| Err(waiting("the connection was lost"))),
            Err(fault) => Err(self.explain(WATCH, fault)),
        }
    }

    /// How `update` ends an offer, if it does. A block that it names may yet be retracted.
    fn follow(&self, update: &Value) -> Option<Result<Turn>> {
        if let Some(block) = update.get("inBlock").or(update.get("finalized")) {
            let block = Hash::deserialize(block).map_err(|_| self.failure("it named a block that is no hash"));
            return Some(block.map(Turn::InBlock));
        }
        let left = || Error::Rejected(safe::line(&format!("the transaction left the pool as {update}")));
        if update == "invalid" || update == "dropped" {
            return Some(Ok(Turn::Retry(left())));
        }
        update.get("usurped").map(|_| Err(left()))
    }

    fn watch_blocks(&self, transaction: &[u8]) -> Result<Included> {
        // A pool still has what is in a block, until it has heard that the block is final.
        let (best, finalized) = (self.header(None)?.number, self.finalized()?.number);
        let mut next = finalized.min(best).saturating_sub(POOL_LAG).max(best.saturating_sub(MORTALITY));
        self.wait("a transaction in its pool to reach a block", || {
            let best = self.header(None)?.number;
            match self.find(transaction, std::mem::replace(&mut next, best.saturating_add(1))..=best)? {
                Sighting::In(included) => Ok(Some(included)),
                Sighting::Absent | Sighting::Unsure => Ok(None),
            }
        })
    }

    /// The place of `transaction` in `block`, if it is there. `None` if the node cannot show that block.
    fn place_in(&self, block: Hash, transaction: &[u8]) -> Result<Option<Option<usize>>> {
        let block: Option<Value> = self.ask_within_limit("chain_getBlock", json!([block]))?;
        let wanted = format!("0x{}", hex::encode(transaction));
        let extrinsics = block.as_ref().and_then(|block| block["block"]["extrinsics"].as_array());
        Ok(extrinsics.map(|all| all.iter().position(|extrinsic| *extrinsic == wanted)))
    }

    /// Looks for `transaction` in the blocks at `heights`.
    pub(crate) fn find(&self, transaction: &[u8], heights: RangeInclusive<BlockNumber>) -> Result<Sighting> {
        let mut sighting = Sighting::Absent;
        for height in heights {
            let block = self.block_hash(height)?;
            match self.place_in(block, transaction)? {
                Some(Some(_)) => return Ok(Sighting::In(Included { block, transaction: transaction.into() })),
                Some(None) => {}
                None => sighting = Sighting::Unsure,
            }
        }
        Ok(sighting)
    }

    /// Fails with [`Error::Rejected`] if the call of an included transaction failed.
    pub fn outcome(&self, included: &Included) -> Result<()> {
        let outcome: Option<std::result::Result<(), Refusal>> =
            self.call("OverdraftApi_extrinsic_outcome", self.index_of(included)?, Some(included.block))?;
        Ok(outcome.ok_or_else(|| self.failure(NOT_IN_BLOCK))??)
    }

    /// How each call of an included batch ended, whose calls each take effect by themselves.
    pub(crate) fn outcomes(&self, included: &Included) -> Result<Vec<Result<()>>> {
        let outcomes: Vec<std::result::Result<(), Refusal>> =
            self.call("OverdraftApi_batch_outcomes", self.index_of(included)?, Some(included.block))?;
        Ok(outcomes.into_iter().map(|outcome| Ok(outcome?)).collect())
    }

    fn index_of(&self, included: &Included) -> Result<u32> {
        let index = self.place_in(included.block, &included.transaction)?;
        let index = index.ok_or_else(|| self.failure("a block is pruned, or past its limit for an answer"))?;
        Ok(index.ok_or_else(|| self.failure(NOT_IN_BLOCK))? as u32)
    }
}
