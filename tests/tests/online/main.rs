//! The real command and wallet, online with a chain in this process.

mod allowances;
mod books;
mod bundles;
#[path = "../shared/cheat.rs"]
#[allow(dead_code, reason = "the live tests use the rest, against the real pool")]
mod cheat;
mod coop;
mod council;
mod courier;
mod covers;
mod credit;
#[path = "../shared/crowd.rs"]
mod crowd;
mod cut_off;
mod desk;
mod guarantee;
mod guarantors;
mod health;
mod hostile;
mod later_syncs;
mod lists;
mod lying;
mod member_month;
mod month;
mod named_money;
mod neighbourhood;
mod payroll;
mod pool;
mod recovery;
mod released;
mod roll;
mod rollback;
mod sending;
mod share;
mod strangers;
mod time;
mod totals;
mod waiting;
mod witnesses;

use overdraft_e2e::{books::*, dev_address, dev_key, Chain, Network};
use overdraft_primitives::{Balance, Hash, TOKEN};
use overdraft_runtime::Runtime;
use serde_json::Value;

type Call = pallet_overdraft::Call<Runtime>;
