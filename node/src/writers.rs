//! The tasks that import and finalize blocks, which a node that is stopping brings to rest before any other.
//!
//! The SDK cancels all tasks at once, but none in the middle of a poll. A block that is being imported would so outlive
//! the tasks that it reports to, which the SDK logs as an error.

use crate::essential::{Essential, Task};
use sc_service::TaskManager;
use sp_core::traits::SpawnEssentialNamed;
use std::{
    future::poll_fn,
    sync::{
        atomic::{AtomicBool, Ordering::SeqCst},
        Arc, RwLock, TryLockError,
    },
    task::Poll,
    thread::sleep,
    time::{Duration, Instant},
};

/// How long a node waits for its writers before it stops regardless.
const PATIENCE: Duration = Duration::from_secs(20);

#[derive(Default)]
struct Gate {
    is_closed: AtomicBool,
    /// Each writer holds a share of this while it is polled.
    polling: RwLock<()>,
}

/// Closes the gate when it is dropped, and waits for the polls that are under way.
struct Closer(Arc<Gate>);

impl Drop for Closer {
    fn drop(&mut self) {
        self.0.is_closed.store(true, SeqCst);
        let start = Instant::now();
        while matches!(self.0.polling.try_write(), Err(TryLockError::WouldBlock)) && start.elapsed() < PATIENCE {
            sleep(Duration::from_millis(5));
        }
    }
}

/// Spawns such tasks. They are essential too.
#[derive(Clone)]
pub struct Writers {
    spawner: Essential,
    gate: Arc<Gate>,
}

impl Writers {
    pub fn of(tasks: &TaskManager) -> Self {
        Self { spawner: Essential::of(tasks), gate: Arc::default() }
    }

    /// Makes `tasks` the child of `parent`, whose end then stops the writers first: a manager drops what it keeps alive
    /// before its children.
    pub fn stop_before(self, tasks: TaskManager, mut parent: TaskManager) -> TaskManager {
        parent.keep_alive(Closer(self.gate));
        parent.add_child(tasks);
        parent
    }

    fn gated(&self, mut task: Task) -> Task {
        let gate = self.gate.clone();
        Box::pin(poll_fn(move |context| {
            let _share = gate.polling.read();
            match gate.is_closed.load(SeqCst) {
                true => Poll::Pending,
                false => task.as_mut().poll(context),
            }
        }))
    }
}

impl SpawnEssentialNamed for Writers {
    fn spawn_essential_blocking(&self, name: &'static str, group: Option<&'static str>, task: Task) {
        self.spawner.spawn_essential_blocking(name, group, self.gated(task));
    }

    fn spawn_essential(&self, name: &'static str, group: Option<&'static str>, task: Task) {
        self.spawner.spawn_essential(name, group, self.gated(task));
    }
}
