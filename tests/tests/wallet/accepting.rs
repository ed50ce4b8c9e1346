use crate::town::*;
use offline_client::message;
use overdraft_primitives::{Hash, Identity, Message};
use serde_json::json;

#[test]
fn a_stranger_is_declined_in_words_and_figures_and_the_request_stays_open() {
    let mut town = Town::new();
    town.lend(60, |_| {});
    let (shop, bob) = (town.user("Shop"), town.user("Bob"));
    let voucher = bob.pay(&shop, "40");
    let paper = shop.run(&["accept", &voucher, "--model", "paper"]).json(3);
    assert_eq!((&paper["p_full"], &paper["expected"]), (&json!(0.352), &json!(14.08)));
    let declined = shop.run(&["accept", &voucher]).json(3);
    assert_eq!(
        (&declined["p_full"], &declined["expected"], &declined["guaranteed"]),
        (&json!(0.196), &json!(7.84), &json!("0"))
    );
    assert!(declined["reasons"].to_string().contains("trusts nobody"));
    assert_eq!(pending(&shop), 0);

    let words = Run::of(&mut shop.command_through(&[], &["accept", &voucher, "--min-confidence", "19%"]));
    assert!(
        words.stdout.starts_with("Accepted: 40 from") && words.stdout.contains("19.6% chance of all 40"),
        "{words:#?}"
    );
    assert_eq!((words.status, pending(&shop)), (Some(0), 1));
}

#[test]
fn trusting_the_lender_raises_both_reputations_and_the_quote() {
    let mut town = Town::new();
    town.lend(60, |_| {});
    let signed = town.chain.voucher(&dev_key("Alice"), &dev_key("Bob").account(), 5 * TOKEN, 9_999);
    town.chain.send(&dev_key("Bob"), Call::settle { signed, max_loans: 0 });
    let (shop, alice, bob) = (town.user("Shop"), town.user("Alice"), town.user("Bob").address());
    shop.ok(&["trust", "add", &alice.address()]);
    assert!(shop.ok(&["accept", &town.voucher(&shop, 40)])["p_full"].as_f64().unwrap() > 0.95);
    assert_eq!(shop.ok(&["reputation", &bob])["witnesses"][0]["lent"], 60.0);

    let quote = |lender: &User| {
        lender.ok(&["loan", "offer", "--to", &bob, "--amount", "500", "--for", "100d"])["interest"].clone()
    };
    let tokens = |quote: serde_json::Value| quote.as_str().unwrap().parse::<f64>().unwrap();
    assert!(tokens(quote(&alice)) > 100.0, "Alice has paid Bob");
    assert_eq!(quote(&town.user("Nobody")), "0.275147");
}

#[test]
fn two_vouchers_of_30_against_an_earmark_of_50_are_guaranteed_30_then_20() {
    let mut town = Town::new();
    town.earmark(50);
    let shop = town.user("Shop");
    assert_eq!(shop.ok(&["accept", &town.voucher(&shop, 30)])["guaranteed"], "30");
    assert_eq!(shop.ok(&["accept", &town.voucher(&shop, 30), "--force"])["guaranteed"], "20");
    let late = shop.run(&["accept", &town.voucher(&shop, 1), "--offline-for", "31d"]).json(3);
    assert!(late["reasons"].to_string().contains("is not counted"));
}

#[test]
fn force_never_overrides_a_failed_check() {
    let mut town = Town::new();
    let shop = town.user("Shop");
    let taken = town.signed(&shop, 5, |_| {});
    shop.ok(&["accept", &town.line(&taken), "--force"]);

    let mut altered = town.signed(&shop, 5, |_| {});
    altered.voucher.valid_until += 1;
    let mut foreign = town.signed(&shop, 5, |_| {});
    foreign.signature = dev_key("Bob").sign(&foreign.voucher, Hash::repeat_byte(1));
    let cases = [
        (town.line(&taken), "this voucher was already taken"),
        (
            town.line(&town.signed(&shop, 5, |v| (v.challenge, v.valid_until) = (taken.voucher.challenge, 9_999))),
            "another voucher",
        ),
        (town.line(&altered), "forged or altered"),
        (town.line(&foreign), "forged or altered"),
        (message::encode(&foreign, Hash::repeat_byte(1)).unwrap(), "another chain"),
        (town.line(&town.signed(&shop, 5, |v| v.amount -= 1)), "but 5 was requested"),
        (town.line(&town.signed(&shop, 5, |v| v.challenge = [0; 16])), "answers no request"),
        (town.line(&town.signed(&shop, 5, |v| v.payee = dev_key("Alice").account())), "not this wallet"),
        (town.line(&town.signed(&shop, 5, |v| v.valid_until = 1)), "expired"),
        (town.line(&town.signed(&shop, 5, |v| v.valid_until = u32::MAX)), "further ahead"),
        (shop.message(&["request", "5"]), "expected voucher, found payment request"),
    ];
    for (voucher, cause) in cases {
        shop.fails(&["accept", &voucher, "--force"], cause);
    }
    assert_eq!(pending(&shop), 1);
}

#[test]
fn a_saved_policy_is_applied() {
    let mut town = Town::new();
    let shop = town.user("Shop");
    shop.ok(&["policy", "--min-confidence", "0", "--max-per-payer", "12"]);
    shop.ok(&["accept", &town.voucher(&shop, 10)]);
    let second = town.voucher(&shop, 3);
    assert!(shop.run(&["accept", &second]).json(3)["objections"][0].as_str().unwrap().contains("limit of 12"));
    shop.ok(&["policy", "--max-per-payer", "none", "--max-snapshot-age", "1s"]);
    assert!(shop.run(&["accept", &second]).json(3)["objections"][0].as_str().unwrap().contains("older than"));
}

#[test]
fn a_payer_is_warned_past_its_funds_and_never_pays_one_request_twice() {
    let mut town = Town::new();
    let (shop, bob) = (town.user("Shop"), town.user("Bob"));
    let request = shop.message(&["request", "30"]);
    let first = bob.ok(&["pay", &request]);
    assert_eq!(first["warnings"], json!([]));
    assert_eq!(bob.ok(&["pay", &request])["message"], first["message"]);
    assert!(bob.ok(&["pay", &shop.message(&["request", "30"])])["warnings"]
        .to_string()
        .contains("exceeds your known funds"));
    shop.fails(&["pay", &request], "own request");
}

#[test]
fn nothing_is_signed_unseen_or_without_the_password() {
    let mut town = Town::new();
    let (shop, bob) = (town.user("Shop"), town.user("Bob"));
    let request = shop.message(&["request", "12,5"]);
    let unasked = Run::of(&mut bob.command_through(&[], &["pay", &request]));
    assert!(
        unasked.stderr.contains("12.5") && unasked.stderr.contains(&shop.address()) && unasked.stderr.contains("--yes")
    );
    let wrong = Run::of(bob.command(&["pay", &request]).env("OVERDRAFT_PASSWORD", "wrong"));
    assert_eq!((unasked.status, &wrong.json(1)["error"]), (Some(1), &json!("the password is wrong")));
    assert_eq!(bob.ok(&["status"])["promised"], json!([]));
}

#[test]
fn a_name_is_shown_only_if_the_payer_committed_to_it() {
    let mut town = Town::new();
    let identity = Identity { account: dev_key("Bob").account(), name: b"Bob Marsh".into(), salt: [7; 16] };
    town.chain.send(&dev_key("Bob"), Call::set_identity { commitment: identity.id(town.chain.genesis) });
    let shop = town.user("Shop");
    let (voucher, line) =
        (town.voucher(&shop, 5), |identity: &Identity| message::encode(identity, town.chain.genesis).unwrap());
    let false_name = line(&Identity { name: b"Alice".into(), ..identity.clone() });
    shop.fails(&["accept", &voucher, "--force", "--identity", &false_name], "not what this account committed to");
    assert_eq!(shop.ok(&["accept", &voucher, "--force", "--identity", &line(&identity)])["name"], "Bob Marsh");
}

#[test]
fn an_offer_shows_the_most_that_can_be_lost_and_is_accepted_once_by_its_borrower() {
    let mut town = Town::new();
    let (alice, bob, shop) = (town.user("Alice"), town.user("Bob"), town.user("Shop"));
    let offer = |backstop| {
        ["loan", "offer", "--to", &bob.address(), "--amount", "60", "--for", "3d", "--backstop", backstop]
            .map(String::from)
    };
    alice.fails(&offer("61").each_ref().map(String::as_str), "backstop cannot be more");
    let made = alice.ok(&offer("15").each_ref().map(String::as_str));
    let line = made["message"].as_str().unwrap();
    assert_eq!((&made["max_loss"], &made["duration"]), (&json!("75"), &json!(129_600)));
    shop.fails(&["loan", "accept", line], "not this wallet");
    bob.ok(&["loan", "accept", line]);
    bob.fails(&["loan", "accept", line], "already accepted");
    assert_eq!(pending(&bob), 1);
}
