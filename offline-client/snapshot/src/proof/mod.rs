//! Snapshots that need no trust in whoever supplies them.
//!
//! A wallet pins a chain's genesis hash and first validators ([`Pin`]), and follows their handovers ([`Lineage`]). A
//! [`Proof`] holds a GRANDPA justification of one block by the validators of its time,
//! and every node of that block's state trie under the keys that the snapshot needs. The
//! reader decides which keys those are, so a supplier can leave nothing out: a missing node is an error, never an
//! empty list.

mod backing;
mod changes;
mod descent;
mod fetch;
mod file;
mod finality;
mod grandpa;
mod lineage;
mod pin;
mod read;
mod state;
mod store;
mod supply;
mod totals;
mod trie;

pub use backing::{read_backing, read_own_members, read_patrons};
pub use changes::{read_changes, whole_items, Delta, Earlier, Outline};
pub use fetch::{Fetcher, Progress, Silent};
pub use file::{Proof, Proved, MAGIC};
pub use finality::Finality;
pub use grandpa::{AuthorityId, AuthorityList, SetId};
pub use lineage::Lineage;
pub use pin::{Pin, PinError};
pub use read::{check_chain, first_wants, read_borrowers, read_debtors, read_near, read_network, Scope, MAX_ROOTS};
pub use state::{State, Want};
pub use store::{hash_of, Memory, Placed, Store};
pub use totals::read_totals;

use overdraft_primitives::BlockNumber;

/// The largest proof. It holds over a million loans, and is under SQLite's limit for one value.
pub const MAX_SIZE: u64 = 900 * crate::files::MIB;

/// What is wrong with a snapshot.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// Its state or its node belongs to another chain.
    #[error("it is from another chain than the one that this wallet pinned")]
    OtherChain,
    /// Its history is not the one that the wallet saw before.
    #[error("its block {0} is not the one that this wallet saw finalized; was the chain started afresh?")]
    OtherHistory(BlockNumber),
    /// It is of another run of the same genesis, as a test network has when it is started afresh.
    #[error("it is from another run of this chain than the one that this wallet saw; was the chain started afresh?")]
    OtherRun,
    /// It is older than the wallet's.
    #[error("it is of block {offered}, older than the block {known} that this wallet has")]
    Older {
        /// Its block.
        offered: BlockNumber,
        /// The wallet's block.
        known: BlockNumber,
    },
    /// The justification is of another block than the header.
    #[error("its finality proof is for another block")]
    WrongBlock,
    /// A signature is not a pinned validator's, or is not valid.
    #[error("its finality proof has a signature that no pinned validator made")]
    BadSignature,
    /// One validator is counted more than once.
    #[error("its finality proof repeats a validator's signature")]
    RepeatedSignature,
    /// The signatures do not reach two thirds of the validators.
    #[error("its finality proof has too few signatures for this block")]
    TooFewSignatures,
    /// A change of validators is not what it claims to be.
    #[error("one of its changes of validators {0}")]
    Handover(&'static str),
    /// The block is later than the last one of the validators who signed it.
    #[error("its block {0} is signed by validators who had been replaced by then")]
    Retired(BlockNumber),
    /// A trie node is missing or altered.
    #[error("its state proof is incomplete or altered: its source has a fault, or hides or invents something")]
    Incomplete,
    /// Something does not decode.
    #[error("its {0} is malformed")]
    Malformed(&'static str),
    /// It is past the size limit.
    #[error("it is larger than the limit of {} MiB; sync a neighbourhood instead", MAX_SIZE >> 20)]
    TooLarge,
}
