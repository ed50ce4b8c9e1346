//! The courier's part: sending everybody's claims, and fetching one proof of what came of them.

use super::{armour, Errand, FileKind};
use crate::{
    chain::{
        calls::{self, Call},
        storage, Queued,
    },
    entropy,
    proof::{read_backing, read_near, read_totals, Scope, State, Want},
    sync::{with_patrons, Session},
    Result,
};
use overdraft_primitives::{BlockNumber, Hash, Signature, SignedVoucher};
use std::collections::VecDeque;

/// How many of one errand's claims are offered for each block. A pool holds few more of one payee's.
const WAVE: usize = 32;
/// How often one claim is taken by the pool before it is left for the next trip.
const TRIES: u32 = 3;
/// For how many blocks in a row the pool may have no room.
const PATIENCE: u32 = 15;

/// A claim that may still pay something, and how often the pool has taken it.
type Waiting<'a> = (&'a (SignedVoucher, Signature), u32);

/// Reads all that the wallet of `errand` will want of `state`, so that the proof of it is fetched.
fn read_for(errand: &Errand, state: &mut impl State, genesis: Hash, block: BlockNumber) -> Result<()> {
    let keys =
        errand.watched.iter().flat_map(|&(last, id)| [storage::receipt(last, id), storage::unwitnessed(last, id)]);
    state.prepare(&keys.map(Want::Key).collect::<Vec<_>>())?;
    match &errand.scope {
        Scope::Whole => Ok(()),
        Scope::Around(roots) => {
            let (scope, _) = with_patrons(&errand.account, roots.clone(), state)?;
            read_scope(&scope, state, genesis, block)
        }
    }
}

fn read_scope(scope: &Scope, state: &mut impl State, genesis: Hash, block: BlockNumber) -> Result<()> {
    let network = read_near(state, genesis, block, scope)?;
    let mut backing = read_backing(state, &network, scope.roots())?;
    read_totals(state, &network, &mut backing).map(drop)
}

impl Session<'_> {
    /// Offers the first few of `queue` to the pool. Returns whether any has been taken, or has left the queue.
    ///
    /// A claim names what is still owed, so the pool refuses it once it has paid. Until then it stays in the queue.
    fn offer_wave(&self, queue: &mut VecDeque<Waiting<'_>>) -> Result<bool> {
        let (mut again, mut has_moved) = (Vec::new(), false);
        for (claim, tries) in queue.drain(..WAVE.min(queue.len())) {
            let call = Call::Claim { signed: claim.0.clone(), payee_signature: claim.1.clone() };
            let queued = self.node.queue(&calls::general_salted(&call.bytes(), entropy::random()))?;
            has_moved |= queued != Queued::NoRoom;
            again.extend(match queued {
                Queued::Taken => (tries + 1 < TRIES).then_some((claim, tries + 1)),
                Queued::NoRoom => Some((claim, tries)),
                Queued::Refused => None,
            });
        }
        again.into_iter().rev().for_each(|waiting| queue.push_front(waiting));
        Ok(has_moved)
    }

    fn send_claims(&self, errands: &[Errand]) -> Result<()> {
        let queues = errands.iter().map(|errand| errand.claims.iter().map(|claim| (claim, 0)).collect());
        let (mut queues, mut idle): (Vec<VecDeque<_>>, _) = (queues.collect(), 0);
        while idle < PATIENCE {
            idle += 1;
            for queue in &mut queues {
                if self.offer_wave(queue)? {
                    idle = 0;
                }
            }
            if queues.iter().all(VecDeque::is_empty) {
                break;
            }
            self.node.wait_for_block()?;
        }
        Ok(())
    }

    /// Cashes what it can of `errands`, and returns the one file that answers them all. Running them again does no harm.
    pub fn run_errands(&self, errands: &[Errand]) -> Result<String> {
        self.progress.step("Submitting the claims");
        self.send_claims(errands)?;
        let (mut state, finality) = self.finalized(self.node.header(None)?.number)?;
        let (genesis, block) = (self.wallet.pin().genesis, finality.header.number);
        if errands.iter().any(|errand| errand.scope == Scope::Whole) {
            read_scope(&Scope::Whole, &mut state, genesis, block)?;
        }
        errands.iter().try_for_each(|errand| read_for(errand, &mut state, genesis, block))?;
        state.prepare(&[Want::Key(storage::currency())])?;
        state.get(&storage::currency())?;
        // Each wallet reads its own scope out of the nodes, so the file names none.
        armour::wrap(FileKind::Answer, &state.into_proof(genesis, finality, Scope::Around(Vec::new())).to_bytes())
    }
}
