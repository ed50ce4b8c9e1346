//! A blocking WebSocket. It answers the node's pings on a thread of its own, also during a prompt.

use futures::{stream, StreamExt};
use jsonrpsee::{
    core::{
        client::{ClientT, Subscription, SubscriptionClientT},
        ClientError,
    },
    ws_client::{WsClient, WsClientBuilder},
};
use jsonrpsee_client_transport::ws::WsHandshakeError;
use overdraft_snapshot::rpc::{Answer, Connection, Fault};
use serde_json::Value;
use std::time::{Duration, Instant};
use tokio::{runtime::Runtime, time::timeout};

/// A node sends at most 15 MB unless it is told otherwise.
const MAX_RESPONSE: u32 = 64 << 20;
/// Requests that are in flight together.
const PARALLEL: usize = 32;
/// The HTTP status of a node that is at its `--rpc-max-connections`.
const TOO_MANY_REQUESTS: u16 = 429;
/// The waits for such a node. Each is twice the last, up to the longest.
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(4);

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

/// Whether the node, or the proxy before it, has no room for another connection just now.
fn is_busy(error: &ClientError) -> bool {
    let ClientError::Transport(cause) = error else { return false };
    matches!(cause.downcast_ref(), Some(WsHandshakeError::Rejected { status_code: TOO_MANY_REQUESTS }))
}

/// Connects, and tries again while the node is busy and there is time.
async fn open(builder: WsClientBuilder, url: &str, patience: Duration) -> Result<WsClient, ClientError> {
    let (start, mut pause) = (Instant::now(), FIRST_PAUSE);
    loop {
        match builder.clone().build(url).await {
            Err(error) if is_busy(&error) && start.elapsed() + 2 * pause < patience => tokio::time::sleep(pause).await,
            other => return other,
        }
        pause = (2 * pause).min(LONGEST_PAUSE);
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
        let client = runtime.block_on(async { timeout(patience, open(builder, url, patience)).await });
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
