use crate::*;
use codec::Decode;
use offline_client::{
    chain::{storage, Header},
    proof::Pin,
};
use overdraft_e2e::{Answer, Proxy, User};
use serde_json::json;
use sp_consensus_grandpa::GrandpaJustification;

type Lie = Box<dyn Fn(Answer<'_>) + Send + Sync>;

fn unhex(value: &Value) -> Vec<u8> {
    hex::decode(&value.as_str().unwrap()[2..]).unwrap()
}

fn hexed(bytes: impl AsRef<[u8]>) -> Value {
    format!("0x{}", hex::encode(bytes)).into()
}

fn on(method: &'static str, change: impl Fn(&[Value], &mut Value) + Send + Sync + 'static) -> Lie {
    Box::new(move |answer| {
        if answer.method == method {
            change(answer.params, answer.value);
        }
    })
}

/// Changes the list of trie nodes in every proof. Each node is a hex string.
fn on_nodes(change: impl Fn(&mut Vec<Value>) + Send + Sync + 'static) -> Lie {
    on("state_getReadProof", move |_, value| change(value["proof"].as_array_mut().unwrap()))
}

/// Leaves out of every list and every proof whatever has `marker` in it.
fn hide(marker: Vec<u8>) -> Lie {
    Box::new(move |answer| {
        let list = match answer.method {
            "state_getKeysPaged" => answer.value,
            "state_getReadProof" => &mut answer.value["proof"],
            _ => return,
        };
        list.as_array_mut().unwrap().retain(|item| !item.to_string().contains(&hex::encode(&marker)));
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
    shop.ok(&["sync", "--url", &Proxy::start(&node, |_| {}).url]);
    let good = shop.wallet().snapshot().unwrap().network;
    let account = good.account(&dev_key("Payer").account());
    let (loan, arrear) = (account.loans[0].1.clone(), account.arrears[0].1.clone());

    let inflated = overdraft_primitives::Loan { amount: loan.amount + TOKEN, ..loan.clone() };
    let (real, invented) = (hex::encode(loan.encode()), hex::encode(inflated.encode()));
    let lies: Vec<(&str, Lie, &str)> = vec![
        (
            "an invented value",
            on_nodes(move |nodes| {
                nodes.iter_mut().for_each(|node| *node = node.as_str().unwrap().replace(&real, &invented).into());
            }),
            "incomplete or altered",
        ),
        (
            "an invented key",
            on("state_getKeysPaged", |params, keys| {
                if unhex(&params[0]) == storage::loans() {
                    keys.as_array_mut().unwrap().push(hexed([storage::loans(), vec![0xff; 80]].concat()));
                }
            }),
            "incomplete or altered",
        ),
        ("a hidden loan", hide(account.loans[0].0[1..].into()), "incomplete or altered"),
        ("no loans at all", on("state_getKeysPaged", |_, keys| *keys = json!([])), "incomplete or altered"),
        ("a hidden default", hide(arrear.encode()), "incomplete or altered"),
        ("a missing proof", on_nodes(Vec::clear), "incomplete or altered"),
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

    let silent =
        Proxy::start(&node, on("state_getReadProof", |_, _| std::thread::sleep(std::time::Duration::from_secs(60))));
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
