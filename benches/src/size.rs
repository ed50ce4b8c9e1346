//! What a shop's sync and sale cost as the network grows tenfold, with all of it and with a neighbourhood.
//!
//! The network is made of markets of 1,000 accounts. Each account has five loans and has paid five others. One lender
//! in twenty is from anywhere in the network, and three loans in ten have a backstop. The shops' customers are members
//! of a guarantor that covers them.

use crate::{
    measure::{grouped, measure, median_run, number, table},
    scaling::LOANS_EACH,
    sync::{sync_over, trade},
    world,
};
use anyhow::{ensure, Result};
use offline_client::{
    keys::{Key, KeyFile},
    message,
    proof::{Pin, Scope},
    wallet::Wallet,
};
use overdraft_e2e::{terms, Link, LiveNode, Sandbox, Shape, User, PASSWORD};
use overdraft_primitives::{AccountId, Agreement, Balance, TOKEN};
use overdraft_runtime::{configs::DAYS, Overdraft, RuntimeOrigin};
use rand::{seq::index::sample, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::ops::Range;

const MARKET: usize = 1_000;
/// The customers of each shop, which are in different markets.
pub const CUSTOMERS: [Range<usize>; 2] = [0..50, MARKET..MARKET + 500];

fn lend(accounts: &[AccountId], rng: &mut ChaCha8Rng) {
    accounts.iter().for_each(|account| world::set_spendable(account, 200 * TOKEN));
    for salt in 0..accounts.len() * LOANS_EACH {
        let borrower = salt / LOANS_EACH;
        let mut other = |among: usize| {
            let first = borrower / among * among;
            &accounts[first + (borrower - first + rng.gen_range(1..among)) % among]
        };
        let (lender, payee) = (other(if salt % 20 == 0 { accounts.len() } else { MARKET }), other(MARKET));
        let amount = rng.gen_range(5..40) * TOKEN;
        let (backstop, salt) = (if rng.gen_ratio(3, 10) { amount } else { 0 }, (salt as u128).to_le_bytes());
        world::open_funded(Agreement { backstop, salt, ..terms(lender, &accounts[borrower], amount) });
        world::record_sale(&accounts[borrower], payee, amount);
    }
}

/// The network of `keys`, beside other accounts that have these `balances`.
pub fn network(keys: &[Key], balances: Vec<(AccountId, Balance)>) -> Sandbox {
    let accounts: Vec<_> = keys.iter().map(Key::account).collect();
    Sandbox::for_node(balances, || {
        lend(&accounts, &mut ChaCha8Rng::seed_from_u64(1));
        for (shop, customers) in CUSTOMERS.into_iter().enumerate() {
            let guarantor = world::account("guarantor", shop);
            accounts[customers].iter().for_each(|member| world::enrol(&guarantor, member, 60 * TOKEN, 30 * DAYS));
            world::set_spendable(&guarantor, 1_100 * TOKEN);
            let (origin, payee) = (RuntimeOrigin::signed(guarantor), world::key("shop", shop).account());
            Overdraft::lock_cover(origin, payee, 1_000 * TOKEN, 30 * DAYS).expect("it is funded");
        }
    })
}

/// A wallet of shop number `shop` that has pinned the chain of `node`, and has no snapshot.
pub fn unsynced(node: &LiveNode, shop: usize, scope: &Scope) -> Result<User> {
    let (user, key) = (User::default(), world::key("shop", shop));
    let (sealed, pin) = (KeyFile::seal(&key, PASSWORD)?, Pin::first_use(&node.rpc())?);
    Wallet::create(&user.home(), key.account(), &sealed, pin, |wallet| wallet.settings().set_scope(scope))?;
    Ok(user)
}

fn rows(loans: usize) -> Result<Vec<Vec<String>>> {
    let (keys, node) = (world::keys("user", loans / LOANS_EACH), LiveNode::new());
    // The state is dropped before the node reads it, so that the two are never in memory together.
    let spec = network(&keys, Vec::new()).write_spec(node.folder());
    let mut node = node.validate(&spec, &[]);

    let kinds = [(0, Scope::Around(Vec::new())), (1, Scope::Around(Vec::new())), (1, Scope::Whole)];
    let shops = kinds.iter().map(|(shop, scope)| unsynced(&node, *shop, scope)).collect::<Result<Vec<_>>>()?;
    let link = Link::start(&node.url(), Shape::default());
    let sync = |shop: &User| -> Result<(f64, String)> {
        let (bytes, run) = sync_over(&link, shop)?;
        let wire = bytes as f64 / 1e6;
        let cell = format!("{wire:.2} MB, {:.0} s, {} MB", run.ms / 1e3, grouped(run.megabytes));
        Ok((number(&run.json["snapshot"]["accounts"]), cell))
    };
    let first = shops.iter().map(sync).collect::<Result<Vec<_>>>()?;
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let payers = sample(&mut rng, keys.len(), keys.len() / 100).into_vec();
    trade(&node.rpc(), &keys, &payers, &mut rng)?;
    let later = shops.iter().map(sync).collect::<Result<Vec<_>>>()?;
    node.kill();

    let row = |(at, (shop, scope)): (usize, &(usize, Scope))| {
        let (user, mut customers) = (&shops[at], keys[CUSTOMERS[*shop].clone()].iter());
        assert_eq!(user.wallet().settings().scope()? == Scope::Whole, *scope == Scope::Whole);
        let accept = || {
            let voucher = user.answer_from(customers.next().expect("there are enough"), 20 * TOKEN, |_| {});
            let run = measure(user, &["accept", &message::encode(&voucher, user.wallet().pin().genesis)?])?;
            assert_eq!(run.json["guaranteed"], "20");
            Ok(run)
        };
        let kept = match scope {
            Scope::Whole => "everything".into(),
            Scope::Around(_) => format!("{} customers", CUSTOMERS[*shop].len()),
        };
        let accept = format!("{:.0} ms", median_run(7, accept, |run| run.ms)?.ms);
        Ok(vec![grouped(loans as f64), kept, grouped(first[at].0), first[at].1.clone(), later[at].1.clone(), accept])
    };
    kinds.iter().enumerate().map(row).collect()
}

pub fn run(largest: usize) -> Result<()> {
    ensure!(largest > 0 && largest.is_multiple_of(100_000), "--loans must be a multiple of 100,000");
    let rows = [largest / 10, largest].into_iter().map(rows).collect::<Result<Vec<_>>>()?.concat();
    let columns = ["loans", "the wallet keeps", "accounts", "first `sync`", "after 1% have paid", "`accept`"];
    table("A shop in a large network: bytes on the wire, time and peak memory", &columns, &rows);
    Ok(())
}
