//! A blocking connection to a node's JSON-RPC. Every wait has a deadline, and a missed one is an error.

use super::Header;
use crate::{text::safe, Error, Result};
use codec::{Decode, Encode};
use jsonrpsee::{
    core::{client::ClientT, params::ArrayParams, ClientError},
    rpc_params,
    types::error::OVERSIZED_RESPONSE_CODE,
    ws_client::{WsClient, WsClientBuilder},
};
use overdraft_primitives::{BlockNumber, Hash};
use serde::de::DeserializeOwned;
use sp_core::Bytes;
use std::time::{Duration, Instant};

/// A node sends at most 15 MB unless it is told otherwise.
const MAX_RESPONSE: u32 = 64 << 20;
const POLL: Duration = Duration::from_millis(400);
/// A node's answer to a call that it has held back ten times for its `--rpc-rate-limit`.
pub(super) const RATE_LIMITED: i32 = -32999;
/// The first pause after that. Each further one is twice as long.
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const PRUNED: &str = "it discarded the block's state while that was being read. Over a slow connection, fetch less \
    with --neighbourhood, or use a node that keeps more blocks (its --state-pruning)";

/// A connection to one node.
pub struct Node {
    pub(super) client: WsClient,
    pub(crate) runtime: tokio::runtime::Runtime,
    pub(super) timeout: Duration,
    url: String,
}

/// `url` without the user and the password that it may hold.
fn without_credentials(url: &str) -> String {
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
        let failed = |cause: String| Error::Node { url: shown.clone(), cause };
        let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build();
        let runtime = runtime.map_err(|error| failed(error.to_string()))?;
        let builder = WsClientBuilder::new()
            .connection_timeout(timeout)
            .request_timeout(timeout)
            .max_response_size(MAX_RESPONSE)
            .max_redirections(1);
        // The builder's own timeout ends when the socket opens, and would wait for ever for the handshake.
        let client = runtime.block_on(async { tokio::time::timeout(timeout, builder.build(url)).await });
        let client = client.map_err(|_| failed(format!("it timed out after {timeout:?} while connecting")))?;
        let client = client.map_err(|error| failed(format!("cannot connect: {error}")))?;
        Ok(Self { client, runtime, timeout, url: shown })
    }

    /// Whether the connection is still open.
    pub(crate) fn is_connected(&self) -> bool {
        self.client.is_connected()
    }

    /// Runs `attempt` again while the node says that it is asked too often, for as long as the timeout.
    pub(super) async fn patiently<T, F>(&self, attempt: impl Fn() -> F) -> std::result::Result<T, ClientError>
    where
        F: std::future::Future<Output = std::result::Result<T, ClientError>>,
    {
        let (start, mut pause) = (Instant::now(), FIRST_PAUSE);
        loop {
            match attempt().await {
                Err(ClientError::Call(answer)) if answer.code() == RATE_LIMITED && start.elapsed() < self.timeout => {
                    tokio::time::sleep(pause.min(self.timeout.saturating_sub(start.elapsed()))).await;
                    pause *= 2;
                }
                other => return other,
            }
        }
    }

    /// An error that names this node.
    pub(crate) fn failure(&self, cause: impl Into<String>) -> Error {
        Error::Node { url: self.url.clone(), cause: cause.into() }
    }

    pub(super) fn explain(&self, method: &str, error: ClientError) -> Error {
        self.failure(match error {
            ClientError::RequestTimeout => {
                format!("{method} timed out after {:?}; over a slow connection, give a longer --timeout", self.timeout)
            }
            ClientError::RestartNeeded(cause) => format!("the connection was lost during {method}: {cause}"),
            // The code is the same for every error of the node's database, so only the words tell.
            ClientError::Call(answer) if answer.message().contains("State already discarded") => PRUNED.into(),
            ClientError::Call(answer) => format!("{method} answered {}", safe::quoted(answer.message())),
            other => format!("{method}: {}", safe::quoted(&other.to_string())),
        })
    }

    pub(crate) async fn ask<T: DeserializeOwned>(&self, method: &str, params: ArrayParams) -> Result<T> {
        self.patiently(|| self.client.request(method, params.clone()))
            .await
            .map_err(|error| self.explain(method, error))
    }

    /// The same, or `None` if the answer is larger than the node is allowed to send.
    pub(crate) async fn ask_within_limit<T: DeserializeOwned>(
        &self,
        method: &str,
        params: ArrayParams,
    ) -> Result<Option<T>> {
        match self.patiently(|| self.client.request(method, params.clone())).await {
            Err(ClientError::Call(answer)) if answer.code() == OVERSIZED_RESPONSE_CODE => Ok(None),
            other => other.map(Some).map_err(|error| self.explain(method, error)),
        }
    }

    /// Calls any RPC method.
    pub fn request<T: DeserializeOwned>(&self, method: &str, params: ArrayParams) -> Result<T> {
        self.runtime.block_on(self.ask(method, params))
    }

    /// Calls a runtime API on the block `at`, or on the best one.
    pub fn call<T: Decode>(&self, function: &str, arguments: impl Encode, at: Option<Hash>) -> Result<T> {
        self.runtime.block_on(self.ask_runtime(function, arguments, at))
    }

    pub(crate) async fn ask_runtime<T: Decode>(
        &self,
        function: &str,
        arguments: impl Encode,
        at: Option<Hash>,
    ) -> Result<T> {
        let answer: Bytes = self.ask("state_call", rpc_params![function, Bytes(arguments.encode()), at]).await?;
        T::decode(&mut &answer[..]).map_err(|_| self.failure(format!("{function} gave an answer that does not decode")))
    }

    /// The hash that the node gives for its first block.
    pub fn genesis(&self) -> Result<Hash> {
        self.block_hash(0)
    }

    /// The hash that the node gives for the block at `height`.
    pub fn block_hash(&self, height: BlockNumber) -> Result<Hash> {
        self.request("chain_getBlockHash", rpc_params![height])
    }

    /// The header of the block `hash`, or of the best one.
    pub fn header(&self, hash: Option<Hash>) -> Result<Header> {
        let header: Option<Header> = self.request("chain_getHeader", rpc_params![hash])?;
        header.ok_or_else(|| self.failure("it does not know a block that it has named"))
    }

    /// The header of the block that the node says is finalized.
    pub fn finalized(&self) -> Result<Header> {
        self.header(Some(self.request("chain_getFinalizedHead", rpc_params![])?))
    }

    /// Asks `poll` until it has an answer, for as long as the timeout.
    pub(crate) fn wait<T>(&self, what: &str, mut poll: impl FnMut() -> Result<Option<T>>) -> Result<T> {
        let start = Instant::now();
        loop {
            if let Some(answer) = poll()? {
                return Ok(answer);
            }
            if start.elapsed() > self.timeout {
                return Err(self.failure(format!("it timed out after {:?} waiting for {what}", self.timeout)));
            }
            std::thread::sleep(POLL);
        }
    }

    /// Waits until the node has another block.
    pub(crate) fn wait_for_block(&self) -> Result<()> {
        let height = self.header(None)?.number;
        self.wait("a block", || Ok((self.header(None)?.number > height).then_some(())))
    }

    /// Waits until the node has finalized a block at least as high as `height`.
    pub fn wait_for_finality(&self, height: BlockNumber) -> Result<Header> {
        self.wait(&format!("block {height} to be finalized"), || {
            Ok(Some(self.finalized()?).filter(|h| h.number >= height))
        })
    }
}
