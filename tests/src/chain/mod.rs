//! A whole chain in the test's own process: the real runtime behind the methods of a node, with no socket and no waiting.
//!
//! Its clock moves only while somebody waits for it, and a block is made for each slot that passes.

mod connection;
mod device;
mod journal;
mod methods;
mod pool;
mod validator;
mod wire;

pub(crate) use device::Device;
pub use wire::{Cut, Wire};

use crate::{dev_key, proxy::Middleman, Network, Proxy, Sandbox, User};
use connection::{Direct, Relayed};
use offline_client::{chain::Node, Error};
use overdraft_primitives::{BlockNumber, TOKEN};
use overdraft_runtime::Runtime;
use overdraft_snapshot::rpc::{Connection, Rpc};
use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};
use validator::Validator;

/// A day, to [let pass](Chain::pass).
pub const DAY: Duration = Duration::from_secs(24 * 60 * 60);

const URL: &str = "ws://chain.invalid";
/// Those who have a million tokens each on a development chain. The first is root.
const RICH: [&str; 6] = ["Alice", "Bob", "Charlie", "Dave", "Eve", "Ferdie"];

/// Makes a connection with the given timeout, unless its far end is down.
type Dial = Arc<dyn Fn(Duration) -> Option<Box<dyn Connection>> + Send + Sync>;

/// A chain and its one node. A clone is the same chain.
#[derive(Clone)]
pub struct Chain {
    validator: Arc<Mutex<Validator>>,
    /// The proxies and wires by their addresses. One that has been dropped keeps its address, which then is down.
    routes: Arc<Mutex<BTreeMap<String, Option<Dial>>>>,
}

/// A chain as it was at one block.
pub struct Backup {
    head: overdraft_runtime::Header,
    voters: Vec<String>,
}

/// A failed test has poisoned the lock, and must still be able to drop what it holds.
fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Chain {
    /// A chain with the accounts of `overdraft-node --dev`.
    pub fn dev() -> Self {
        Self::seeded(1)
    }

    /// A development chain on which all that is random follows from `seed`.
    pub fn seeded(seed: u64) -> Self {
        let balances = RICH.map(|name| (dev_key(name).account(), 1_000_000 * TOKEN));
        let root = || pallet_sudo::Key::<Runtime>::put(dev_key(RICH[0]).account());
        Self::of(Sandbox::new(1, balances.into(), root), seed)
    }

    /// The chain that starts from `genesis`, which has no blocks yet. `seed` also goes for this thread's wallets.
    pub fn of(genesis: Sandbox, seed: u64) -> Self {
        overdraft_wallet::entropy::seed_this_thread(seed);
        Self { validator: Arc::new(Mutex::new(Validator::start(genesis))), routes: Arc::default() }
    }

    /// This chain, with a node that keeps the state of `blocks` finalized blocks, as `--state-pruning` makes it.
    pub fn keeping_states(self, blocks: BlockNumber) -> Self {
        self.validator().states_kept = blocks;
        self
    }

    /// This chain, with a node that keeps the bodies of `blocks` finalized blocks, as `--blocks-pruning` makes it.
    pub fn keeping_bodies(self, blocks: BlockNumber) -> Self {
        self.validator().bodies_kept = blocks;
        self
    }

    fn validator(&self) -> MutexGuard<'_, Validator> {
        lock(&self.validator)
    }

    /// The time, in Unix milliseconds.
    pub fn now_ms(&self) -> u64 {
        self.validator().now_ms()
    }

    /// Lets `time` pass, with a block in each slot.
    ///
    /// Of more than a few hundred blocks, those in the middle are not executed. They count as empty and pruned, and what
    /// has expired in them is cleaned up by the blocks that follow.
    pub fn pass(&self, time: Duration) {
        self.validator().pass(time.as_millis().try_into().expect("no test lasts that long"));
    }

    /// The chain as it is now.
    pub fn back_up(&self) -> Backup {
        self.directly(|sandbox| Backup { head: sandbox.head.clone(), voters: sandbox.voters.clone() })
    }

    /// Rolls the chain back to `backup`, and goes on from there.
    pub fn restore(&self, backup: &Backup) {
        self.validator().restore(backup);
    }

    /// Has the node forget its journal and start a new one, as a node does that joins a running market.
    pub fn start_journal_now(&self) {
        let validator = &mut *self.validator();
        validator.journal = journal::Journal::default();
        validator.journal.catch_up(validator.sandbox.history(), validator.finalized, false);
    }

    /// Stops finalizing blocks, or starts again.
    pub fn stall_finality(&self, is_stalled: bool) {
        self.validator().is_stalled = is_stalled;
    }

    /// Runs `work` on the runtime itself, with no pool in between. Each block that it makes takes a slot of the clock.
    pub fn directly<T>(&self, work: impl FnOnce(&mut Sandbox) -> T) -> T {
        self.validator().directly(work)
    }

    /// Gives `dial` an address.
    fn add_route(&self, dial: Dial) -> Route {
        let mut routes = lock(&self.routes);
        let url = format!("ws://route-{}.invalid", routes.len() + 1);
        routes.insert(url.clone(), Some(dial));
        Route { chain: self.clone(), url }
    }

    fn dial(&self, url: &str, timeout: Duration) -> Option<Box<dyn Connection>> {
        if url == URL {
            return Some(Box::new(Direct::new(self, timeout)));
        }
        let dial = lock(&self.routes).get(url)?.clone()?;
        dial(timeout)
    }

    /// A connection to the node, or to one of its proxies or wires. No other address answers.
    pub fn connect(&self, url: &str, timeout: Duration) -> offline_client::Result<Node> {
        let down = || Error::Node { url: url.into(), cause: "cannot connect: nothing answers there".into() };
        Ok(Rpc::boxed(self.dial(url, timeout).ok_or_else(down)?, url.into(), timeout).into())
    }
}

/// An address of a chain, which answers until this is dropped.
struct Route {
    chain: Chain,
    url: String,
}

impl Drop for Route {
    fn drop(&mut self) {
        lock(&self.chain.routes).insert(self.url.clone(), None);
    }
}

impl Network for Chain {
    fn url(&self) -> String {
        URL.into()
    }

    fn rpc(&self) -> Node {
        self.connect(URL, Duration::from_secs(240)).expect("the node is always up")
    }

    fn newcomer(&self) -> User {
        User::on(self)
    }

    fn serve(&self, middleman: Middleman) -> Proxy {
        let route = self.add_route(Relayed::dial(self, middleman));
        Proxy::new(route.url.clone(), route)
    }
}
