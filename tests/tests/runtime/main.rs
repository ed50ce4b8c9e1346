//! The real runtime, block by block, and the client's assumptions about it.

mod beacon;
mod bundles;
mod client_layout;
mod council;
mod interface;
mod prices;
mod replays;
mod transactions;
mod validators;

use overdraft_e2e::{dev_key, Sandbox};
use overdraft_primitives::TOKEN;

/// Four validators, and a thousand tokens each for Alice, Bob and Charlie.
fn chain() -> Sandbox {
    Sandbox::new(4, ["Alice", "Bob", "Charlie"].map(|name| (dev_key(name).account(), 1_000 * TOKEN)).into(), || {})
}
