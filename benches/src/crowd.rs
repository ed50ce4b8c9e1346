//! Fifty wallets sync at once, with and without one client that asks as much as it can.

use crate::{
    measure::{grouped, measure, spread, table},
    scaling::{market, LOANS_EACH},
    world,
};
use anyhow::Result;
use offline_client::{
    chain::{storage, Node},
    clock::now_ms,
};
use overdraft_e2e::{free_port, front_for, LiveNode, User};
use overdraft_primitives::AccountId;
use serde_json::{json, Value};
use sp_core::Bytes;
use std::{
    sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    thread::{scope, sleep},
    time::Duration,
};

const WALLETS: usize = 50;
const LOANS: usize = 2_000;
const GREEDY_CONNECTIONS: usize = 64;
const ROUNDS: usize = 3;

/// Asks for the dearest things that a wallet can ask for, one after the other, until `is_done`.
fn be_greedy(url: &str, account: &AccountId, answers: &AtomicU64, is_done: &AtomicBool) -> Result<()> {
    let (rpc, loans) = (Node::connect(url, Duration::from_secs(600))?, Bytes(storage::loans()));
    let best = rpc.header(None)?.number;
    while !is_done.load(Relaxed) {
        rpc.ask::<Value>("overdraft_activeBlocks", json!([account, best.saturating_sub(200).max(1), best]))?;
        let keys: Value = rpc.ask("state_getKeysPaged", json!([loans, 1_000]))?;
        rpc.ask::<Value>("state_getReadProof", json!([keys]))?;
        answers.fetch_add(3, Relaxed);
    }
    Ok(())
}

/// The greatest age that the latest finalized block reaches until `is_done`, in seconds.
fn watch_finality(rpc: &Node, is_done: &AtomicBool) -> Result<f64> {
    let mut oldest_ms = 0;
    while !is_done.load(Relaxed) {
        let time: Bytes = rpc.ask("state_getStorage", json!([Bytes(storage::time()), rpc.finalized()?.hash()]))?;
        oldest_ms = oldest_ms.max(now_ms().saturating_sub(codec::Decode::decode(&mut &time[..])?));
        sleep(Duration::from_millis(250));
    }
    Ok(oldest_ms as f64 / 1e3)
}

/// The seconds of each first sync, as copies of `new` make them at once through `urls`.
fn sync_all(new: &User, urls: &[String]) -> Result<Vec<f64>> {
    scope(|scope| {
        let syncs = urls.iter().map(|url| (new.copy(), url)).collect::<Vec<_>>().into_iter();
        let syncs: Vec<_> = syncs
            .map(|(user, url)| scope.spawn(move || measure(&user, &["sync", "--url", url, "--timeout", "10m"])))
            .collect();
        syncs.into_iter().map(|sync| Ok(sync.join().expect("no sync fails")?.ms / 1e3)).collect()
    })
}

pub fn run() -> Result<()> {
    let (port, accounts) = (free_port(), |number| world::account("user", number));
    let flags = [&format!("--wallet-rpc-port={port}")[..], "--rpc-max-connections=1000"];
    let (node, new) = (LiveNode::validator_of(&mut market(LOANS, accounts), &flags), User::default());
    new.ok(&["init", "--chain-spec", &node.folder().join("spec.json").display().to_string()]);
    let urls: Vec<_> = (1..=WALLETS).map(|number| front_for(&format!("192.0.2.{number}"), port)).collect();
    let (mut rows, mut alone) = (Vec::new(), None);
    let cases = [
        ("nobody", None),
        ("one greedy client", Some(front_for("192.0.2.200", port))),
        ("the same on the SDK's port", Some(node.url())),
    ];
    for (name, greedy) in cases {
        let (is_done, answers, account) = (AtomicBool::new(false), AtomicU64::new(0), accounts(LOANS / LOANS_EACH / 2));
        let (seconds, age) = scope(|scope| {
            for url in greedy.iter().cycle().take(GREEDY_CONNECTIONS) {
                scope.spawn(|| be_greedy(url, &account, &answers, &is_done).expect("the node answers"));
            }
            let finality = scope.spawn(|| watch_finality(&node.rpc(), &is_done));
            let seconds: Result<Vec<_>> = (0..ROUNDS).map(|_| sync_all(&new, &urls)).collect();
            is_done.store(true, Relaxed);
            (seconds, finality.join().expect("the node answers"))
        });
        let [_, median, longest] = spread(seconds?.concat());
        let (ratio, answers) = (median / *alone.get_or_insert(median), grouped(answers.into_inner() as f64));
        rows.push(vec![
            name.into(),
            answers,
            format!("{median:.1} s"),
            format!("{longest:.1} s"),
            format!("{ratio:.2}"),
            format!("{:.1} s", age?),
        ]);
    }
    let columns =
        ["beside them", "its calls", "median sync", "longest", "median, against none", "oldest finalized block"];
    table(
        &format!("{WALLETS} first syncs of {} loans at once, on the validator's own cores", grouped(LOANS as f64)),
        &columns,
        &rows,
    );
    Ok(())
}
