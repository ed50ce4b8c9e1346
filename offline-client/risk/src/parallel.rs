//! Sharing batches of work between threads that live no longer than the work.

use std::{
    panic::resume_unwind,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
};

/// `work(state, 0)` to `work(state, batches - 1)`, in that order, on up to `threads` threads. Each thread has a state
/// of its own, from `start`.
pub(crate) fn map_with<State, T: Send>(
    batches: usize,
    threads: usize,
    start: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, usize) -> T + Sync,
) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let take_batches = || {
        let mut state = start();
        let taken =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|batch| *batch < batches);
        taken.map(|batch| (batch, work(&mut state, batch))).collect::<Vec<_>>()
    };
    let mut done = thread::scope(|scope| {
        // Where a thread cannot be had, those that run take its batches.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, take_batches).ok();
        let helpers: Vec<_> = (1..threads.min(batches)).filter_map(spawn).collect();
        let mut done = take_batches();
        done.extend(helpers.into_iter().flat_map(|helper| helper.join().unwrap_or_else(|panic| resume_unwind(panic))));
        done
    });
    done.sort_unstable_by_key(|(batch, _)| *batch);
    done.into_iter().map(|(_, result)| result).collect()
}

/// Runs `work` on each batch as [`map_with`] does, with no state for each thread.
pub(crate) fn map<T: Send>(batches: usize, threads: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    map_with(batches, threads, || (), |(), batch| work(batch))
}
