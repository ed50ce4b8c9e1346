//! What a council approves with the command. Changes of validators and of the runtime take effect in the live tests.

use crate::*;
use overdraft_e2e::User;
use overdraft_market::validator::Validator;
use serde_json::json;
use sp_core::Pair;

fn code(user: &User, arguments: &[&str]) -> Value {
    user.run(arguments).json(1)["code"].clone()
}

/// A chain whose upgrade key Alice has handed to any two of these three.
fn council() -> (Chain, [User; 3]) {
    let (chain, names) = (Chain::dev(), ["Bob", "Charlie", "Dave"]);
    assert_eq!(
        chain.user("Alice").ok(&["council", "hand-over", "--to", &names.map(dev_address).join(",")])["done"],
        true
    );
    let members = names.map(|name| chain.user(name));
    (chain, members)
}

fn line(name: &str) -> String {
    let uri = format!("//{name}");
    let (aura, grandpa) = (Pair::from_string(&uri, None).unwrap(), Pair::from_string(&uri, None).unwrap());
    Validator::sign(&aura, &grandpa, "/p2p/12D3KooWEyoppNCUx8Yx66oV9fJnriXwCcXwDDUA2kj6vnc6iDEp").to_string()
}

#[test]
fn two_of_three_name_the_money_and_wallets_learn_it() {
    let (chain, [bob, charlie, dave]) = council();
    let (shop, naming) = (chain.user("Shop"), ["council", "money", "--currency", "kes"]);
    assert_eq!(shop.ok(&["status"])["currency"], json!(null));
    assert_eq!(code(&shop, &naming), "not_in_council");
    assert_eq!(code(&chain.user("Alice"), &naming), "not_in_council");

    for _ in 0..2 {
        let first = bob.ok(&naming);
        assert_eq!([&first["done"], &first["approvals"]], [&json!(false), &json!(1)]);
    }
    assert_eq!(dave.ok(&["council", "money", "--currency", "TZS"])["done"], false);
    let shown = charlie.run_in_words(&naming).stderr;
    for words in
        ["name the market's money", "KES, written Ksh with 2 decimals", "has approved", "as soon as you approve"]
    {
        assert!(shown.contains(words), "{shown}");
    }
    assert_eq!(bob.ok(&["council", "status"])["currency"], json!(null));

    assert_eq!(charlie.ok(&naming)["done"], true);
    shop.ok(&["sync"]);
    assert_eq!(shop.ok(&["status"])["currency"], json!({ "code": "KES", "symbol": "Ksh", "decimals": 2 }));
    assert!(dave.run_in_words(&naming).stdout.contains("nothing to approve"));
    bob.ok(&["sync"]);
    assert_adds_up(&bob);
}

#[test]
fn the_first_to_approve_can_withdraw() {
    let (_chain, [bob, charlie, _]) = council();
    let naming = ["council", "money", "--currency", "UGX"];
    let call = bob.ok(&naming)["call"].clone();
    assert_eq!(charlie.ok(&["council", "status"])["open"], json!([call]));
    assert!(charlie.run_in_words(&["council", "status"]).stdout.contains("To name the money UGX"));
    assert_eq!(code(&charlie, &["council", "withdraw"]), "nothing_to_withdraw");
    assert_eq!(bob.ok(&["council", "withdraw"])["withdrawn"], json!([call]));
    assert_eq!(charlie.ok(&naming)["approvals"], 1);
}

#[test]
fn a_council_that_the_chain_does_not_record_is_named_and_checked() {
    let (chain, [bob, charlie, _]) = council();
    let key = offline_client::chain::storage::council();
    chain.directly(|sandbox| sandbox.block(|| sp_io::storage::clear(&key)));
    let naming = |members: &'static [&str]| members.iter().copied().map(dev_address).collect::<Vec<_>>().join(",");
    let (right, wrong) = (naming(&["Dave", "Bob", "Charlie"]), naming(&["Bob", "Charlie"]));
    assert_eq!(code(&bob, &["council", "money", "--currency", "USD"]), "council_unknown");
    assert_eq!(code(&bob, &["council", "money", "--currency", "USD", "--members", &wrong]), "other_council");
    let done = [bob, charlie].map(|member| member.ok(&["council", "money", "--currency", "USD", "--members", &right]));
    assert_eq!(done.map(|answer| answer["done"].clone()), [false, true]);
}

#[test]
fn a_list_of_validators_is_refused_unless_each_new_key_has_signed_and_enough_of_them_run() {
    let (_chain, [bob, ..]) = council();
    let [eve, ferdie] = ["Eve", "Ferdie"].map(line);
    let with_part_of_ferdies = |place: usize| {
        let mut parts: Vec<_> = eve.split(',').collect();
        parts[place] = ferdie.split(',').nth(place).unwrap();
        parts.join(",")
    };
    let add = |line: &str| code(&bob, &["council", "validators", "--add", line, "--force"]);
    for changed in [with_part_of_ferdies(1), with_part_of_ferdies(2), eve[..eve.len() - 9].into()] {
        assert_eq!(add(&changed), "unsigned_validator");
    }
    assert_eq!(add(&dev_address("Eve")), "not_a_validator_line");
    assert_eq!(add(&eve.replace("validator-v1", "validator-v2")), "newer_validator_line");
    assert_eq!(code(&bob, &["council", "validators", "--add", &eve, "--add", &eve, "--force"]), "validator_twice");
    assert_eq!(code(&bob, &["council", "validators", "--remove", &dev_address("Eve")]), "not_a_validator");
    assert_eq!(code(&bob, &["council", "validators", "--remove", &dev_address("Alice")]), "validator_count");
    assert_eq!(code(&bob, &["council", "validators", "--add", &eve]), "validators_unseen");

    // As a mail has wrapped it. Each member may give the lines in any order.
    let wrapped = format!("“{}\r\n {}”.", &eve[..70], &eve[70..]);
    let call = |lines: [&str; 2]| {
        bob.ok(&["council", "validators", "--add", lines[0], "--add", lines[1], "--force"])["call"].clone()
    };
    assert_eq!(call([&wrapped, &ferdie]), call([&ferdie, &eve]));
}

#[test]
fn an_upgrade_is_shown_by_its_version_and_only_a_runtime_will_do() {
    let (_chain, [bob, ..]) = council();
    let (path, next) = (bob.path("runtime.wasm"), overdraft_e2e::next_runtime::WASM_BINARY.unwrap());
    for damaged in [&b""[..], b"<html>", &next[..next.len() / 2]] {
        std::fs::write(&path, damaged).unwrap();
        assert_eq!(code(&bob, &["council", "upgrade", &path]), "not_a_runtime");
    }
    std::fs::write(&path, next).unwrap();
    let (shown, version) =
        (bob.run_in_words(&["council", "upgrade", &path]).stderr, overdraft_runtime::VERSION.spec_version);
    assert!(shown.contains(&format!("from version {version} to version {}", version + 1)), "{shown}");
    assert!(shown.contains(&hex::encode(sp_io::hashing::blake2_256(next))), "{shown}");
}

#[test]
fn a_name_that_will_not_do_is_no_name_and_stops_no_sync() {
    let chain = Chain::dev();
    let (alice, key) = (chain.user("Alice"), offline_client::chain::storage::currency());
    assert_eq!(code(&alice, &["council", "money", "--currency", "KSH"]), "unknown_currency");
    assert_eq!(code(&alice, &["council", "money", "--currency", "KES", "--symbol", "1,"]), "not_a_symbol");
    alice.ok(&["council", "money", "--currency", "BRIXTON", "--symbol", "B£", "--decimals", "0"]);
    alice.ok(&["sync"]);
    assert_eq!(alice.ok(&["status"])["currency"]["symbol"], "B£");
    for stored in [vec![], vec![255; 40], codec::Encode::encode(&(1u8, "KES", "\u{1b}[2J", 2u8))] {
        chain.directly(|sandbox| sandbox.block(|| sp_io::storage::set(&key, &stored)));
        chain.finalize(0);
        alice.ok(&["sync"]);
        assert_eq!(alice.ok(&["status"])["currency"], json!(null));
    }
}

#[test]
fn nothing_is_decided_on_an_old_state() {
    let (_chain, [mut bob, ..]) = council();
    bob.clock_ahead_ms = 3_600_000;
    assert_eq!(code(&bob, &["council", "money", "--currency", "KES"]), "stale_chain");
}

#[test]
fn a_council_that_one_loss_would_freeze_or_that_cannot_pay_is_warned_of() {
    let chain = Chain::dev();
    let (alice, members) = (chain.user("Alice"), ["Bob", "Pauper"].map(dev_address).join(","));
    let warned = alice.run(&["council", "hand-over", "--to", &members]).stderr;
    assert!(warned.contains("if one loses a key") && warned.matches("has no coins").count() == 1, "{warned}");
    assert_eq!(code(&chain.user("Pauper"), &["council", "money", "--currency", "KES"]), "too_few_coins");
}
