//! Each client's share of the node's time.
//!
//! A client's calls run one at a time, and each is charged the time that it took. With a share of a quarter, one second of
//! work is paid off in four. A client that owes more than [`BURST`] waits until it does not.

use std::{
    collections::HashMap,
    net::{IpAddr, Ipv6Addr},
    sync::{
        atomic::{AtomicUsize, Ordering::Relaxed},
        Arc, Mutex, PoisonError,
    },
    time::{Duration, Instant},
};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

/// The work that a client who has been idle gets with no wait. A usual sync takes far less.
const BURST: Duration = Duration::from_secs(2);
/// How many of one client's calls may wait for their turn. A wallet has 32 in flight at most.
const MAX_WAITING: usize = 1_024;
/// No call runs for a client while answers of this many bytes wait for it to read them.
const MAX_UNSENT: usize = 32 << 20;

#[derive(Clone, Copy)]
pub struct Limits {
    /// The part of one core that a client may use.
    pub percent: u32,
    pub connections: u32,
}

/// What one client has used.
pub struct Budget {
    percent: u32,
    /// When all that it has used so far is paid off.
    paid_off: Mutex<Instant>,
    connections: Arc<Semaphore>,
    unsent: AtomicUsize,
    /// A call holds one of these from when it arrives.
    pub waiting: Semaphore,
    /// A call holds this while it runs. They get it in the order in which they came.
    pub turn: tokio::sync::Mutex<()>,
}

impl Budget {
    fn new(Limits { percent, connections }: Limits) -> Self {
        Self {
            percent,
            paid_off: Mutex::new(Instant::now()),
            connections: Arc::new(Semaphore::new(connections as usize)),
            unsent: AtomicUsize::new(0),
            waiting: Semaphore::new(MAX_WAITING),
            turn: tokio::sync::Mutex::new(()),
        }
    }

    fn time_to_pay_off(&self, work: Duration) -> Duration {
        work * 100 / self.percent
    }

    fn debt(&self) -> Duration {
        self.paid_off.lock().unwrap_or_else(PoisonError::into_inner).saturating_duration_since(Instant::now())
    }

    pub fn charge(&self, work: Duration) {
        let mut paid_off = self.paid_off.lock().unwrap_or_else(PoisonError::into_inner);
        *paid_off = (*paid_off).max(Instant::now()) + self.time_to_pay_off(work);
    }

    pub fn is_behind_with_reading(&self) -> bool {
        self.unsent.load(Relaxed) > MAX_UNSENT
    }

    /// How long the client must wait before more is done for it, if at all.
    pub fn wait(&self) -> Option<Duration> {
        self.debt().checked_sub(self.time_to_pay_off(BURST))
    }
}

/// One of a client's connections.
pub struct Seat {
    budget: Arc<Budget>,
    /// This connection's part of its client's unsent bytes.
    unsent: AtomicUsize,
    _connection: OwnedSemaphorePermit,
}

impl Seat {
    pub fn budget(&self) -> Arc<Budget> {
        self.budget.clone()
    }

    pub fn note_answer(&self, bytes: usize) {
        self.budget.unsent.fetch_add(bytes, Relaxed);
        self.unsent.fetch_add(bytes, Relaxed);
    }

    /// More is sent than the answers, since each has a frame around it.
    pub fn note_sent(&self, bytes: usize) {
        let before = self.unsent.fetch_update(Relaxed, Relaxed, |unsent| Some(unsent.saturating_sub(bytes)));
        self.budget.unsent.fetch_sub(bytes.min(before.unwrap_or(0)), Relaxed);
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.note_sent(usize::MAX);
    }
}

/// The clients that are connected, or that still owe.
pub struct Budgets {
    limits: Limits,
    clients: Mutex<HashMap<IpAddr, Arc<Budget>>>,
}

/// Whoever has one IPv6 address has all of its network of 64 bits.
fn client_at(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        other => other,
    }
}

impl Budgets {
    pub fn new(limits: Limits) -> Self {
        Self { limits, clients: Mutex::default() }
    }

    /// A seat for the client at `address`, unless it has all that it may.
    pub fn admit(&self, address: IpAddr) -> Option<Arc<Seat>> {
        let mut clients = self.clients.lock().unwrap_or_else(PoisonError::into_inner);
        clients.retain(|_, budget| Arc::strong_count(budget) > 1 || !budget.debt().is_zero());
        let budget = clients.entry(client_at(address)).or_insert_with(|| Arc::new(Budget::new(self.limits))).clone();
        let _connection = budget.connections.clone().try_acquire_owned().ok()?;
        Some(Arc::new(Seat { budget, unsent: AtomicUsize::new(0), _connection }))
    }
}
