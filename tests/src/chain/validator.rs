//! The node of a [`Chain`](super::Chain): its clock, the making of blocks, and their finality.

use super::{journal::Journal, pool::Pool, Backup};
use crate::Sandbox;
use offline_client::proof::Finality;
use overdraft_primitives::BlockNumber;
use overdraft_runtime::configs::BLOCK_MS;

/// The first of January 2026. A chain starts then whenever it is run, so that it replays exactly.
const START_MS: u64 = 1_767_225_600_000;
/// GRANDPA's usual voting rule stays this many blocks behind the best one.
const FINALITY_LAG: BlockNumber = 2;
/// How many finalized blocks a node keeps the state of, unless it is told otherwise.
const USUAL_STATES_KEPT: BlockNumber = 256;
/// A wait of up to this many blocks has all of them executed.
const MOST_EXECUTED: u64 = 300;
/// A longer one has this many executed at each end: enough to empty the pool, and for the last to be past finality.
const EXECUTED_AT_ENDS: u64 = 8;

pub(super) struct Validator {
    pub sandbox: Sandbox,
    pub pool: Pool,
    pub journal: Journal,
    pub finalized: BlockNumber,
    pub states_kept: BlockNumber,
    pub bodies_kept: BlockNumber,
    pub is_stalled: bool,
    /// How long ago the best block was made.
    into_slot_ms: u64,
}

impl Validator {
    /// A node that has finalized its first block.
    pub fn start(mut sandbox: Sandbox) -> Self {
        sandbox.keep_history();
        sandbox.slot = START_MS / BLOCK_MS;
        let mut validator = Self {
            sandbox,
            pool: Pool::default(),
            journal: Journal::default(),
            finalized: 0,
            states_kept: USUAL_STATES_KEPT,
            bodies_kept: BlockNumber::MAX,
            is_stalled: false,
            into_slot_ms: 0,
        };
        (0..=FINALITY_LAG).for_each(|_| validator.make_block());
        validator
    }

    /// Goes back to `backup`, and makes blocks until a new one is final.
    pub fn restore(&mut self, backup: &Backup) {
        self.sandbox.go_back(backup.head.clone(), backup.voters.clone());
        (self.pool, self.finalized) = (Pool::default(), backup.head.number);
        self.journal = Journal::default();
        (0..=FINALITY_LAG).for_each(|_| self.make_block());
    }

    pub fn now_ms(&self) -> u64 {
        (self.sandbox.slot - 1) * BLOCK_MS + self.into_slot_ms
    }

    pub fn until_next_block_ms(&self) -> u64 {
        BLOCK_MS - self.into_slot_ms
    }

    pub fn pass(&mut self, time_ms: u64) {
        let blocks = (self.into_slot_ms + time_ms) / BLOCK_MS;
        self.into_slot_ms = (self.into_slot_ms + time_ms) % BLOCK_MS;
        if blocks <= MOST_EXECUTED {
            return (0..blocks).for_each(|_| self.make_block());
        }
        (0..EXECUTED_AT_ENDS).for_each(|_| self.make_block());
        self.sandbox.skip((blocks - 2 * EXECUTED_AT_ENDS).try_into().expect("the height fits"));
        (0..EXECUTED_AT_ENDS).for_each(|_| self.make_block());
    }

    fn make_block(&mut self) {
        let now_ms = self.now_ms();
        self.pool.make_block(&mut self.sandbox, now_ms);
        self.vote();
    }

    pub fn directly<T>(&mut self, work: impl FnOnce(&mut Sandbox) -> T) -> T {
        let result = work(&mut self.sandbox);
        let now_ms = self.now_ms();
        self.pool.revalidate(&self.sandbox, now_ms);
        self.vote();
        result
    }

    /// A set's last block is final at once, since the sandbox forgets the keys of a retired set.
    fn vote(&mut self) {
        let handover = self.sandbox.handovers.last().map_or(0, |last| last.header.number);
        let voted =
            if self.is_stalled { self.finalized } else { self.sandbox.head.number.saturating_sub(FINALITY_LAG) };
        self.finalized = self.finalized.max(voted).max(handover);
    }

    /// The latest justification by the set that the block at `height` belongs to, if that block is final.
    pub fn justification(&mut self, height: BlockNumber) -> Option<Finality> {
        let sandbox = &mut self.sandbox;
        if let Some(handover) = sandbox.handovers.iter().find(|handover| handover.header.number >= height) {
            return Some(handover.clone());
        }
        let header = sandbox.history_mut().at(self.finalized)?.header.clone();
        let set_id = sandbox.handovers.len() as u64;
        (height <= self.finalized).then(|| Sandbox::votes(&header, set_id, &sandbox.voters))
    }
}
