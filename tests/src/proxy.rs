//! An RPC server on loopback that passes a node's answers on, after changing them.

use crate::LiveNode;
use jsonrpsee::{core::params::ArrayParams, server::Server, types::ErrorObjectOwned, RpcModule};
use offline_client::chain::Node;
use serde_json::Value;
use std::sync::{Arc, Mutex};
use tokio::runtime::Runtime;

const METHODS: [&str; 11] = [
    "chain_getBlock",
    "chain_getBlockHash",
    "chain_getFinalizedHead",
    "chain_getHeader",
    "grandpa_proveFinality",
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
    /// What the client will be told.
    pub value: &'a mut Value,
}

/// A proxy. It passes a transaction on and then hangs up, so that the client never hears what became of it.
pub struct Proxy {
    runtime: Arc<Mutex<Option<Runtime>>>,
    /// Its address.
    pub url: String,
}

fn forward(node: &Node, method: &str, params: &[Value]) -> Result<Value, ErrorObjectOwned> {
    let mut array = ArrayParams::new();
    params.iter().for_each(|param| array.insert(param).expect("JSON serializes"));
    node.request(method, array).map_err(|error| ErrorObjectOwned::owned(-32000, error.to_string(), None::<()>))
}

fn hang_up(runtime: &Mutex<Option<Runtime>>) {
    if let Some(runtime) = runtime.lock().expect("no holder panics").take() {
        runtime.shutdown_background();
    }
}

impl Proxy {
    /// Starts a proxy to `node` whose every answer goes through `tamper`.
    pub fn start(node: &LiveNode, tamper: impl Fn(Answer<'_>) + Send + Sync + 'static) -> Self {
        // Leaked, because a connection must not be dropped on one of the server's own threads.
        let upstream: &'static Node = Box::leak(Box::new(node.rpc()));
        let (tamper, slot, mut module) = (Arc::new(tamper), Arc::new(Mutex::new(None)), RpcModule::new(()));
        for method in METHODS {
            let tamper = tamper.clone();
            let registered = module.register_blocking_method(method, move |params, _, _| {
                let params: Vec<Value> = params.parse().unwrap_or_default();
                let mut value = forward(upstream, method, &params)?;
                tamper(Answer { method, params: &params, value: &mut value });
                Ok::<_, ErrorObjectOwned>(value)
            });
            registered.expect("each method is registered once");
        }
        let own = slot.clone();
        let registered = module.register_blocking_method("author_submitAndWatchExtrinsic", move |params, _, _| {
            forward(upstream, "author_submitExtrinsic", &params.parse::<Vec<Value>>()?)?;
            hang_up(&own);
            Ok::<_, ErrorObjectOwned>(Value::Null)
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
