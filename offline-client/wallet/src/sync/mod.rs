//! Going online: submit what is waiting, wait for finality, and refresh the snapshot.
//!
//! Nothing is recorded about submitting a voucher. It leaves the pending list only when a proof at a finalized block
//! shows its receipt, in the same transaction that stores the snapshot of that block. So a sync can be killed at any
//! point and simply run again, it does not matter who settled a voucher, and no old block is ever needed.

mod acknowledge;
mod actions;
mod collect;
mod reconcile;
mod refresh;
mod register;
mod scope;
mod statements;

pub use refresh::first_snapshot;

use crate::{
    chain::{storage, Node},
    keys::Key,
    proof::{Flaw, Progress},
    wallet::{ActionRecord, AgreementRecord, InvitationRecord, VoucherRecord, VoucherState, Wallet},
    Error, Result,
};
use overdraft_primitives::{BlockNumber, Hash, Rules, VoucherId};
use std::{
    cell::{Cell, OnceCell, RefCell},
    collections::{HashMap, HashSet},
    fs::File,
};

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
    /// The bytes of keys and proofs that it has fetched.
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
    key: OnceCell<Key>,
    /// Why a voucher or an agreement could not be submitted.
    notes: RefCell<HashMap<Hash, String>>,
    /// The vouchers that were to be cashed, but for arrears on which there is nothing to collect.
    to_cash: RefCell<HashSet<VoucherId>>,
    /// The vouchers that have been sent.
    sent: RefCell<HashSet<VoucherId>>,
    failures: Cell<u32>,
    max_bytes: u64,
    _lock: Option<File>,
}

impl<'a> Session<'a> {
    /// `unlock` is called at most once, and only if something must be signed.
    pub fn new(
        wallet: &'a Wallet,
        node: &'a Node,
        progress: &'a dyn Progress,
        unlock: &'a dyn Fn() -> Result<Key>,
    ) -> Result<Self> {
        if node.genesis()? != wallet.pin().genesis {
            return Err(Flaw::OtherChain.into());
        }
        let _lock = wallet.lock_if_shared(|| progress.step("Waiting for another sync of this wallet"))?;
        let (key, notes, to_cash, sent, failures) = Default::default();
        Ok(Self { wallet, node, progress, unlock, key, notes, to_cash, sent, failures, max_bytes: u64::MAX, _lock })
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
        self.notes.borrow_mut().extend(ids.iter().map(|id| (*id, cause.clone())));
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

    pub(crate) fn key(&self) -> Result<&Key> {
        match self.key.get() {
            Some(key) => Ok(key),
            None => (self.unlock)().map(|key| self.key.get_or_init(|| key)),
        }
    }

    /// The whole round. `reading_ms` reads the device's clock.
    pub fn sync(&self, reading_ms: impl Fn() -> u64) -> Result<Report> {
        self.submit_waiting(false)?;
        let first = self.refresh(&reading_ms)?;
        let was_retracted = |record: &VoucherRecord| {
            record.state == VoucherState::Pending && !self.notes.borrow().contains_key(&record.id)
        };
        if !first.uncashed.iter().any(was_retracted) && self.wallet.unwitnessed()?.is_empty() {
            return Ok(first);
        }
        self.submit_waiting(false)?;
        let mut report = self.refresh(&reading_ms)?.after(first);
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
