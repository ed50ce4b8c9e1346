//! A payer changes its loans between a shop's dry run and the shop's transaction.

use crate::{cheat::*, *};
use offline_client::message;
use overdraft_e2e::{Proxy, Relay};
use serde_json::json;
use std::sync::{Arc, Mutex};

#[test]
fn the_first_voucher_of_a_bundle_is_sent_again_when_its_payer_spoils_it() {
    let node = Chain::dev();
    [("Friend0", 1_000), ("Shop", 1)].into_iter().for_each(|(name, tokens)| node.fund(name, tokens));
    let shop = node.user("Shop");
    let (mut cheat, genesis) = (Cheat::new(&node, &shop, 0), shop.wallet().pin().genesis);
    back(&node, &mut cheat, 0);
    shop.ok(&["sync"]);
    // The cheat's balance pays in the dry run, so the first try allows only four loans. Once that balance is gone, it
    // takes every loan to find that 101 is more than the earmark.
    for (payer, amount) in [("Cheat0", 101)].into_iter().chain([("Bob", 1); 59]) {
        let signed = shop.answer_from(&dev_key(payer), amount * TOKEN, |_| {});
        shop.ok(&["accept", &message::encode(&signed, genesis).unwrap(), "--force"]);
    }
    let (cheat, bounds) = (Mutex::new(cheat), Arc::new(Mutex::new(Vec::new())));
    let seen = bounds.clone();
    let proxy = Proxy::relaying(
        &node,
        |_| {},
        move |transaction| {
            let (mut cheat, mut seen) = (cheat.lock().unwrap(), seen.lock().unwrap());
            if seen.is_empty() {
                cheat.plant();
                cheat.vanish();
            }
            // `max_loans` is the call's last argument.
            seen.push(u32::from_le_bytes(*transaction.last_chunk().unwrap()));
            Relay::Pass
        },
    );
    let synced = shop.ok(&["sync", "--url", &proxy.url]);
    assert_eq!((&synced["uncashed"], &synced["vouchers"][0]["from_loans"]), (&json!([]), &json!("100")));
    assert_eq!(*bounds.lock().unwrap(), [4, 128]);
}
