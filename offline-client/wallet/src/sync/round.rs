//! What one sync remembers from one connection to the next.

use super::{statements::Answers, Changes};
use crate::{
    keys::Key,
    proof::{Finality, Lineage, Progress},
    wallet::{Note, Wallet},
    Result,
};
use overdraft_primitives::{BlockNumber, Hash, VoucherId};
use std::{
    cell::{Cell, OnceCell, RefCell},
    collections::{HashMap, HashSet},
    fs::File,
};

/// Only one process at a time has one for a wallet.
pub(super) struct Round {
    pub key: OnceCell<Key>,
    /// Why a voucher or an agreement could not be submitted.
    pub notes: RefCell<HashMap<Hash, Note>>,
    /// The vouchers that were to be cashed, but for arrears on which there is nothing to collect.
    pub to_cash: RefCell<HashSet<VoucherId>>,
    /// The vouchers that have been sent.
    pub sent: RefCell<HashSet<VoucherId>>,
    /// Once all that was waiting has been submitted, the height that the node had reached by then.
    pub submitted: Cell<Option<BlockNumber>>,
    /// The block whose state is being fetched. It is kept while the node has it, so that the goal stands still.
    pub target: RefCell<Option<Finality>>,
    /// The handovers so far.
    pub lineage: RefCell<Lineage>,
    /// What the node has said of each block so far.
    pub statements: RefCell<Answers>,
    /// What the first refresh found, while a second is under way.
    pub first_report: RefCell<Option<Changes>>,
    /// Rises whenever something is gained that the next try need not do again.
    pub gains: Cell<u64>,
    lock: RefCell<Option<File>>,
}

fn lock(wallet: &Wallet, progress: &dyn Progress) -> Result<Option<File>> {
    wallet.lock_if_shared(|| progress.step("Waiting for another sync of this wallet"))
}

impl Round {
    pub fn new(wallet: &Wallet, progress: &dyn Progress) -> Result<Self> {
        let lock = RefCell::new(lock(wallet, progress)?);
        let (key, notes, to_cash, sent, submitted, target, statements, first_report, gains) = Default::default();
        let lineage = RefCell::new(wallet.settings().lineage()?);
        Ok(Self { key, notes, to_cash, sent, submitted, target, lineage, statements, first_report, gains, lock })
    }

    /// Lets other processes go online with `wallet` while `wait` runs.
    pub fn unlocked<T>(&self, wallet: &Wallet, progress: &dyn Progress, wait: impl FnOnce() -> Result<T>) -> Result<T> {
        self.lock.take();
        let result = wait();
        self.lock.replace(lock(wallet, progress)?);
        result
    }

    pub fn gain(&self, steps: u64) {
        self.gains.set(self.gains.get() + steps);
    }

    /// Forgets what rests on the last node's word.
    pub fn change_node(&self) {
        self.submitted.take();
        self.target.take();
        self.statements.take();
    }
}
