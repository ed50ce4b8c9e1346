//! Going online: submit what is waiting, wait for finality, and refresh the snapshot.
//!
//! Nothing is recorded about a submission. A voucher leaves the pending list only when a proof at a finalized block
//! shows its receipt, in the same transaction that stores the snapshot of that block. So a sync can be killed at any
//! point and simply run again, it does not matter who settled a voucher, and no old block is ever needed.

mod collect;
mod refresh;

pub use refresh::first_snapshot;

use crate::{
    chain::Node,
    keys::Key,
    proof::{Flaw, Progress},
    wallet::{AgreementRecord, VoucherRecord, Wallet},
    Result,
};
use overdraft_primitives::{BlockNumber, Hash};
use std::{
    cell::{OnceCell, RefCell},
    collections::HashMap,
    fs::File,
};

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
    /// Things that did not stop it.
    pub warnings: Vec<String>,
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
    _lock: File,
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
        let _lock = wallet.lock_online(|| progress.step("Waiting for another sync of this wallet"))?;
        Ok(Self { wallet, node, progress, unlock, key: OnceCell::new(), notes: RefCell::default(), _lock })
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
        self.refresh(reading_ms)
    }
}
