//! What a sale costs a shop that holds many uncashed ones, in the network of [`crate::size`].

use crate::{
    measure::{grouped, measure, spread, table},
    scaling::LOANS_EACH,
    size::{network, unsynced, CUSTOMERS},
    world,
};
use anyhow::{ensure, Result};
use offline_client::{
    clock::now_ms,
    keys::Key,
    message,
    payments::{cash_copies, judge, request, Presented, Query},
    proof::Scope,
    wallet::Wallet,
};
use overdraft_e2e::{LiveNode, User};
use overdraft_primitives::{Balance, SignedVoucher, Voucher, TOKEN};

const LOANS: usize = 100_000;
/// The shop that has the most customers.
const SHOP: usize = 1;
const FEW: usize = 100;
const MANY: usize = 10_000;
/// The shop's cover is enough for all its sales at this price.
const PRICE: Balance = TOKEN / 20;
const RUNS: usize = 21;

fn answer(wallet: &Wallet, payer: &Key) -> Result<SignedVoucher> {
    let (challenge, payee) = (request(wallet, PRICE, "")?.challenge, wallet.account().clone());
    let voucher = Voucher { payer: payer.account(), payee, amount: PRICE, challenge, valid_until: 4_000_000 };
    Ok(SignedVoucher { signature: payer.sign(&voucher, wallet.pin().genesis), voucher })
}

/// A copy of `shop` that has made `count` guaranteed sales to `customers` in turn.
fn after_sales(shop: &User, customers: &[Key], count: usize) -> Result<User> {
    let copy = shop.copy();
    let (wallet, query) = (copy.wallet(), Query::default());
    let sell = |customer: &Key| {
        let presented = Presented { signed: answer(&wallet, customer)?, proof: None, identity: None };
        let verdict = judge(&wallet, &presented, None, &query, false, now_ms())?;
        ensure!(verdict.appraisal.assessment.guaranteed == PRICE, "a sale was not guaranteed");
        Ok(())
    };
    wallet.atomically(|| Ok(customers.iter().cycle().take(count).try_for_each(sell)))??;
    Ok(copy)
}

/// A copy of `shop` that holds one voucher from each of `payers`.
fn holding(shop: &User, payers: &[Key]) -> Result<User> {
    let copy = shop.copy();
    let wallet = copy.wallet();
    let vouchers =
        wallet.atomically(|| Ok(payers.iter().map(|payer| answer(&wallet, payer)).collect::<Result<Vec<_>>>()))??;
    cash_copies(&wallet, &vouchers, now_ms())?;
    Ok(copy)
}

fn accept_ms(shop: &User, customer: &Key) -> Result<f64> {
    let wallet = shop.wallet();
    let run = measure(shop, &["accept", &message::encode(&answer(&wallet, customer)?, wallet.pin().genesis)?])?;
    ensure!(run.json["guaranteed"] == run.json["amount"], "the sale was not guaranteed");
    Ok(run.ms)
}

pub fn run() -> Result<()> {
    let (keys, node) = (world::keys("user", LOANS / LOANS_EACH), LiveNode::new());
    // A shop with no account is guaranteed only sales that are large enough to open one.
    let balances = vec![(world::key("shop", SHOP).account(), TOKEN)];
    let spec = network(&keys, balances).write_spec(node.folder());
    let mut node = node.validate(&spec, &[]);
    let (shop, customers) = (unsynced(&node, SHOP, &Scope::Whole)?, &keys[CUSTOMERS[SHOP].clone()]);
    shop.ok(&["sync", "--url", &node.url()]);
    node.kill();

    let shops = [
        (FEW, FEW, after_sales(&shop, customers, FEW)?),
        (MANY, FEW, after_sales(&shop, &customers[..FEW], MANY)?),
        (MANY, customers.len(), after_sales(&shop, customers, MANY)?),
        (MANY, MANY, holding(&shop, &keys[..MANY])?),
    ];
    // The shops take turns, so that a slow moment of the machine falls on them all.
    let mut times = vec![Vec::new(); shops.len()];
    for customer in &customers[..RUNS] {
        for ((_, _, shop), times) in shops.iter().zip(&mut times) {
            times.push(accept_ms(shop, customer)?);
        }
    }
    let medians: Vec<f64> = times.into_iter().map(|times| spread(times)[1]).collect();
    let row = |((sales, payers, _), ms): (&(usize, usize, User), &f64)| {
        vec![grouped(*sales as f64), grouped(*payers as f64), format!("{ms:.0} ms"), format!("{:.1}", ms / medians[0])]
    };
    let rows: Vec<_> = shops.iter().zip(&medians).map(row).collect();
    table("A sale beside uncashed ones", &["uncashed", "their payers", "`accept`", "against the first"], &rows);
    Ok(())
}
