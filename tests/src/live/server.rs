//! A [`Proxy`] to a real node, as an RPC server on loopback.

use crate::{proxy::Middleman, Proxy};
use jsonrpsee::{server::Server, RpcModule, SubscriptionMessage};
use offline_client::chain::Node;
use serde_json::Value;
use sp_core::Bytes;
use std::sync::{Arc, Mutex};
use tokio::runtime::Runtime;

const METHODS: [&str; 12] = [
    "chain_getBlock",
    "chain_getBlockHash",
    "chain_getFinalizedHead",
    "chain_getHeader",
    "grandpa_proveFinality",
    "overdraft_activeBlocks",
    "overdraft_trieNodes",
    "state_call",
    "state_getReadProof",
    "state_getRuntimeVersion",
    "state_getStorage",
    "system_accountNextIndex",
];

/// The server's threads, which end when this is dropped.
struct Running(Arc<Mutex<Option<Runtime>>>);

impl Drop for Running {
    fn drop(&mut self) {
        hang_up(&self.0);
    }
}

fn hang_up(runtime: &Mutex<Option<Runtime>>) {
    if let Some(runtime) = runtime.lock().expect("no holder panics").take() {
        runtime.shutdown_background();
    }
}

pub(super) fn start(upstream: Node, middleman: Middleman) -> Proxy {
    // Leaked, because a connection must not be dropped on one of the server's own threads.
    let (upstream, middleman): &'static (Node, Middleman) = Box::leak(Box::new((upstream, middleman)));
    let (slot, mut module) = (Arc::new(Mutex::new(None)), RpcModule::new(()));
    for method in METHODS {
        let registered = module.register_blocking_method(method, move |params, _, _| {
            middleman.answer(upstream, method, &params.parse::<Vec<Value>>().unwrap_or_default())
        });
        registered.expect("each method is registered once");
    }
    let own = slot.clone();
    let (watch, update, unwatch) =
        ("author_submitAndWatchExtrinsic", "author_extrinsicUpdate", "author_unwatchExtrinsic");
    let registered = module.register_subscription(watch, update, unwatch, move |params, pending, _, _| {
        let own = own.clone();
        async move {
            let transaction: Bytes = params.one()?;
            let work = move || {
                let status = middleman.relay(upstream, transaction);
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
    Proxy::new(url, Running(slot))
}
