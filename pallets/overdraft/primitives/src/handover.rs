//! What ties a change of validators to one chain.

use crate::Hash;
use codec::{Decode, Encode};
use sp_runtime::{ConsensusEngineId, DigestItem};

/// Names the mark among a header's digests. Another layout would take another name.
const ENGINE: ConsensusEngineId = *b"odh1";

/// Stands in the header of each block in which the validators change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct HandoverMark {
    /// The hash of the chain's block 0.
    pub genesis: Hash,
    /// The number of the set whose last block this is.
    pub retiring: u64,
}

impl HandoverMark {
    /// The mark that `item` is, if it is one.
    pub fn read(item: &DigestItem) -> Option<Self> {
        item.consensus_try_to(&ENGINE)
    }
}

impl From<HandoverMark> for DigestItem {
    fn from(mark: HandoverMark) -> Self {
        Self::Consensus(ENGINE, mark.encode())
    }
}
