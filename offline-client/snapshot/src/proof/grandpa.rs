//! GRANDPA's keys and justifications, as the SDK encodes them.

use super::Flaw;
use crate::Header;
use codec::{Decode, Encode};
use finality_grandpa::{Commit, Message, SignedPrecommit};
use overdraft_primitives::{BlockNumber, Hash};
use sp_core::{ed25519, ByteArray, Pair};

/// A validator's key.
#[cfg(feature = "sdk-keys")]
pub type AuthorityId = sp_consensus_grandpa::AuthorityId;
/// A validator's key.
#[cfg(not(feature = "sdk-keys"))]
pub type AuthorityId = ed25519::Public;

/// Validators, with the weights of their votes.
pub type AuthorityList = Vec<(AuthorityId, u64)>;
/// The number of a set of validators. The first is 0.
pub type SetId = u64;

/// The votes of one round for one block.
#[derive(Decode)]
pub(super) struct Justification {
    pub round: u64,
    pub commit: Commit<Hash, BlockNumber, ed25519::Signature, AuthorityId>,
    pub votes_ancestries: Vec<Header>,
}

/// Names GRANDPA's digests in a header.
const ENGINE: [u8; 4] = *b"FRNK";

/// The digest of an orderly change of validators.
#[derive(Decode)]
enum Signal {
    #[codec(index = 1)]
    Change { next: AuthorityList, delay: BlockNumber },
}

/// The validators that take over after the block of `header`.
pub(super) fn next_set(header: &Header) -> Result<AuthorityList, Flaw> {
    match header.digest.convert_first(|item| item.consensus_try_to(&ENGINE)) {
        Some(Signal::Change { next, delay: 0 }) if !next.is_empty() => Ok(next),
        _ => Err(Flaw::Handover("was forced or put off, which a wallet cannot follow")),
    }
}

/// Whether `vote` was signed in that round of that set, by the key that it names.
pub(super) fn is_signed(
    vote: &SignedPrecommit<Hash, BlockNumber, ed25519::Signature, AuthorityId>,
    round: u64,
    set_id: SetId,
) -> bool {
    let payload = (Message::Precommit(vote.precommit.clone()), round, set_id).encode();
    ed25519::Public::from_slice(vote.id.as_slice())
        .is_ok_and(|key| ed25519::Pair::verify(&vote.signature, payload, &key))
}
