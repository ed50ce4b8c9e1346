//! Real sockets that do not answer, or that lead to the wrong chain.

use crate::*;
use offline_client::proof::Pin;
use overdraft_e2e::{lies::on, Proxy, User};
use serde_json::json;
use std::time::Duration;

#[test]
fn a_node_of_another_chain_that_claims_our_genesis_is_refused() {
    let (ours, shop) = (LiveNode::dev(), User::default());
    let exported = std::process::Command::new(overdraft_e2e::program("overdraft-node"))
        .args(["export-chain-spec", "--chain", "dev", "--raw", "--output", &shop.path("dev.json")])
        .status();
    assert!(exported.unwrap().success());
    let pinned = shop.ok(&["init", "--chain-spec", "dev.json", "--url", &ours.url()]);
    let pin = Pin::first_use(&ours.rpc()).unwrap();
    assert_eq!(pinned["fingerprint"], pin.fingerprint());
    User::default().fails(&["init", "--url", &ours.url(), "--fingerprint", "0000"], "not the one that was given");

    // It has the same validator, so only the genesis in its proven state gives it away.
    std::fs::write(shop.path("other.json"), overdraft_e2e::Sandbox::for_node(Vec::new(), || {}).raw_spec().to_string())
        .unwrap();
    let other = LiveNode::new().start(&["--chain", &shop.path("other.json"), "--alice", "--force-authoring"]);
    other.rpc().wait_for_finality(pinned["snapshot_block"].as_u64().unwrap() as u32 + 1).unwrap();
    let disguise = Proxy::start(&other, on("chain_getBlockHash", move |_, hash| *hash = json!(pin.genesis)));
    shop.fails(&["sync", "--url", &disguise.url], "another chain");
}

#[test]
fn a_socket_that_stays_silent_times_out_and_the_last_good_snapshot_stays() {
    let node = LiveNode::dev();
    let shop = node.user("Shop");
    let good = shop.wallet().snapshot_store().latest().unwrap().network;
    node.rpc().wait_for_finality(good.block + 1).unwrap();
    let silent = Proxy::start(&node, on("overdraft_trieNodes", |_, _| std::thread::sleep(Duration::from_secs(60))));
    shop.fails(&["sync", "--url", &silent.url, "--timeout", "15s"], "timed out");
    let deaf = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    shop.fails(&["sync", "--url", &format!("ws://{}", deaf.local_addr().unwrap()), "--timeout", "1s"], "timed out");
    assert_eq!(shop.wallet().snapshot_store().latest().unwrap().network, good);
}

#[test]
fn an_error_does_not_repeat_a_urls_password() {
    let url = format!("ws://shop:hunter2@127.0.0.1:{}", overdraft_e2e::free_port());
    let run = User::default().run(&["init", "--url", &url, "--timeout", "2s"]);
    assert!(run.json(1)["error"].to_string().contains("ws://127.0.0.1") && !format!("{run:?}").contains("hunter2"));
}
