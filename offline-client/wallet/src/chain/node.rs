//! A node, as a wallet sees it.

use overdraft_snapshot::rpc::Rpc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A node that can be read from, and that can be sent transactions.
pub struct Node {
    rpc: Rpc,
    has_been_sent_any: AtomicBool,
}

impl Node {
    /// Notes that a transaction is about to be sent, and gives it as the node takes it.
    pub(super) fn outgoing(&self, transaction: &[u8]) -> String {
        self.has_been_sent_any.store(true, Relaxed);
        format!("0x{}", hex::encode(transaction))
    }

    /// Whether any transaction has been sent over this connection.
    pub(crate) fn has_been_sent_any(&self) -> bool {
        self.has_been_sent_any.load(Relaxed)
    }
}

impl From<Rpc> for Node {
    fn from(rpc: Rpc) -> Self {
        Self { rpc, has_been_sent_any: false.into() }
    }
}

impl std::ops::Deref for Node {
    type Target = Rpc;

    fn deref(&self) -> &Rpc {
        &self.rpc
    }
}
