//! What a member and its guarantor are told in a month of buying on credit.

use crate::{coop::*, *};
use overdraft_e2e::{Cut, User, Wire, DAY};
use serde_json::json;

const TERMS: &str = "--limit 300 --fee 2%";

/// Whether one of the warnings in `json` has `words`.
fn warns(json: &Value, words: &str) -> bool {
    json["warnings"].as_array().unwrap().iter().any(|warning| warning.as_str().unwrap().contains(words))
}

fn owed(member: &User) -> i128 {
    let status = member.ok(&["status"]);
    ["debts", "cover_debts"]
        .iter()
        .flat_map(|list| status[list].as_array().unwrap())
        .map(|debt| units(&debt["amount"]))
        .sum()
}

fn exactly(amount: &str) -> i128 {
    units(&json!(amount))
}

/// Mia buys for `amount` at the first shop, which cashes that. Gives the voucher.
fn buy(market: &Coop, amount: &str) -> String {
    let voucher = market.mia.pay(&market.shops[0], amount);
    market.shops[0].ok(&["accept", &voucher, "--force"]);
    [&market.shops[0], &market.mia].into_iter().for_each(|user| _ = user.ok(&["sync"]));
    voucher
}

/// The first shop gives `amount` of `sale` back, and Mia has yet to cash that.
fn refund(market: &Coop, sale: &str, amount: &str) {
    let request = market.mia.message(&["request", amount, "--refund", sale]);
    market.mia.ok(&["accept", &market.shops[0].message(&["pay", &request]), "--force"]);
}

#[test]
fn the_fee_is_shown_before_signing_and_has_a_row_on_both_sides() {
    let market = Coop::with(TERMS);
    let Coop { coop, mia, shops, .. } = &market;
    let run = mia.run(&["pay", &shops[0].message(&["request", "80"])]);
    let paid = run.json(0);
    assert_eq!([&paid["debt"], &paid["credit_fee"]], ["81.6", "1.6"]);
    assert!(
        run.stderr.contains("81.6, with your guarantor's fee of 1.6") && warns(&paid, "you would owe 81.6"),
        "{run:#?}"
    );
    shops[0].ok(&["accept", paid["message"].as_str().unwrap(), "--force"]);
    shops[0].ok(&["sync"]);
    buy(&market, "33.33");
    market.chain.fund("Mia", 11);
    ok(mia, "repay 10");
    market.sync_all();

    assert_eq!(owed(mia), exactly("105.5966"));
    let total = |user, kind| rows(user, kind).iter().map(|row| units(&row["amount"])).sum::<i128>();
    assert_eq!(total(coop, "lent") + total(coop, "credit-fee") - total(coop, "repay"), owed(mia));
    assert_eq!(total(mia, "borrowed") + total(mia, "credit-fee") - total(mia, "repay"), owed(mia));
    assert_eq!([coop, mia].map(|user| rows(user, "credit-fee")[0]["direction"].clone()), ["in", "out"]);
    [coop, mia].into_iter().for_each(assert_adds_up);
}

#[test]
fn what_own_coins_pay_has_no_fee() {
    let market = Coop::with(TERMS);
    market.chain.fund("Mia", 50);
    market.mia.ok(&["sync"]);
    let paid = market.mia.ok(&["pay", &market.shops[0].message(&["request", "20"])]);
    assert_eq!([&paid["debt"], &paid["credit_fee"], &paid["warnings"]], [&json!("0"), &json!("0"), &json!([])]);
    let paid = market.mia.ok(&["pay", &market.shops[0].message(&["request", "80"])]);
    assert_about(&paid["debt"], 51.03);
}

#[test]
fn a_refund_repays_the_credit_once() {
    let market = Coop::with(TERMS);
    let (sale, mia) = (buy(&market, "80"), &market.mia);
    market.chain.fund("Mia", 100);
    refund(&market, &sale, "30");
    assert!(warns(&mia.ok(&["sync"]), "has repaid 30 of your debts. You now owe 51.6"));
    assert!(!warns(&mia.ok(&["sync"]), "refund"));
    assert_eq!(owed(mia), exactly("51.6"));

    // The guarantor's fee is no part of the sale, so it stays.
    market.chain.fund("Grocer", 1);
    refund(&market, &sale, "50");
    mia.ok(&["sync"]);
    assert_eq!(owed(mia), exactly("1.6"));
    assert_adds_up(mia);
}

#[test]
fn a_member_with_no_coins_repays_all_of_a_refund_but_the_fees() {
    let market = Coop::with(TERMS);
    refund(&market, &buy(&market, "80"), "30");
    assert!(tokens(&market.mia.ok(&["sync"])["free"]) < 0.05);
    assert!((exactly("51.6")..exactly("51.7")).contains(&owed(&market.mia)));
}

#[test]
fn a_refund_of_what_own_coins_paid_repays_nothing() {
    let market = Coop::with(TERMS);
    buy(&market, "80");
    market.chain.fund("Mia", 100);
    refund(&market, &buy(&market, "20"), "20");
    market.mia.ok(&["sync"]);
    assert_eq!((owed(&market.mia), rows(&market.mia, "repay").len()), (exactly("81.6"), 0));
}

#[test]
fn a_refund_is_not_repaid_again_by_a_restored_wallet() {
    let market = Coop::with(TERMS);
    let (sale, mia, heir) = (buy(&market, "80"), &market.mia, market.chain.newcomer());
    market.chain.fund("Mia", 100);
    refund(&market, &sale, "30");
    mia.ok(&["backup", &mia.path("copy")]);
    mia.ok(&["sync"]);
    heir.ok(&["restore", &mia.path("copy")]);
    heir.ok(&["sync"]);
    assert_eq!(owed(&heir), exactly("51.6"));
}

#[test]
fn a_refund_waits_while_a_signed_voucher_needs_its_coins() {
    let market = Coop::with(TERMS);
    let (sale, mia, stranger) = (buy(&market, "80"), &market.mia, market.chain.user("Bob"));
    refund(&market, &sale, "30");
    let voucher = mia.pay(&stranger, "25");
    mia.ok(&["sync"]);
    assert_eq!(owed(mia), exactly("81.6"));
    mia.ok(&["declined", &voucher]);
    assert!(warns(&mia.ok(&["sync"]), "has repaid"));
}

#[test]
fn a_sync_that_is_cut_repays_a_refund_once() {
    let market = Coop::with(TERMS);
    let sale = buy(&market, "80");
    market.chain.fund("Mia", 100);
    refund(&market, &sale, "30");
    let (before, left_unconfirmed) = (market.chain.back_up(), std::cell::Cell::new(false));
    let play = |cut| {
        market.chain.restore(&before);
        let (mia, wire) = (market.mia.copy(), Wire::start(&market.chain, &market.chain.url(), cut));
        let first = mia.run(&["sync", "--url", &wire.url]);
        let is_unconfirmed = first.status == Some(0) && mia.ok(&["status"])["unconfirmed"] != json!([]);
        left_unconfirmed.set(left_unconfirmed.get() || is_unconfirmed && warns(&first.json(0), "tries again"));
        (0..2).for_each(|_| _ = mia.ok(&["sync"]));
        assert_eq!((owed(&mia), rows(&mia, "repay").len()), (exactly("51.6"), 1), "{cut:?}");
        wire.calls()
    };
    // The earlier calls only cash the refund, as any sync does.
    let calls = play(Cut::Never);
    for number in (calls / 2..calls).step_by(2) {
        play(Cut::AtCall { number, reaches_node: true, stays_down: true });
    }
    assert!(left_unconfirmed.get());
}

#[test]
fn a_member_is_told_of_each_declined_voucher_that_is_cashed() {
    let Coop { mia, shops: [shop, ..], .. } = &Coop::with(TERMS);
    let vouchers = ["30", "30", "5"].map(|amount| mia.pay(shop, amount));
    let id = mia.ok(&["declined", &vouchers[0]])["id"].as_str().unwrap()[2..10].to_owned();
    assert!(mia.run_in_words(&["status"]).stdout.lines().any(|line| line.contains(&id) && line.ends_with("declined")));
    assert_eq!(mia.ok(&["declined", &id, "--undo"])["declined"], false);
    [&id, &vouchers[1]].into_iter().for_each(|voucher| _ = mia.ok(&["declined", voucher]));
    shop.fails(&["declined", &vouchers[2]], "names no uncashed voucher that you have signed");

    vouchers.iter().for_each(|voucher| _ = shop.ok(&["cash", voucher]));
    shop.ok(&["sync"]);
    let told = format!("{} has cashed your voucher for 30, although you had marked it as declined", shop.address());
    assert_eq!(mia.ok(&["sync"])["warnings"], json!([told, told]));
    mia.fails(&["declined", &id], "names no uncashed voucher");
}

#[test]
fn a_payment_to_a_creditor_offers_to_repay_instead() {
    let market = Coop::with(TERMS);
    buy(&market, "80");
    market.chain.fund("Mia", 50);
    assert!(warns(&ok(&market.mia, "send --to @Alice --amount 20"), "81.6, and a payment repays none of that"));
    assert!(!warns(&ok(&market.mia, "send --to @Grocer --amount 20"), "repay"));
}

#[test]
fn overdue_debts_are_summed_and_count_against_a_reputation() {
    let market = Coop::with(&format!("{TERMS} --repay-within 3d"));
    (0..3).for_each(|shop| _ = market.buy(shop, "20"));
    market.shops.iter().for_each(|shop| _ = shop.ok(&["sync"]));
    let seen = || {
        market.coop.ok(&["sync"]);
        ok(&market.coop, "reputation @Mia")
    };
    let before = seen();
    market.chain.pass(4 * DAY);
    assert!(warns(&market.mia.ok(&["sync"]), "61.2 owed to"));

    let after = seen();
    let own = after["witnesses"].as_array().unwrap().iter().find(|seen| seen["account"] == dev_address("Alice"));
    assert!((own.unwrap()["failed"].as_f64().unwrap() - 61.2).abs() < 1e-6, "{after}");
    assert!(after["accounts"][0]["reputation"].as_f64() < before["accounts"][0]["reputation"].as_f64());
    market.shops[0].ok(&["sync"]);
    let assessed = ok(&market.shops[0], "assess --payer @Mia --amount 500");
    assert!(assessed["reasons"].to_string().contains("overdue with 61.2"), "{assessed}");
}

#[test]
fn inviting_flags_who_owes_or_has_left_and_terms_that_change() {
    let market = Coop::new();
    let Coop { coop, chain, .. } = &market;
    ok(coop, "contact add Mia @Mia");
    let invite = |terms: &str| ok(&coop.copy(), &format!("cover invite --to Mia --for 100d {terms}"));
    assert_eq!(market.admit(TERMS)["warnings"], json!([]));
    assert_eq!(invite(TERMS)["warnings"], json!([]));
    let changed = invite("--limit 400 --notice 9d --repay-within 10d");
    let changes =
        ["has been 300, and this raises it to 400", "has been 2%, and this makes it 0%", "notice period", "to repay"];
    assert!(changes.iter().all(|words| warns(&changed, words)), "{changed}");

    buy(&market, "80");
    coop.ok(&["sync"]);
    assert_eq!(invite(TERMS)["warnings"], json!(["Mia owes you 81.6"]));
    ok(coop, "cover notice Mia");
    assert!(warns(&invite(TERMS), "Mia is under notice"));
    chain.pass(40 * DAY);
    coop.ok(&["sync"]);
    let again = invite("--limit 300");
    let flags = ["Mia owes you 81.6, of which 81.6 is overdue", "Mia was your member, and has left", "has been 2%"];
    assert!(flags.iter().all(|words| warns(&again, words)), "{again}");

    // With its debt gone, the chain has forgotten the member, and the wallet has not.
    ok(coop, "repay --member Mia --all");
    let again = invite("--limit 300");
    assert!(warns(&again, "has left") && warns(&again, "has been 2%") && !warns(&again, "owes"), "{again}");
}
