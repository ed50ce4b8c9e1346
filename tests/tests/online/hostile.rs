//! A payer changes its loans between a shop's dry run and the shop's transaction.

use crate::{bundles::Bundle, cheat::*, *};
use offline_client::message;
use overdraft_e2e::{Proxy, Relay};
use serde_json::json;
use std::sync::{Arc, Mutex};

#[test]
fn the_first_voucher_of_a_bundle_is_sent_again_when_its_payer_spoils_it() {
    assert_eq!(bounds_beside(5), [4, 128]);
    // A weighed bundle counts as no try, so the next bound is twice what a new dry run reads, and four.
    assert_eq!(bounds_beside(59), [4, 54]);
}

/// The `max_loans` of each bundle that it takes to cash a cheat's voucher, which is sent with this many `others`.
fn bounds_beside(others: usize) -> Vec<u32> {
    let node = Chain::dev();
    [("Friend0", 1_000), ("Shop", 1)].into_iter().for_each(|(name, tokens)| node.fund(name, tokens));
    let shop = node.user("Shop");
    let (mut cheat, genesis) = (Cheat::new(&node, &shop, 0), shop.wallet().pin().genesis);
    back(&node, &mut cheat, 0);
    shop.ok(&["sync"]);
    // The cheat's balance pays in the dry run, so the first bundle allows only four loans. Once that balance is gone, it
    // takes every loan to find that 101 is more than the earmark.
    for (payer, amount) in [("Cheat0", 101)].into_iter().chain(vec![("Bob", 1); others]) {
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
            seen.push(Bundle::of(transaction).max_loans);
            Relay::Pass
        },
    );
    let synced = shop.ok(&["sync", "--url", &proxy.url]);
    assert_eq!((&synced["uncashed"], &synced["vouchers"][0]["from_loans"]), (&json!([]), &json!("100")));
    let bounds = bounds.lock().unwrap();
    bounds.clone()
}
