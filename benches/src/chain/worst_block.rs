//! Full blocks of the dearest settlements there are, built by one node and imported by another.

use super::{
    load::{fill, POOL},
    Call, Event, VALID_UNTIL,
};
use crate::{
    measure::{spread, table},
    world,
};
use anyhow::{Context, Result};
use frame_support::traits::{fungible::MutateHold, tokens::Precision};
use overdraft_e2e::{terms, LiveNode, Sandbox};
use overdraft_primitives::{AccountId, Agreement, Message, SignedVoucher, TOKEN};
use overdraft_runtime::{Balances, Runtime, RuntimeEvent};
use pallet_overdraft::{HoldReason, Loans};
use sp_core::Pair;

const LOANS: usize = 128;
const SETTLEMENTS: usize = 140;

/// Puts a tree of 128 loans behind `payer`. Every lock and every account has one token left, so a settlement draws
/// each loan from both its lock and its backstop.
fn plant_tree(payer: &AccountId, tree: usize) {
    let account =
        |place: usize| if place == 0 { payer.clone() } else { world::account("lender", tree * LOANS + place) };
    for place in 1..=LOANS {
        let (lender, borrower, amount) = (account(place), account((place - 1) / 32), 1_000 * TOKEN);
        let id = world::open_funded(Agreement { backstop: amount, ..terms(&lender, &borrower, amount) });
        Loans::<Runtime>::mutate(&borrower, id, |loan| loan.as_mut()?.draw(amount - TOKEN, 0, 0))
            .expect("the loan is open");
        Balances::release(&HoldReason::Lock.into(), &lender, amount - TOKEN, Precision::Exact).expect("it is held");
    }
    (0..=LOANS).for_each(|place| world::set_spendable(&account(place), TOKEN));
}

/// The time of day, in milliseconds, of the last line of `log` that has `marker` in it.
fn logged_at(log: &str, marker: &str) -> Result<f64> {
    let line = log.lines().rfind(|line| line.contains(marker)).with_context(|| format!("no line has {marker:?}"))?;
    let parts = line.split(' ').nth(1).context("a line starts with its time")?.split(':');
    parts.map(str::parse::<f64>).try_fold(0.0, |ms, part| Ok(ms * 60.0 + part? * 1e3))
}

/// One row of the table, from nodes that are started with `flags`.
fn measure(name: &str, flags: &[&str]) -> Result<Vec<String>> {
    let (payers, relays) = (world::keys("payer", SETTLEMENTS), world::keys("relay", SETTLEMENTS));
    let mut chain = Sandbox::for_node(relays.iter().map(|relay| (relay.account(), 1_000 * TOKEN)).collect(), || {
        payers.iter().enumerate().for_each(|(tree, payer)| plant_tree(&payer.account(), tree));
    });
    let call = |(tree, payer): (usize, &offline_client::keys::Key)| {
        let amount = (2 * LOANS as u128 + 1) * TOKEN - TOKEN / 2;
        let voucher = chain.voucher(payer, &world::account("payee", tree), amount, VALID_UNTIL).voucher;
        let offline_client::keys::Key::Sr25519(pair) = payer else { unreachable!("the keys are sr25519") };
        let signature = pair.sign(&voucher.payload(chain.genesis).wrapped()).into();
        Call::settle { signed: SignedVoucher { voucher, signature }, max_loans: LOANS as u32 }.into()
    };
    let calls: Vec<_> = payers.iter().enumerate().map(call).collect();

    let follower = LiveNode::new();
    let author = world::validator(&mut chain, &[&POOL[..], flags, &["--reserved-nodes", &follower.address]].concat())?;
    let follower = world::start(follower, &mut chain, &[flags, &["--reserved-nodes", &author.address]].concat())?;
    follower.rpc().wait_for_finality(author.rpc().header(None)?.number)?;
    let is_worst = |event: &RuntimeEvent| {
        matches!(event, RuntimeEvent::Overdraft(Event::Drawn { from_lock: 1.., from_backstop: 1.., .. }))
    };
    let blocks = fill(&author.rpc(), &relays, &calls, (SETTLEMENTS, LOANS), &is_worst)?;
    follower.rpc().wait_for_finality(blocks[blocks.len() - 1].number)?;

    let (made, followed) = (author.log(), follower.log());
    let row = |block: &super::load::Block| {
        let number = block.number;
        // The line that starts a block names its parent.
        let started = logged_at(&made, &format!("(#{})", number - 1))?;
        let prepared = logged_at(&made, &format!("Prepared block for proposing at {number} "))?;
        let [sealed, imported] = [&made, &followed].map(|log| logged_at(log, &format!("Imported #{number} ")));
        Ok([block.weight.ref_time() as f64 / 1e9, prepared - started, imported? - sealed?])
    };
    let full = blocks.iter().filter(|block| block.fullness() > 0.9).map(row).collect::<Result<Vec<_>>>()?;
    let [weight, built, imported] = [0, 1, 2].map(|column| spread(full.iter().map(|figures| figures[column])));
    let range = |[least, median, most]: [f64; 3]| format!("{median:.0} ({least:.0} to {most:.0})");
    Ok(vec![name.into(), full.len().to_string(), format!("{:.0}", weight[1]), range(built), range(imported)])
}

pub fn run() -> Result<()> {
    let rows = [measure("default", &[])?, measure("`--warm-up-trie-cache`", &["--warm-up-trie-cache=blocking"])?];
    let columns = ["nodes", "blocks", "weight, ms", "built, ms: median (range)", "sent and imported, ms"];
    table("Full blocks of worst-case settlements", &columns, &rows);
    Ok(())
}
