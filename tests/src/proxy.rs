//! A server that passes a node's answers on, after changing them.

use crate::{lies::Lie, Network};
use jsonrpsee::{core::params::ArrayParams, types::ErrorObjectOwned};
use offline_client::{chain::Node, Error};
use serde_json::{json, Value};
use sp_core::Bytes;

/// The node's answer to one request.
pub struct Answer<'a> {
    /// The request's method.
    pub method: &'a str,
    /// Its parameters.
    pub params: &'a [Value],
    /// What the client will be told. `{"errorCode": N}` stands for an error.
    pub value: &'a mut Value,
}

/// What a proxy does with a transaction.
#[derive(Clone, Debug)]
pub enum Relay {
    /// Passes it on, and reports its block or its refusal.
    Pass,
    /// Passes it on and hangs up, so that the client never hears what became of it.
    PassAndHangUp,
    /// Passes it on, and answers with this error code.
    PassAndAnswer(i32),
    /// Drops it, and hangs up.
    HangUp,
    /// Drops it, and answers with this error code.
    Refuse(i32),
    /// Drops it, and reports this status.
    Report(Value),
}

type Choice = Box<dyn Fn(&[u8]) -> Relay + Send + Sync>;

/// What a proxy does, however it is reached.
pub struct Middleman {
    tamper: Lie,
    choose: Choice,
}

/// A proxy. Once it has hung up or is dropped, it takes no connection.
pub struct Proxy {
    _server: Box<dyn Send + Sync>,
    /// Its address.
    pub url: String,
}

fn forward(node: &Node, method: &str, params: &[Value]) -> Result<Value, ErrorObjectOwned> {
    let mut array = ArrayParams::new();
    params.iter().for_each(|param| array.insert(param).expect("JSON serializes"));
    node.request(method, array).map_err(|cause| error(-32000, cause.to_string()))
}

fn error(code: i32, message: impl Into<String>) -> ErrorObjectOwned {
    ErrorObjectOwned::owned(code, message.into(), None::<()>)
}

impl Middleman {
    /// The changed answer of `node` to a call.
    pub(crate) fn answer(&self, node: &Node, method: &str, params: &[Value]) -> Result<Value, ErrorObjectOwned> {
        let mut value = forward(node, method, params)?;
        (self.tamper)(Answer { method, params, value: &mut value });
        value["errorCode"].as_i64().map_or(Ok(value), |code| Err(error(code as i32, "tampered")))
    }

    /// The status to report for `transaction`, or `None` to hang up.
    pub(crate) fn relay(&self, node: &Node, transaction: Bytes) -> Option<Result<Value, ErrorObjectOwned>> {
        let pass = || forward(node, "author_submitExtrinsic", &[json!(transaction)]);
        match (self.choose)(&transaction) {
            Relay::Pass => Some(match node.submit(transaction.0) {
                Ok(included) => Ok(json!({ "inBlock": included.block })),
                Err(Error::Rejected(cause)) => Err(error(1010, cause)),
                Err(other) => Err(error(-32000, other.to_string())),
            }),
            Relay::PassAndHangUp => pass().err().map(Err),
            Relay::PassAndAnswer(code) => Some(pass().and(Err(error(code, "passed on")))),
            Relay::HangUp => None,
            Relay::Refuse(code) => Some(Err(error(code, "refused"))),
            Relay::Report(status) => Some(Ok(status)),
        }
    }
}

impl Proxy {
    pub(crate) fn new(url: String, server: impl Send + Sync + 'static) -> Self {
        Self { _server: Box::new(server), url }
    }

    /// Starts a proxy to `node` whose every answer goes through `tamper`. It hangs up after passing a transaction on.
    pub fn start(node: &impl Network, tamper: impl Fn(Answer<'_>) + Send + Sync + 'static) -> Self {
        Self::relaying(node, tamper, |_| Relay::PassAndHangUp)
    }

    /// Starts a proxy where `relay` sees each transaction before the node does, and says what to do with it.
    pub fn relaying(
        node: &impl Network,
        tamper: impl Fn(Answer<'_>) + Send + Sync + 'static,
        relay: impl Fn(&[u8]) -> Relay + Send + Sync + 'static,
    ) -> Self {
        node.serve(Middleman { tamper: Box::new(tamper), choose: Box::new(relay) })
    }
}
