//! Online actions happen once, and the wallet knows whether they have.

use crate::{operators::upgrade, *};
use overdraft_e2e::{eventually, Answer, Proxy, Relay, User};
use serde_json::json;
use std::sync::mpsc::channel;

fn address(name: &str) -> String {
    offline_client::text::address::show(&dev_key(name).account())
}

fn balance(node: &LiveNode, name: &str) -> Balance {
    node.rpc().account(&dev_key(name).account()).unwrap().free
}

#[test]
fn a_send_that_is_cut_off_is_listed_resolved_and_never_made_twice() {
    let node = LiveNode::new().start(&["--dev", "--state-pruning", "4", "--blocks-pruning", "4"]);
    let play = |payer: &str, cut: Relay, retries: bool| {
        let (user, payee) = (User::init(payer, &node.url()), format!("{payer}Payee"));
        let send = ["send", "--to", &address(&payee), "--amount", "7"];
        let proxy = Proxy::relaying(&node, |_| {}, move |_| cut.clone());
        assert_eq!(user.run(&[&send[..], &["--url", &proxy.url]].concat()).json(1)["unconfirmed"], true);
        assert_eq!(user.ok(&["status"])["unconfirmed"][0]["amount"], "7");
        assert_eq!(rows(&user, "send")[0]["state"], "unconfirmed");

        node.rpc().wait_for_finality(node.rpc().header(None).unwrap().number + 7).unwrap();
        match retries {
            true => assert_eq!(user.ok(&send)["repeated"], true),
            false => assert_eq!(user.ok(&["sync"])["resolved"][0]["state"], "done"),
        }
        assert_eq!((balance(&node, &payee), &user.ok(&["status"])["unconfirmed"]), (7 * TOKEN, &json!([])));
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
    std::thread::scope(|scope| {
        cases.into_iter().for_each(|(payer, cut, retries)| _ = scope.spawn(move || play(payer, cut, retries)))
    });
}

#[test]
fn an_upgrade_ends_the_actions_that_were_signed_before_it_and_no_others() {
    let node = LiveNode::dev();
    let [bob, charlie, dave, eve] = ["Bob", "Charlie", "Dave", "Eve"].map(|name| User::init(name, &node.url()));
    let through = |user: &User, arguments: &[&str], relay: Relay| {
        let proxy = Proxy::relaying(&node, |_| {}, move |_| relay.clone());
        let failure = user.run(&[arguments, &["--url", &proxy.url]].concat()).json(1);
        assert_eq!(failure["unconfirmed"], true);
        failure["error"].to_string()
    };
    let payee = address("Payee");
    let send = |amount| ["send", "--to", &payee, "--amount", amount];
    through(&bob, &send("1"), Relay::HangUp);
    through(&charlie, &["reserve", "--payee", &payee, "--amount", "5", "--for", "1d"], Relay::HangUp);
    through(&dave, &send("10"), Relay::PassAndHangUp);
    eventually("Dave's payment", || (balance(&node, "Payee") > 0).then_some(()));
    upgrade(&node);

    let ended = &charlie.ok(&["sync"])["resolved"][0];
    assert!(ended["state"] == "failed" && ended["note"].to_string().contains("upgraded"), "{ended}");
    assert_eq!([&bob.ok(&send("1"))["repeated"], &dave.ok(&send("10"))["repeated"]], [false, true]);

    // One node's refusal proves nothing, so this one stays open, and its sender is told for how long.
    through(&eve, &send("100"), Relay::HangUp);
    let held = through(&eve, &send("1000"), Relay::Refuse(1012));
    assert!(held.contains("nothing new is sent") && held.contains("minutes"), "{held}");
    assert_eq!(eve.ok(&["sync"])["resolved"][0]["state"], "done");

    assert_eq!(balance(&node, "Payee"), 111 * TOKEN);
    for user in [bob, charlie, dave, eve] {
        assert_eq!(user.ok(&["status"])["unconfirmed"], json!([]));
        assert_adds_up(&user);
    }
}

#[test]
fn a_node_that_keeps_what_it_refuses_cannot_have_a_repeated_send_paid_twice() {
    let node = LiveNode::dev();
    // For each try, the node adds a `lie` to the nonce. It lets go of what it kept before the second try, or after it.
    let play = |payer: &str, lies: [u64; 2], is_early: bool| {
        let (user, payee, (keep, kept)) = (User::init(payer, &node.url()), format!("{payer}Payee"), channel());
        let send = ["send", "--to", &address(&payee), "--amount", "7", "--id", "rent"];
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
        assert!(balance(&node, &payee) <= 7 * TOKEN, "{payer} has paid twice");
        assert_eq!(
            rows(&user, "send").iter().filter(|row| row["paid"] == "7").count() as u128 * 7 * TOKEN,
            balance(&node, &payee)
        );
        assert_adds_up(&user);
    };
    let cases = [("Bob", [0, 0], true), ("Charlie", [0, 0], false), ("Dave", [0, 1], false), ("Eve", [1, 0], false)];
    std::thread::scope(|scope| {
        cases.into_iter().for_each(|(payer, lies, is_early)| _ = scope.spawn(move || play(payer, lies, is_early)))
    });
}

#[test]
fn a_script_repeats_a_command_by_its_id_and_a_refusal_costs_nothing() {
    let node = LiveNode::dev();
    let (bob, payee) = (User::init("Bob", &node.url()), address("Payee"));
    let send = |amount| ["send", "--to", &payee, "--amount", amount, "--id", "invoice 12"];
    let refusing = Proxy::relaying(&node, |_| {}, |_| Relay::Refuse(1010));
    let refused = bob.run(&[&send("7")[..], &["--url", &refusing.url]].concat()).json(1);
    assert!(refused["error"].to_string().contains("no effect") && refused["unconfirmed"].is_null(), "{refused}");

    assert_eq!([&bob.ok(&send("7"))["repeated"], &bob.ok(&send("7"))["repeated"]], [false, true]);
    bob.fails(&send("8"), "was used for: send 7");
    assert_eq!(balance(&node, "Payee"), 7 * TOKEN);
    assert_eq!(rows(&bob, "send").iter().filter(|row| row["paid"] == "7").count(), 1);
    let reserve = ["reserve", "--payee", &payee, "--amount", "5", "--for", "1d", "--id", "r"];
    assert_eq!([&bob.ok(&reserve)["repeated"], &bob.ok(&reserve)["repeated"]], [false, true]);
    assert_eq!(bob.ok(&["status"])["reserves"][0]["left"], "5");
}

#[test]
fn nearly_everything_is_refused_before_it_is_sent_and_all_goes_through() {
    let node = LiveNode::dev();
    fund(&node, "Payer", 100);
    let (payer, shop) = (User::init("Payer", &node.url()), User::init("Shop", &node.url()));
    eventually("the funds", || (payer.ok(&["sync"])["free"] == "100").then_some(()));
    for amount in ["99.99", "99.9895", "99.985"] {
        payer.fails(&["send", "--to", &shop.address(), "--amount", amount], "nothing was sent");
    }
    assert_eq!(balance(&node, "Payer"), 100 * TOKEN);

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
    let all = payer.ok(&["send", "--to", &address("Payee"), "--all"]);
    assert!([offer, all.clone()].iter().all(|done| done["warnings"].to_string().contains("still promise 80")));
    assert!(tokens(&all["free"]) < 0.011 && balance(&node, "Payee") > 9_897 * TOKEN / 100, "{all}");
    assert_adds_up(&payer);
}
