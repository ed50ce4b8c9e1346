use crate::*;
use offline_client::message;
use overdraft_e2e::{eventually, Proxy, Run, User};
use overdraft_primitives::SignedVoucher;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use std::{process::Stdio, time::Duration};

/// The shop accepts one token from Bob.
fn take(shop: &User) -> SignedVoucher {
    let (signed, genesis) = (shop.answer_from(&dev_key("Bob"), TOKEN, |_| {}), shop.wallet().pin().genesis);
    shop.ok(&["accept", &message::encode(&signed, genesis).unwrap(), "--force"]);
    signed
}

/// Checks that the shop has been paid for `count` vouchers, each once.
#[track_caller]
fn assert_paid(shop: &User, count: usize) {
    let (status, history) = (shop.ok(&["status"]), rows(shop, "voucher"));
    assert_eq!([&status["pending"], &status["arrears"]], [&json!([]); 2]);
    let states: Vec<_> = history.iter().map(|entry| [&entry["state"], &entry["paid"]]).collect();
    assert_eq!(states, vec![["settled", "1"]; count]);
    assert!((count as f64 - 0.5..=count as f64).contains(&tokens(&status["free"])), "{status}");
    assert_adds_up(shop);
}

#[test]
fn sync_killed_at_random_points_loses_nothing_and_counts_nothing_twice() {
    let node = LiveNode::dev();
    let work = |number: u64| {
        let (shop, mut rng) = (node.user(&format!("Shop{number}")), ChaCha8Rng::seed_from_u64(number));
        let (mut taken, mut killed) = (0, 0);
        while killed < 25 {
            take(&shop);
            taken += 1;
            let mut process = shop.command(&["sync"]).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
            // Most of a sync is waiting, so every third kill is aimed at its last step, which writes.
            let mut steps = std::io::BufRead::lines(std::io::BufReader::new(process.stderr.take().unwrap()));
            let delay_us = if taken % 3 == 0 {
                steps.find(|step| step.as_ref().unwrap().starts_with("Fetching"));
                rng.gen_range(0..40_000)
            } else {
                rng.gen_range(0..4_000_000)
            };
            std::thread::sleep(Duration::from_micros(delay_us));
            process.kill().unwrap();
            killed += usize::from(process.wait().unwrap().code().is_none());
            assert_eq!(rows(&shop, "voucher").len(), taken);
        }
        eventually("every voucher", || {
            (shop.ok(&["sync"]).is_object() && shop.ok(&["status"])["pending"] == json!([])).then_some(())
        });
        assert_paid(&shop, taken);
    };
    std::thread::scope(|scope| (0..8).for_each(|number| _ = scope.spawn(move || work(number))));
}

#[test]
fn a_dropped_connection_a_full_disk_two_syncs_a_quicker_payer_and_a_pruned_block() {
    let node = LiveNode::new().start(&["--dev", "--state-pruning", "4", "--blocks-pruning", "4"]);
    let shop = node.user("Shop");

    take(&shop);
    shop.fails(&["sync", "--url", &Proxy::start(&node, |_| {}).url], "failed");
    let full = ["sh", "-c", "trap '' XFSZ; ulimit -f 8; exec \"$@\"", "sh"];
    assert!(Run::of(&mut shop.command_through(&full, &["sync"])).stderr.contains("could not be read or written"));
    assert_eq!(shop.ok(&["status"])["pending"].as_array().unwrap().len(), 1);

    take(&shop);
    std::thread::scope(|scope| (0..2).for_each(|_| _ = scope.spawn(|| shop.ok(&["sync"]))));
    assert_paid(&shop, 2);

    let block = node.send(&dev_key("Bob"), Call::settle { signed: take(&shop), max_loans: 0 });
    let is_pruned =
        || node.rpc().call::<u32>("AccountNonceApi_account_nonce", dev_key("Bob").account(), Some(block)).is_err();
    eventually("the block to be pruned", || is_pruned().then_some(()));
    // There is nothing to sign, so this needs no password.
    shop.run_locked(&["sync"]).json(0);
    assert_paid(&shop, 3);
}
