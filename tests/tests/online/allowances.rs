//! A member's allowances, through the real command.

use crate::{coop::*, *};
use overdraft_e2e::DAY;

#[test]
fn a_declined_member_is_told_which_allowance_would_help_and_sets_it_with_no_coins() {
    let market = Coop::with("--total 120");
    let (mia, baker) = (&market.mia, &market.shops[1]);
    baker.ok(&["policy", "--guaranteed-only"]);
    let voucher = mia.pay(baker, "25");
    let declined = baker.run(&["accept", &voucher]).json(3);
    assert!(
        declined["allowance_needed"] == "25" && declined["would_help"].to_string().contains("an allowance of 25"),
        "{declined}"
    );

    ok(mia, "cover allow --payee @Baker --amount 25");
    mia.ok(&["snapshot", "export", "--mine", "-o", &mia.path("proof")]);
    assert_eq!(baker.ok(&["accept", &voucher, "--proof", &mia.path("proof")])["guaranteed"], "25");
    assert_eq!(ok(mia, "cover allow --payee @Baker --amount 25")["repeated"], true);
    assert_about(&baker.ok(&["sync"])["free"], 25.0);
}

#[test]
fn the_spare_is_an_estimate_and_never_a_guarantee() {
    let market = Coop::with("--total 120 --allow @Grocer=20");
    let verdict = market.buy(0, "50");
    assert_eq!([&verdict["guaranteed"], &verdict["at_risk"]], ["20", "30"]);
    let without_spare = Coop::with("--total 20 --allow @Grocer=20").buy(0, "50");
    let chance = |verdict: &Value| verdict["p_full"].as_f64().unwrap();
    assert!(chance(&verdict) > chance(&without_spare), "{verdict} {without_spare}");
}

#[test]
fn what_cannot_be_set_says_what_can_and_changes_nothing() {
    let market = Coop::new();
    let mia = &market.mia;
    refused(mia, "cover allow --payee @Baker --amount 5", "no_total", "no running membership");
    market.admit("--total 120 --allow @Grocer=100");
    refused(mia, "cover allow --payee @Baker --amount 21", "beyond_spare", "can be 20 at most");
    ok(mia, "cover allow --payee @Grocer --amount 50");
    refused(mia, "cover allow --payee @Grocer --amount 10", "allowance_is_falling", "falls to 50 on");
    assert_eq!(market.allowances(), [100.0, 0.0, 0.0]);
    market.chain.pass(8 * DAY);
    mia.ok(&["sync"]);
    assert_eq!(market.allowances(), [50.0, 0.0, 0.0]);

    for number in 0..15 {
        market.chain.pass(DAY / 3);
        ok(mia, &format!("cover allow --payee @Stall{number} --amount 1"));
    }
    market.chain.pass(DAY);
    refused(mia, "cover allow --payee @Baker --amount 1", "too_many_allowances", "16 allowances at most");
}

#[test]
fn the_wallet_follows_its_habits_and_leaves_alone_what_its_owner_has_set() {
    let market = Coop::with("--total 120");
    let mia = &market.mia;
    market.chain.fund("Mia", 500);
    market.buy(0, "30");
    market.sync_all();
    assert_eq!(market.allowances(), [30.0, 0.0, 0.0]);
    assert_eq!(market.buy(0, "10")["guaranteed"], "10");

    ok(mia, "cover allow --payee @Grocer --amount 60");
    market.buy(1, "20");
    // The change was signed with the voucher, so this sync needs no password.
    mia.run_locked(&["sync"]).json(0);
    assert_eq!(market.allowances(), [60.0, 20.0, 0.0]);

    ok(mia, "cover allow --auto off");
    market.buy(2, "20");
    market.sync_all();
    assert_eq!(market.allowances(), [60.0, 20.0, 0.0]);
}

#[test]
fn a_shop_that_keeps_its_neighbourhood_counts_on_allowances_too() {
    let market = Coop::with("--total 120 --allow @Grocer=30");
    market.shops[0].ok(&["sync", "--neighbourhood"]);
    market.mia.ok(&["sync", "--neighbourhood"]);
    assert_eq!(market.buy(0, "40")["guaranteed"], "30");
    assert_eq!(market.allowances(), [30.0, 0.0, 0.0]);
}

#[test]
fn a_member_under_notice_is_told_that_its_guarantor_still_pays() {
    let market = Coop::with("--total 60 --allow @Grocer=60");
    ok(&market.coop, "cover notice @Mia");
    market.sync_all();
    let paid = market.mia.ok(&["pay", &market.shops[0].message(&["request", "5"])]);
    let warning = paid["warnings"][0].as_str().unwrap();
    assert!(paid["guaranteed"] == "0" && warning.contains("would then owe") && !warning.contains("unpaid"), "{paid}");
}

#[test]
fn habits_cut_a_large_allowance_only_when_another_shop_needs_the_room() {
    let market = Coop::with("--total 90 --allow @Grocer=90");
    market.chain.fund("Mia", 500);
    let falls = || market.mia.ok(&["cover", "status"])["membership"]["allowances"][0]["falls"]["amount"].clone();
    market.buy(0, "20");
    market.sync_all();
    assert!(falls().is_null());
    market.buy(1, "20");
    market.sync_all();
    assert_eq!(falls(), "22.5");
}
