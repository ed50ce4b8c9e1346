use crate::*;
use codec::Decode;
use offline_client::{chain::Header, proof::Pin};
use overdraft_e2e::{Answer, Link, Proxy, Shape, User};
use serde_json::json;
use sp_consensus_grandpa::GrandpaJustification;

pub type Lie = Box<dyn Fn(Answer<'_>) + Send + Sync>;

fn unhex(value: &Value) -> Vec<u8> {
    hex::decode(&value.as_str().unwrap()[2..]).unwrap()
}

fn hexed(bytes: impl AsRef<[u8]>) -> Value {
    format!("0x{}", hex::encode(bytes)).into()
}

pub fn on(method: &'static str, change: impl Fn(&[Value], &mut Value) + Send + Sync + 'static) -> Lie {
    Box::new(move |answer| {
        if answer.method == method {
            change(answer.params, answer.value);
        }
    })
}

/// Changes the trie nodes of every answer. With `is_stock`, the node has only the methods of any Substrate node.
pub fn on_nodes(is_stock: bool, change: impl Fn(&mut Vec<Vec<u8>>) + Send + Sync + 'static) -> Lie {
    Box::new(move |answer| match answer.method {
        "overdraft_trieNodes" | "overdraft_activeBlocks" if is_stock => *answer.value = json!({ "errorCode": -32601 }),
        "overdraft_trieNodes" => {
            let mut nodes = overdraft_trie::decode_nodes(answer.value.as_str().unwrap()).unwrap();
            change(&mut nodes);
            *answer.value = overdraft_trie::encode_nodes(&nodes).into();
        }
        "state_getReadProof" => {
            let mut nodes = answer.value["proof"].as_array().unwrap().iter().map(unhex).collect();
            change(&mut nodes);
            answer.value["proof"] = nodes.into_iter().map(hexed).collect();
        }
        _ => {}
    })
}

fn place_of(marker: &[u8], node: &[u8]) -> Option<usize> {
    node.windows(marker.len()).position(|part| part == marker)
}

/// Leaves out every node that has `marker` in it.
fn hide(is_stock: bool, marker: Vec<u8>) -> Lie {
    on_nodes(is_stock, move |nodes| nodes.retain(|node| place_of(&marker, node).is_none()))
}

/// Puts `invented` wherever a node has `real`.
fn replace(is_stock: bool, real: Vec<u8>, invented: Vec<u8>) -> Lie {
    on_nodes(is_stock, move |nodes| {
        for node in nodes {
            if let Some(place) = place_of(&real, node) {
                node.splice(place..place + real.len(), invented.clone());
            }
        }
    })
}

fn on_votes(change: impl Fn(&mut GrandpaJustification<Header>) + Send + Sync + 'static) -> Lie {
    on("grandpa_proveFinality", move |_, value| {
        let (block, votes, headers) = <(Hash, Vec<u8>, Vec<Header>)>::decode(&mut &unhex(value)[..]).unwrap();
        let mut justification = Decode::decode(&mut &votes[..]).unwrap();
        change(&mut justification);
        *value = hexed((block, justification.encode(), headers).encode());
    })
}

#[test]
fn every_lie_is_refused_and_the_last_good_snapshot_stays() {
    let node = LiveNode::dev();
    fund(&node, "Payer", 1);
    let [alice, payer, shop] = ["Alice", "Payer", "Shop"].map(|name| User::init(name, &node.url()));
    let stale: Value = node.rpc().request("grandpa_proveFinality", jsonrpsee::rpc_params![1]).unwrap();
    for amount in ["61", "62"] {
        agree(&alice, &payer, &["--amount", amount, "--for", "3d", "--interest", "0", "--only-payee", &shop.address()]);
    }
    payer.ok(&["sync"]);
    alice.ok(&["accept", &payer.pay(&alice, "77"), "--force"]);
    alice.ok(&["sync"]);
    let network = alice.wallet().snapshot().unwrap().network;
    let account = network.account(&dev_key("Payer").account());
    let (id, loan, arrear) = (account.loans[0].0, account.loans[0].1.clone(), account.arrears[0].1.clone());
    let inflated = overdraft_primitives::Loan { amount: loan.amount + TOKEN, ..loan.clone() };

    // The shop's snapshot is from before the loans, so each of these is a lie about the part that has changed.
    let about_state = |is_stock| {
        [
            ("an invented value", replace(is_stock, loan.encode(), inflated.encode())),
            ("an invented key", replace(is_stock, id[1..].into(), vec![0xff; 31])),
            ("a hidden loan", hide(is_stock, id[1..].into())),
            ("a hidden default", hide(is_stock, arrear.encode())),
            ("a missing proof", on_nodes(is_stock, Vec::clear)),
        ]
    };
    let before = shop.wallet().snapshot().unwrap().network;
    for is_stock in [false, true] {
        for ((name, lie), (_, same)) in about_state(is_stock).into_iter().zip(about_state(is_stock)) {
            println!("{name}, stock: {is_stock}");
            let copy = copy_of(&shop);
            copy.fails(&["sync", "--url", &Proxy::start(&node, lie).url], "incomplete or altered");
            // What the refused sync has kept lets the same lie past no later one, over a link that keeps dropping.
            let proxy = Proxy::start(&node, same);
            let link = Link::start(&proxy.url, Shape { cut_after_bytes: Some(32_000), ..Shape::default() });
            copy.fails(&["sync", "--url", &link.url], "incomplete or altered");
            assert_eq!(copy.wallet().snapshot().unwrap().network, before);
            copy.ok(&["sync", "--url", &Proxy::start(&node, on_nodes(is_stock, |_| {})).url]);
            assert_eq!(copy.wallet().snapshot().unwrap().network.account(&dev_key("Payer").account()), account);
        }
    }

    shop.ok(&["sync"]);
    let good = shop.wallet().snapshot().unwrap().network;
    let lies: Vec<(&str, Lie, &str)> = vec![
        ("too few signatures", on_votes(|votes| votes.commit.precommits.clear()), "too few signatures"),
        ("a repeated signature", on_votes(|votes| votes.commit.precommits.extend_from_within(..)), "repeats"),
        ("a forged signature", on_votes(|votes| votes.round += 1), "no pinned validator made"),
        ("another state", on("chain_getHeader", |_, header| header["stateRoot"] = hexed([1; 32])), "for another block"),
        ("an older block", on("grandpa_proveFinality", move |_, proof| *proof = stale.clone()), "older than"),
        ("another chain", on("chain_getBlockHash", |_, hash| *hash = hexed([1; 32])), "another chain"),
    ];
    for (name, lie, cause) in lies {
        println!("{name}");
        shop.fails(&["sync", "--url", &Proxy::start(&node, lie).url], cause);
        assert_eq!(shop.wallet().snapshot().unwrap().network, good);
    }

    node.rpc().wait_for_finality(good.block + 1).unwrap();
    let silent =
        Proxy::start(&node, on("overdraft_trieNodes", |_, _| std::thread::sleep(std::time::Duration::from_secs(60))));
    shop.fails(&["sync", "--url", &silent.url, "--timeout", "15s"], "timed out");
    let deaf = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    shop.fails(&["sync", "--url", &format!("ws://{}", deaf.local_addr().unwrap()), "--timeout", "1s"], "timed out");
    assert_eq!(shop.wallet().snapshot().unwrap().network, good);
}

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
