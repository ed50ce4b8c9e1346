//! Finalized operations a second on a live node, and the time from submission to finality.

use super::{
    load::{fill, POOL},
    open_loans, settle_bundle, Event, VALID_UNTIL,
};
use crate::{
    measure::{grouped, spread, table},
    world,
};
use anyhow::{ensure, Result};
use codec::Encode;
use offline_client::{chain::calls, keys::Key};
use overdraft_e2e::{terms, LiveNode, Sandbox};
use overdraft_primitives::TOKEN;
use overdraft_runtime::{configs::BLOCK_MS, Runtime, RuntimeCall, RuntimeEvent};
use std::time::{Duration, Instant};

const BUNDLE: usize = 50;
const USERS: usize = 5_000;
const BLOCKS: usize = 20;

/// One kind of work. Each gets a node of its own.
struct Workload {
    name: &'static str,
    chain: Sandbox,
    calls: Vec<RuntimeCall>,
    /// The items in one call.
    each: usize,
    counts: fn(&RuntimeEvent) -> bool,
}

/// A chain on which `users` are rich, and whatever `prepare` adds.
fn chain(users: &[Key], prepare: impl FnOnce()) -> Sandbox {
    Sandbox::for_node(users.iter().map(|user| (user.account(), 100_000 * TOKEN)).collect(), prepare)
}

/// Another user for the `index`th operation. No pair comes up twice.
fn other(users: &[Key], index: usize) -> &Key {
    &users[(index + 1 + index / USERS * 37) % USERS]
}

fn transfers(users: &[Key]) -> Workload {
    let call = |index| pallet_balances::Call::<Runtime>::transfer_keep_alive {
        dest: other(users, index).account().into(),
        value: TOKEN,
    };
    let counts =
        |event: &RuntimeEvent| matches!(event, RuntimeEvent::Balances(pallet_balances::Event::Transfer { .. }));
    let calls = (0..56_000).map(|index| call(index).into()).collect();
    Workload { name: "plain transfers", chain: chain(users, || {}), calls, each: 1, counts }
}

fn direct(users: &[Key]) -> Workload {
    bundles(users, "settlements, the payer has the funds", |index| (&users[index % USERS], other(users, index)))
}

/// Each bundle pays its sender, as a shop's does.
fn by_payee(users: &[Key]) -> Workload {
    let parties = |index: usize| (&users[(index / BUNDLE + 1 + index % BUNDLE * 97) % USERS], &users[index / BUNDLE]);
    bundles(users, "the same, sent by their payee", parties)
}

/// Settlements from the balance, between the payer and the payee that `parties` gives for each.
fn bundles<'a>(users: &[Key], name: &'static str, parties: impl Fn(usize) -> (&'a Key, &'a Key)) -> Workload {
    let mut chain = chain(users, || {});
    let mut voucher = |(payer, payee): (&Key, &Key)| chain.voucher(payer, &payee.account(), TOKEN, VALID_UNTIL);
    let calls = (0..1_150)
        .map(|bundle| settle_bundle((0..BUNDLE).map(|at| voucher(parties(bundle * BUNDLE + at))).collect(), 0))
        .collect();
    let counts =
        |event: &RuntimeEvent| matches!(event, RuntimeEvent::Overdraft(Event::Settled { short: 0, from_loans: 0, .. }));
    Workload { name, chain, calls, each: BUNDLE, counts }
}

/// Every payer is broke and has three loans of 10, and pays 29.
fn through_lenders(users: &[Key]) -> Workload {
    const SMALL_BUNDLE: usize = 20;
    let payers = world::keys("payer", 900 * SMALL_BUNDLE);
    let mut chain = chain(users, || {
        for (index, payer) in payers.iter().enumerate() {
            (0..3).for_each(|at| {
                _ = world::open_funded(terms(&world::account("lender", 3 * index + at), &payer.account(), 10 * TOKEN))
            });
        }
    });
    let mut voucher = |(index, payer)| chain.voucher(payer, &other(users, index).account(), 29 * TOKEN, VALID_UNTIL);
    let vouchers: Vec<_> = payers.iter().enumerate().map(&mut voucher).collect();
    let calls = vouchers.chunks(SMALL_BUNDLE).map(|bundle| settle_bundle(bundle.into(), 3)).collect();
    let counts = |event: &RuntimeEvent| {
        matches!(event, RuntimeEvent::Overdraft(Event::Settled { short: 0, from_balance: 0, .. }))
    };
    Workload { name: "settlements through three lenders", chain, calls, each: SMALL_BUNDLE, counts }
}

fn loans(users: &[Key]) -> Workload {
    let mut chain = chain(users, || {});
    let with_charges =
        |terms: &mut overdraft_primitives::Agreement| (terms.interest, terms.opening_fee) = (TOKEN, TOKEN / 1_000);
    let mut agreement =
        |index: usize| chain.agreement(other(users, index), &users[index % USERS], 10 * TOKEN, with_charges);
    let calls =
        (0..560).map(|bundle| open_loans((0..BUNDLE).map(|at| agreement(bundle * BUNDLE + at)).collect())).collect();
    let counts = |event: &RuntimeEvent| matches!(event, RuntimeEvent::Overdraft(Event::LoanOpened { .. }));
    Workload { name: "loans opened", chain, calls, each: BUNDLE, counts }
}

fn measure(users: &[Key], Workload { name, mut chain, calls, each, counts }: Workload) -> Result<Vec<String>> {
    // The default pool keeps a view for each block, which two cores cannot refill with thousands of transactions.
    let pool_type = if each == 1 { "--pool-type=single-state" } else { "--pool-type=fork-aware" };
    let node = world::validator(&mut chain, &[&POOL[..], &[pool_type]].concat())?;
    let blocks = fill(&node.rpc(), users, &calls, (calls.len() / 8, each), &counts)?;
    // The pool is still filling during the first block, and runs dry in the last.
    let (before, steady) = (&blocks[0], &blocks[1..blocks.len() - 1]);
    ensure!(steady.len() >= BLOCKS, "{name} filled only {} blocks", steady.len());
    let items = steady.iter().map(|block| block.items).sum::<usize>() as f64;
    let seconds = (steady[steady.len() - 1].time_ms - before.time_ms) as f64 / 1e3;
    let weight_us = steady.iter().map(|block| block.weight.ref_time()).sum::<u64>() as f64 / 1e6;
    let [least, median, _] = spread(steady.iter().map(|block| 100.0 * block.fullness()));
    let fullness = format!("{median:.0}% ({least:.0}%)");
    Ok(vec![
        name.into(),
        each.to_string(),
        steady.len().to_string(),
        fullness,
        format!("{:.0}", weight_us / items),
        grouped(items / seconds),
    ])
}

/// Seconds from sending a settlement, at moments spread over a slot, until its block is finalized.
fn latency(node: &LiveNode, chain: &mut Sandbox, users: &[Key]) -> Result<[f64; 3]> {
    let (rpc, mut seconds) = (node.rpc(), Vec::new());
    for (step, user) in (0..10).zip(users) {
        let call = settle_bundle(vec![chain.voucher(user, &users[USERS - 1].account(), TOKEN, VALID_UNTIL)], 0);
        let transaction = calls::signed(&call.encode(), user, &rpc.binding(&user.account(), chain.genesis)?);
        let now = offline_client::clock::now_ms();
        std::thread::sleep(Duration::from_millis(BLOCK_MS - now % BLOCK_MS + step * BLOCK_MS / 10));
        let start = Instant::now();
        rpc.wait_for_finality(rpc.header(Some(rpc.submit(transaction)?.block))?.number)?;
        seconds.push(start.elapsed().as_secs_f64());
    }
    Ok(spread(seconds))
}

pub fn run() -> Result<()> {
    let users = world::keys("user", USERS);
    let workloads: [fn(&[Key]) -> Workload; 5] = [direct, by_payee, through_lenders, loans, transfers];
    let rows = workloads.into_iter().map(|workload| measure(&users, workload(&users))).collect::<Result<Vec<_>>>()?;
    let columns = [
        "operation",
        "in one transaction",
        "blocks",
        "full by weight: median (least)",
        "weight each, µs",
        "finalized a second",
    ];
    table("Throughput", &columns, &rows);

    let mut idle = chain(&users, || {});
    let seconds = latency(&world::validator(&mut idle, &[])?, &mut idle, &users)?;
    table(
        "Seconds from submission to finality",
        &["least", "median", "most"],
        &[seconds.map(|s| format!("{s:.1}")).into()],
    );
    Ok(())
}
