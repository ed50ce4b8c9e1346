//! A shop receives what it was guaranteed, and a member costs its guarantor no more than the worst case shown.
//!
//! All these tests are seeded and run on the real runtime.
//!
//! | test | has |
//! |---|---|
//! | [`life`] | one shop's real wallet, with all that can happen to one, while everybody else works against it |
//! | [`schedule`] | the same town with only the client's reader and its floor, which is thousands of times quicker |
//! | [`market`] | the real wallets of a guarantor, its members and several shops, which are held to both promises |

mod cheats;
mod life;
mod market;
mod schedule;
mod sharing;

use frame_support::storage::{with_transaction, TransactionOutcome};
use overdraft_e2e::Sandbox;
use schedule::{Outcome, Schedule, Shortcut, Town};
use sp_runtime::DispatchError;
use std::ops::Range;

/// This many schedules start from one town.
const PER_TOWN: u64 = 20;

fn undone<T>(work: impl FnOnce() -> T) -> T {
    with_transaction(|| TransactionOutcome::Rollback(Ok::<_, DispatchError>(work()))).unwrap()
}

#[derive(Debug, Default)]
struct Summary {
    schedules: u64,
    /// The seeds of those in which the shop received less than it was guaranteed.
    broken: Vec<u64>,
    /// Those in which something was guaranteed, and those in which the shop received not a coin more.
    promising: u64,
    tight: u64,
}

fn explore(towns: Range<u64>, shortcut: Option<Shortcut>) -> Summary {
    let (mut chain, mut summary, town) = (Sandbox::new(1, Vec::new(), || {}), Summary::default(), Town::new());
    chain.block(|| {});
    for number in towns {
        chain.read(|| {
            undone(|| {
                town.build(number);
                for seed in number * PER_TOWN..(number + 1) * PER_TOWN {
                    let Outcome { promised, received } = undone(|| Schedule::new(&town, seed, shortcut).run());
                    summary.schedules += 1;
                    summary.broken.extend((received < promised).then_some(seed));
                    summary.promising += u64::from(promised > 0);
                    summary.tight += u64::from(promised > 0 && received == promised);
                }
            })
        });
    }
    println!("{shortcut:?}: {} broken; {:?}", summary.broken.len(), Summary { broken: Vec::new(), ..summary });
    summary
}

fn assert_kept(towns: Range<u64>) {
    let summary = explore(towns, None);
    assert_eq!(summary.broken, [0; 0]);
    assert!(summary.promising > summary.schedules / 2 && summary.tight > summary.schedules / 100, "too tame");
}

#[test]
fn the_promise_holds() {
    assert_kept(0..250);
}

#[test]
fn each_shortcut_breaks_it() {
    for shortcut in
        [Shortcut::TwoGuarantors, Shortcut::EachPayerAlone, Shortcut::ProofsAtFaceValue, Shortcut::SpareIsGuaranteed]
    {
        let breaks = |first: u64| !explore(first..first + 50, Some(shortcut)).broken.is_empty();
        assert!((0..2_000).step_by(50).any(breaks), "{shortcut:?}");
    }
}

#[test]
#[ignore = "takes minutes; `make test-long` runs it"]
fn the_promise_holds_for_a_million_schedules() {
    let (first, half) = (1_000, 500_000 / PER_TOWN);
    std::thread::scope(|scope| {
        scope.spawn(|| assert_kept(first..first + half));
        assert_kept(first + half..first + 2 * half);
    });
}
