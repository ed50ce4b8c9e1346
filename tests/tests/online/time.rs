//! The clock and the randomness that a test controls.

use crate::*;
use overdraft_e2e::{Cut, Wire, DAY};
use overdraft_runtime::configs::DAYS;
use serde_json::json;

#[test]
fn a_week_ends_a_loan_and_a_short_voucher_and_a_long_one_is_still_cashed() {
    let chain = Chain::dev();
    let (alice, payer, shop) = (chain.user("Alice"), chain.funded("Payer", 20), chain.funded("Shop", 1));
    alice.lend(&payer, &["--amount", "50", "--for", "3d", "--interest", "0"]);
    payer.ok(&["sync"]);
    assert_eq!(alice.ok(&["sync"])["snapshot"]["loans"], 1);
    assert_eq!(alice.ok(&["status"])["held"], "50");
    for (amount, life) in [("3", "2d"), ("5", "30d")] {
        let voucher = payer.message(&["pay", &shop.message(&["request", amount]), "--valid-for", life]);
        shop.ok(&["accept", &voucher, "--force"]);
    }

    let before = chain.rpc().header(None).unwrap().number;
    chain.pass(7 * DAY);
    assert_eq!(chain.rpc().header(None).unwrap().number, before + 7 * DAYS);

    let synced = shop.ok(&["sync"]);
    assert_eq!([&synced["vouchers"][0]["state"], &synced["vouchers"][1]["state"]], ["expired", "settled"]);
    assert_about(&synced["free"], 6.0);
    alice.ok(&["sync"]);
    assert_eq!(alice.ok(&["status"])["held"], "0");
    [&alice, &shop].into_iter().for_each(assert_adds_up);
    chain.directly(|sandbox| sandbox.read(overdraft_runtime::Overdraft::do_try_state)).unwrap();
}

#[test]
fn a_send_that_never_arrived_has_lapsed_a_week_later() {
    let chain = Chain::dev();
    let bob = chain.user("Bob");
    let proxy = overdraft_e2e::Proxy::relaying(&chain, |_| {}, |_| overdraft_e2e::Relay::HangUp);
    bob.run(&["send", "--to", &dev_address("Payee"), "--amount", "7", "--url", &proxy.url]).json(1);
    chain.pass(7 * DAY);
    assert_eq!(bob.ok(&["sync"])["resolved"][0]["state"], "failed");
    assert_eq!(chain.balance("Payee"), 0);
}

#[test]
fn nothing_counts_while_finality_is_stalled() {
    let chain = Chain::dev();
    let [bob, shop] = ["Bob", "Shop"].map(|name| chain.user(name));
    shop.ok(&["accept", &bob.pay(&shop, "5"), "--force"]);
    chain.stall_finality(true);
    shop.fails(&["sync"], "to be finalized");
    assert_eq!((chain.balance("Shop"), &shop.ok(&["status"])["pending"][0]["amount"]), (5 * TOKEN, &json!("5")));
    chain.stall_finality(false);
    assert_eq!(shop.ok(&["sync"])["vouchers"][0]["state"], "settled");
}

#[test]
fn a_wallet_sleeps_through_two_changes_of_validators() {
    let chain = Chain::dev();
    let [bob, shop] = ["Bob", "Shop"].map(|name| chain.user(name));
    shop.ok(&["accept", &bob.pay(&shop, "5"), "--force"]);
    for voters in [&["//Bob", "//Charlie"][..], &["//Dave"]] {
        chain.directly(|sandbox| sandbox.hand_over(voters));
        chain.pass(DAY);
    }
    assert_eq!(shop.ok(&["sync"])["free"], "5");
    assert_eq!(shop.wallet().settings().lineage().unwrap().present().0, 2);
}

/// Every kind of randomness in a wallet's life. Gives what was printed, the last block's hash and the shop's file.
fn live_a_life(seed: u64) -> (Vec<Value>, Hash, Vec<u8>) {
    let chain = Chain::seeded(seed);
    let (alice, payer, shop) = (chain.user("Alice"), chain.funded("Payer", 2), chain.newcomer());
    let mut printed = vec![shop.ok(&["init", "--url", &chain.url()]), payer.ok(&["identity", "set", "Pat"])];
    for lender in [&alice, &chain.user("Bob")] {
        lender.lend(&payer, &["--amount", "20", "--for", "9d"]);
    }
    let invitation = alice.message(&["cover", "invite", "--to", &payer.address(), "--limit", "9", "--for", "9d"]);
    printed.extend([payer.ok(&["cover", "join", &invitation]), payer.ok(&["sync"])]);
    shop.ok(&["accept", &payer.pay(&shop, "30"), "--force"]);
    chain.pass(DAY);
    let wire = Wire::start(&chain, &chain.url(), Cut::AtCall { number: 9, reaches_node: true, stays_down: false });
    printed.extend([shop.ok(&["sync", "--url", &wire.url]), payer.ok(&["sync"]), payer.ok(&["history"])]);
    (printed, chain.rpc().header(None).unwrap().hash(), std::fs::read(shop.home().join("wallet.db")).unwrap())
}

#[test]
fn a_seed_replays_exactly() {
    let [first, again, other] = [7, 7, 8].map(live_a_life);
    assert_eq!((&first.0, first.1), (&again.0, again.1));
    assert!(first.2 == again.2, "the wallet's file differs");
    assert!(first.0[0]["address"] != other.0[0]["address"] && first.1 != other.1);
}
