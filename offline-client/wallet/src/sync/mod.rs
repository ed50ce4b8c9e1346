//! Going online: submit what is waiting, wait for finality, and refresh the snapshot.
//!
//! Nothing is recorded about submitting a voucher. It leaves the pending list only when a proof at a finalized block
//! shows its receipt. Sales are judged as if it were pending until the snapshot of such a block has been stored too.
//! So a sync can be killed at any point and simply run again, it does not matter who settled a voucher, and no old
//! block is ever needed. A [`Route`] runs it again by itself.

mod acknowledge;
mod actions;
mod collect;
mod journey;
mod reconcile;
mod refresh;
mod register;
mod round;
mod scope;
mod statements;

pub use journey::Route;
pub use refresh::first_snapshot;

use crate::{
    chain::{storage, Node},
    keys::Key,
    proof::{Flaw, Progress},
    wallet::{ActionRecord, AgreementRecord, InvitationRecord, VoucherRecord, VoucherState, Wallet},
    Error, Result,
};
use overdraft_primitives::{BlockNumber, Hash, Rules, VoucherId};
use round::Round;
use std::{cell::Cell, rc::Rc};

/// After this many failures of a node that is still connected, nothing more is submitted to it.
const MAX_FAILURES: u32 = 3;

/// What a sync changed.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// The new snapshot's block.
    pub block: BlockNumber,
    /// The accounts in it.
    pub accounts: usize,
    /// The loans in it.
    pub loans: usize,
    /// The size of its proof, in bytes.
    pub proof_bytes: usize,
    /// The vouchers that have paid something or changed state.
    pub vouchers: Vec<VoucherRecord>,
    /// The agreements that have changed state.
    pub agreements: Vec<AgreementRecord>,
    /// The invitations that have changed state.
    pub invitations: Vec<InvitationRecord>,
    /// The online actions whose outcome it has found.
    pub actions: Vec<ActionRecord>,
    /// The vouchers that it set out to cash, and that are still pending or have arrears that could be collected.
    pub uncashed: Vec<VoucherRecord>,
    /// Those of `vouchers` that were already paid when it started.
    pub paid_before: Vec<VoucherId>,
    /// The bytes of the answers that it has had from nodes.
    pub bytes_received: u64,
    /// Things that did not stop it.
    pub warnings: Vec<String>,
}

impl Report {
    /// This report, with the changes of an `earlier` one that it does not supersede.
    pub fn after(mut self, mut earlier: Self) -> Self {
        earlier.vouchers.retain(|old| self.vouchers.iter().all(|new| new.id != old.id));
        self.vouchers.splice(..0, earlier.vouchers);
        self.agreements.splice(..0, earlier.agreements);
        self.invitations.splice(..0, earlier.invitations);
        self.actions.splice(..0, earlier.actions);
        self.paid_before.extend(earlier.paid_before);
        self.bytes_received += earlier.bytes_received;
        earlier.warnings.retain(|warning| !self.warnings.contains(warning));
        self.warnings.extend(earlier.warnings);
        self
    }
}

/// A wallet that is online with one node. Only one process at a time has one for a wallet.
pub struct Session<'a> {
    pub(crate) wallet: &'a Wallet,
    pub(crate) node: &'a Node,
    pub(crate) progress: &'a dyn Progress,
    unlock: &'a dyn Fn() -> Result<Key>,
    round: Rc<Round>,
    failures: Cell<u32>,
    max_bytes: u64,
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
        Ok(Self { wallet, node, progress, unlock, round, failures: Cell::new(0), max_bytes: u64::MAX })
    }

    /// This session, with a limit on a snapshot's bytes that is lower than the usual one.
    pub fn within(self, max_bytes: u64) -> Self {
        Self { max_bytes, ..self }
    }

    /// The chain's limits and fees, by the node's word if the wallet has no snapshot yet.
    pub(crate) fn rules(&self) -> Result<Rules> {
        match self.wallet.rules() {
            Err(Error::NoSnapshot) => self.node.stored(storage::rules())?.ok_or(Error::NoSnapshot),
            known => known,
        }
    }

    /// Turns a refusal, or a failure of the node that leaves it connected, into a note on the items `ids`. So one bad
    /// item or one busy moment holds up no other item, and not the snapshot.
    fn noting<T>(&self, ids: &[Hash], result: Result<T>) -> Result<Option<T>> {
        let cause = match result {
            Err(Error::Rejected(cause)) => cause,
            Err(error @ Error::Node { .. }) if self.node.is_connected() => {
                self.failures.set(self.failures.get() + 1);
                error.to_string()
            }
            other => return other.map(Some),
        };
        self.round.notes.borrow_mut().extend(ids.iter().map(|id| (*id, cause.clone())));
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
        self.acknowledge()
    }

    /// Runs `ask`, which waits for a person, and lets other syncs of this wallet run meanwhile. Fails if another command
    /// has signed an action by then, since that may be the very one that is being asked about.
    pub fn ask_user<T>(&self, ask: impl FnOnce() -> Result<T>) -> Result<T> {
        let before = self.wallet.last_action()?;
        let answer = self.round.unlocked(self.wallet, self.progress, ask)?;
        let overtaken = "another command has signed something with this wallet while this one waited, so this one \
            stops here. See `overdraft history`, and run it again if it is still wanted";
        (self.wallet.last_action()? == before).then_some(answer).ok_or(Error::Refused(overtaken.into()))
    }

    pub(crate) fn key(&self) -> Result<&Key> {
        match self.round.key.get() {
            Some(key) => Ok(key),
            None => self.ask_user(self.unlock).map(|key| self.round.key.get_or_init(|| key)),
        }
    }

    /// Submits, unless an earlier connection of this round has, and refreshes once that is final.
    fn submit_and_refresh(&self, only_claims: bool, reading_ms: impl Fn() -> u64) -> Result<Report> {
        let height = match self.round.submitted.get() {
            Some(height) => height,
            None => self.submit_waiting(only_claims).and_then(|()| self.node.header(None))?.number,
        };
        self.round.submitted.set(Some(height));
        self.refresh_from(height, reading_ms).inspect(|_| self.round.submitted.set(None))
    }

    /// The whole round, with every voucher cashed out of its own proceeds.
    pub fn claim(&self, reading_ms: impl Fn() -> u64) -> Result<Report> {
        self.submit_and_refresh(true, reading_ms)
    }

    /// The whole round. `reading_ms` reads the device's clock.
    pub fn sync(&self, reading_ms: impl Fn() -> u64) -> Result<Report> {
        if self.round.first_report.borrow().is_none() {
            let first = self.submit_and_refresh(false, &reading_ms)?;
            let was_retracted = |record: &VoucherRecord| {
                record.state == VoucherState::Pending && !self.round.notes.borrow().contains_key(&record.id)
            };
            if !first.uncashed.iter().any(was_retracted) && self.wallet.unwitnessed()?.is_empty() {
                return Ok(first);
            }
            self.round.first_report.replace(Some(first));
        }
        let second = self.submit_and_refresh(false, &reading_ms)?;
        let mut report = second.after(self.round.first_report.take().unwrap_or_default());
        report.warnings.extend(match self.wallet.unwitnessed()?.len() {
            0 => None,
            count => Some(format!(
                "vouchers that somebody else has settled, and that are not on their payers' records yet: {count}. The \
                 next sync tries again to acknowledge them, which takes the password and costs nothing"
            )),
        });
        Ok(report)
    }
}
