//! Checking that the pinned validators finalized a block.

use super::{
    grandpa::{is_signed, Justification},
    Flaw, Pin,
};
use crate::Header;
use codec::{Decode, DecodeAll, Encode};
use finality_grandpa::{validate_commit, voter_set::VoterSet, Chain};
use overdraft_primitives::{BlockNumber, Hash};
use std::collections::{BTreeSet, HashMap};

/// Far above any honest justification, and small enough that checking one is quick.
const MAX_JUSTIFICATION: usize = 1 << 20;

/// A block's header, and the votes that finalized it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Finality {
    /// The header, which commits to the state.
    pub header: Header,
    /// The SCALE-encoded GRANDPA justification.
    pub justification: Vec<u8>,
}

/// The parent of each block between a vote and the finalized block. A validator may vote for a descendant.
struct Parents(HashMap<Hash, Hash>);

impl Chain<Hash, BlockNumber> for Parents {
    fn ancestry(&self, base: Hash, block: Hash) -> Result<Vec<Hash>, finality_grandpa::Error> {
        let (mut route, mut here) = (Vec::new(), block);
        // Hashes cannot form a loop, so this ends.
        while here != base {
            here = *self.0.get(&here).ok_or(finality_grandpa::Error::NotDescendent)?;
            route.push(here);
        }
        route.pop();
        Ok(route)
    }
}

impl Finality {
    /// Checks that validators with over two thirds of the weight of `pin` signed for this block.
    pub fn verify(&self, pin: &Pin) -> Result<(), Flaw> {
        let decoded = (self.justification.len() <= MAX_JUSTIFICATION)
            .then(|| Justification::decode_all(&mut &self.justification[..]).ok());
        let Justification { round, commit, votes_ancestries } =
            decoded.flatten().ok_or(Flaw::Malformed("finality proof"))?;
        if (commit.target_hash, commit.target_number) != (self.header.hash(), self.header.number) {
            return Err(Flaw::WrongBlock);
        }
        let voters = VoterSet::new(pin.validators.iter().cloned()).ok_or(Flaw::Malformed("list of validators"))?;

        // `validate_commit` counts votes and checks no signature. Two different votes by one validator are an
        // equivocation, which an honest justification may hold; it counts those once.
        let mut seen = BTreeSet::new();
        for vote in &commit.precommits {
            if !seen.insert((&vote.id, vote.precommit.target_hash)) {
                return Err(Flaw::RepeatedSignature);
            }
            if !voters.contains(&vote.id) || !is_signed(vote, round, pin.set_id) {
                return Err(Flaw::BadSignature);
            }
        }
        let parents = Parents(votes_ancestries.iter().map(|header| (header.hash(), header.parent_hash)).collect());
        match validate_commit(&commit, &voters, &parents) {
            Ok(result) if result.is_valid() => Ok(()),
            _ => Err(Flaw::TooFewSignatures),
        }
    }
}
