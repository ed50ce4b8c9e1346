//! Reserves and covers through the real command.

use crate::*;
use overdraft_e2e::{Proxy, Relay};
use serde_json::json;

#[test]
fn a_newcomer_with_a_reserve_is_guaranteed_at_once() {
    let node = Chain::dev();
    let [bob, shop] = ["Bob", "Shop"].map(|name| node.user(name));
    let voucher = bob.pay(&shop, "5");
    assert!(shop.run(&["accept", &voucher]).json(3)["would_help"].to_string().contains("overdraft reserve"));
    let reserve =
        |amount, term| ["reserve", "--payee", &shop.address(), "--amount", amount, "--for", term].map(String::from);
    bob.ok(&reserve("20", "9d").each_ref().map(String::as_str));
    bob.fails(&reserve("1", "8d").each_ref().map(String::as_str), "can never shrink");
    bob.fails(&reserve("2000000", "9d").each_ref().map(String::as_str), "the balance is too low");
    bob.ok(&["snapshot", "export", "--mine", "-o", &bob.path("mine")]);
    assert_eq!(shop.ok(&["accept", &voucher, "--proof", &bob.path("mine")])["guaranteed"], "5");

    bob.ok(&["send", "--all", "--to", &dev_address("Dave")]);
    assert_about(&shop.ok(&["sync"])["free"], 5.0);
    bob.ok(&["sync"]);
    assert_about(&bob.ok(&["status"])["reserves"][0]["left"], 15.0);
    assert_adds_up(&bob);
}

#[test]
fn a_member_with_no_coins_buys_repays_falls_behind_and_is_given_notice() {
    let node = Chain::dev();
    let [coop, member, rival] = ["Alice", "Member", "Bob"].map(|name| node.user(name));
    let (shop, cafe) = (node.newcomer(), node.user("Cafe"));
    shop.ok(&["init", "--url", &node.url(), "--neighbourhood"]);
    std::fs::write(
        coop.path("shops.csv"),
        format!("\u{feff}Payee;Amount\r\n{};50,5\r\n{};100\r\n", shop.address(), cafe.address()),
    )
    .unwrap();
    assert_eq!(
        coop.ok(&["cover", "lock", "--csv", &coop.path("shops.csv"), "--for", "30d"])["worst_case"]["all_members"],
        "150.5"
    );
    coop.fails(&["cover", "lock", "--payee", &shop.address(), "--amount", "1", "--for", "3d"], "can never shrink");

    let invite = [
        "cover",
        "invite",
        "--to",
        &member.address(),
        "--limit",
        "60",
        "--for",
        "20d",
        "--fee",
        "10%",
        "--repay-within",
        "1blocks",
    ];
    let (invited, second) = (coop.ok(&invite), rival.message(&invite));
    assert_eq!(invited["worst_case"]["one_member"], "110.5");
    member.ok(&["cover", "join", invited["message"].as_str().unwrap()]);
    member.fails(&["cover", "join", &second], "one guarantor at a time");
    assert_eq!(member.ok(&["sync"])["memberships"][0]["state"], "registered");
    member.fails(&["cover", "join", &second], "one guarantor at a time");

    shop.ok(&["sync"]);
    shop.ok(&["policy", "--guaranteed-only"]);
    let paid = member.ok(&["pay", &shop.message(&["request", "40"])]);
    assert_eq!([&paid["guaranteed"], &paid["guaranteed_up_to"]], ["40", "50.5"]);
    assert_eq!(shop.ok(&["accept", paid["message"].as_str().unwrap()])["at_risk"], "0");
    assert_eq!(shop.run(&["accept", &member.pay(&shop, "20")]).json(3)["at_risk"], "9.5");
    assert_about(&shop.ok(&["sync"])["free"], 40.0);

    node.fund("Member", 14);
    assert_about(&coop.ok(&["cover", "collect"])["actions"][0]["amount"], 14.0);
    let status = coop.ok(&["cover", "status"]);
    assert_about(&status["members"][0]["overdue"], 30.0);
    assert_about(&status["worst_case"]["all_members"], 150.5);
    node.fund("Member", 31);
    member.ok(&["repay", "--all"]);
    assert_eq!(member.ok(&["status"])["cover_debts"], json!([]));

    rival.fails(&["cover", "notice", &member.address()], "is not a member");
    node.fund("Member", 1);
    member.ok(&["cover", "notice", &member.address()]);
    member.fails(&["cover", "notice", &member.address()], "under notice already");
    // The guarantor's own notice still voids its earlier invitations.
    coop.ok(&["cover", "notice", &member.address()]);
    cafe.ok(&["sync"]);
    let late = cafe.run(&["accept", &member.pay(&cafe, "20")]).json(3);
    assert!(late["guaranteed"] == "0" && late["reasons"].to_string().contains("under notice"), "{late}");
    for user in [&coop, &member, &shop] {
        assert_adds_up(user);
        assert_eq!(json!(rows(user, "unitemised")), json!([]));
    }
}

#[test]
fn a_voucher_that_drained_the_cover_before_a_sync_is_not_guaranteed_after_it() {
    let node = Chain::dev();
    let [coop, mia, max, shop] = ["Alice", "Mia", "Max", "Shop"].map(|name| node.user(name));
    coop.ok(&["cover", "lock", "--payee", &shop.address(), "--amount", "100", "--for", "9d"]);
    for member in [&mia, &max] {
        member.ok(&[
            "cover",
            "join",
            &coop.message(&["cover", "invite", "--to", &member.address(), "--limit", "100", "--for", "9d"]),
        ]);
        member.ok(&["sync"]);
    }
    shop.ok(&["sync"]);
    assert_eq!(shop.ok(&["accept", &mia.pay(&shop, "100")])["guaranteed"], "100");
    let voucher = max.pay(&shop, "100");
    let signed = offline_client::message::decode(&voucher, node.rpc().genesis().unwrap()).unwrap();
    node.send(&dev_key("Bob"), Call::settle { signed, max_loans: 0 });
    node.fund("Max", 201);
    max.ok(&["reserve", "--payee", &shop.address(), "--amount", "200", "--for", "9d"]);
    assert_about(&shop.ok(&["sync"])["free"], 100.0);
    assert_eq!(shop.ok(&["accept", &voucher, "--force"])["guaranteed"], "0");
    assert_eq!(shop.ok(&["accept", &max.pay(&shop, "100")])["guaranteed"], "100");
}

#[test]
fn a_list_of_covers_that_is_cut_off_goes_on_where_it_stopped() {
    [Relay::HangUp, Relay::PassAndHangUp].into_iter().for_each(lock_a_list_that_is_cut_off);
}

fn lock_a_list_that_is_cut_off(cut: Relay) {
    let node = Chain::dev();
    let coop = node.user("Alice");
    let count = coop.wallet().snapshot_store().rules().unwrap().max_bundle as usize + 3;
    let shop = |number| dev_address(&format!("Shop{number}"));
    let rows: String = (0..count).map(|number| format!("{},10\n", shop(number))).collect();
    std::fs::write(coop.path("shops.csv"), format!("payee,amount\n{rows}")).unwrap();
    let list = coop.path("shops.csv");
    let lock = |term| ["cover", "lock", "--csv", &list, "--for", term, "--id", "all shops"];

    let proxy = Proxy::relaying(&node, |_| {}, move |_| cut.clone());
    assert_eq!(coop.run(&[&lock("30d")[..], &["--url", &proxy.url]].concat()).json(1)["unconfirmed"], true);
    assert_eq!(coop.wallet().action_store().all().unwrap().len(), 1);
    assert_eq!([(); 2].map(|()| coop.ok(&lock("30d"))["repeated"].clone()), [false, true]);
    coop.fails(&lock("60d"), "was used for");
    let status = coop.ok(&["cover", "status"]);
    let amounts: Vec<_> = status["covers"].as_array().unwrap().iter().map(|cover| &cover["amount"]).collect();
    assert_eq!(amounts, vec!["10"; count]);

    // An invitation counts from when it is signed, and a second one does not take the first back.
    let member = shop(count);
    let invite = |limit| coop.ok(&["cover", "invite", "--to", &member, "--limit", limit, "--for", "20d"]);
    let worst = json!((6 * count).to_string());
    assert_eq!(invite("6")["worst_case"]["one_member"], worst);
    let corrected = invite("1");
    assert!(corrected["warnings"].to_string().contains("with a limit of 6, can still be registered"), "{corrected}");
    assert_eq!(corrected["worst_case"]["one_member"], worst);
    assert_eq!(coop.ok(&["cover", "status"])["worst_case"]["one_member"], worst);
}
