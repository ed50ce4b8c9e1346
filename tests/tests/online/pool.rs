//! One bad item or one busy moment ends no sync, and a sync says what it has left uncashed.

use crate::*;
use overdraft_e2e::{Proxy, Relay};
use serde_json::json;
use std::sync::{
    atomic::{AtomicUsize, Ordering},
    Mutex,
};

/// A proxy that does `script` with the first transactions, and passes on the rest.
fn scripted(node: &Chain, script: Vec<Relay>) -> Proxy {
    let script = Mutex::new(script.into_iter());
    Proxy::relaying(node, |_| {}, move |_| script.lock().unwrap().next().unwrap_or(Relay::Pass))
}

#[test]
fn a_voucher_is_cashed_past_each_passing_refusal() {
    let node = Chain::dev();
    let (bob, genesis) = (node.user("Bob"), node.rpc().genesis().unwrap());
    let scripts = [
        vec![Relay::Report(json!("dropped")), Relay::Report(json!("invalid"))],
        vec![Relay::Refuse(1001), Relay::Refuse(1002), Relay::Refuse(1040)],
        vec![Relay::Refuse(1016), Relay::Refuse(-32999), Relay::Refuse(-32603)],
        vec![Relay::PassAndAnswer(1013)],
        vec![Relay::Report(json!({ "inBlock": genesis }))],
    ];
    let play = |(number, script): (usize, Vec<Relay>)| {
        let shop = node.user(&format!("Shop{number}"));
        shop.ok(&["accept", &bob.pay(&shop, "5"), "--force"]);
        let synced = shop.ok(&["sync", "--url", &scripted(&node, script).url]);
        assert_eq!([&synced["free"], &synced["uncashed"]], [&json!("5"), &json!([])], "{number}: {synced}");
    };
    scripts.into_iter().enumerate().for_each(play);
}

#[test]
fn what_is_left_uncashed_is_said_first_and_the_snapshot_is_still_taken() {
    let node = Chain::dev();
    let [bob, shop] = ["Bob", "Shop"].map(|name| node.user(name));
    shop.ok(&["accept", &bob.pay(&shop, "5"), "--force"]);
    let deaf = Proxy::relaying(&node, |_| {}, |_| Relay::Refuse(1002));
    let words = shop.run_in_words(&["sync", "--url", &deaf.url]);
    assert!(words.stdout.starts_with("Not cashed: 1 voucher, for 5."), "{words:#?}");
    let synced = shop.ok(&["sync", "--url", &deaf.url]);
    assert_eq!([&synced["uncashed"][0]["amount"], &synced["uncashed"][0]["note"]], ["5", "refused"]);

    let asked = AtomicUsize::new(0);
    let tamper = move |answer: overdraft_e2e::Answer<'_>| {
        if asked.fetch_add(1, Ordering::Relaxed).is_multiple_of(7) {
            *answer.value = json!({ "errorCode": -32999 });
        }
    };
    let busy = Proxy::relaying(&node, tamper, |_| Relay::Pass);
    assert_eq!(shop.ok(&["sync", "--url", &busy.url])["free"], "5");
}
