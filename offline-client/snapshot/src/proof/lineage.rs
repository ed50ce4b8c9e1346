//! Following a chain from its first validators to its present ones.
//!
//! A handover is the last block of one set. That set has finalized it, and its header names the next set, the chain and
//! the number of the set that retires. So each is checked with the one before, and none can be left out or moved.

use super::{
    grandpa::{next_set, AuthorityList},
    Finality, Flaw, Pin, SetId,
};
use crate::{rpc::Rpc, storage, Error, Result};
use codec::Decode;
use overdraft_primitives::{handover::HandoverMark, BlockNumber, Hash};
use serde_json::json;
use sp_core::Bytes;

/// How many justifications in a row may repeat a vote.
const JUSTIFICATIONS: u32 = 3;

/// The block and the votes in an answer of `grandpa_proveFinality`. They are not checked here.
fn finality_in(node: &Rpc, answer: &[u8]) -> Result<Finality> {
    let (block, justification) =
        <(Hash, Vec<u8>)>::decode(&mut &answer[..]).map_err(|_| Flaw::Malformed("finality proof"))?;
    Ok(Finality { header: node.header(Some(block))?, justification })
}

/// The latest block that the node can justify. It is not checked here.
pub(super) fn latest(node: &Rpc) -> Result<Finality> {
    // Block 0 has no justification. For any later block the answer is the latest one of that block's set.
    let height = node.wait_for_finality(1)?.number;
    let answer: Bytes = node.wait("a finality proof", || node.ask("grandpa_proveFinality", json!([height])))?;
    finality_in(node, &answer)
}

/// A pinned chain, and the handovers that have been verified since its first validators.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lineage {
    pin: Pin,
    /// Each with the set that it names.
    handovers: Vec<(Finality, AuthorityList)>,
}

impl Lineage {
    /// A chain of which no handover is known.
    pub fn new(pin: Pin) -> Self {
        Self { pin, handovers: Vec::new() }
    }

    /// A chain with `handovers` that were verified before they were stored. Their votes are not checked again.
    pub fn stored(pin: Pin, handovers: Vec<Finality>) -> Result<Self> {
        let named = |handover: Finality| next_set(&handover.header).map(|set| (handover, set));
        let handovers = handovers.into_iter().map(named).collect::<std::result::Result<_, _>>();
        Ok(Self { pin, handovers: handovers.map_err(|_| Error::Damaged("the list of handovers".into()))? })
    }

    /// The hash of the chain's block 0.
    pub fn genesis(&self) -> Hash {
        self.pin.genesis
    }

    /// The handovers, oldest first.
    pub fn handovers(&self) -> impl ExactSizeIterator<Item = &Finality> {
        self.handovers.iter().map(|(handover, _)| handover)
    }

    /// The number and the validators of the set that follows the first `handovers` handovers.
    fn set(&self, handovers: usize) -> (SetId, &AuthorityList) {
        let validators = self.handovers[..handovers].last().map_or(&self.pin.validators, |(_, set)| set);
        (self.pin.set_id + handovers as SetId, validators)
    }

    /// The number and the validators of the latest set that is known.
    pub fn present(&self) -> (SetId, &AuthorityList) {
        self.set(self.handovers.len())
    }

    /// How many handovers come before `block`.
    fn before(&self, block: BlockNumber) -> usize {
        self.handovers.partition_point(|(handover, _)| handover.header.number < block)
    }

    /// Checks that `handover` is the next one, and adds it.
    fn extend(&mut self, handover: Finality) -> std::result::Result<(), Flaw> {
        let (set_id, validators) = self.present();
        match handover.header.digest.convert_first(HandoverMark::read) {
            None => return Err(Flaw::Handover("is a block in which the validators did not change")),
            Some(mark) if mark.genesis != self.pin.genesis => return Err(Flaw::Handover("is another chain's")),
            Some(mark) if mark.retiring != set_id || self.before(handover.header.number) < self.handovers.len() => {
                return Err(Flaw::Handover("is out of order, or the one before it is missing"))
            }
            Some(_) => {}
        }
        handover.check_votes(set_id, validators).map_err(|flaw| match flaw {
            Flaw::BadSignature | Flaw::TooFewSignatures => Flaw::Handover("was not finalized by the outgoing set"),
            other => other,
        })?;
        let next = next_set(&handover.header)?;
        self.handovers.push((handover, next));
        Ok(())
    }

    /// Checks the votes of `bare`, which carries no handovers, against the set that its height belongs to.
    fn check_block(&mut self, bare: &Finality) -> std::result::Result<(), Flaw> {
        let (block, earlier) = (bare.header.number, self.before(bare.header.number));
        let check = |handovers: usize| bare.check_votes(self.set(handovers).0, self.set(handovers).1);
        match check(earlier) {
            Err(Flaw::BadSignature) if (0..earlier).any(|retired| check(retired).is_ok()) => {
                return Err(Flaw::Retired(block))
            }
            checked => checked?,
        }
        let is_handover = bare.header.digest.convert_first(HandoverMark::read).is_some();
        match self.handovers.get(earlier).map(|(next, _)| &next.header) {
            Some(next) if (is_handover || next.number == block) && *next != bare.header => Err(OTHER_HANDOVER),
            None if is_handover => self.extend(bare.clone()),
            _ => Ok(()),
        }
    }

    /// Checks `finality`, with the handovers that it carries. Those that are new are added if all is well.
    pub fn verify(&mut self, finality: &Finality) -> std::result::Result<(), Flaw> {
        let ((bare, carried), mut extended) = (finality.split()?, self.clone());
        for (place, handover) in carried.into_iter().enumerate() {
            match self.handovers.get(place) {
                Some((known, _)) if known.header == handover.header => {}
                Some(_) => return Err(OTHER_HANDOVER),
                None => extended.extend(handover)?,
            }
        }
        extended.check_block(&bare)?;
        *self = extended;
        Ok(())
    }

    /// Asks `node` for the next handover, if it says that there is one before `block`.
    fn next_handover(&self, node: &Rpc, block: BlockNumber) -> Result<Option<Finality>> {
        let height = node.stored::<BlockNumber>(storage::handover(self.present().0))?;
        let Some(height) = height.filter(|height| *height < block) else { return Ok(None) };
        match node.ask::<Option<Bytes>>("grandpa_proveFinality", json!([height])) {
            Ok(Some(answer)) => finality_in(node, &answer).map(Some),
            Err(error) if !node.is_connected() => Err(error),
            Ok(None) | Err(_) => Err(node.failure(format!(
                "it lacks the votes for the change of validators in block {height}, as a node that was warp-synced \
                 does; try another with --url"
            ))),
        }
    }

    /// The latest block that `node` can show to be final, with the handovers that lead to it. Those are added as they
    /// are verified, so a later try goes on from there.
    pub fn follow(&mut self, node: &Rpc) -> Result<Finality> {
        let (mut finality, mut tries) = (latest(node)?, 1..JUSTIFICATIONS);
        loop {
            match self.check_block(&finality) {
                Ok(()) => break,
                // An honest node passes on a commit in which some voter has repeated a vote. The next will do.
                Err(Flaw::RepeatedSignature) if tries.next().is_some() => {
                    node.wait_for_finality(finality.header.number.saturating_add(1))?;
                    finality = latest(node)?;
                }
                Err(Flaw::BadSignature) => {
                    self.extend(self.next_handover(node, finality.header.number)?.ok_or(Flaw::BadSignature)?)?
                }
                Err(flaw) => return Err(flaw.into()),
            }
        }
        // A retired set can sign what it likes below its own last block.
        let offered = finality.header.number;
        match self.handovers().last().map(|last| last.header.number) {
            Some(known) if offered < known => Err(Flaw::Older { offered, known }.into()),
            _ => Ok(finality.carrying(self.handovers().take(self.before(offered)).cloned().collect())),
        }
    }
}

const OTHER_HANDOVER: Flaw = Flaw::Handover("is not the one that this wallet has seen");
