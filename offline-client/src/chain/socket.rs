//! A blocking WebSocket. It answers the node's pings on a thread of its own, also during a prompt.

use futures::{stream, StreamExt};
use jsonrpsee::{
    core::{
        client::{ClientT, Subscription, SubscriptionClientT},
        ClientError,
    },
    ws_client::{WsClient, WsClientBuilder},
};
use overdraft_snapshot::rpc::{Answer, Connection, Fault};
use serde_json::Value;
use std::time::{Duration, Instant};
use tokio::{runtime::Runtime, time::timeout};

/// A node sends at most 15 MB unless it is told otherwise.
const MAX_RESPONSE: u32 = 64 << 20;
/// Requests that are in flight together.
const PARALLEL: usize = 32;

pub(super) struct Socket {
    client: WsClient,
    runtime: Runtime,
    patience: Duration,
    opened: Instant,
}

fn fault(error: ClientError) -> Fault {
    match error {
        ClientError::Call(answer) => Fault::Answer {
            code: answer.code(),
            message: answer.message().into(),
            data: answer.data().map(|data| data.get().into()),
        },
        ClientError::RequestTimeout => Fault::TimedOut,
        ClientError::RestartNeeded(cause) => Fault::Lost(cause.to_string()),
        other => Fault::Other(other.to_string()),
    }
}

impl Socket {
    /// Connects, or says why not. `patience` bounds that, and each answer.
    pub fn connect(url: &str, patience: Duration) -> Result<Self, String> {
        let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build();
        let runtime = runtime.map_err(|error| error.to_string())?;
        let builder = WsClientBuilder::new()
            .connection_timeout(patience)
            .request_timeout(patience)
            .max_response_size(MAX_RESPONSE)
            .max_redirections(1);
        // The builder's own timeout ends when the socket opens, and would wait for ever for the handshake.
        let client = runtime.block_on(async { timeout(patience, builder.build(url)).await });
        let client = client.map_err(|_| format!("it timed out after {patience:?} while connecting"))?;
        let client = client.map_err(|error| format!("cannot connect: {error}"))?;
        Ok(Self { client, runtime, patience, opened: Instant::now() })
    }
}

impl Connection for Socket {
    fn call_all(&self, method: &str, params: &[Value]) -> Vec<Answer> {
        let call = |params: &Value| {
            let params = params.as_array().cloned().unwrap_or_default();
            async { self.client.request(method, params).await.map_err(fault) }
        };
        self.runtime.block_on(stream::iter(params).map(call).buffered(PARALLEL).collect())
    }

    fn watch(&self, transaction: &str, is_last: &mut dyn FnMut(Value) -> bool) -> Result<(), Fault> {
        let follow = async {
            let subscribed =
                self.client.subscribe("author_submitAndWatchExtrinsic", [transaction], "author_unwatchExtrinsic");
            let mut updates: Subscription<Value> = subscribed.await.map_err(fault)?;
            while let Some(Ok(update)) = updates.next().await {
                if is_last(update) {
                    return Ok(());
                }
            }
            Err(Fault::Lost("the subscription ended".into()))
        };
        // A node drops a subscription without a word, so only the deadline tells that from a slow block.
        self.runtime.block_on(async { timeout(self.patience, follow).await }).unwrap_or(Err(Fault::TimedOut))
    }

    fn is_open(&self) -> bool {
        self.client.is_connected()
    }

    fn elapsed(&self) -> Duration {
        self.opened.elapsed()
    }

    fn sleep(&self, pause: Duration) {
        std::thread::sleep(pause);
    }
}
