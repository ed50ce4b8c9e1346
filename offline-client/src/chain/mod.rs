//! Talking to a node over a WebSocket. Nothing that it says is believed until [`crate::proof`] has checked it.

mod socket;

pub use overdraft_wallet::chain::{calls, storage, Header, Included};

use crate::{text::safe, Error, Result};
use jsonrpsee::core::{params::ArrayParams, traits::ToRpcParams};
use overdraft_snapshot::rpc::Rpc;
use serde::de::DeserializeOwned;
use socket::Socket;
use std::time::Duration;

/// A connection to one node.
pub struct Node(overdraft_wallet::chain::Node);

/// `url` without the user and the password that it may hold.
pub(crate) fn without_credentials(url: &str) -> String {
    let (scheme, rest) = url.split_at(url.find("://").map_or(0, |at| at + 3));
    let host_and_path = rest.rfind('@').map_or(rest, |at| &rest[at + 1..]);
    format!("{scheme}{host_and_path}")
}

impl Node {
    /// Connects to `url`, which starts with `ws://` or `wss://`. `timeout` bounds each answer, and each wait for a
    /// block.
    pub fn connect(url: &str, timeout: Duration) -> Result<Self> {
        let shown = without_credentials(url);
        if !url.starts_with("ws://") && !url.starts_with("wss://") {
            let url = safe::quoted(&shown);
            return Err(Error::Input(format!("{url} is not a node's address; write it like ws://127.0.0.1:9944")));
        }
        let socket = Socket::connect(url, timeout).map_err(|cause| Error::Node { url: shown.clone(), cause })?;
        Ok(Rpc::new(socket, shown, timeout).into())
    }

    /// Calls any RPC method.
    pub fn request<T: DeserializeOwned>(&self, method: &str, params: ArrayParams) -> Result<T> {
        let params =
            params.to_rpc_params().and_then(|text| serde_json::from_str(text.as_ref().map_or("[]", |t| t.get())));
        self.ask(method, params.map_err(|error| Error::Input(error.to_string()))?)
    }
}

impl From<Rpc> for Node {
    fn from(rpc: Rpc) -> Self {
        Self(rpc.into())
    }
}

impl From<Node> for overdraft_wallet::chain::Node {
    fn from(node: Node) -> Self {
        node.0
    }
}

impl std::ops::Deref for Node {
    type Target = overdraft_wallet::chain::Node;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}
