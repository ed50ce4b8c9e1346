//! What a sync puts on the wire, and whether it finishes over a bad link.

use crate::{
    measure::{grouped, measure, number, table, Measured},
    scaling::{market, LOANS_EACH},
    world,
};
use anyhow::Result;
use offline_client::{
    chain::{calls, Node},
    keys::Key,
};
use overdraft_e2e::{Link, LiveNode, Shape, User};
use overdraft_primitives::{SignedVoucher, Voucher, TOKEN};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use std::{
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

/// Each of `payers` buys from another of `keys`, which cashes the voucher. Returns once all are final.
pub fn trade(rpc: &Node, keys: &[Key], payers: &[usize], rng: &mut ChaCha8Rng) -> Result<()> {
    let genesis = rpc.genesis()?;
    for payer in payers {
        let (payee, payer) = (&keys[(payer + rng.gen_range(1..keys.len())) % keys.len()], &keys[*payer]);
        let (amount, challenge) = (rng.gen_range(1..20) * TOKEN, rng.gen());
        let voucher =
            Voucher { payer: payer.account(), payee: payee.account(), amount, challenge, valid_until: 99_999 };
        let signed = SignedVoucher { signature: payer.sign(&voucher, genesis), voucher };
        let call = calls::Call::SettleBundle { bundle: vec![signed], max_loans: 0 };
        let transaction = rpc.sign(&call, payee, genesis)?;
        rpc.ask::<serde_json::Value>("author_submitExtrinsic", json!([sp_core::Bytes(transaction)]))?;
    }
    let is_empty = || Ok(rpc.ask::<Vec<String>>("author_pendingExtrinsics", json!([]))?.is_empty());
    rpc.wait("the payments", || is_empty().map(|is_empty| is_empty.then_some(())))?;
    rpc.wait_for_finality(rpc.header(None)?.number)?;
    Ok(())
}

/// One sync of `shop` through `link`, and the bytes that it puts on the wire.
pub fn sync_over(link: &Link, shop: &User) -> Result<(u64, Measured)> {
    let before = link.bytes();
    measure(shop, &["sync", "--url", &link.url]).map(|run| (link.bytes() - before, run))
}

/// A wallet that has pinned the chain of `node`, and has no snapshot.
fn unsynced(node: &LiveNode) -> User {
    let user = User::default();
    user.ok(&["init", "--chain-spec", &node.folder().join("spec.json").display().to_string()]);
    user
}

fn row(name: &str, (bytes, run): (u64, &Measured), (whole, first): (u64, &Measured)) -> Vec<String> {
    let share = format!("{:.2}%", 100.0 * bytes as f64 / whole as f64);
    let (time, memory) = (format!("{:.1} s", run.ms / 1e3), format!("{:.0} MB", run.megabytes));
    let (cpu, cpu_share) = (format!("{:.2} s", run.cpu_ms / 1e3), format!("{:.1}%", 100.0 * run.cpu_ms / first.cpu_ms));
    vec![name.into(), format!("{} kB", grouped(bytes as f64 / 1e3)), share, time, cpu, cpu_share, memory]
}

pub fn run(loans: usize) -> Result<()> {
    let keys = world::keys("user", loans / LOANS_EACH);
    let node = LiveNode::validator_of(&mut market(loans, |number| keys[number].account()), &[]);
    let (shop, link, mut rng) =
        (unsynced(&node), Link::start(&node.url(), Shape::default()), ChaCha8Rng::seed_from_u64(1));
    let sync = || sync_over(&link, &shop);
    let (whole, first) = sync()?;
    assert_eq!(first.json["snapshot"]["loans"], loans);
    let mut rows = vec![row("the first", (whole, &first), (whole, &first))];

    let everyone: Vec<usize> = (0..keys.len()).collect();
    let payers: Vec<_> = everyone.choose_multiple(&mut rng, keys.len() / 100).copied().collect();
    let balances = || shop.wallet().snapshot_store().latest().map(|known| known.network);
    let before = balances()?;
    trade(&node.rpc(), &keys, &payers, &mut rng)?;
    let (bytes, run) = sync()?;
    let after = balances()?;
    assert!(payers.iter().map(|payer| keys[*payer].account()).all(|id| before.account(&id) != after.account(&id)));
    rows.push(row("after 1% of accounts have paid", (bytes, &run), (whole, &first)));

    node.rpc().wait_for_finality(after.block + 30)?;
    let (bytes, run) = sync()?;
    rows.push(row("a minute later, with no payment", (bytes, &run), (whole, &first)));
    let heading = format!("Syncs of {} loans: bytes in both directions", grouped(loans as f64));
    table(&heading, &["sync", "on the wire", "of the first", "time", "CPU", "of the first", "peak memory"], &rows);
    Ok(())
}

pub fn thin_link(loans: usize) -> Result<()> {
    let keys = world::keys("user", loans / LOANS_EACH);
    let arguments = ["--state-pruning", "32"];
    let node = LiveNode::validator_of(&mut market(loans, |number| keys[number].account()), &arguments);
    let shape = Shape {
        bits_per_second: Some(256_000),
        delay: Duration::from_millis(300),
        cut_every: Some(Duration::from_secs(30)),
        ..Shape::default()
    };
    let (shop, link, is_done) = (unsynced(&node), Link::start(&node.url(), shape), AtomicBool::new(false));
    let (run, payments) = std::thread::scope(|scope| {
        let busy = scope.spawn(|| -> Result<usize> {
            let (rpc, mut rng, mut payments) = (node.rpc(), ChaCha8Rng::seed_from_u64(2), 0);
            while !is_done.load(Relaxed) {
                let payers = [(); 2].map(|()| rng.gen_range(0..keys.len()));
                trade(&rpc, &keys, &payers, &mut rng)?;
                payments += payers.len();
            }
            Ok(payments)
        });
        let run = measure(&shop, &["sync", "--url", &link.url]);
        is_done.store(true, Relaxed);
        (run, busy.join().expect("the payers do not panic"))
    });
    let run = run?;
    assert_eq!(run.json["snapshot"]["loans"], loans);
    let row = vec![
        format!("{:.0} s", run.ms / 1e3),
        link.connections().to_string(),
        format!("{:.1} MB", link.bytes() as f64 / 1e6),
        format!("{:.1} MB", number(&run.json["snapshot"]["proof_bytes"]) / 1e6),
        payments?.to_string(),
    ];
    let heading = format!(
        "A first sync of {} loans at 256 kbit/s, with 300 ms each way and a cut every 30 s, from a node that keeps 32 \
         blocks",
        grouped(loans as f64)
    );
    table(&heading, &["time", "connections", "on the wire", "its proof", "payments meanwhile"], &[row]);
    Ok(())
}
