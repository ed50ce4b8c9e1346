//! A payer that has been given the goods does all it can to keep the shop's real `sync` from cashing its vouchers.

use crate::{cheat::*, *};
use offline_client::message;
use overdraft_e2e::{Proxy, Relay};
use std::sync::{
    atomic::{AtomicBool, Ordering},
    Arc, Mutex,
};

const SEEDS: u64 = 6;
/// The most that cashing one voucher can cost its payee, as the threat model has it.
const MOST_FEE: f64 = 0.07;

fn play(node: &LiveNode, seed: u64) {
    let shop = node.user(&format!("Shop{seed}"));
    let (mut cheat, genesis) = (Cheat::new(node, &shop, seed), shop.wallet().pin().genesis);
    back(node, &mut cheat, seed);
    let before = tokens(&shop.ok(&["sync"])["free"]);

    let mut promised = 0.0;
    for amount in [50, 30, 40] {
        let signed = shop.answer_from(&cheat.key, amount * TOKEN, |_| {});
        promised += tokens(&shop.ok(&["accept", &message::encode(&signed, genesis).unwrap(), "--force"])["guaranteed"]);
        cheat.given.push(signed);
    }
    assert_eq!(promised, 100.0);

    let (cheat, is_done) = (Arc::new(Mutex::new(cheat)), AtomicBool::new(false));
    let racer = cheat.clone();
    let proxy = Proxy::relaying(
        node,
        |_| {},
        move |_| {
            let mut cheat = racer.lock().unwrap();
            cheat.front_run();
            Relay::Pass
        },
    );
    let synced = std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Ordering::Relaxed) {
                cheat.lock().unwrap().flood();
                std::thread::sleep(std::time::Duration::from_secs(1));
            }
        });
        let run = shop.run(&["sync", "--url", &proxy.url, "--timeout", "4m"]);
        is_done.store(true, Ordering::Relaxed);
        run.json(0)
    });
    assert!(tokens(&synced["free"]) - before >= promised - 3.0 * MOST_FEE, "seed {seed}: {synced}");
    assert_adds_up(&shop);
}

#[test]
fn a_guaranteed_voucher_is_cashed_whatever_the_payer_does() {
    let node = LiveNode::dev();
    for seed in 0..SEEDS {
        node.fund(&format!("Friend{seed}"), 1_000);
        // The other shops have no account, and must claim.
        if seed < 3 {
            node.fund(&format!("Shop{seed}"), 1);
        }
    }
    let node = &node;
    std::thread::scope(|scope| (0..SEEDS).for_each(|seed| _ = scope.spawn(move || play(node, seed))));
}
