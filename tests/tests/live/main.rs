//! What needs the real node, a real socket or a process that can be killed, all on loopback.

mod bad_day;
mod certificates;
#[path = "../shared/cheat.rs"]
mod cheat;
mod connecting;
#[path = "../shared/crowd.rs"]
mod crowd;
mod desk;
mod first_release;
mod founding;
mod gateway;
mod guide;
mod handovers;
mod hostile;
mod interruptions;
mod likeness;
mod limits;
mod operators;
mod power_cuts;
mod released_clients;
mod testnet;
mod thin_links;
mod upgrades;

use codec::Encode;
use offline_client::chain::{calls, Node};
use overdraft_e2e::{books::*, dev_address, dev_key, submit, LiveNode, Network};
use overdraft_primitives::{Balance, Hash, TOKEN};
use overdraft_runtime::{Runtime, RuntimeCall};
use serde_json::Value;

type Call = pallet_overdraft::Call<Runtime>;

/// Runs `check` in the runtime, on a node's `state`.
fn on_state(state: std::collections::BTreeMap<Vec<u8>, Vec<u8>>, check: impl FnOnce()) {
    sp_io::TestExternalities::new(sp_runtime::Storage { top: state, ..Default::default() }).execute_with(check);
}
