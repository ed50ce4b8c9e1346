use crate::*;
use overdraft_e2e::{program, Run, User};
use serde_json::json;
use std::{fs, process::Command};

#[track_caller]
pub fn node_command(arguments: &[&str]) -> String {
    let run = Run::of(Command::new(program("overdraft-node")).args(arguments));
    assert_eq!(run.status, Some(0), "{run:#?}");
    run.stdout
}

/// The route of `docs/starting-a-market.md`, for a lone validator.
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

    let node = node.start(&["--chain", &raw, "--validator", "--force-authoring"]);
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
