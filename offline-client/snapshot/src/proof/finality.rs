//! Checking that a set of validators finalized a block.

use super::{
    grandpa::{is_signed, Justification},
    AuthorityList, Flaw, Lineage, Pin, SetId,
};
use crate::Header;
use codec::{Decode, DecodeAll, Encode};
use finality_grandpa::{validate_commit, voter_set::VoterSet, Chain};
use overdraft_primitives::{BlockNumber, Hash};
use std::collections::{BTreeSet, HashMap};

/// Far above any honest justification with thousands of handovers, and small enough that checking one is quick.
const MAX_JUSTIFICATION: usize = 8 << 20;
/// An honest justification has two votes of one validator at most. This bounds the signatures that are checked.
const VOTES_EACH: usize = 4;

const MALFORMED: Flaw = Flaw::Malformed("finality proof");

/// A block's header, and the votes that finalized it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Finality {
    /// The header, which commits to the state.
    pub header: Header,
    /// The SCALE-encoded GRANDPA justification. If the validators have changed before this block, the list of those
    /// handovers follows it, each as a `Finality` with nothing after its own justification.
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
    /// Checks that this block is final on the chain of `pin`, going by the handovers that it carries.
    pub fn verify(&self, pin: &Pin) -> Result<(), Flaw> {
        Lineage::new(pin.clone()).verify(self)
    }

    /// This with its own votes alone, and the handovers that it carries.
    pub fn split(&self) -> Result<(Self, Vec<Self>), Flaw> {
        let mut rest =
            Some(&self.justification[..]).filter(|bytes| bytes.len() <= MAX_JUSTIFICATION).ok_or(MALFORMED)?;
        Justification::decode(&mut rest).map_err(|_| MALFORMED)?;
        let justification = self.justification[..self.justification.len() - rest.len()].to_vec();
        let handovers = if rest.is_empty() { Vec::new() } else { Vec::decode_all(&mut rest).map_err(|_| MALFORMED)? };
        Ok((Self { header: self.header.clone(), justification }, handovers))
    }

    /// This, which carries nothing yet, with the `handovers` that lead to its set.
    pub fn carrying(mut self, handovers: Vec<Self>) -> Self {
        if !handovers.is_empty() {
            handovers.encode_to(&mut self.justification);
        }
        self
    }

    /// Checks that over two thirds of the weight of `validators` signed for this block, which carries nothing.
    pub(super) fn check_votes(&self, set_id: SetId, validators: &AuthorityList) -> Result<(), Flaw> {
        let decoded = (self.justification.len() <= MAX_JUSTIFICATION)
            .then(|| Justification::decode_all(&mut &self.justification[..]).ok());
        let Justification { round, commit, votes_ancestries } = decoded.flatten().ok_or(MALFORMED)?;
        if (commit.target_hash, commit.target_number) != (self.header.hash(), self.header.number) {
            return Err(Flaw::WrongBlock);
        }
        if commit.precommits.len() > VOTES_EACH * validators.len() {
            return Err(Flaw::BadSignature);
        }
        let voters = VoterSet::new(validators.iter().cloned()).ok_or(Flaw::Malformed("list of validators"))?;

        // `validate_commit` counts votes and checks no signature. Two different votes by one validator are an
        // equivocation, which an honest justification may hold; it counts those once.
        let mut seen = BTreeSet::new();
        for vote in &commit.precommits {
            if !seen.insert((&vote.id, vote.precommit.target_hash)) {
                return Err(Flaw::RepeatedSignature);
            }
            if !voters.contains(&vote.id) || !is_signed(vote, round, set_id) {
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
