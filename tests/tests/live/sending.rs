//! Online actions happen once, and the wallet knows whether they have.

use crate::*;
use overdraft_e2e::{eventually, Proxy, Relay, User};
use serde_json::json;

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
