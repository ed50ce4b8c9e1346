//! A shop that risks no more on a customer than a share of what that customer has paid it.

use crate::{coop::*, *};
use offline_client::{message, payments::request_refund};
use overdraft_e2e::{User, DAY};

/// Whether `shop` accepts `amount` from `payer`, however unlikely payment is.
fn accepts(shop: &User, payer: &User, amount: &str) -> bool {
    let run = shop.run(&["accept", &payer.pay(shop, amount), "--min-confidence", "0"]);
    assert!(matches!(run.status, Some(0 | 3)), "{run:?}");
    run.status == Some(0)
}

#[test]
fn a_customer_is_trusted_with_half_of_what_it_has_paid_in_sixty_days() {
    let chain = Chain::dev();
    let [bob, shop] = ["Bob", "Shop"].map(|name| chain.user(name));
    shop.ok(&["policy", "--max-risk-share", "50%"]);
    assert!(!accepts(&shop, &bob, "1"));
    shop.ok(&["accept", &bob.pay(&shop, "40"), "--force"]);
    // A payment that the shop has not accepted as a sale earns nothing.
    ok(&bob, "send --to @Shop --amount 500");
    shop.ok(&["sync"]);
    assert_eq!(["21", "15", "6", "5"].map(|amount| accepts(&shop, &bob, amount)), [false, true, false, true]);

    shop.ok(&["sync"]);
    chain.pass(61 * DAY);
    [&bob, &shop].into_iter().for_each(|user| _ = user.ok(&["sync"]));
    assert!(!accepts(&shop, &bob, "1"));
}

#[test]
fn what_a_cover_has_paid_earns_no_trust() {
    let market = Coop::with("--total 60 --allow @Grocer=60");
    let (mia, grocer) = (&market.mia, &market.shops[0]);
    grocer.ok(&["policy", "--max-risk-share", "50%"]);
    assert!(accepts(grocer, mia, "60"));
    market.sync_all();
    assert!(!accepts(grocer, mia, "1"));
}

#[test]
fn a_shop_with_no_bound_is_told_once_what_that_can_cost() {
    let chain = Chain::dev();
    let [bob, careless, careful] = ["Bob", "Shop", "Cafe"].map(|name| chain.user(name));
    careful.ok(&["policy", "--max-risk-total", "100"]);
    let is_told = |shop: &User| {
        let verdict = shop.ok(&["accept", &bob.pay(shop, "5"), "--min-confidence", "0"]);
        verdict["warnings"].to_string().contains("nothing bounds what you risk")
    };
    assert_eq!([&careless, &careless, &careful].map(is_told), [true, false, false]);
}

#[test]
fn neither_a_refund_nor_a_write_off_gives_a_cheat_more_than_its_share() {
    let chain = Chain::dev();
    let (cheat, shop) = (chain.funded("Cheat", 101), chain.user("Shop"));
    shop.ok(&["policy", "--max-risk-share", "50%"]);
    shop.ok(&["accept", &cheat.pay(&shop, "100"), "--force"]);
    shop.ok(&["sync"]);
    let on_credit = cheat.message(&["pay", &shop.message(&["request", "50"]), "--valid-for", "5d"]);
    shop.ok(&["accept", &on_credit, "--min-confidence", "0"]);

    let wallet = cheat.wallet();
    let back = request_refund(&wallet, wallet.voucher_store().all().unwrap()[0].id, 100 * TOKEN, "", chain.now_ms());
    let back = message::encode(&back.unwrap().request, wallet.pin().genesis).unwrap();
    assert!(shop.run_in_words(&["pay", &back]).stderr.contains("owes you 50 with no guarantee"));

    chain.pass(6 * DAY);
    [&shop, &cheat].into_iter().for_each(|user| _ = user.ok(&["sync"]));
    shop.ok(&["write-off", "--all"]);
    assert!(!accepts(&shop, &cheat, "1"));
}
