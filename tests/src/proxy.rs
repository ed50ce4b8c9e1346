//! An RPC server on loopback that passes a node's answers on, after changing them.

use crate::LiveNode;
use jsonrpsee::{core::params::ArrayParams, server::Server, types::ErrorObjectOwned, RpcModule, SubscriptionMessage};
use offline_client::{chain::Node, Error};
use serde_json::{json, Value};
use sp_core::Bytes;
use std::sync::{Arc, Mutex};
use tokio::runtime::Runtime;

const METHODS: [&str; 13] = [
    "chain_getBlock",
    "chain_getBlockHash",
    "chain_getFinalizedHead",
    "chain_getHeader",
    "grandpa_proveFinality",
    "overdraft_activeBlocks",
    "overdraft_trieNodes",
    "state_call",
    "state_getKeysPaged",
    "state_getReadProof",
    "state_getRuntimeVersion",
    "state_getStorage",
    "system_accountNextIndex",
];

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

/// A proxy.
pub struct Proxy {
    runtime: Arc<Mutex<Option<Runtime>>>,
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

/// The status to report for `transaction`, or `None` to hang up.
fn carry_out(node: &Node, relay: Relay, transaction: Bytes) -> Option<Result<Value, ErrorObjectOwned>> {
    let pass = || forward(node, "author_submitExtrinsic", &[json!(transaction)]);
    match relay {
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

fn hang_up(runtime: &Mutex<Option<Runtime>>) {
    if let Some(runtime) = runtime.lock().expect("no holder panics").take() {
        runtime.shutdown_background();
    }
}

impl Proxy {
    /// Starts a proxy to `node` whose every answer goes through `tamper`. It hangs up after passing a transaction on.
    pub fn start(node: &LiveNode, tamper: impl Fn(Answer<'_>) + Send + Sync + 'static) -> Self {
        Self::relaying(node, tamper, |_| Relay::PassAndHangUp)
    }

    /// The same, where `relay` sees each transaction before the node does, and says what to do with it.
    pub fn relaying(
        node: &LiveNode,
        tamper: impl Fn(Answer<'_>) + Send + Sync + 'static,
        relay: impl Fn(&[u8]) -> Relay + Send + Sync + 'static,
    ) -> Self {
        // Leaked, because a connection must not be dropped on one of the server's own threads.
        let upstream: &'static Node = Box::leak(Box::new(node.rpc()));
        let (tamper, slot, mut module) = (Arc::new(tamper), Arc::new(Mutex::new(None)), RpcModule::new(()));
        for method in METHODS {
            let tamper = tamper.clone();
            let registered = module.register_blocking_method(method, move |params, _, _| {
                let params: Vec<Value> = params.parse().unwrap_or_default();
                let mut value = forward(upstream, method, &params)?;
                tamper(Answer { method, params: &params, value: &mut value });
                value["errorCode"].as_i64().map_or(Ok(value), |code| Err(error(code as i32, "tampered")))
            });
            registered.expect("each method is registered once");
        }
        let (own, relay) = (slot.clone(), Arc::new(relay));
        let (watch, update, unwatch) =
            ("author_submitAndWatchExtrinsic", "author_extrinsicUpdate", "author_unwatchExtrinsic");
        let registered = module.register_subscription(watch, update, unwatch, move |params, pending, _, _| {
            let (own, relay) = (own.clone(), relay.clone());
            async move {
                let transaction: Bytes = params.one()?;
                let work = move || {
                    let status = carry_out(upstream, relay(&transaction), transaction);
                    status.is_none().then(|| hang_up(&own));
                    status
                };
                match tokio::task::spawn_blocking(work).await? {
                    Some(Ok(status)) => pending.accept().await?.send(SubscriptionMessage::from_json(&status)?).await?,
                    Some(Err(refusal)) => pending.reject(refusal).await,
                    None => std::future::pending().await,
                }
                Ok::<_, jsonrpsee::core::StringError>(())
            }
        });
        registered.expect("each method is registered once");

        let runtime = Runtime::new().expect("a runtime starts");
        let url = runtime.block_on(async {
            let server = Server::builder().build("127.0.0.1:0").await.expect("loopback works");
            let url = format!("ws://{}", server.local_addr().expect("it listens"));
            tokio::spawn(server.start(module).stopped());
            url
        });
        *slot.lock().expect("no holder panics") = Some(runtime);
        Self { runtime: slot, url }
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        hang_up(&self.runtime);
    }
}
