//! A guarantor's work with totals, through the real command.

use crate::{coop::*, *};
use overdraft_e2e::DAY;

#[test]
fn a_cheat_at_three_shops_costs_its_guarantor_the_one_total_that_it_was_shown() {
    let market = Coop::new();
    let invited = market.admit("--total 60 --allow @Grocer=30 --allow @Baker=20");
    assert_eq!(invited["worst_case"]["one_member"], "60");
    assert_eq!([0, 1, 2].map(|shop| tokens(&market.buy(shop, "60")["guaranteed"])), [30.0, 20.0, 0.0]);

    for (shop, paid) in market.shops.iter().zip([30.0, 20.0, 10.0]).rev() {
        assert!((tokens(&shop.ok(&["sync"])["free"]) - paid).abs() < 0.1);
    }
    market.coop.ok(&["sync"]);
    let status = market.coop.ok(&["cover", "status"]);
    assert_eq!([&status["members"][0]["owed"], &status["worst_case"]["all_members"]], ["60", "60"]);
    assert_adds_up(&market.coop);
}

#[test]
fn bad_terms_name_their_cause_and_change_nothing() {
    let Coop { coop, mia, .. } = &Coop::new();
    let invite = |terms: &str| format!("cover invite --to @Mia --for 30d {terms}");
    refused(coop, &invite("--total 0"), "zero_total", "it must be more");
    refused(coop, &invite("--total 50 --allow @Grocer=30 --allow @Baker=21"), "bad_first_allowances", "total of 50");
    assert_eq!(run(coop, &invite("--total 50 --limit 50")).status, Some(2));
    assert_eq!(ok(coop, "cover status")["invitations"], serde_json::json!([]));

    let invited = ok(coop, &invite("--total 50 --savings 20"));
    assert!(invited["warnings"].to_string().contains("20"), "{invited}");
    refused(mia, &format!("cover join {}", invited["message"].as_str().unwrap()), "savings_lacking", "takes 20");
    assert_eq!(ok(mia, "cover status")["invitations"], serde_json::json!([]));
}

#[test]
fn a_prepaid_member_costs_nothing_and_gets_the_rest_of_its_savings_back() {
    let market = Coop::new();
    market.chain.fund("Mia", 61);
    let Coop { coop, mia, chain, .. } = &market;
    assert_eq!(market.admit("--total 60 --savings 60 --notice 2d --allow @Grocer=60")["worst_case"]["one_member"], "0");
    ok(mia, "send --all --to @Dave");
    assert_eq!(market.buy(0, "45")["guaranteed"], "45");
    market.sync_all();
    assert_eq!(run(mia, "repay --from-savings").status, Some(1));

    ok(coop, "cover notice @Mia");
    chain.pass(3 * DAY);
    assert_about(&ok(coop, "cover collect")["actions"][0]["amount"], 45.0);
    assert_about(&mia.ok(&["sync"])["free"], 15.0);
    let status = ok(coop, "cover status");
    assert!(
        status["members"] == serde_json::json!([])
            && status["covers"].as_array().unwrap().iter().all(|cover| cover["left"] == "400")
    );
    [coop, mia].into_iter().for_each(assert_adds_up);
}

#[test]
fn a_list_invites_with_totals_and_savings() {
    let Coop { coop, .. } = &Coop::new();
    let [mia, bob] = ["Mia", "Bob"].map(dev_address);
    std::fs::write(coop.path("list.csv"), format!("\u{feff}Member;Total;Savings\r\n{mia};120;\r\n{bob};60,5;20\r\n"))
        .unwrap();
    let made =
        coop.ok(&["cover", "invite", "--csv", &coop.path("list.csv"), "--folder", &coop.path("out"), "--for", "9d"]);
    let terms = |place: usize| ["total", "savings"].map(|name| tokens(&made["invitations"][place][name]));
    assert_eq!([terms(0), terms(1)], [[120.0, 0.0], [60.5, 20.0]]);
    assert_eq!(ok(coop, "cover status")["worst_case"]["all_members"], "160.5");
}

#[test]
fn members_with_limits_are_moved_over_on_invitations_that_outlast_their_notice() {
    let market = Coop::with("--limit 60 --notice 10d");
    let Coop { coop, mia, chain, .. } = &market;
    market.buy(0, "50");
    market.sync_all();
    refused(coop, "cover invite --to @Mia --for 30d --total 120", "notice_comes_first", "cover notice");
    ok(coop, "cover notice --all-with-limits");
    market.admit("--total 120 --allow @Baker=70");
    assert!(ok(mia, "cover status")["membership"]["total"].is_null());

    chain.pass(11 * DAY);
    market.sync_all();
    let own = &ok(mia, "cover status")["membership"];
    assert_eq!([&own["total"], &own["spare"]], ["120", "0"]);
    assert_eq!(ok(coop, "cover status")["worst_case"]["one_member"], "120");
}

#[test]
fn a_guarantor_suspends_reinstates_renews_and_forgives_alone() {
    let market = Coop::with("--total 60 --notice 2d --allow @Grocer=60");
    let Coop { coop, mia, chain, .. } = &market;
    market.buy(0, "25");
    ok(coop, "cover lower @Mia --total 0");
    market.sync_all();
    assert_eq!(ok(coop, "cover status")["worst_case"]["one_member"], "60");
    chain.pass(3 * DAY);
    market.sync_all();
    assert_eq!(ok(coop, "cover status")["worst_case"]["one_member"], "25");
    assert_eq!(market.shops[0].run(&["accept", &mia.pay(&market.shops[0], "5")]).json(3)["guaranteed"], "0");

    assert!(run(coop, "cover reinstate @Mia --total 61").json(1)["error"].as_str().unwrap().contains("60"));
    ok(coop, "cover reinstate @Mia");
    ok(coop, "repay --all --member @Mia");
    let end = |status: &Value| status["members"][0]["end"].as_u64().unwrap();
    let before = end(&ok(coop, "cover status"));
    ok(coop, "cover renew --for 150d");
    let status = ok(coop, "cover status");
    assert!(end(&status) > before);
    assert_eq!([&status["members"][0]["total"], &status["members"][0]["owed"]], ["60", "0"]);
    mia.ok(&["sync"]);
    [coop, mia].into_iter().for_each(assert_adds_up);
}

#[test]
fn a_relative_repays_for_a_member() {
    let market = Coop::with("--total 60 --allow @Grocer=60");
    market.buy(0, "25");
    market.sync_all();
    let bob = market.chain.user("Bob");
    ok(&bob, "repay 10 --member @Mia");
    market.sync_all();
    assert_about(&ok(&market.mia, "cover status")["debts"][0]["amount"], 15.0);
    [&bob, &market.coop, &market.mia].into_iter().for_each(assert_adds_up);
    assert_eq!(["repay-for", "unitemised"].map(|kind| rows(&bob, kind).len()), [1, 0]);
}

#[test]
fn a_withdrawn_invitation_is_shown_as_void_to_both() {
    let Coop { coop, mia, .. } = &Coop::new();
    let invited = ok(coop, "cover invite --to @Mia --for 30d --total 50");
    ok(coop, "cover withdraw @Mia");
    mia.ok(&["cover", "join", invited["message"].as_str().unwrap()]);
    assert!(mia.run_in_words(&["sync"]).stdout.contains("has withdrawn"));
    for user in [coop, mia] {
        assert_eq!(ok(user, "cover status")["invitations"], serde_json::json!([]));
    }
    assert_eq!(ok(coop, "cover status")["worst_case"]["one_member"], "0");
}

#[test]
fn the_worst_case_of_a_move_to_the_other_kind_counts_both() {
    let worst = |coop, terms: &str| {
        tokens(&ok(coop, &format!("cover invite --to @Mia --for 30d {terms}"))["worst_case"]["one_member"])
    };
    let with_limit = Coop::with("--limit 60");
    ok(&with_limit.coop, "cover notice @Mia");
    assert_eq!(worst(&with_limit.coop, "--total 120"), 180.0);

    let with_total = Coop::with("--total 120 --notice 2d");
    with_total.buy(0, "120");
    ok(&with_total.coop, "cover notice @Mia");
    with_total.sync_all();
    with_total.chain.pass(3 * DAY);
    with_total.sync_all();
    assert_eq!(worst(&with_total.coop, "--limit 60"), 240.0);
    assert_eq!(ok(&with_total.coop, "cover status")["worst_case"]["one_member"], "240");
}

#[test]
fn a_member_with_no_coins_is_told_what_its_own_transactions_take() {
    let market = Coop::new();
    let Coop { coop, mia, chain, .. } = &market;
    chain.fund("Mia", 21);
    market.admit("--total 60 --savings 20 --notice 2d");
    market.buy(0, "31");
    market.sync_all();
    mia.fails(&["cover", "notice", &mia.address()], "too few coins for the transaction's fee");
    ok(coop, "cover notice @Mia");
    chain.pass(40 * DAY);
    refused(mia, "repay --from-savings", "balance_too_low", "with deposits and fees");
    chain.fund("Mia", 1);
    ok(mia, "repay --from-savings");
    assert_about(&ok(mia, "cover status")["debts"][0]["amount"], 10.0);
}
