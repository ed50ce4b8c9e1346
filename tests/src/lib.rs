//! Chains and wallets for end-to-end tests and benchmarks.
//!
//! | type | is |
//! |---|---|
//! | [`Sandbox`] | the real runtime in this process, block by block, which signs its own finality proofs |
//! | [`Chain`] | a sandbox behind the methods of a node, with a pool, a past, and a clock that the test moves |
//! | [`LiveNode`] | the real node, on loopback only |
//! | [`Network`] | either of the last two |
//! | [`User`] | somebody with the real `overdraft` command, which runs in this process on a [`Chain`] |
//! | [`Proxy`] | a node that tells [`lies`] |
//! | [`FragileDisk`] | a folder that loses what was not synced when its power is cut |
//! | [`Wire`], [`Link`] | a bad connection to a [`Chain`], and one to a [`LiveNode`] |
//!
//! Programs are looked for beside the running test, so run tests through `make`, which builds those first.

pub mod books;
mod chain;
pub mod debtors;
mod history;
pub mod lies;
mod live;
mod network;
mod proxy;
mod sandbox;
mod seen;
mod user;
mod votes;

pub use chain::{Backup, Chain, Cut, Wire, DAY};
pub use live::{free_port, front_for, FragileDisk, Link, LiveNode, Shape};
pub use network::{submit, Network};
pub use proxy::{Answer, Middleman, Proxy, Relay};
pub use sandbox::{dev_address, dev_key, terms, Sandbox, Storage};
pub use seen::Seen;
pub use user::{damage_index, Run, User, PASSWORD};

/// The runtime with the next `spec_version`, for the tests of an upgrade.
#[allow(missing_docs, reason = "the builder writes these constants")]
pub mod next_runtime {
    include!(concat!(env!("OUT_DIR"), "/next_runtime.rs"));
}

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

/// The path of one of the workspace's programs.
pub fn program(name: &str) -> PathBuf {
    let running = std::env::current_exe().expect("a program has a path");
    let found = running.ancestors().skip(1).take(2).map(|folder| folder.join(name)).find(|path| path.is_file());
    found.unwrap_or_else(|| panic!("{name} is not built; run `make build`"))
}

/// Waits for `poll` to have an answer. The deadline only stops a hang; it is no measure of speed.
#[track_caller]
pub fn eventually<T>(what: &str, mut poll: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = poll() {
            return answer;
        }
        assert!(start.elapsed() < Duration::from_secs(300), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(200));
    }
}
