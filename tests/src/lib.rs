//! Chains and wallets for end-to-end tests and benchmarks.
//!
//! A [`Sandbox`] runs the real runtime in this process and signs its own finality proofs. A [`LiveNode`] is the real
//! node, on loopback only. A [`User`] runs the real `overdraft` command, a [`Proxy`] lies to it, and a
//! [`Link`] is a bad connection.
//!
//! The programs are looked for beside the running test, so build the workspace first, as `make test` does.

mod link;
mod node;
mod proxy;
mod sandbox;
mod user;
mod votes;

pub use link::{Link, Shape};
pub use node::{free_port, LiveNode};
pub use proxy::{Answer, Proxy, Relay};
pub use sandbox::{dev_key, terms, Sandbox, Storage};
pub use user::{Run, User, PASSWORD};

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
