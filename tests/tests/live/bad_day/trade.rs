//! What people do during the day, all of it with the real command but for a cheat's own transactions.

use super::market::{Market, Person};
use crate::*;
use offline_client::message;
use rand::{seq::SliceRandom, Rng};
use rand_chacha::ChaCha8Rng;
use std::{
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    thread::sleep,
    time::Duration,
};

/// The kinds of shop, which take turns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// It takes only what is guaranteed, so each of its sales must be paid in full.
    Careful,
    /// It takes only what is guaranteed, while cheats spend its covers with vouchers that it has never seen.
    Besieged,
    /// It takes every voucher.
    Reckless,
}

/// What a shop was shown during the day.
#[derive(Debug)]
pub struct Till {
    pub kind: Kind,
    pub sales: usize,
    pub declined: usize,
    pub amount: i128,
    pub guaranteed: i128,
}

/// Runs an online command, and one time in three kills it at a random point.
fn go_online(market: &Market, person: &Person, arguments: &[&str], rng: &mut ChaCha8Rng) {
    match rng.gen_ratio(1, 3) {
        true => market.interrupt(person, arguments, Duration::from_millis(rng.gen_range(0..6_000))),
        false => _ = market.online(person, arguments),
    }
}

/// Ferdie sends the chain a voucher that its payee has not seen.
fn settle_unseen(market: &Market, voucher: &str) -> offline_client::Result<()> {
    let (rpc, friend) = (Node::connect(&market.url, Duration::from_secs(15))?, dev_key("Ferdie"));
    let genesis = rpc.genesis()?;
    let call = RuntimeCall::from(Call::settle { signed: message::decode(voucher, genesis)?, max_loans: 8 });
    rpc.submit(calls::signed(&call.encode(), &friend, &rpc.binding(&friend.account(), genesis)?)).map(|_| ())
}

pub fn keep_shop(market: &Market, number: usize, mut rng: ChaCha8Rng, is_open: &AtomicBool) -> Till {
    let (shop, kind) = (&market.shops[number], [Kind::Careful, Kind::Besieged, Kind::Reckless][number % 3]);
    let (customers, mut till) =
        (market.customers().collect::<Vec<_>>(), Till { kind, sales: 0, declined: 0, amount: 0, guaranteed: 0 });
    shop.user.ok(&["policy", "--guaranteed-only"]);
    while is_open.load(Relaxed) {
        let customer = customers.choose(&mut rng).unwrap();
        let is_cheat = customer.name.starts_with("Cheat");
        let amount = rng.gen_range(1..if is_cheat { 60 } else { 12 });
        let voucher = customer.user.pay(&shop.user, &amount.to_string());
        let force = (kind == Kind::Reckless).then_some("--force");
        let verdict = shop.user.run(&["accept", &voucher].into_iter().chain(force).collect::<Vec<_>>());
        if verdict.status == Some(3) {
            till.declined += 1;
        } else {
            till.guaranteed += units(&verdict.json(0)["guaranteed"]);
            (till.sales, till.amount) = (till.sales + 1, till.amount + amount * TOKEN as i128);
        }
        if is_cheat && kind == Kind::Besieged {
            // The pool may refuse it, as when another shop's cheat has taken Ferdie's nonce.
            _ = settle_unseen(market, &customer.user.pay(&shop.user, "80"));
        }
        if rng.gen_ratio(1, 4) {
            go_online(market, shop, &["sync"], &mut rng);
        }
        sleep(Duration::from_millis(rng.gen_range(0..market.shops.len() as u64 * 2_000)));
    }
    till
}

pub fn run_errands(market: &Market, mut rng: ChaCha8Rng, is_open: &AtomicBool) {
    while is_open.load(Relaxed) {
        let groups = [&market.guarantors, &market.shops, &market.members, &market.borrowers, &market.cheats];
        let [guarantor, shop, member, borrower, cheat] = groups.map(|group| group.choose(&mut rng).unwrap());
        let honest = if rng.gen() { member } else { borrower };
        let (person, arguments): (_, &[&str]) = match rng.gen_range(0..9) {
            0 | 1 => (&market.bank, &["send", "--to", &honest.address, "--amount", "70"]),
            2 => (honest, &["repay"]),
            3 => (honest, &["sync"]),
            4 => (borrower, &["reserve", "--payee", &shop.address, "--amount", "10", "--for", "20d"]),
            5 => (guarantor, &["cover", "collect"]),
            6 => (guarantor, &["cover", "lock", "--payee", &shop.address, "--amount", "100", "--for", "31d"]),
            7 => (cheat, &["send", "--to", &market.bank.address, "--amount", "25"]),
            _ => (cheat, &["sync"]),
        };
        go_online(market, person, arguments, &mut rng);
        sleep(Duration::from_millis(rng.gen_range(0..2_000)));
    }
}
