//! One account's part of a node's journal, as the node serves it. It is the node's word, for the reader to hold to
//! proved balances.

use codec::{Decode, Encode};
use overdraft_primitives::{journal::Entry, Balance, BlockNumber};

/// The RPC method. It takes an account, the block after which its postings are wanted, and the [`Extract::next`] of the
/// answer before, if any. It answers with an [`Extract`] in SCALE, as hex.
pub const METHOD: &str = "overdraft_journal";

/// The blocks that a journal has with no gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Span {
    /// The first. It is 1 if the journal is whole.
    pub since: BlockNumber,
    /// The time of that block, in Unix milliseconds.
    pub since_ms: u64,
    /// The last, which is final.
    pub through: BlockNumber,
}

impl Default for Span {
    fn default() -> Self {
        Self { since: 1, since_ms: 0, through: 0 }
    }
}

/// What one block did to one account.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Posting {
    /// The block.
    pub block: BlockNumber,
    /// Its time, in Unix milliseconds.
    pub time_ms: u64,
    /// The account's free and held coins before it.
    pub before: Balance,
    /// Its entries, with the fees last.
    pub entries: Vec<Entry>,
}

/// Some of an account's postings.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Extract {
    /// What the journal has now.
    pub span: Span,
    /// The postings, newest first.
    pub postings: Vec<Posting>,
    /// The block of the next older one that is wanted, if it did not fit.
    pub next: Option<BlockNumber>,
}
