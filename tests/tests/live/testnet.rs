use crate::*;
use offline_client::chain::storage;
use overdraft_e2e::{eventually, User};

#[test]
fn four_validators_agree_and_carry_on_without_one() {
    let mut nodes = LiveNode::network("local", &["--alice", "--bob", "--charlie", "--dave"], &[]);

    nodes[0].fund("Payer", 1);
    let (payer, shop) = (User::init("Payer", &nodes[1].url()), User::init("Shop", &nodes[2].url()));
    for lender in ["Charlie", "Dave", "Eve", "Ferdie"] {
        User::init(lender, &nodes[0].url()).lend(&payer, &["--amount", "20", "--for", "3d", "--interest", "0"]);
    }
    payer.ok(&["sync"]);
    shop.ok(&["accept", &payer.pay(&shop, "30"), "--force"]);
    let settled = shop.ok(&["sync"]);
    assert!(
        settled["vouchers"][0]["state"] == "settled" && tokens(&settled["vouchers"][0]["from_loans"]) > 29.0,
        "{settled}"
    );

    // The state root covers which lenders paid, so one hash means one order.
    let height = settled["snapshot_block"].as_u64().unwrap() as u32;
    let hash_at = |node: &LiveNode, height: u32| -> Hash {
        node.rpc().wait_for_finality(height).unwrap();
        node.rpc().block_hash(height).unwrap()
    };
    assert!(nodes.iter().all(|node| hash_at(node, height) == hash_at(&nodes[0], height)));

    nodes[3].kill();
    let killed_at = nodes[0].rpc().header(None).unwrap().number;
    shop.ok(&["accept", &payer.pay(&shop, "30"), "--force"]);
    assert_eq!(shop.ok(&["sync"])["vouchers"][0]["state"], "settled");
    let later = nodes[0].rpc().wait_for_finality(killed_at + 5).unwrap().number;

    nodes[3].restart();
    // A node buffers its log, which can therefore lag behind its RPC.
    let resumed = eventually("the second start in the log", || {
        nodes[3].log().split("Highest known block at #").nth(2)?.split_whitespace().next()?.parse::<u32>().ok()
    });
    assert!(resumed > 0, "it started from its database");
    assert_eq!(hash_at(&nodes[3], later), hash_at(&nodes[0], later));
    let key = sp_core::Bytes(storage::under(&storage::accounts(), &dev_key("Shop").account()));
    let balance =
        |node: &LiveNode| node.rpc().request::<Value>("state_getStorage", jsonrpsee::rpc_params![&key]).unwrap();
    eventually("the same balance", || (balance(&nodes[3]) == balance(&nodes[0])).then_some(()));
}
