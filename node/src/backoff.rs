//! Making no more blocks while none can be finalized.
//!
//! If the validators are split, each part would go on alone. The database keeps forks apart for 4,096 blocks, and a part
//! that had gone further could never join the other again. The SDK's own strategy only slows down, and so would get there
//! too. To stop at a fixed height is no cure either: two forks of one length never win a vote.
//!
//! So past the limit, a validator makes a block only if GRANDPA has finished a round since its last slot. Rounds finish
//! only while over two thirds of the validators hear each other, and the next block then breaks the tie.

use overdraft_runtime::BlockNumber;
use sc_consensus_grandpa::SharedVoterState;
use sc_consensus_slots::BackoffAuthoringBlocksStrategy;
use sp_consensus_aura::Slot;
use std::sync::{
    atomic::{AtomicBool, Ordering::Relaxed},
    Mutex, PoisonError,
};

pub struct UntilVotesResume {
    max_unfinalized: BlockNumber,
    votes: SharedVoterState,
    /// The round of voting at this validator's last slot.
    last_round: Mutex<Option<u64>>,
    is_waiting: AtomicBool,
}

impl UntilVotesResume {
    pub fn new(max_unfinalized: BlockNumber, votes: SharedVoterState) -> Self {
        Self { max_unfinalized, votes, last_round: Mutex::default(), is_waiting: false.into() }
    }
}

impl BackoffAuthoringBlocksStrategy<BlockNumber> for UntilVotesResume {
    fn should_backoff(&self, best: BlockNumber, _: Slot, finalized: BlockNumber, _: Slot, _: &str) -> bool {
        // A node that runs no voter cannot tell, and is one for development.
        let Some(round) = self.votes.voter_state().map(|state| state.best_round.0) else { return false };
        let before = self.last_round.lock().unwrap_or_else(PoisonError::into_inner).replace(round);
        let unfinalized = best.saturating_sub(finalized);
        let must_wait = unfinalized >= self.max_unfinalized && before.is_none_or(|before| before == round);
        if must_wait && !self.is_waiting.load(Relaxed) {
            log::warn!(
                "{unfinalized} blocks are not finalized, and too few validators are voting. This one makes no more \
                until they do. `overdraft health` shows who is missing."
            );
        }
        self.is_waiting.store(must_wait, Relaxed);
        must_wait
    }
}
