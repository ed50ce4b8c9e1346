//! What `health` makes of a node's report. The live tests have real reports.

use crate::*;
use overdraft_e2e::{lies::on, Proxy};
use overdraft_market::health::{Author, Dated, Keys, Report, METHOD};
use serde_json::json;

type Change = fn(&mut Report);

fn well(time_ms: u64) -> Report {
    let ago = |blocks: u32| Dated { block: 1_000 - blocks, time_ms: time_ms - 2_000 * u64::from(blocks) };
    let author = |turn| Author { name: format!("V{turn}"), last: Some(ago(turn)), lateness_ms: Some(40) };
    let (validators, disk_free) = ((0..4).map(author).collect(), 30_000_000_000);
    Report { time_ms, slot_ms: 2_000, best: ago(0), finalized: ago(2), disk_free, validators, ..Report::default() }
}

/// Each check that fails on a report with `change`, and what it has found.
fn failures(change: Change) -> Vec<String> {
    let chain = Chain::dev();
    let mut report = well(chain.now_ms());
    change(&mut report);
    let node = Proxy::start(&chain, on(METHOD, move |_, value| *value = json!(report)));
    let run = chain.newcomer().run(&["health", "--url", &node.url]);
    let told: Value = serde_json::from_str(&run.stdout).unwrap();
    let failed: Vec<_> =
        told["places"][0]["checks"].as_array().unwrap().iter().filter(|check| check["ok"] == false).collect();
    assert!(failed.iter().all(|check| check["advice"].is_string()));
    assert_eq!((run.status, &told["healthy"]), (Some((!failed.is_empty()).into()), &json!(failed.is_empty())));
    failed
        .iter()
        .map(|check| format!("{}: {}", check["check"].as_str().unwrap(), check["found"].as_str().unwrap()))
        .collect()
}

#[test]
fn each_fault_is_named_alone() {
    assert_eq!(failures(|_| {}), [""; 0]);
    let cases: [(Change, &str); 8] = [
        (|report| report.finalized.time_ms -= 60_000, "finality: Block 998"),
        (|report| report.validators[2].last = None, "validator: V2 has made no block"),
        (|report| report.validators[1].last.as_mut().unwrap().time_ms -= 40_000, "validator: V1 made block 999"),
        (|report| report.validators[3].lateness_ms = Some(-900), "clocks: The blocks of V3 come 0.9 s early"),
        (|report| report.validators[3].lateness_ms = Some(5_000), "clocks: The blocks of V3 come 5.0 s late"),
        (|report| report.time_ms += 9_000, "ahead of this computer"),
        (|report| report.disk_free = 1_500_000_000, "disk: 1.5 of"),
        (|report| report.keys = Keys::NoGrandpa, "keys:"),
    ];
    for (change, expected) in cases {
        let found = failures(change);
        assert!(found.len() == 1 && found[0].contains(expected), "expected {expected} in {found:?}");
    }
}

#[test]
fn a_node_that_is_down_or_old_is_a_fault_too() {
    let chain = Chain::dev();
    let old = Proxy::start(&chain, on(METHOD, |_, value| *value = json!({ "errorCode": -32601 })));
    let told = chain.newcomer().run(&["health", "--url", "ws://down.invalid", "--url", &old.url]).json(1);
    let advice = |place: usize| told["places"][place]["checks"][0]["advice"].to_string();
    assert!(told["code"] == "unhealthy" && advice(0).contains("start it") && advice(1).contains("Update"), "{told}");
}
