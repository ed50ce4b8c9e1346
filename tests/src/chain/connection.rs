//! Connections to the node of a [`Chain`]: straight, or through a proxy.

use super::{methods::error, Chain, Dial};
use crate::{proxy::Middleman, Network};
use jsonrpsee::types::ErrorObjectOwned;
use offline_client::chain::Node;
use overdraft_primitives::Hash;
use overdraft_snapshot::rpc::{Answer, Connection, Fault};
use serde_json::{json, value::to_raw_value, Value};
use sp_core::Bytes;
use std::{
    sync::{
        atomic::{AtomicBool, Ordering::Relaxed},
        Arc,
    },
    time::Duration,
};

/// How long a request and its answer take. So blocks are made in the middle of a sync, as they are on a real chain.
const ROUND_TRIP: Duration = Duration::from_millis(10);

fn raw(answer: Result<Value, Fault>) -> Answer {
    answer.map(|value| to_raw_value(&value).expect("JSON serializes"))
}

fn unhex(transaction: &str) -> Result<Bytes, Fault> {
    transaction.parse().map_err(|_| error(1001, "Extrinsic has invalid format"))
}

/// A connection straight to the node.
pub(super) struct Direct {
    chain: Chain,
    timeout: Duration,
}

impl Direct {
    pub fn new(chain: &Chain, timeout: Duration) -> Self {
        Self { chain: chain.clone(), timeout }
    }

    fn status(&self, hash: Hash) -> Value {
        let validator = self.chain.validator();
        let status = validator.pool.status(hash);
        match validator.block_with(hash) {
            Some(block) if block.header.number <= validator.finalized => json!({ "finalized": status["inBlock"] }),
            _ => status,
        }
    }
}

impl Connection for Direct {
    fn call_all(&self, method: &str, params: &[Value]) -> Vec<Answer> {
        self.sleep(ROUND_TRIP);
        params.iter().map(|params| raw(self.chain.validator().answer(method, params))).collect()
    }

    fn watch(&self, transaction: &str, is_last: &mut dyn FnMut(Value) -> bool) -> Result<(), Fault> {
        self.sleep(ROUND_TRIP);
        let hash = self.chain.validator().submit(&unhex(transaction)?)?;
        let (deadline, mut told) = (self.elapsed() + self.timeout, Value::Null);
        while self.elapsed() < deadline {
            let status = self.status(hash);
            if status != told && is_last(status.clone()) {
                return Ok(());
            }
            if status != "ready" && status != "future" && status.get("inBlock").is_none() {
                return Err(Fault::Lost("the subscription ended".into()));
            }
            told = status;
            let pause = self.chain.validator().until_next_block_ms();
            self.sleep(Duration::from_millis(pause));
        }
        Err(Fault::TimedOut)
    }

    fn is_open(&self) -> bool {
        true
    }

    fn elapsed(&self) -> Duration {
        Duration::from_millis(self.chain.now_ms())
    }

    fn sleep(&self, pause: Duration) {
        self.chain.pass(pause);
    }
}

/// A proxy, which all its connections share.
struct Shared {
    middleman: Middleman,
    upstream: Node,
    has_hung_up: AtomicBool,
}

/// A connection through a proxy.
pub(super) struct Relayed {
    proxy: Arc<Shared>,
    clock: Direct,
}

impl Relayed {
    pub fn dial(chain: &Chain, middleman: Middleman) -> Dial {
        let proxy = Arc::new(Shared { middleman, upstream: chain.rpc(), has_hung_up: false.into() });
        let chain = chain.clone();
        Arc::new(move |timeout| {
            let relayed = Self { proxy: proxy.clone(), clock: Direct::new(&chain, timeout) };
            relayed.is_open().then(|| Box::new(relayed) as _)
        })
    }

    /// What the client has of the proxy's `work`, which is nothing if the proxy hangs up or lets too much time pass.
    fn hear(&self, work: impl FnOnce(&Shared) -> Option<Result<Value, ErrorObjectOwned>>) -> Result<Value, Fault> {
        let deadline = self.elapsed() + self.clock.timeout;
        let Some(answer) = self.is_open().then(|| work(&self.proxy)).flatten() else {
            self.proxy.has_hung_up.store(true, Relaxed);
            return Err(Fault::Lost("the proxy has hung up".into()));
        };
        match self.elapsed() > deadline {
            true => Err(Fault::TimedOut),
            false => answer.map_err(|refusal| error(refusal.code(), refusal.message())),
        }
    }
}

impl Connection for Relayed {
    fn call_all(&self, method: &str, params: &[Value]) -> Vec<Answer> {
        let call = |params: &Value| {
            let params = params.as_array().map_or(&[][..], Vec::as_slice);
            raw(self.hear(|proxy| Some(proxy.middleman.answer(&proxy.upstream, method, params))))
        };
        params.iter().map(call).collect()
    }

    fn watch(&self, transaction: &str, is_last: &mut dyn FnMut(Value) -> bool) -> Result<(), Fault> {
        let transaction = unhex(transaction)?;
        let status = self.hear(|proxy| proxy.middleman.relay(&proxy.upstream, transaction))?;
        is_last(status).then_some(()).ok_or(Fault::Lost("the subscription ended".into()))
    }

    fn is_open(&self) -> bool {
        !self.proxy.has_hung_up.load(Relaxed)
    }

    fn elapsed(&self) -> Duration {
        self.clock.elapsed()
    }

    fn sleep(&self, pause: Duration) {
        self.clock.sleep(pause);
    }
}
