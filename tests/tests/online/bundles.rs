//! A shop's bundle declares what it is expected to weigh, and no sale is lost when that is wrong.

use crate::*;
use codec::{Decode, Encode};
use frame_support::dispatch::GetDispatchInfo;
use offline_client::message;
use overdraft_e2e::{lies::hexed, Answer, Proxy, Relay, User};
use overdraft_runtime::{configs::DAYS, RuntimeCall, UncheckedExtrinsic};
use serde_json::json;
use sp_runtime::Weight;
use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

/// What a transaction that settles vouchers asks for.
pub struct Bundle {
    vouchers: usize,
    pub max_loans: u32,
    is_weighed: bool,
    declared: u64,
}

impl Bundle {
    pub fn of(mut transaction: &[u8]) -> Self {
        let call = UncheckedExtrinsic::decode(&mut transaction).unwrap().function;
        let declared = call.get_dispatch_info().call_weight.ref_time();
        let (bundle, max_loans, is_weighed) = match call {
            RuntimeCall::Overdraft(Call::settle_bundle { bundle, max_loans }) => (bundle, max_loans, false),
            RuntimeCall::Overdraft(Call::settle_bundle_within { bundle, max_loans, .. }) => (bundle, max_loans, true),
            other => panic!("{other:?} is no bundle"),
        };
        Self { vouchers: bundle.len(), max_loans, is_weighed, declared }
    }
}

const SALES: usize = 16;

/// A shop that has sold to Bob many times, with a guarantee that ends after two days.
fn shop_with_sales() -> (Chain, User) {
    let node = Chain::dev();
    node.fund("Shop", 1);
    let payee = dev_key("Shop").account();
    node.send(&dev_key("Bob"), Call::lock_reserve { payee, amount: 100 * TOKEN, duration: 2 * DAYS });
    let shop = node.user("Shop");
    shop.ok(&["sync"]);
    for _ in 0..SALES {
        let signed = shop.answer_from(&dev_key("Bob"), TOKEN, |_| {});
        let verdict = shop.ok(&["accept", &message::encode(&signed, shop.wallet().pin().genesis).unwrap()]);
        assert_eq!(verdict["guaranteed"], "1");
    }
    (node, shop)
}

/// The bundles that one sync sends, which must cash every sale.
fn cash(node: &Chain, shop: &User, tamper: fn(Answer<'_>)) -> Vec<Bundle> {
    let sent = Arc::new(Mutex::new(Vec::new()));
    let seen = sent.clone();
    let proxy = Proxy::relaying(node, tamper, move |transaction| {
        seen.lock().unwrap().push(Bundle::of(transaction));
        Relay::Pass
    });
    let synced = shop.ok(&["sync", "--url", &proxy.url]);
    let paid = synced["vouchers"].as_array().unwrap().iter().filter(|sale| sale["from_balance"] == "1").count();
    assert_eq!((&synced["uncashed"], paid), (&json!([]), SALES));
    let mut sent = sent.lock().unwrap();
    std::mem::take(&mut sent)
}

fn shapes(bundles: &[Bundle]) -> Vec<(usize, bool)> {
    bundles.iter().map(|bundle| (bundle.vouchers, bundle.is_weighed)).collect()
}

fn is_weighing(answer: &Answer<'_>) -> bool {
    answer.method == "state_call" && answer.params[0] == "OverdraftApi_call_weight"
}

#[test]
fn a_bundle_declares_far_less_unless_a_guarantee_is_about_to_lapse() {
    let (node, shop) = shop_with_sales();
    let early = cash(&node, &shop, |_| {});
    let (node, shop) = shop_with_sales();
    node.pass(Duration::from_secs(48 * 3_600 - 1_800));
    let late = cash(&node, &shop, |_| {});
    assert_eq!((shapes(&early), shapes(&late)), (vec![(SALES, true)], vec![(SALES, false)]));
    assert!(3 * early[0].declared < late[0].declared, "{} and {}", early[0].declared, late[0].declared);
}

#[test]
fn a_node_that_gives_too_low_a_weight_only_delays_the_sales() {
    let (node, shop) = shop_with_sales();
    let sent = cash(&node, &shop, |answer| {
        if is_weighing(&answer) {
            *answer.value = hexed(Ok::<_, ()>(Weight::zero()).encode());
        }
    });
    assert_eq!(shapes(&sent), [(SALES, true), (SALES - 1, false)]);
}

#[test]
fn a_node_that_cannot_weigh_is_sent_the_bundle_that_every_runtime_has() {
    let (node, shop) = shop_with_sales();
    let sent = cash(&node, &shop, |answer| {
        if is_weighing(&answer) {
            *answer.value = Value::Null;
        }
    });
    assert_eq!(shapes(&sent), [(SALES, false)]);
}
