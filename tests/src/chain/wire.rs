//! A connection to a [`Chain`] that is cut exactly where a test says.

use super::{Chain, Route};
use overdraft_snapshot::rpc::{Answer, Connection, Fault};
use serde_json::Value;
use std::{
    sync::{
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        Arc,
    },
    time::Duration,
};

/// Where a wire is cut.
#[derive(Clone, Copy, Debug)]
pub enum Cut {
    /// Nowhere. It only counts calls.
    Never,
    /// At one call.
    AtCall {
        /// Which, counted from 0 over all the wire's connections.
        number: u64,
        /// Whether the node gets the call, so that only its answer is lost.
        reaches_node: bool,
        /// Whether the wire takes no connection after that.
        stays_down: bool,
    },
    /// In each connection, at the answer that takes it past this many bytes.
    AfterBytes(u64),
}

impl Cut {
    /// Every way to cut a wire at one of its first `calls` calls.
    pub fn at_each_of(calls: u64) -> impl Iterator<Item = Self> {
        let ways = [(false, false), (false, true), (true, false), (true, true)];
        (0..calls).flat_map(move |number| {
            ways.map(|(reaches_node, stays_down)| Self::AtCall { number, reaches_node, stays_down })
        })
    }
}

#[derive(Default)]
struct Counts {
    calls: AtomicU64,
    is_down: AtomicBool,
}

/// A wire to the node, or to one of its proxies.
pub struct Wire {
    counts: Arc<Counts>,
    _route: Route,
    /// Its address.
    pub url: String,
}

impl Wire {
    /// Lays a wire to `url`, which is an address of `chain`.
    pub fn start(chain: &Chain, url: &str, cut: Cut) -> Self {
        let counts = Arc::new(Counts::default());
        let (far, url, shared) = (chain.clone(), url.to_owned(), counts.clone());
        let route = chain.add_route(Arc::new(move |timeout| {
            let inner = far.dial(&url, timeout).filter(|_| !shared.is_down.load(Relaxed))?;
            Some(Box::new(Fragile { inner, cut, counts: shared.clone(), bytes: 0.into(), is_cut: false.into() }))
        }));
        Self { counts, url: route.url.clone(), _route: route }
    }

    /// How many calls it has been given.
    pub fn calls(&self) -> u64 {
        self.counts.calls.load(Relaxed)
    }
}

/// One connection over a wire.
struct Fragile {
    inner: Box<dyn Connection>,
    cut: Cut,
    counts: Arc<Counts>,
    bytes: AtomicU64,
    is_cut: AtomicBool,
}

impl Fragile {
    fn lose(&self) -> Fault {
        self.is_cut.store(true, Relaxed);
        Fault::Lost("the wire was cut".into())
    }

    /// Counts a call, and fails if it is not to be answered. `deliver` hands it to the node without waiting.
    fn admit(&self, deliver: impl FnOnce()) -> Result<(), Fault> {
        if self.is_cut.load(Relaxed) {
            return Err(self.lose());
        }
        match (self.cut, self.counts.calls.fetch_add(1, Relaxed)) {
            (Cut::AtCall { number, reaches_node, stays_down }, call) if call == number => {
                reaches_node.then(deliver);
                self.counts.is_down.store(stays_down, Relaxed);
                Err(self.lose())
            }
            _ => Ok(()),
        }
    }

    fn call(&self, method: &str, params: &Value) -> Answer {
        let ask = || self.inner.call_all(method, std::slice::from_ref(params)).remove(0);
        self.admit(|| _ = ask())?;
        let answer = ask()?;
        let size = answer.get().len() as u64;
        match (self.cut, self.bytes.fetch_add(size, Relaxed) + size) {
            (Cut::AfterBytes(most), carried) if carried > most => Err(self.lose()),
            _ => Ok(answer),
        }
    }
}

impl Connection for Fragile {
    fn call_all(&self, method: &str, params: &[Value]) -> Vec<Answer> {
        params.iter().map(|params| self.call(method, params)).collect()
    }

    fn watch(&self, transaction: &str, is_last: &mut dyn FnMut(Value) -> bool) -> Result<(), Fault> {
        self.admit(|| _ = self.inner.watch(transaction, &mut |_| true))?;
        self.inner.watch(transaction, is_last)
    }

    fn is_open(&self) -> bool {
        !self.is_cut.load(Relaxed) && self.inner.is_open()
    }

    fn elapsed(&self) -> Duration {
        self.inner.elapsed()
    }

    fn sleep(&self, pause: Duration) {
        self.inner.sleep(pause);
    }
}
