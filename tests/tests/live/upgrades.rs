//! Wallets across an upgrade of the runtime, which takes a node that runs Wasm.

use crate::*;
use overdraft_e2e::{eventually, Proxy, Relay, User};
use serde_json::json;

/// Upgrades a dev chain to the next runtime, and waits until that has made a block.
fn upgrade(node: &LiveNode) {
    let code = overdraft_e2e::next_runtime::WASM_BINARY.unwrap().into();
    let call = Box::new(frame_system::Call::<Runtime>::set_code { code }.into());
    node.send(&dev_key("Alice"), pallet_sudo::Call::<Runtime>::sudo { call });
    let version = || node.rpc().binding(&dev_key("Bob").account(), Hash::zero()).unwrap().spec_version;
    eventually("the new runtime", || (version() == overdraft_runtime::VERSION.spec_version + 1).then_some(()));
    node.rpc().wait_for_block().unwrap();
}

#[test]
fn a_voucher_and_an_offer_signed_before_a_runtime_upgrade_still_work() {
    let node = LiveNode::dev();
    let [bob, charlie, shop] = ["Bob", "Charlie", "Shop"].map(|name| node.user(name));
    shop.ok(&["accept", &bob.pay(&shop, "25"), "--force"]);
    charlie.lend(&bob, &["--amount", "40", "--for", "3d"]);

    upgrade(&node);

    assert_eq!(shop.ok(&["sync"])["free"], "25");
    assert_eq!(bob.ok(&["sync"])["agreements"][0]["state"], "registered");
}

#[test]
fn an_upgrade_ends_the_actions_that_were_signed_before_it_and_no_others() {
    let node = LiveNode::dev();
    let [bob, charlie, dave, eve] = ["Bob", "Charlie", "Dave", "Eve"].map(|name| node.user(name));
    let through = |user: &User, arguments: &[&str], relay: Relay| {
        let proxy = Proxy::relaying(&node, |_| {}, move |_| relay.clone());
        let failure = user.run(&[arguments, &["--url", &proxy.url]].concat()).json(1);
        assert_eq!(failure["unconfirmed"], true);
        failure["error"].to_string()
    };
    let payee = dev_address("Payee");
    let send = |amount| ["send", "--to", &payee, "--amount", amount];
    through(&bob, &send("1"), Relay::HangUp);
    through(&charlie, &["reserve", "--payee", &payee, "--amount", "5", "--for", "1d"], Relay::HangUp);
    through(&dave, &send("10"), Relay::PassAndHangUp);
    eventually("Dave's payment", || (node.balance("Payee") > 0).then_some(()));
    upgrade(&node);

    let ended = &charlie.ok(&["sync"])["resolved"][0];
    assert!(ended["state"] == "failed" && ended["note"].to_string().contains("upgraded"), "{ended}");
    assert_eq!([&bob.ok(&send("1"))["repeated"], &dave.ok(&send("10"))["repeated"]], [false, true]);

    // One node's refusal proves nothing, so this one stays open, and its sender is told for how long.
    through(&eve, &send("100"), Relay::HangUp);
    let held = through(&eve, &send("1000"), Relay::Refuse(1012));
    assert!(held.contains("nothing new is sent") && held.contains("minutes"), "{held}");
    assert_eq!(eve.ok(&["sync"])["resolved"][0]["state"], "done");

    assert_eq!(node.balance("Payee"), 111 * TOKEN);
    for user in [bob, charlie, dave, eve] {
        assert_eq!(user.ok(&["status"])["unconfirmed"], json!([]));
        assert_adds_up(&user);
    }
}
