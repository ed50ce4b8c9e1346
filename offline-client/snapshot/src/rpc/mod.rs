//! Asking a node. Every wait has a deadline, and a missed one is an error. Nothing that it says is believed until
//! [`crate::proof`] has checked it.

mod complaint;
mod connection;

pub use complaint::Complaint;
pub use connection::{Answer, Connection, Fault};

use crate::{text::safe, Error, Header, Result};
use codec::{Decode, Encode};
use overdraft_primitives::{BlockNumber, Hash};
use serde::de::DeserializeOwned;
use serde_json::{json, Value};
use sp_core::Bytes;
use std::{
    sync::{
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        OnceLock,
    },
    time::Duration,
};

const POLL: Duration = Duration::from_millis(400);
/// A node's answer to a call that it has held back ten times for its `--rpc-rate-limit`.
const RATE_LIMITED: i32 = -32999;
/// A node's answer in place of one that is past its `--rpc-max-response-size`.
pub(crate) const OVERSIZED: i32 = -32008;
/// The answer of a node that lacks a method.
pub(crate) const METHOD_NOT_FOUND: i32 = -32601;
/// About what JSON-RPC and the WebSocket put around a result.
const ENVELOPE_BYTES: u64 = 40;
/// The first pause for a rate limit. Each further one is twice as long.
const FIRST_PAUSE: Duration = Duration::from_millis(500);

/// One node.
pub struct Rpc {
    connection: Box<dyn Connection>,
    timeout: Duration,
    url: String,
    received: AtomicU64,
    has_timed_out: AtomicBool,
    /// When the connection is given up, if ever.
    end: OnceLock<Duration>,
}

fn is_rate_limited<T>(answer: &std::result::Result<T, Fault>) -> bool {
    matches!(answer, Err(Fault::Answer { code: RATE_LIMITED, .. }))
}

impl Rpc {
    /// The node behind `connection`, which errors call `url`. `timeout` bounds each wait for a block.
    pub fn new(connection: impl Connection + 'static, url: String, timeout: Duration) -> Self {
        Self::boxed(Box::new(connection), url, timeout)
    }

    /// [`Self::new`], for a connection whose type is not known.
    pub fn boxed(connection: Box<dyn Connection>, url: String, timeout: Duration) -> Self {
        Self { connection, timeout, url, received: 0.into(), has_timed_out: false.into(), end: OnceLock::new() }
    }

    /// Whether the connection is still open.
    pub fn is_connected(&self) -> bool {
        self.connection.is_open() && !self.is_over()
    }

    /// Makes the connection count as lost once `turn` has passed, so that a slow node cannot keep others waiting.
    pub fn end_after(&self, turn: Duration) {
        self.end.get_or_init(|| self.elapsed().saturating_add(turn));
    }

    fn is_over(&self) -> bool {
        self.end.get().is_some_and(|end| self.elapsed() > *end)
    }

    fn ask_all(&self, method: &str, params: &[Value]) -> Vec<Answer> {
        match self.is_over() {
            true => params.iter().map(|_| Err(Fault::Lost("it has had its turn".into()))).collect(),
            false => self.connection.call_all(method, params),
        }
    }

    /// Whether some answer has not come in time.
    pub fn has_timed_out(&self) -> bool {
        self.has_timed_out.load(Relaxed)
    }

    /// About how many bytes of answers have arrived.
    pub fn bytes_received(&self) -> u64 {
        self.received.load(Relaxed)
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.connection.elapsed()
    }

    /// How long an answer or a block is waited for.
    pub fn timeout(&self) -> Duration {
        self.timeout
    }

    /// Runs `attempt` again while the node says that it is asked too often, for as long as the timeout.
    pub fn patiently<T>(
        &self,
        mut attempt: impl FnMut(&dyn Connection) -> std::result::Result<T, Fault>,
    ) -> std::result::Result<T, Fault> {
        let (deadline, mut pause) = (self.connection.elapsed().saturating_add(self.timeout), FIRST_PAUSE);
        loop {
            let (answer, left) = (attempt(&*self.connection), deadline.saturating_sub(self.connection.elapsed()));
            if !is_rate_limited(&answer) || left.is_zero() {
                return answer;
            }
            self.connection.sleep(pause.min(left));
            pause *= 2;
        }
    }

    /// An error that names this node.
    pub fn failure(&self, cause: impl Into<String>) -> Error {
        Error::Node { url: self.url.clone(), cause: cause.into() }
    }

    /// The error for a call of `method` that ended in `fault`.
    pub fn explain(&self, method: &str, fault: Fault) -> Error {
        self.has_timed_out.fetch_or(matches!(fault, Fault::TimedOut), Relaxed);
        self.failure(match fault {
            Fault::TimedOut => {
                format!("{method} timed out after {:?}; over a slow connection, give a longer --timeout", self.timeout)
            }
            Fault::Lost(cause) => format!("the connection was lost during {method}: {cause}"),
            Fault::Answer { message, .. } if complaint::tells_of_pruning(&message) => complaint::PRUNED.into(),
            Fault::Answer { message, .. } => format!("{method} answered {}", safe::quoted(&message)),
            Fault::Other(cause) => format!("{method}: {}", safe::quoted(&cause)),
        })
    }

    fn parse<T: DeserializeOwned>(&self, answer: Answer) -> std::result::Result<T, Fault> {
        let answer = answer?;
        self.received.fetch_add(answer.get().len() as u64 + ENVELOPE_BYTES, Relaxed);
        serde_json::from_str(answer.get()).map_err(|error| Fault::Other(error.to_string()))
    }

    /// Calls `method` with the array `params`.
    pub(crate) fn try_ask<T: DeserializeOwned>(&self, method: &str, params: &Value) -> std::result::Result<T, Fault> {
        let none = || Err(Fault::Other("there was no answer".into()));
        self.parse(self.patiently(|_| self.ask_all(method, std::slice::from_ref(params)).pop().unwrap_or_else(none)))
    }

    /// Calls any RPC method with the array `params`.
    pub fn ask<T: DeserializeOwned>(&self, method: &str, params: Value) -> Result<T> {
        self.try_ask(method, &params).map_err(|fault| self.explain(method, fault))
    }

    /// Calls any RPC method, and gives `None` if the answer is larger than the node is allowed to send.
    pub fn ask_within_limit<T: DeserializeOwned>(&self, method: &str, params: Value) -> Result<Option<T>> {
        self.ask_unless(OVERSIZED, method, &params)
    }

    /// Calls any RPC method, and gives `None` if the node does not have it.
    pub fn ask_if_known<T: DeserializeOwned>(&self, method: &str, params: Value) -> Result<Option<T>> {
        self.ask_unless(METHOD_NOT_FOUND, method, &params)
    }

    fn ask_unless<T: DeserializeOwned>(&self, refusal: i32, method: &str, params: &Value) -> Result<Option<T>> {
        match self.try_ask(method, params) {
            Err(Fault::Answer { code, .. }) if code == refusal => Ok(None),
            other => other.map(Some).map_err(|fault| self.explain(method, fault)),
        }
    }

    /// Calls a runtime API on the block `at`, or on the best one.
    pub fn call<T: Decode>(&self, function: &str, arguments: impl Encode, at: Option<Hash>) -> Result<T> {
        self.call_all(function, [(arguments, at)]).pop().unwrap_or_else(|| Err(self.failure("there was no answer")))
    }

    /// Calls a runtime API with each of some arguments and blocks, without waiting for one answer before the next call.
    pub fn call_all<T: Decode>(
        &self,
        function: &str,
        calls: impl IntoIterator<Item = (impl Encode, Option<Hash>)>,
    ) -> Vec<Result<T>> {
        const METHOD: &str = "state_call";
        let params: Vec<_> =
            calls.into_iter().map(|(input, at)| json!([function, Bytes(input.encode()), at])).collect();
        let read = |(answer, params): (Answer, &Value)| {
            let answer = if is_rate_limited(&answer) { self.try_ask(METHOD, params) } else { self.parse(answer) };
            let bytes: Bytes = answer.map_err(|fault| self.explain(METHOD, fault))?;
            T::decode(&mut &bytes[..])
                .map_err(|_| self.failure(format!("{function} gave an answer that does not decode")))
        };
        self.ask_all(METHOD, &params).into_iter().zip(&params).map(read).collect()
    }

    /// The hash that the node gives for its first block.
    pub fn genesis(&self) -> Result<Hash> {
        self.block_hash(0)
    }

    /// The hash that the node gives for the block at `height`.
    pub fn block_hash(&self, height: BlockNumber) -> Result<Hash> {
        self.ask("chain_getBlockHash", json!([height]))
    }

    /// The header of the block `hash`, or of the best one.
    pub fn header(&self, hash: Option<Hash>) -> Result<Header> {
        let header: Option<Header> = self.ask("chain_getHeader", json!([hash]))?;
        header.ok_or_else(|| self.failure("it does not know a block that it has named"))
    }

    /// The header of the block that the node says is finalized.
    pub fn finalized(&self) -> Result<Header> {
        self.header(Some(self.ask("chain_getFinalizedHead", json!([]))?))
    }

    /// The value that the node says is under `key` now.
    pub fn stored<T: Decode>(&self, key: Vec<u8>) -> Result<Option<T>> {
        let stored: Option<Bytes> = self.ask("state_getStorage", json!([Bytes(key)]))?;
        let value = stored.map(|bytes| T::decode(&mut &bytes[..])).transpose();
        value.map_err(|_| self.failure("it gave a stored value that does not decode"))
    }

    /// Asks `poll` until it has an answer, for as long as the timeout.
    pub fn wait<T>(&self, what: &str, mut poll: impl FnMut() -> Result<Option<T>>) -> Result<T> {
        let start = self.connection.elapsed();
        loop {
            if let Some(answer) = poll()? {
                return Ok(answer);
            }
            if self.connection.elapsed().saturating_sub(start) > self.timeout {
                return Err(self.failure(format!("it timed out after {:?} waiting for {what}", self.timeout)));
            }
            self.connection.sleep(POLL);
        }
    }

    /// Waits until the node has another block.
    pub fn wait_for_block(&self) -> Result<()> {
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
