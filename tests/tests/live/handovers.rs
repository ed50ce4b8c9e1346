//! Changing the validators of a running network.

use crate::*;
use overdraft_e2e::{lies::on, Proxy, User};
use overdraft_runtime::BlockNumber;
use serde_json::json;
use sp_core::{ed25519, sr25519, Pair};

/// Root's call that makes `names` the validators.
pub fn set_validators(names: &[&str]) -> RuntimeCall {
    let keys = |name: &&str| {
        let uri = format!("//{name}");
        let (author, voter) = (sr25519::Pair::from_string(&uri, None), ed25519::Pair::from_string(&uri, None));
        (author.unwrap().public().into(), voter.unwrap().public().into())
    };
    pallet_validators::Call::<Runtime>::set_validators { validators: names.iter().map(keys).collect() }.into()
}

/// Makes `names` the validators, and waits until they have finalized two blocks.
fn hand_over(node: &LiveNode, names: &[&str]) {
    let call = Box::new(set_validators(names));
    let block = node.send(&dev_key("Alice"), pallet_sudo::Call::<Runtime>::sudo { call });
    let rpc = node.rpc();
    rpc.wait_for_finality(rpc.header(Some(block)).unwrap().number + 2).unwrap();
}

fn seed(node: &LiveNode) -> Hash {
    node.rpc().stored(pallet_beacon::Value::<Runtime>::hashed_key().into()).unwrap().unwrap()
}

#[test]
fn a_wallet_sleeps_while_one_is_added_one_is_removed_and_all_are_replaced() {
    let mut nodes = LiveNode::network("dev", &["--alice", "--bob", "--charlie"], &[]);
    nodes[0].fund("Payer", 1);
    let [alice, payer, shop] = ["Alice", "Payer", "Shop"].map(|name| User::init(name, &nodes[2].url()));
    alice.lend(&payer, &["--amount", "60", "--for", "3d", "--only-payee", &shop.address()]);
    payer.ok(&["sync"]);
    payer.ok(&["snapshot", "export", "--mine", "-o", "before"]);
    let offline = shop.copy();
    assert_eq!(shop.ok(&["accept", &payer.pay(&shop, "20"), "--proof", &payer.path("before")])["guaranteed"], "20");

    hand_over(&nodes[2], &["Alice", "Bob"]);
    hand_over(&nodes[2], &["Bob"]);
    hand_over(&nodes[2], &["Charlie"]);
    nodes[..2].iter_mut().for_each(LiveNode::kill);
    // A validator with no peer makes no block, unless it is told to.
    let mut last = nodes.pop().unwrap();
    last.kill();
    let last = last.start(&["--force-authoring"]);
    let (height, before) = (last.rpc().header(None).unwrap().number, seed(&last));
    last.rpc().wait_for_finality(height + 2).unwrap();
    assert_ne!(seed(&last), before);

    let first: BlockNumber = last.rpc().stored(offline_client::chain::storage::handover(0)).unwrap().unwrap();
    let warped = on("grandpa_proveFinality", move |params, value| {
        if params[0] == first {
            *value = Value::Null;
        }
    });
    shop.copy().fails(&["sync", "--url", &Proxy::relaying(&last, warped, |_| overdraft_e2e::Relay::Pass).url], "warp");
    let skipping = on("state_getStorage", move |_, value| *value = json!(sp_core::Bytes((height - 2).encode())));
    offline.copy().fails(&["sync", "--url", &Proxy::start(&last, skipping).url], "refused");

    let synced = shop.ok(&["sync"]);
    assert!(synced["vouchers"][0]["state"] == "settled" && tokens(&synced["free"]) > 19.0, "{synced}");
    assert_eq!(shop.wallet().settings().lineage().unwrap().present().0, 3);
    assert_adds_up(&shop);

    payer.ok(&["sync"]);
    payer.ok(&["snapshot", "export", "--mine", "-o", "after"]);
    let verdict = offline.ok(&["accept", &payer.pay(&offline, "10"), "--proof", &payer.path("after")]);
    assert_eq!(verdict["guaranteed"], "10", "{verdict}");

    let fingerprint = shop.wallet().pin().fingerprint();
    User::default().ok(&["init", "--url", &last.url(), "--fingerprint", &fingerprint]);
}
