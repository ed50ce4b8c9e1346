//! What a node reports of itself and of the validators. All of it is that node's word.

use overdraft_primitives::BlockNumber;
use serde::{Deserialize, Serialize};

/// The RPC method that gives a [`Report`]. Later releases may only add fields to that.
pub const METHOD: &str = "overdraft_health";

/// A block, and the start of its slot in Unix milliseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dated {
    /// Its height.
    pub block: BlockNumber,
    /// Its time.
    pub time_ms: u64,
}

/// Which keys of the present validators a node can sign with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Keys {
    /// It was not started as a validator.
    #[default]
    NotAValidator,
    /// It has both of one validator's.
    Both,
    /// It has an Aura key and no GRANDPA key.
    NoGrandpa,
    /// It has a GRANDPA key and no Aura key.
    NoAura,
    /// It has none.
    Neither,
}

impl Keys {
    /// What is wrong and what to do, if anything is.
    pub fn problem(self) -> Option<&'static str> {
        match self {
            Self::NotAValidator | Self::Both => None,
            Self::NoGrandpa => Some(
                "This validator lacks a GRANDPA key of the current set, so it makes blocks and does not vote to \
                finalize them. Restore its keys, or insert that one with --key-type gran --scheme ed25519.",
            ),
            Self::NoAura => Some(
                "This validator lacks an Aura key of the current set, so it votes and makes no blocks. Restore its \
                keys, or insert that one with --key-type aura --scheme sr25519.",
            ),
            Self::Neither => Some(
                "This validator has no Aura key and no GRANDPA key of the current set, so it only follows the chain. \
                That is right if the council has yet to add it, or has removed it. Otherwise check its --base-path.",
            ),
        }
    }
}

/// What a node has seen of one validator.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Author {
    /// The address of its Aura key.
    pub name: String,
    /// Its latest block, if the node has seen one since it started, or shortly before that.
    pub last: Option<Dated>,
    /// How long after the start of their slots its latest blocks arrived, by the node's clock. That is under two
    /// seconds if the two clocks agree, and is less than nothing if the validator's is ahead.
    pub lateness_ms: Option<i64>,
}

/// Another node that this one is connected to.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Peer {
    /// Its peer id.
    pub id: String,
    /// Whether it was started as a validator.
    pub is_validator: bool,
}

/// One node's report.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Report {
    /// Its clock, in Unix milliseconds.
    pub time_ms: u64,
    /// The length of a slot, in milliseconds.
    pub slot_ms: u64,
    /// Its own peer id.
    pub id: String,
    /// Its best block.
    pub best: Dated,
    /// Its latest finalized block.
    pub finalized: Dated,
    /// The room that is left on its database's disk, in bytes.
    pub disk_free: u64,
    /// The size of that disk, in bytes.
    pub disk_total: u64,
    /// Its keys.
    pub keys: Keys,
    /// The present validators.
    pub validators: Vec<Author>,
    /// The nodes that it is connected to.
    pub peers: Vec<Peer>,
}

/// A validator that has missed this many turns in a row counts as away.
pub const TURNS_TO_MISS: u64 = 5;

impl Report {
    /// How many of its turns `author` has missed up to the best block. So those who went on until the chain stopped stand
    /// out from those who stopped it.
    pub fn missed_turns(&self, author: &Author) -> u64 {
        let count = self.validators.len().max(1) as u64;
        match author.last {
            Some(last) => self.best.time_ms.saturating_sub(last.time_ms) / (count * self.slot_ms.max(1)),
            None => u64::from(self.best.block) / count,
        }
    }
}
