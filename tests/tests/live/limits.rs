//! The client against the limits of a real node's RPC and pool.

use crate::*;
use offline_client::{
    message,
    proof::{Fetcher, Silent, State, Want},
};
use overdraft_e2e::{eventually, User};
use overdraft_primitives::{Claim, Message, SignedVoucher, Voucher};

#[test]
fn a_proof_past_the_limit_for_an_answer_comes_in_parts_and_pruned_state_is_named() {
    let limits = ["--rpc-max-response-size", "1", "--rpc-methods", "safe", "--state-pruning", "8"];
    let node = LiveNode::new().start(&[&["--dev"][..], &limits].concat());
    let items: Vec<_> = (0..6).map(|n| (vec![0xee, n], vec![n; if n < 5 { 200_000 } else { 900_000 }])).collect();
    let call = Box::new(frame_system::Call::<Runtime>::set_storage { items: items.clone() }.into());
    let rpc = node.rpc();
    // The block is past the limit too, so its outcome cannot be asked for.
    let included = submit(&rpc, &dev_key("Alice"), pallet_sudo::Call::<Runtime>::sudo { call });
    let header = rpc.header(Some(included.block)).unwrap();

    let wants: Vec<_> = items.iter().map(|(key, _)| Want::Key(key.clone())).collect();
    let mut state = Fetcher::new(&rpc, &header, &Silent);
    state.prepare(&wants[..5]).unwrap();
    assert!(items[..5].iter().all(|(key, value)| state.get(key).unwrap().as_ref() == Some(value)));
    assert!(state.prepare(&wants[5..]).unwrap_err().to_string().contains("past its limit for an answer"));

    let error =
        eventually("the block to be pruned", || Fetcher::new(&rpc, &header, &Silent).prepare(&wants[..1]).err());
    assert!(error.to_string().contains("--state-pruning"), "{error}");
}

/// An ed25519 key signs the same claim with the same bytes each time. Only a development node bans nothing by default.
#[test]
fn a_claim_that_was_refused_is_not_banned_once_the_payer_has_money() {
    let node = LiveNode::new().start(&["--dev", "--tx-ban-seconds", "1800"]);
    let (payer, shop) = (node.user("Payer"), User::default());
    shop.ok(&["init", "--url", &node.url(), "--scheme", "ed25519"]);
    shop.ok(&["accept", &payer.pay(&shop, "5"), "--force"]);
    assert!(shop.ok(&["sync"])["warnings"].to_string().contains("does not cover the fee of a claim"));
    node.fund("Payer", 20);
    assert_eq!(shop.ok(&["sync"])["free"], "5");
}

#[test]
fn a_claim_waits_its_turn_behind_another_in_its_lane() {
    let node = LiveNode::dev();
    let [bob, shop] = ["Bob", "Shop"].map(|name| node.user(name));
    let (rpc, payer, rival) = (node.rpc(), dev_key("Bob"), dev_key("Rival"));
    let genesis = rpc.genesis().unwrap();
    let own: SignedVoucher = message::decode(&bob.pay(&shop, "5"), genesis).unwrap();

    let lane = |voucher: &Voucher| voucher.id(genesis)[0] % 16;
    let mut others =
        (0u128..).map(|n| Voucher { payee: rival.account(), challenge: n.to_le_bytes(), ..own.voucher.clone() });
    let voucher = others.find(|voucher| lane(voucher) == lane(&own.voucher)).unwrap();
    let other = SignedVoucher { signature: payer.sign(&voucher, genesis), voucher };
    let [first, second] = [(other, rival.clone()), (own, dev_key("Shop"))].map(|(signed, payee)| {
        let payee_signature = payee.sign(&Claim { voucher: signed.voucher.id(genesis), owed: 5 * TOKEN }, genesis);
        calls::general(&calls::Call::Claim { signed, payee_signature }.bytes())
    });

    // Just after a block, so that the first is still waiting when the second arrives.
    let height = rpc.header(None).unwrap().number;
    eventually("a block", || (rpc.header(None).unwrap().number > height).then_some(()));
    rpc.request::<Hash>("author_submitExtrinsic", jsonrpsee::rpc_params![sp_core::Bytes(first)]).unwrap();
    rpc.submit(second).unwrap();
    let free = [rival.account(), dev_key("Shop").account()].map(|who| rpc.account(&who).unwrap().free / TOKEN);
    assert_eq!(free, [5, 5]);
}

#[test]
fn a_sync_waits_for_a_node_that_has_no_connection_to_spare() {
    let node = LiveNode::new().start(&["--dev", "--rpc-max-connections", "2"]);
    let shop = node.user("Shop");
    let others = [node.rpc(), node.rpc()];
    shop.fails(&["sync", "--timeout", "1s"], "429");
    let waiting = shop.command(&["sync"]).stdout(std::process::Stdio::null()).spawn();
    others[0].header(None).and_then(|best| others[0].wait_for_finality(best.number + 2)).unwrap();
    drop(others);
    assert!(waiting.unwrap().wait().unwrap().success());
}
