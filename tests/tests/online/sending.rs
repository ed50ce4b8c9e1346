//! Online actions happen once, and the wallet knows whether they have.

use crate::*;
use overdraft_e2e::{Answer, Proxy, Relay};
use serde_json::json;
use std::sync::mpsc::channel;

#[test]
fn a_send_that_is_cut_off_is_listed_resolved_and_never_made_twice() {
    let node = Chain::dev().keeping_states(4).keeping_bodies(4);
    let play = |payer: &str, cut: Relay, retries: bool| {
        let (user, payee) = (node.user(payer), format!("{payer}Payee"));
        let send = ["send", "--to", &dev_address(&payee), "--amount", "7"];
        let proxy = Proxy::relaying(&node, |_| {}, move |_| cut.clone());
        assert_eq!(user.run(&[&send[..], &["--url", &proxy.url]].concat()).json(1)["unconfirmed"], true);
        assert_eq!(user.ok(&["status"])["unconfirmed"][0]["amount"], "7");
        assert_eq!(rows(&user, "send")[0]["state"], "unconfirmed");

        node.finalize(7);
        match retries {
            true => assert_eq!(user.ok(&send)["repeated"], true),
            false => assert_eq!(user.ok(&["sync"])["resolved"][0]["state"], "done"),
        }
        assert_eq!((node.balance(&payee), &user.ok(&["status"])["unconfirmed"]), (7 * TOKEN, &json!([])));
        let sends = rows(&user, "send");
        assert!(sends.len() == 1 && sends[0]["paid"] == "7", "{sends:?}");
        assert_adds_up(&user);
    };
    let cases = [
        ("Bob", Relay::PassAndHangUp, true),
        ("Charlie", Relay::PassAndHangUp, false),
        ("Dave", Relay::HangUp, true),
        ("Eve", Relay::HangUp, false),
    ];
    cases.into_iter().for_each(|(payer, cut, retries)| play(payer, cut, retries));
}

#[test]
fn a_node_that_keeps_what_it_refuses_cannot_have_a_repeated_send_paid_twice() {
    let node = Chain::dev();
    // For each try, the node adds a `lie` to the nonce. It lets go of what it kept before the second try, or after it.
    let play = |payer: &str, lies: [u64; 2], is_early: bool| {
        let (user, payee, (keep, kept)) = (node.user(payer), format!("{payer}Payee"), channel());
        let send = ["send", "--to", &dev_address(&payee), "--amount", "7", "--id", "rent"];
        let is_sent = |lie: u64| {
            let raise = move |answer: Answer<'_>| {
                if answer.method == "system_accountNextIndex" {
                    *answer.value = json!(answer.value.as_u64().unwrap() + lie);
                }
            };
            let keep = keep.clone();
            let proxy = Proxy::relaying(&node, raise, move |transaction| {
                keep.send(transaction.to_vec()).unwrap();
                Relay::Refuse(1010)
            });
            user.run(&[&send[..], &["--url", &proxy.url]].concat()).status == Some(0)
        };
        let let_go = || {
            let rpc = node.rpc();
            for transaction in kept.try_iter() {
                _ = rpc.ask::<Value>("author_submitExtrinsic", json!([sp_core::Bytes(transaction)]));
            }
            rpc.wait_for_finality(rpc.header(None).unwrap().number + 2).unwrap();
        };
        assert!(!is_sent(lies[0]));
        if is_early {
            let_go();
        }
        assert_eq!(is_sent(lies[1]), is_early, "{payer}");
        let_go();
        user.ok(&["sync"]);
        assert!(node.balance(&payee) <= 7 * TOKEN, "{payer} has paid twice");
        assert_eq!(
            rows(&user, "send").iter().filter(|row| row["paid"] == "7").count() as u128 * 7 * TOKEN,
            node.balance(&payee)
        );
        assert_adds_up(&user);
    };
    let cases = [("Bob", [0, 0], true), ("Charlie", [0, 0], false), ("Dave", [0, 1], false), ("Eve", [1, 0], false)];
    cases.into_iter().for_each(|(payer, lies, is_early)| play(payer, lies, is_early));
}

#[test]
fn a_script_repeats_a_command_by_its_id_and_a_refusal_costs_nothing() {
    let node = Chain::dev();
    let (bob, payee) = (node.user("Bob"), dev_address("Payee"));
    let send = |amount| ["send", "--to", &payee, "--amount", amount, "--id", "invoice 12"];
    let refusing = Proxy::relaying(&node, |_| {}, |_| Relay::Refuse(1010));
    let refused = bob.run(&[&send("7")[..], &["--url", &refusing.url]].concat()).json(1);
    assert!(refused["error"].to_string().contains("no effect") && refused["unconfirmed"].is_null(), "{refused}");

    assert_eq!([&bob.ok(&send("7"))["repeated"], &bob.ok(&send("7"))["repeated"]], [false, true]);
    bob.fails(&send("8"), "was used for: send 7");
    assert_eq!(node.balance("Payee"), 7 * TOKEN);
    assert_eq!(rows(&bob, "send").iter().filter(|row| row["paid"] == "7").count(), 1);
    let reserve = ["reserve", "--payee", &payee, "--amount", "5", "--for", "1d", "--id", "r"];
    assert_eq!([&bob.ok(&reserve)["repeated"], &bob.ok(&reserve)["repeated"]], [false, true]);
    assert_eq!(bob.ok(&["status"])["reserves"][0]["left"], "5");
}

#[test]
fn nearly_everything_is_refused_before_it_is_sent_and_all_goes_through() {
    let node = Chain::dev();
    node.fund("Payer", 100);
    let (payer, shop) = (node.user("Payer"), node.user("Shop"));
    assert_eq!(payer.ok(&["sync"])["free"], "100");
    for amount in ["99.99", "99.9895", "99.985"] {
        payer.fails(&["send", "--to", &shop.address(), "--amount", amount], "nothing was sent");
    }
    assert_eq!(node.balance("Payer"), 100 * TOKEN);

    let id = payer.ok(&["pay", &shop.message(&["request", "80"])])["id"].as_str().unwrap().to_owned();
    payer.fails(&["send", "--to", &id, "--amount", "1"], "is the id of a voucher");
    payer.fails(&["send", "--to", &"0".repeat(64), "--amount", "1"], "nobody has its key");
    let warned = payer.ok(&["send", "--to", &"ab".repeat(32), "--amount", "1"])["warnings"].to_string();
    assert!(warned.contains("no checksum") && !warned.contains("promise"), "{warned}");
    let offer = payer.ok(&["loan", "offer", "--to", &shop.address(), "--amount", "30", "--for", "1d"]);
    payer.fails(&["send", "--to", offer["id"].as_str().unwrap(), "--amount", "1"], "is the id of a loan");
    let known = hex::encode(dev_key("Bob").account());
    let unwarned = payer.ok(&["cover", "invite", "--to", &known, "--limit", "1", "--for", "1d"]);
    assert!(!unwarned["warnings"].to_string().contains("no checksum"), "{unwarned}");
    payer.fails(&["send", "--to", unwarned["id"].as_str().unwrap(), "--amount", "1"], "is the id of an invitation");
    let all = payer.ok(&["send", "--to", &dev_address("Payee"), "--all"]);
    assert!([offer, all.clone()].iter().all(|done| done["warnings"].to_string().contains("still promise 80")));
    assert!(tokens(&all["free"]) < 0.011 && node.balance("Payee") > 9_897 * TOKEN / 100, "{all}");
    assert_adds_up(&payer);
}
