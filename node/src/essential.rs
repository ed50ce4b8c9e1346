//! Tasks without which the node must stop, and which do not count as failed when they end because it is stopping.
//!
//! The SDK cancels a task between two of its polls. One of the pool's tasks spends its whole life in a single poll, and
//! returns when the pool is dropped, which the SDK logs as a failure. Any task can do the same by chance.

use sc_service::{SpawnEssentialTaskHandle, TaskManager};
use sp_core::traits::SpawnEssentialNamed;
use std::{
    future::{poll_fn, Future},
    pin::Pin,
    task::Poll,
};

pub type Task = Pin<Box<dyn Future<Output = ()> + Send>>;

/// Spawns such tasks. If one ends while the node is meant to run, the node still stops with an error.
#[derive(Clone)]
pub struct Essential(SpawnEssentialTaskHandle);

impl Essential {
    pub fn of(tasks: &TaskManager) -> Self {
        Self(tasks.spawn_essential_handle())
    }
}

/// Runs `task`, and ends one poll later, so that a node that is stopping has the chance to cancel it first.
async fn cancellable(task: Task) {
    task.await;
    let mut has_yielded = false;
    poll_fn(|context| {
        if std::mem::replace(&mut has_yielded, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

impl SpawnEssentialNamed for Essential {
    fn spawn_essential_blocking(&self, name: &'static str, group: Option<&'static str>, task: Task) {
        self.0.spawn_blocking(name, group, cancellable(task));
    }

    fn spawn_essential(&self, name: &'static str, group: Option<&'static str>, task: Task) {
        self.0.spawn(name, group, cancellable(task));
    }
}
