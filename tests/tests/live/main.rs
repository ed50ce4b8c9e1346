//! The real node and the real command, on loopback.

mod bad_day;
mod books;
mod covers;
mod credit;
mod first_release;
mod handovers;
mod hostile;
mod interruptions;
mod limits;
mod lying;
mod neighbourhood;
mod operators;
mod pool;
mod sending;
mod testnet;
mod thin_links;
mod witnesses;

use codec::Encode;
use offline_client::{
    chain::{calls, Included, Node},
    keys::Key,
};
use overdraft_e2e::{dev_key, LiveNode};
use overdraft_primitives::{Balance, Hash, TOKEN};
use overdraft_runtime::{Runtime, RuntimeCall};
use serde_json::Value;

type Call = pallet_overdraft::Call<Runtime>;

/// Sends `call` as `key`, and waits until it is in a block.
#[track_caller]
fn submit(rpc: &Node, key: &Key, call: impl Into<RuntimeCall>) -> Included {
    rpc.wait_for_finality(1).unwrap();
    let binding = rpc.binding(&key.account(), rpc.genesis().unwrap()).unwrap();
    rpc.submit(calls::signed(&call.into().encode(), key, &binding)).unwrap()
}

/// Sends `call` as `key`, checks that it succeeds, and returns its block.
#[track_caller]
fn send(node: &LiveNode, key: &Key, call: impl Into<RuntimeCall>) -> Hash {
    let rpc = node.rpc();
    let included = submit(&rpc, key, call);
    rpc.outcome(&included).unwrap();
    included.block
}

/// Alice gives `//name` some tokens.
fn fund(node: &LiveNode, name: &str, tokens: Balance) {
    let dest = dev_key(name).account().into();
    send(
        node,
        &dev_key("Alice"),
        pallet_balances::Call::<Runtime>::transfer_keep_alive { dest, value: tokens * TOKEN },
    );
}

/// An amount in JSON, exactly.
#[track_caller]
fn units(value: &Value) -> i128 {
    offline_client::text::amount::parse_or_zero(value.as_str().unwrap()).unwrap() as i128
}

/// The rows of the user's history of one kind.
fn rows(user: &overdraft_e2e::User, kind: &str) -> Vec<Value> {
    user.ok(&["history"])["history"].as_array().unwrap().iter().filter(|row| row["kind"] == kind).cloned().collect()
}

/// Checks that the user's history adds up to the change in its balance.
#[track_caller]
fn assert_adds_up(user: &overdraft_e2e::User) {
    let (history, status) = (user.ok(&["history"]), user.ok(&["status"]));
    let paid = history["history"].as_array().unwrap().iter().filter(|row| row["paid"] != "");
    let change: i128 = paid.map(|row| units(&row["paid"]) * if row["direction"] == "in" { 1 } else { -1 }).sum();
    assert_eq!(
        units(&history["opening_balance"]) + change,
        units(&status["free"]) + units(&status["held"]),
        "{history}"
    );
}

/// An amount in JSON, for comparisons that allow for fees.
#[track_caller]
fn tokens(value: &Value) -> f64 {
    value.as_str().unwrap().parse().unwrap()
}

#[track_caller]
fn assert_about(value: &Value, expected: f64) {
    assert!((tokens(value) - expected).abs() < 0.05, "{value} is not about {expected}");
}

/// `lender` and `borrower` agree on a loan with the command, and the borrower's next sync registers it.
fn agree(lender: &overdraft_e2e::User, borrower: &overdraft_e2e::User, terms: &[&str]) {
    let offer = lender.message(&[&["loan", "offer", "--to", &borrower.address()], terms].concat());
    borrower.ok(&["loan", "accept", &offer]);
}

/// Another user with a copy of this one's wallet.
fn copy_of(user: &overdraft_e2e::User) -> overdraft_e2e::User {
    let copy = overdraft_e2e::User::default();
    std::fs::create_dir(copy.home()).unwrap();
    std::fs::copy(user.home().join("wallet.db"), copy.home().join("wallet.db")).unwrap();
    copy
}

/// Runs `check` in the runtime, on a node's `state`.
fn on_state(state: std::collections::BTreeMap<Vec<u8>, Vec<u8>>, check: impl FnOnce()) {
    sp_io::TestExternalities::new(sp_runtime::Storage { top: state, ..Default::default() }).execute_with(check);
}
