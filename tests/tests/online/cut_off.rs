//! Commands whose connection ends before they do.

use crate::{crowd::crowded, *};
use overdraft_e2e::{
    lies::{on, on_nodes},
    Cut, Proxy, Relay, User, Wire,
};
use serde_json::json;

#[test]
fn vouchers_are_known_to_be_settled_before_the_snapshot_is_whole() {
    let node = Chain::of(crowded(), 1);
    let [bob, shop] = ["Bob", "Shop"].map(|name| {
        let user = node.newcomer();
        user.ok(&["init", "--url", &node.url(), "--suri", &format!("//{name}"), "--neighbourhood"]);
        user
    });
    shop.ok(&["accept", &bob.pay(&shop, "5"), "--force"]);
    let block = shop.ok(&["status"])["snapshot_block"].clone();
    node.rpc().wait_for_finality(block.as_u64().unwrap() as u32 + 1).unwrap();
    let unsettled: Value = node.rpc().ask("grandpa_proveFinality", json!([1])).unwrap();

    let without_loans = on_nodes(false, |nodes| nodes.truncate(60));
    let proxy = Proxy::relaying(&node, without_loans, |_| Relay::Pass);
    let run = shop.run(&["sync", "--whole", "--url", &proxy.url]);
    assert!(run.status == Some(1) && run.stderr.contains("Vouchers proved settled: 1"), "{run:#?}");
    let status = shop.ok(&["status"]);
    assert_eq!([&status["pending"], &status["snapshot_block"]], [&json!([]), &block]);
    assert_eq!(rows(&shop, "voucher")[0]["state"], "settled");

    // A snapshot from before that receipt would still show the coins that the voucher has taken.
    let lagging = Proxy::start(&node, on("grandpa_proveFinality", move |_, proof| *proof = unsettled.clone()));
    shop.fails(&["sync", "--url", &lagging.url], "older than");

    assert_eq!(shop.ok(&["sync"])["free"], "5");
    assert_adds_up(&shop);
}

/// Plays `story` once for each way to cut its wire at each of its calls.
fn at_every_call(story: impl Fn(&Chain, &Wire)) {
    let play = |cut| {
        let chain = Chain::dev();
        let wire = Wire::start(&chain, &chain.url(), cut);
        println!("{cut:?}");
        story(&chain, &wire);
        wire.calls()
    };
    let calls = play(Cut::Never);
    assert!(calls > 10);
    Cut::at_each_of(calls).for_each(|cut| _ = play(cut));
}

fn sell(shop: &User, payer: &User, amount: &str) {
    shop.ok(&["accept", &payer.pay(shop, amount), "--force"]);
}

#[test]
fn a_sync_that_is_cut_at_any_call_cashes_each_voucher_once() {
    at_every_call(|chain, wire| {
        // The shop has no account, so it claims the first voucher, and pays for the second out of that.
        let [bob, shop] = ["Bob", "Shop"].map(|name| chain.user(name));
        ["5", "7"].into_iter().for_each(|amount| sell(&shop, &bob, amount));
        if shop.run(&["sync", "--url", &wire.url]).status != Some(0) {
            shop.ok(&["sync"]);
        }
        assert_eq!(shop.ok(&["status"])["pending"], json!([]));
        assert_about(&shop.ok(&["status"])["free"], 12.0);
        let paid: Vec<_> = rows(&shop, "voucher").iter().map(|row| row["paid"].clone()).collect();
        assert_eq!(paid, ["5", "7"]);
        assert_adds_up(&shop);
    });
}

#[test]
fn a_send_that_is_cut_at_any_call_and_repeated_is_made_once() {
    at_every_call(|chain, wire| {
        let (bob, payee) = (chain.user("Bob"), dev_address("Payee"));
        let send = ["send", "--to", &payee, "--amount", "7"];
        let first = bob.run(&[&send[..], &["--url", &wire.url]].concat());
        if first.status != Some(0) {
            chain.finalize(1);
            let may_have_happened = first.json(1)["unconfirmed"] == true;
            assert!(may_have_happened || chain.balance("Payee") == 0, "{first:#?}");
            bob.ok(&send);
        }
        assert_eq!((chain.balance("Payee"), rows(&bob, "send").len()), (7 * TOKEN, 1));
        assert_adds_up(&bob);
    });
}
