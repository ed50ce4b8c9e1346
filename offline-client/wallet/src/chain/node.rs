//! A node, as a wallet sees it.

use overdraft_snapshot::rpc::Rpc;

/// A node that can be read from, and that can be sent transactions.
pub struct Node(Rpc);

impl From<Rpc> for Node {
    fn from(rpc: Rpc) -> Self {
        Self(rpc)
    }
}

impl std::ops::Deref for Node {
    type Target = Rpc;

    fn deref(&self) -> &Rpc {
        &self.0
    }
}
