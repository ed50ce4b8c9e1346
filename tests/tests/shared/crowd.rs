//! A genesis with enough loans that its snapshot is several hundred kilobytes.

use crate::*;
use codec::Encode;
use overdraft_e2e::Sandbox;

pub const LOANS: u32 = 1_500;

pub fn crowded() -> Sandbox {
    let account = |number: u32| sp_io::hashing::blake2_256(&number.encode()).into();
    let rich = ["Alice", "Bob"].map(|name| dev_key(name).account()).into_iter().chain((0..=LOANS).map(account));
    Sandbox::for_node(rich.map(|who| (who, 1_000 * TOKEN)).collect(), || {
        use overdraft_primitives::Message;
        use overdraft_runtime::{Overdraft, RuntimeOrigin};
        for number in 0..LOANS {
            let terms = overdraft_e2e::terms(&account(number), &account(number + 1), TOKEN);
            let id = terms.id(Overdraft::genesis());
            Overdraft::offer_loan(RuntimeOrigin::signed(account(number)), terms).unwrap();
            Overdraft::accept_loan(RuntimeOrigin::signed(account(number + 1)), id).unwrap();
        }
    })
}
