//! JSON-RPC over the page's WebSocket.

use crate::host;
use overdraft_snapshot::rpc::{Answer, Connection, Fault, Rpc};
use overdraft_wallet::{chain::Node, Error, Result};
use serde::Deserialize;
use serde_json::{json, value::RawValue, Value};
use std::{
    collections::BTreeMap,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    time::Duration,
};

/// How long a block is waited for.
const PATIENCE: Duration = Duration::from_secs(60);
/// How long an answer is waited for. The wallet asks for as much as takes a few seconds.
const ANSWERING: Duration = Duration::from_secs(30);
/// How long a connection may take to open, and then its first answer.
const CONNECTING: Duration = Duration::from_secs(10);
/// Requests that are in flight together.
const PARALLEL: usize = 32;

#[derive(Deserialize)]
struct Refusal {
    code: i32,
    message: String,
    data: Option<Value>,
}

/// An answer, or news of a subscription.
#[derive(Deserialize)]
struct Incoming {
    id: Option<usize>,
    result: Option<Box<RawValue>>,
    error: Option<Refusal>,
    #[serde(default)]
    params: Value,
}

#[derive(Default)]
struct Socket {
    next_id: AtomicUsize,
}

pub fn connect(url: &str) -> Result<Node> {
    let socket = host::connect(url, CONNECTING.as_millis() as f64).then(Socket::default);
    match socket.filter(Socket::answers) {
        Some(socket) => Ok(Rpc::new(socket, url.into(), PATIENCE).into()),
        None => Err(Error::Node { url: url.into(), cause: "cannot connect".into() }),
    }
}

impl Socket {
    /// Whether anybody is there. A captive portal or a stuck proxy takes a connection, and then says nothing.
    fn answers(&self) -> bool {
        self.send("chain_getBlockHash", &json!([0]));
        self.receive(self.elapsed() + CONNECTING).is_ok()
    }

    fn send(&self, method: &str, params: &Value) -> usize {
        let id = self.next_id.fetch_add(1, Relaxed);
        host::send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string());
        id
    }

    fn receive(&self, deadline: Duration) -> std::result::Result<Incoming, Fault> {
        let left = deadline.checked_sub(self.elapsed()).ok_or(Fault::TimedOut)?;
        match host::receive(left.as_millis() as f64) {
            Some(text) => serde_json::from_str(&text).map_err(|error| Fault::Other(error.to_string())),
            // Whatever else is asked of a silent node would take as long to fail.
            None if self.is_open() => {
                host::disconnect();
                Err(Fault::TimedOut)
            }
            None => Err(Fault::Lost("the socket closed".into())),
        }
    }

    /// Sends all of `params` at once, and waits for their answers.
    fn call_together(&self, method: &str, params: &[Value]) -> Vec<Answer> {
        let mut answers: BTreeMap<_, Option<Answer>> =
            params.iter().map(|one| (self.send(method, one), None)).collect();
        let mut deadline = self.elapsed() + ANSWERING;
        while answers.values().any(Option::is_none) {
            let Incoming { id, result, error, .. } = match self.receive(deadline) {
                Ok(incoming) => incoming,
                Err(fault) => {
                    return answers.into_values().map(|answer| answer.unwrap_or(Err(fault.clone()))).collect()
                }
            };
            let Some(slot @ None) = id.and_then(|id| answers.get_mut(&id)) else { continue };
            *slot = Some(error.map_or(Ok(result.unwrap_or_default()), |Refusal { code, message, data }| {
                Err(Fault::Answer { code, message, data: data.map(|data| data.to_string()) })
            }));
            deadline = self.elapsed() + ANSWERING;
        }
        answers.into_values().flatten().collect()
    }
}

impl Connection for Socket {
    fn call_all(&self, method: &str, params: &[Value]) -> Vec<Answer> {
        params.chunks(PARALLEL).flat_map(|some| self.call_together(method, some)).collect()
    }

    fn watch(&self, transaction: &str, is_last: &mut dyn FnMut(Value) -> bool) -> std::result::Result<(), Fault> {
        let answer = self.call_together("author_submitAndWatchExtrinsic", &[json!([transaction])]).remove(0)?;
        let subscription: Value =
            serde_json::from_str(answer.get()).map_err(|error| Fault::Other(error.to_string()))?;
        let deadline = self.elapsed() + PATIENCE;
        loop {
            let mut news = self.receive(deadline)?.params;
            if news["subscription"] == subscription && news.get_mut("result").is_some_and(|to| is_last(to.take())) {
                self.send("author_unwatchExtrinsic", &json!([subscription]));
                return Ok(());
            }
        }
    }

    fn is_open(&self) -> bool {
        host::is_connected()
    }

    fn elapsed(&self) -> Duration {
        Duration::from_millis(host::elapsed() as u64)
    }

    fn sleep(&self, pause: Duration) {
        host::sleep(pause.as_millis() as f64);
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        host::disconnect();
    }
}
