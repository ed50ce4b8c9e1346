//! Going online: submit what is waiting, wait for finality, and refresh the snapshot.
//!
//! Nothing is recorded about submitting a voucher. It leaves the pending list only when a proof at a finalized block
//! shows its receipt. Sales are judged as if it were pending until the snapshot of such a block has been stored too.
//! So a sync can be killed at any point and simply run again, it does not matter who settled a voucher, and no old
//! block is ever needed. A [`Route`] runs it again by itself.

mod acknowledge;
mod actions;
mod allowances;
mod changes;
mod collect;
mod error;
mod journey;
mod reading;
mod reconcile;
mod refresh;
mod refunds;
mod register;
mod rollback;
mod round;
mod scope;
mod statements;

#[allow(deprecated)]
pub use crate::released::sync::*;
pub use changes::Changes;
pub use error::SyncError;
pub use journey::Route;
pub(crate) use reconcile::update_voucher;
pub use refresh::first_snapshot;
pub(crate) use scope::{known_roots, with_patrons};

use crate::{
    chain::{storage, Node},
    keys::Key,
    proof::{Flaw, Progress},
    wallet::{AgreementState, Note, VoucherRecord, VoucherState, Wallet},
    warning::Warning,
    Error, Result,
};
use overdraft_primitives::{BlockNumber, Hash, Rules};
use round::Round;
use std::{cell::Cell, rc::Rc};

/// After this many failures of a node that is still connected, nothing more is submitted to it.
const MAX_FAILURES: u32 = 3;

/// Finality is no more than this many blocks behind the best one, unless it is held up.
const USUAL_LAG: BlockNumber = 4;

/// A wallet that is online over one connection. What must outlast the connection is in its `Round`. Only one process at a time has one for a wallet.
pub struct Session<'a> {
    pub(crate) wallet: &'a Wallet,
    pub(crate) node: &'a Node,
    pub(crate) progress: &'a dyn Progress,
    unlock: &'a dyn Fn() -> Result<Key>,
    round: Rc<Round>,
    failures: Cell<u32>,
    max_bytes: u64,
    has_checked_branch: Cell<bool>,
}

impl<'a> Session<'a> {
    /// `unlock` is called at most once, and only if something must be signed.
    pub fn new(
        wallet: &'a Wallet,
        node: &'a Node,
        progress: &'a dyn Progress,
        unlock: &'a dyn Fn() -> Result<Key>,
    ) -> Result<Self> {
        Self::resume(wallet, node, progress, unlock, Rc::new(Round::new(wallet, progress)?))
    }

    fn resume(
        wallet: &'a Wallet,
        node: &'a Node,
        progress: &'a dyn Progress,
        unlock: &'a dyn Fn() -> Result<Key>,
        round: Rc<Round>,
    ) -> Result<Self> {
        if node.genesis()? != wallet.pin().genesis {
            return Err(Flaw::OtherChain.into());
        }
        let (failures, has_checked_branch) = Default::default();
        Ok(Self { wallet, node, progress, unlock, round, failures, max_bytes: u64::MAX, has_checked_branch })
    }

    /// This session, with a limit on a snapshot's bytes that is lower than the usual one.
    pub fn within(self, max_bytes: u64) -> Self {
        Self { max_bytes, ..self }
    }

    /// The chain's limits and fees, by the node's word if the wallet has no snapshot yet.
    pub(crate) fn rules(&self) -> Result<Rules> {
        match self.wallet.snapshot_store().rules() {
            Err(Error::NoSnapshot) => self.node.stored(storage::rules())?.ok_or(Error::NoSnapshot),
            known => known,
        }
    }

    /// Turns a refusal, or a failure of the node that leaves it connected, into a note on the items `ids`. So one bad
    /// item or one busy moment holds up no other item, and not the snapshot.
    fn noting<T>(&self, ids: &[Hash], result: Result<T>) -> Result<Option<T>> {
        let note = match result {
            Err(Error::Rejected(detail)) => Note::RefusedByNode { detail },
            Err(error @ Error::Node { .. }) if self.node.is_connected() => {
                self.failures.set(self.failures.get() + 1);
                Note::NodeFailed { detail: error.to_string() }
            }
            Err(error) => error.cause_as::<Note>().cloned().ok_or(error)?,
            Ok(value) => return Ok(Some(value)),
        };
        self.round.notes.borrow_mut().extend(ids.iter().map(|id| (*id, note.clone())));
        Ok(None)
    }

    /// Whether the node has failed too often in a row to be worth the wait.
    fn is_failing(&self) -> bool {
        self.failures.get() >= MAX_FAILURES
    }

    /// Sends everything that is waiting. With `only_claims`, vouchers are cashed without touching the wallet's balance.
    pub fn submit_waiting(&self, only_claims: bool) -> Result<()> {
        // An unconfirmed action goes before anything else takes its nonce. Vouchers may bring what a loan costs.
        self.resend_unconfirmed()?;
        self.collect(only_claims)?;
        self.register()?;
        self.follow_habits()?;
        self.acknowledge()
    }

    /// Runs `ask`, which waits for a person, and lets other syncs of this wallet run meanwhile. Fails if another command
    /// has signed an action by then, since that may be the very one that is being asked about.
    pub fn ask_user<T>(&self, ask: impl FnOnce() -> Result<T>) -> Result<T> {
        let before = self.wallet.action_store().last_number()?;
        let answer = self.round.unlocked(self.wallet, self.progress, ask)?;
        (self.wallet.action_store().last_number()? == before).then_some(answer).ok_or(SyncError::Overtaken.into())
    }

    pub(crate) fn key(&self) -> Result<&Key> {
        match self.round.key.get() {
            Some(key) => Ok(key),
            None => self.ask_user(self.unlock).map(|key| self.round.key.get_or_init(|| key)),
        }
    }

    /// The key, unless the front end cannot get the password.
    fn key_if_at_hand(&self) -> Result<Option<&Key>> {
        match self.key() {
            Err(Error::WrongPassword | Error::Input(_)) => Ok(None),
            Err(error @ Error::Typed(_)) if error.cause_as::<SyncError>().is_none() => Ok(None),
            key => key.map(Some),
        }
    }

    /// The height that must be final before a sync reads the outcome of what was waiting. If nothing was, and the node's
    /// later blocks have no transactions, its latest final block will do.
    fn height_to_reach(&self) -> Result<BlockNumber> {
        let (wallet, best) = (self.wallet, self.node.header(None)?.number);
        let is_pending = |record: &VoucherRecord| record.incoming && record.state == VoucherState::Pending;
        let has_waited = self.node.has_been_sent_any()
            || wallet.voucher_store().open()?.iter().any(is_pending)
            || !wallet.action_store().open()?.is_empty()
            || wallet.agreement_store().all()?.iter().any(|record| record.state == AgreementState::Pending)
            || wallet.invitation_store().all()?.iter().any(|record| record.state == AgreementState::Pending);
        if has_waited {
            return Ok(best);
        }
        let (finalized, known) =
            (self.node.finalized()?.number, wallet.snapshot_store().block()?.map_or(0, |(block, _)| block));
        let is_recent = best.saturating_sub(finalized) <= USUAL_LAG
            && finalized >= known.max(wallet.settings().ahead_block()?).max(1);
        let is_idle = |height| self.node.is_idle_at(height).unwrap_or(false);
        Ok(if is_recent && (finalized.saturating_add(1)..=best).all(is_idle) { finalized } else { best })
    }

    /// Submits, unless an earlier connection of this round has, and refreshes once that is final.
    fn submit_and_refresh(&self, only_claims: bool, reading_ms: impl Fn() -> u64) -> Result<Changes> {
        let height = match self.round.submitted.get() {
            Some(height) => height,
            None => self.submit_waiting(only_claims).and_then(|()| self.height_to_reach())?,
        };
        self.round.submitted.set(Some(height));
        self.refresh_from(height, reading_ms).inspect(|_| self.round.submitted.set(None))
    }

    /// Does a whole sync, with every voucher cashed out of its own proceeds.
    pub fn claim_and_refresh(&self, reading_ms: impl Fn() -> u64) -> Result<Changes> {
        self.submit_and_refresh(true, reading_ms)
    }

    /// Does a whole sync. If the key is locked, it still fetches a fresh snapshot, so that a locked till goes on selling.
    pub fn cash_if_unlocked_and_refresh(&self, reading_ms: impl Fn() -> u64) -> Result<Changes> {
        match self.cash_and_refresh(&reading_ms) {
            Err(Error::WrongPassword) => Ok(Changes { needs_key: true, ..self.fetch_snapshot(reading_ms)? }),
            other => other,
        }
    }

    /// Does a whole sync: sends all that is waiting, and fetches the snapshot that shows the outcome. `reading_ms` reads
    /// the device's clock. A refund of a purchase on credit then repays that credit.
    pub fn cash_and_refresh(&self, reading_ms: impl Fn() -> u64) -> Result<Changes> {
        self.repay_from_refunds(self.cash_all(&reading_ms)?, &reading_ms)
    }

    fn cash_all(&self, reading_ms: impl Fn() -> u64) -> Result<Changes> {
        if self.round.first_report.borrow().is_none() {
            let first = self.submit_and_refresh(false, &reading_ms)?;
            let was_retracted = |record: &VoucherRecord| {
                record.state == VoucherState::Pending && !self.round.notes.borrow().contains_key(&record.id)
            };
            // Only now does the snapshot have the total of a member that has just joined.
            let has_habits =
                !first.invitations.is_empty() && self.wanted_allowances().is_ok_and(|change| change.is_some());
            if !has_habits
                && !first.uncashed.iter().any(was_retracted)
                && self.wallet.settings().unwitnessed()?.is_empty()
            {
                return Ok(first);
            }
            self.round.first_report.replace(Some(first));
        }
        let second = self.submit_and_refresh(false, &reading_ms)?;
        let mut report = second.after(self.round.first_report.take().unwrap_or_default());
        let count = self.wallet.settings().unwitnessed()?.len();
        report.warnings.extend((count > 0).then_some(Warning::NotAcknowledged { count }));
        Ok(report)
    }
}
