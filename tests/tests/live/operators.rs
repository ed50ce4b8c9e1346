use crate::*;
use overdraft_e2e::{eventually, program, Run, User};
use serde_json::json;
use std::{fs, process::Command};

#[track_caller]
pub fn node_command(arguments: &[&str]) -> String {
    let run = Run::of(Command::new(program("overdraft-node")).args(arguments));
    assert_eq!(run.status, Some(0), "{run:#?}");
    run.stdout
}

/// What the node says when it refuses `arguments`.
#[track_caller]
pub fn refusal(arguments: &[&str]) -> String {
    let run = Run::of(Command::new(program("overdraft-node")).args(arguments));
    assert!(run.status == Some(1) && !run.stderr.contains("panicked") && !run.stderr.contains("wasm"), "{run:#?}");
    run.stderr
}

/// The route by hand, with `key insert` and a spec's `patch`.
#[test]
fn an_operator_starts_a_chain_with_its_own_keys_and_balances() {
    let (operator, node) = (User::default(), LiveNode::new());
    let parse = |text: String| serde_json::from_str::<Value>(&text).unwrap();
    let phrase =
        parse(node_command(&["key", "generate", "--output-type", "json"]))["secretPhrase"].as_str().unwrap().to_owned();
    let address = |scheme| {
        parse(node_command(&["key", "inspect", "--scheme", scheme, "--output-type", "json", &phrase]))["ss58Address"]
            .clone()
    };

    let mut spec = parse(node_command(&["export-chain-spec", "--chain", "local"]));
    (spec["name"], spec["id"], spec["chainType"]) = (json!("Market"), json!("market"), json!("Live"));
    spec["genesis"]["runtimeGenesis"]["patch"] = json!({
        "aura": { "authorities": [address("sr25519")] },
        "grandpa": { "authorities": [[address("ed25519"), 1]] },
        "balances": { "balances": [[address("sr25519"), 777 * TOKEN as u64]] },
        "sudo": { "key": null },
    });
    fs::write(operator.path("market.json"), spec.to_string()).unwrap();
    let (raw, base) = (operator.path("raw.json"), node.folder().display().to_string());
    node_command(&["export-chain-spec", "--chain", &operator.path("market.json"), "--raw", "--output", &raw]);
    for (kind, scheme) in [("aura", "sr25519"), ("gran", "ed25519")] {
        node_command(&[
            "key",
            "insert",
            "--base-path",
            &base,
            "--chain",
            &raw,
            "--key-type",
            kind,
            "--scheme",
            scheme,
            "--suri",
            &phrase,
        ]);
    }

    let node = node.start(&["--chain", &raw, "--validator"]);
    operator.ok(&["init", "--chain-spec", &raw, "--url", &node.url(), "--suri", &phrase]);
    assert_eq!(operator.ok(&["status"])["free"], "777");
}

#[test]
fn a_node_that_is_told_to_stop_logs_no_failure() {
    for pool in ["--pool-type=fork-aware", "--pool-type=single-state"] {
        let mut node = LiveNode::new().start(&["--dev", pool]);
        for signal in ["TERM", "INT"] {
            node.fund("Shop", 1);
            node.stop(signal);
            node.restart();
        }
    }
}

#[test]
fn a_validator_that_cannot_vote_says_so_and_stops_making_blocks() {
    let node = LiveNode::new();
    let base = node.folder().display().to_string();
    let insert = |kind, scheme| {
        ["key", "insert", "-d", &base, "--chain=dev", "--suri=//Alice", "--key-type", kind, "--scheme", scheme]
    };
    assert!(refusal(&insert("gran", "sr25519")).contains("GRANDPA key needs --scheme ed25519"));
    assert!(refusal(&insert("aura", "ed25519")).contains("Aura key needs --scheme sr25519"));
    node_command(&insert("aura", "sr25519"));
    // An earlier release took the wrong scheme, and stored the key under its sr25519 address.
    let name = format!("chains/dev/keystore/6772616e{}", hex::encode(dev_key("Alice").account()));
    fs::write(node.folder().join(name), r#""//Alice""#).unwrap();

    let node = node.start(&["--chain=dev", "--validator", "--max-unfinalized=4"]);
    eventually("the node to stop making blocks", || node.log().contains("too few validators are voting").then_some(()));
    assert!(node.log().contains("lacks a GRANDPA key of the current set"), "{}", node.log());
    assert_eq!(node.rpc().header(None).unwrap().number, 4);
    let told = User::default().run(&["health", "--url", &node.url()]).json(1).to_string();
    assert!(told.contains("No block is final yet") && told.contains("lacks a GRANDPA key"), "{told}");
}

/// `chain-info` opens a database with the SDK's own adapter, as the nodes of earlier releases did.
#[test]
fn the_database_is_the_sdks_own_and_a_full_disk_is_named() {
    let node = LiveNode::new();
    let place = ["--chain=dev".to_owned(), format!("--base-path={}", node.folder().display())];
    let info = || node_command(&["chain-info", &place[0], &place[1]]);
    info();
    let mut node = node.start(&["--dev"]);
    let finalized = node.rpc().wait_for_finality(1).unwrap().number;
    let quiet =
        ["--no-mdns", "--no-telemetry", "--no-prometheus", "--listen-addr=/ip4/127.0.0.1/tcp/0", "--rpc-port=0"];
    let second = |flag: &str| refusal(&[&[&place[0][..], &place[1], flag][..], &quiet].concat());
    assert!(second("--reserved-only").contains("is another node running"));
    node.stop("TERM");
    assert!(serde_json::from_str::<Value>(&info()).unwrap()["finalized_number"].as_u64().unwrap() >= finalized.into());

    assert!(second("--min-free-disk=4000000000").contains("the disk is nearly full"));
    node.restart();
    assert!(node.rpc().finalized().unwrap().number >= finalized);
}
