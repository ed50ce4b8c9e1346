//! Output that a shopkeeper can read.

use crate::town::*;
use offline_client::text::{amount::parse, readable};
use serde_json::Value;

#[test]
fn amounts_round_the_safe_way() {
    let cases = [
        ("29.998990441143", ["29.99", "30", "30"]),
        ("0.000968", ["0.00096", "0.00097", "0.00097"]),
        ("12.5", ["12.5"; 3]),
        ("1000000.001", ["1000000", "1000000", "1000000.01"]),
    ];
    for (exact, rounded) in cases {
        assert_eq!([readable::down, readable::near, readable::up].map(|round| round(parse(exact).unwrap())), rounded);
    }
    assert_eq!(readable::part(parse("1.2341").unwrap(), parse("1.2345").unwrap(), readable::up), "1.2341");
    assert_eq!([readable::down(0), readable::up(1)], ["0", "0.000000000001"]);
}

#[test]
fn sentences_are_rounded_and_dated_and_json_is_exact() {
    let mut town = Town::new();
    town.lend(60, |_| {});
    town.lend(0, |terms| (terms.amount, terms.only_payee) = (29_998_990_441_143, Some(dev_key("Shop").account())));
    let (shop, bob) = (town.user("Shop"), town.user("Bob"));
    let words = |user: &User, arguments: &[&str]| {
        let run = Run::of(user.command_through(&[], arguments).env("TZ", "UTC"));
        run.stdout + &run.stderr
    };
    let request = shop.message(&["request", "100"]);
    let [plain, verbose] = ["--yes", "--verbose"].map(|flag| words(&bob, &["pay", &request, flag]));
    assert!(plain.contains(" UTC (block ") && !plain.contains("Challenge") && verbose.contains("Challenge"), "{plain}");

    let voucher = bob.message(&["pay", &request]);
    assert_eq!(shop.run(&["accept", &voucher]).json(3)["guaranteed"], "29.998990441143");
    let verdict = words(&shop, &["accept", &voucher, "--force"]);
    assert!(verdict.contains("At risk: 70.01; guaranteed: 29.99."), "{verdict}");
    for shown in [plain, verdict, words(&shop, &["history"]), words(&shop, &["status"])] {
        let decimals = |word: &str| {
            word.split_once('.').map_or(0, |(_, rest)| rest.bytes().take_while(u8::is_ascii_digit).count())
        };
        assert!(shown.split_whitespace().all(|word| decimals(word) < 7), "{shown}");
    }

    let csv = words(&shop, &["history", "--csv"]);
    let time = shop.ok(&["history"])["history"][0]["time"].as_str().unwrap().replace('T', " ").replace('Z', ",");
    assert!(csv.lines().nth(1).unwrap().starts_with(&time), "{csv}");
}

#[test]
fn an_unknown_balance_is_not_shown_as_zero() {
    let (mut town, user, key) = (Town::new(), User::default(), dev_key("Alice"));
    let proof = town.chain.proof().narrow(vec![dev_key("Bob").account()]).unwrap();
    let sealed = offline_client::keys::KeyFile::seal(&key, PASSWORD).unwrap();
    Wallet::create(&user.home(), key.account(), &sealed, town.chain.pin(), |new| {
        new.snapshot_store().load_proof(&proof).map(drop)
    })
    .unwrap();
    assert_eq!(user.ok(&["status"])["free"], Value::Null);
    assert!(Run::of(&mut user.command_through(&[], &["status"])).stdout.contains("Balance   unknown"));
    assert!(user.ok(&["pay", &town.user("Shop").message(&["request", "5"])])["warnings"]
        .to_string()
        .contains("unknown"));
}
