//! How import, reputation, verified sync and accept grow with the network.
//!
//! The network is a hard case: five loans and five tallies for each account, and every loan has a full backstop, so
//! one payer's neighbourhood is nearly all of it.

use crate::{
    measure::{grouped, measure, median_run, number, table, Measured},
    world,
};
use anyhow::Result;
use offline_client::{keys::Key, message, text::address};
use overdraft_e2e::{terms, LiveNode, Sandbox, User};
use overdraft_primitives::{AccountId, Agreement, TOKEN};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::{fmt::Write, fs};

pub const LOANS_EACH: usize = 5;

/// Each loan as `(lender, borrower, tokens)`. The borrower has also paid another account, `lender + 1`.
fn loans(count: usize) -> Vec<(usize, usize, u128)> {
    let (accounts, mut rng) = (count / LOANS_EACH, ChaCha8Rng::seed_from_u64(1));
    let loan =
        |borrower: usize| ((borrower + rng.gen_range(1..accounts - 1)) % accounts, borrower, rng.gen_range(5..40));
    (0..count).map(|index| index / LOANS_EACH).map(loan).collect()
}

fn cell(run: &Measured) -> String {
    format!("{} ms, {:.0} MB", grouped(run.ms), run.megabytes)
}

fn megabytes(bytes: f64) -> String {
    format!("{:.1} MB", bytes / 1e6)
}

fn study(count: usize) -> Result<Vec<String>> {
    let user = User::default();
    let (mut lent, mut history) =
        (String::from("lender,borrower,amount\n"), String::from("payer,payee,amount,outcome,time\n"));
    for (time, (lender, borrower, tokens)) in loans(count).into_iter().enumerate() {
        writeln!(lent, "n{lender},n{borrower},{tokens}")?;
        writeln!(
            history,
            "n{borrower},n{},{tokens},paid,{}",
            (lender + 1) % (count / LOANS_EACH),
            1_700_000_000 + time
        )?;
    }
    fs::write(user.path("loans.csv"), lent)?;
    fs::write(user.path("history.csv"), history)?;
    let median = |arguments: &[&str]| median_run(5, || measure(&user, arguments), |run| run.ms);
    let import = median(&["snapshot", "import", "--loans", "loans.csv", "--history", "history.csv", "-o", "graph"])?;
    let reputation = median(&["reputation", "--snapshot", "graph", "--from", "n1,n2,n3"])?;
    Ok(vec![cell(&import), megabytes(fs::metadata(user.path("graph"))?.len() as f64), cell(&reputation)])
}

/// Opens `count` loans between the accounts that `account` numbers, in the state that is being made.
pub fn plant_market(count: usize, account: impl Fn(usize) -> AccountId) {
    (0..count / LOANS_EACH).for_each(|number| world::set_spendable(&account(number), 200 * TOKEN));
    for (salt, (lender, borrower, tokens)) in (0u128..).zip(loans(count)) {
        let (amount, payee) = (tokens * TOKEN, account((lender + 1) % (count / LOANS_EACH)));
        let usual = terms(&account(lender), &account(borrower), amount);
        world::open_funded(Agreement { backstop: amount, salt: salt.to_le_bytes(), ..usual });
        world::record_sale(&account(borrower), &payee, amount);
    }
}

/// A chain with such a market.
pub fn market(count: usize, account: impl Fn(usize) -> AccountId) -> Sandbox {
    Sandbox::for_node(Vec::new(), || plant_market(count, account))
}

fn live(count: usize) -> Result<Vec<String>> {
    // Each sale has a payer of its own, so that none finds the loans used up.
    let payers = world::keys("payer", 7);
    let account = |number: usize| payers.get(number).map_or_else(|| world::account("user", number), Key::account);
    let mut chain = market(count, account);
    let mut node = LiveNode::validator_of(&mut chain, &[]);
    let shop = User::default();
    shop.ok(&["init", "--url", &node.url(), "--neighbourhood"]);
    (10..13).for_each(|number| _ = shop.ok(&["trust", "add", &address::show(&account(number))]));
    let sync = measure(&shop, &["sync", "--whole"])?;
    assert_eq!(sync.json["snapshot"]["loans"], count);
    node.kill();

    let mut payers = payers.iter().cycle();
    let accept = || {
        let payer = payers.next().expect("there are payers");
        let line = message::encode(&shop.answer_from(payer, 60 * TOKEN, |_| {}), chain.genesis)?;
        measure(&shop, &["accept", &line, "--force"])
    };
    let accept = median_run(7, accept, |run| run.ms)?;
    let sync_cell = format!("{:.1} s, {:.0} MB", sync.ms / 1e3, sync.megabytes);
    Ok(vec![sync_cell, megabytes(number(&sync.json["snapshot"]["proof_bytes"])), cell(&accept)])
}

pub fn run() -> Result<()> {
    let row = |count: usize| Ok([vec![grouped(count as f64)], study(count)?, live(count)?].concat());
    let rows = [10_000, 30_000, 100_000].into_iter().map(row).collect::<Result<Vec<_>>>()?;
    let columns = ["loans", "import", "its file", "reputation", "first `sync`", "its proof", "`accept`"];
    table("Growth with the network: whole processes", &columns, &rows);
    Ok(())
}
