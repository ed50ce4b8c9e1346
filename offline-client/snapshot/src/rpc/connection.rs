//! All that a platform must provide for a wallet to go online.

use serde_json::{value::RawValue, Value};
use std::time::Duration;

/// Why a request got no result.
#[derive(Clone, Debug)]
pub enum Fault {
    /// The node answered with a JSON-RPC error.
    Answer {
        /// Its code.
        code: i32,
        /// Its message.
        message: String,
        /// Its data, as JSON.
        data: Option<String>,
    },
    /// No answer came in time.
    TimedOut,
    /// The connection has ended, for this reason.
    Lost(String),
    /// Something else went wrong.
    Other(String),
}

/// The JSON of a result, or why there is none.
pub type Answer = Result<Box<RawValue>, Fault>;

/// A blocking JSON-RPC connection to one node, and a clock to wait by. No method may wait without a deadline.
pub trait Connection: Send + Sync {
    /// Calls `method` once with each array of `params`, and gives the answers in the same order. The calls may be in
    /// flight together.
    fn call_all(&self, method: &str, params: &[Value]) -> Vec<Answer>;

    /// Sends a transaction, given as hex, as `author_submitAndWatchExtrinsic` does. Each of its statuses goes to
    /// `is_last` until that returns true. Fails with [`Fault::Lost`] if they end before that.
    fn watch(&self, transaction: &str, is_last: &mut dyn FnMut(Value) -> bool) -> Result<(), Fault>;

    /// Whether a call could still be answered.
    fn is_open(&self) -> bool;

    /// The time since some fixed moment. It never goes back.
    fn elapsed(&self) -> Duration;

    /// Waits for `pause`.
    fn sleep(&self, pause: Duration);
}
