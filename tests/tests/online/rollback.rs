//! A chain that has been restored from a backup, and has lost blocks that wallets saw finalized.

use crate::*;
use overdraft_e2e::{lies::on, Proxy, User};
use serde_json::json;
use std::time::Duration;

const MINUTE: Duration = Duration::from_secs(60);

fn code(user: &User, arguments: &[&str]) -> Value {
    user.run(arguments).json(1)["code"].clone()
}

fn states(user: &User, kind: &str) -> Vec<Value> {
    rows(user, kind).iter().map(|row| row["state"].clone()).collect()
}

#[test]
fn a_wallet_says_what_happened_keeps_its_history_and_cashes_again() {
    // The chain is lower than the wallet's block, then past it, and then so far past it that only the node's word tells.
    for later in [Duration::ZERO, 3 * MINUTE, 200 * MINUTE] {
        let chain = Chain::dev();
        let [bob, shop] = ["Bob", "Shop"].map(|name| chain.user(name));
        shop.ok(&["accept", &bob.pay(&shop, "5"), "--force"]);
        shop.ok(&["sync"]);
        let backup = chain.back_up();
        shop.ok(&["accept", &bob.pay(&shop, "20"), "--force"]);
        shop.ok(&["sync"]);
        bob.ok(&["send", "--to", &shop.address(), "--amount", "100", "--id", "rent"]);
        chain.pass(MINUTE);
        assert_about(&shop.ok(&["sync"])["free"], 125.0);
        shop.ok(&["accept", &bob.pay(&shop, "3"), "--force"]);

        chain.restore(&backup);
        chain.pass(later);
        shop.fails(&["sync"], "rolled back");
        assert_eq!(shop.ok(&["status"])["must_sync"], true);
        assert_eq!(code(&bob, &["send", "--to", &shop.address(), "--amount", "1"]), "rolled_back");
        assert_eq!(chain.balance("Shop") / TOKEN, 5, "something was sent before the user had been told");

        let synced = shop.ok(&["sync", "--rolled-back"]);
        assert_about(&synced["free"], 28.0);
        assert!(synced["warnings"].to_string().contains("cashed again: 1"), "{synced}");
        assert_eq!(states(&shop, "voucher"), ["settled"; 3]);
        assert!(rows(&shop, "undone").iter().any(|row| row["direction"] == "out" && row["amount"] == "100"));
        assert_eq!(shop.ok(&["status"])["must_sync"], false);

        let undone = &bob.ok(&["sync", "--rolled-back"])["resolved"][0];
        assert!(undone["state"] != "done" && undone["note"].to_string().contains("rollback"), "{undone}");
        assert_eq!(states(&bob, "send").len(), 1);
        assert_eq!(bob.ok(&["send", "--to", &shop.address(), "--amount", "100", "--id", "rent"])["repeated"], false);
        assert_about(&shop.ok(&["sync"])["free"], 128.0);
        for user in [bob, shop] {
            assert_adds_up(&user);
        }
    }
}

#[test]
fn a_lost_loan_is_registered_again_and_a_guarantee_that_was_lost_is_not_shown() {
    let chain = Chain::dev();
    let (bob, payer, shop) = (chain.user("Bob"), chain.funded("Payer", 1), chain.user("Shop"));
    let backup = chain.back_up();
    bob.lend(&payer, &["--amount", "60", "--for", "30d", "--only-payee", &shop.address()]);
    payer.ok(&["sync"]);
    shop.ok(&["sync"]);
    assert_eq!(shop.ok(&["accept", &payer.pay(&shop, "20")])["guaranteed"], "20");

    chain.restore(&backup);
    let uncashed = shop.ok(&["sync", "--rolled-back"])["uncashed"].clone();
    let status = shop.ok(&["status"]);
    assert_eq!(status["sync_by"], json!(null), "{status} {uncashed}");
    // The shop has taken the coins with which the payer had opened the loan.
    chain.fund("Payer", 1);
    assert_eq!(payer.ok(&["sync", "--rolled-back"])["agreements"][0]["state"], "registered");
    assert_about(&shop.ok(&["sync"])["free"], 20.0);
}

#[test]
fn a_chain_that_has_lost_nothing_changes_nothing_whatever_a_node_says() {
    let chain = Chain::dev();
    let [bob, shop] = ["Bob", "Shop"].map(|name| chain.user(name));
    shop.ok(&["accept", &bob.pay(&shop, "5"), "--force"]);
    shop.ok(&["sync"]);
    bob.ok(&["send", "--to", &shop.address(), "--amount", "7", "--id", "once"]);
    let before = shop.ok(&["sync"]).get("free").cloned();
    chain.pass(MINUTE);
    let synced = shop.ok(&["sync", "--rolled-back"]);
    assert_eq!((synced.get("free"), &synced["warnings"]), (before.as_ref(), &json!([])));

    chain.pass(200 * MINUTE);
    let known = bob.ok(&["status"])["snapshot_block"].clone();
    let lie = on("chain_getBlockHash", move |params, value| {
        if params[0] == known {
            *value = json!(Hash::repeat_byte(7));
        }
    });
    let liar = Proxy::start(&chain, lie);
    assert_eq!(code(&bob.copy(), &["sync", "--url", &liar.url]), "rolled_back");
    bob.copy().ok(&["sync", "--url", &liar.url, "--url", &chain.url()]);
    // Even a user who believes it is not led to pay twice.
    bob.run(&["sync", "--rolled-back", "--url", &liar.url]);
    assert_eq!(bob.ok(&["send", "--to", &shop.address(), "--amount", "7", "--id", "once"])["repeated"], true);
    assert_adds_up(&bob);
}

#[test]
fn a_chain_without_a_change_of_validators_takes_a_second_flag() {
    let chain = Chain::dev();
    let shop = chain.user("Shop");
    let backup = chain.back_up();
    chain.directly(|sandbox| sandbox.hand_over(&["//New"]));
    chain.finalize(2);
    shop.ok(&["sync"]);

    chain.restore(&backup);
    assert_eq!(code(&shop, &["sync"]), "rolled_back_past_handover");
    assert_eq!(code(&shop, &["sync", "--rolled-back"]), "rolled_back_past_handover");
    shop.ok(&["sync", "--rolled-back", "--trust-former-validators"]);
    assert_eq!(shop.wallet().settings().lineage().unwrap().present().0, 0);
    shop.ok(&["sync"]);
}

#[test]
fn a_node_that_hides_the_latest_blocks_and_claims_a_rollback_cannot_have_an_open_payment_made_twice() {
    let chain = Chain::dev();
    let bob = chain.user("Bob");
    chain.pass(200 * MINUTE);
    let (rpc, known) = (chain.rpc(), bob.ok(&["status"])["snapshot_block"].clone());
    let old: Value = rpc.ask("grandpa_proveFinality", json!([1])).unwrap();
    chain.pass(MINUTE);
    let (payee, dropping) = (dev_address("Payee"), Proxy::start(&chain, |_| {}));
    let send = ["send", "--to", &payee, "--amount", "7", "--id", "once"];
    assert_eq!(bob.run(&[&send[..], &["--url", &dropping.url]].concat()).json(1)["unconfirmed"], true);
    chain.finalize(1);

    let liar = Proxy::start(&chain, move |answer| match answer.method {
        "grandpa_proveFinality" => *answer.value = old.clone(),
        "chain_getBlockHash" if answer.params[0] == known => *answer.value = json!(Hash::repeat_byte(7)),
        _ => {}
    });
    bob.run(&["sync", "--rolled-back", "--url", &liar.url]);
    assert_eq!(bob.ok(&send)["repeated"], true);
    assert_eq!(chain.balance("Payee"), 7 * TOKEN);
    assert!(rows(&bob, "undone").is_empty());
}
