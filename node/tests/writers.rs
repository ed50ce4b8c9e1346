//! The order in which a node's tasks end. These two files need nothing else of the node.

#[path = "../src/essential.rs"]
#[allow(dead_code, reason = "the node uses the rest")]
mod essential;
#[path = "../src/writers.rs"]
mod writers;

use sc_service::TaskManager;
use sp_core::traits::SpawnEssentialNamed;
use std::{
    future::{pending, poll_fn},
    sync::mpsc::channel,
    task::Poll,
    thread::sleep,
    time::Duration,
};
use writers::Writers;

#[test]
fn a_write_that_is_under_way_ends_before_the_task_that_it_reports_to() {
    let runtime = sc_cli::build_runtime().unwrap();
    let [tasks, parent] = [(); 2].map(|()| TaskManager::new(runtime.handle().clone(), None).unwrap());
    let (writers, (report, reports), (begun, has_begun)) = (Writers::of(&tasks), channel(), channel());
    let (outcome, outcomes) = channel();
    tasks.spawn_handle().spawn("listener", None, async move {
        let _reports = reports;
        pending().await
    });
    let writer = poll_fn(move |context| {
        begun.send(()).unwrap();
        sleep(Duration::from_millis(300));
        outcome.send(report.send(())).unwrap();
        context.waker().wake_by_ref();
        Poll::Pending
    });
    writers.spawn_essential_blocking("writer", None, Box::pin(writer));
    let node = writers.stop_before(tasks, parent);
    has_begun.recv().unwrap();
    drop(node);
    let outcomes: Vec<_> = outcomes.iter().collect();
    assert!(!outcomes.is_empty() && outcomes.iter().all(Result::is_ok), "{outcomes:?}");
}

#[test]
fn a_writer_that_ends_by_itself_still_fails_the_node() {
    let runtime = sc_cli::build_runtime().unwrap();
    let [tasks, parent] = [(); 2].map(|()| TaskManager::new(runtime.handle().clone(), None).unwrap());
    let writers = Writers::of(&tasks);
    writers.spawn_essential("writer", None, Box::pin(async {}));
    assert!(runtime.block_on(writers.stop_before(tasks, parent).future()).is_err());
}
