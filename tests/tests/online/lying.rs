//! A node that lies gets nothing into a wallet.

use crate::*;
use codec::Encode;
use overdraft_e2e::{lies::*, Cut, Proxy, Wire};
use std::time::Duration;

#[test]
fn every_lie_is_refused_and_the_last_good_snapshot_stays() {
    let node = Chain::dev();
    node.fund("Payer", 1);
    let [alice, payer, shop] = ["Alice", "Payer", "Shop"].map(|name| node.user(name));
    let stale: Value = node.rpc().request("grandpa_proveFinality", jsonrpsee::rpc_params![1]).unwrap();
    for amount in ["61", "62"] {
        alice.lend(&payer, &["--amount", amount, "--for", "3d", "--interest", "0", "--only-payee", &shop.address()]);
    }
    payer.ok(&["sync"]);
    alice.ok(&["accept", &payer.pay(&alice, "77"), "--force"]);
    alice.ok(&["sync"]);
    let network = alice.wallet().snapshot_store().latest().unwrap().network;
    let account = network.account(&dev_key("Payer").account());
    let (id, loan, arrear) = (account.loans[0].0, account.loans[0].1.clone(), account.arrears[0].1.clone());
    let inflated = overdraft_primitives::Loan { amount: loan.amount + TOKEN, ..loan.clone() };

    // The shop's snapshot is from before the loans, so each of these is a lie about the part that has changed.
    let about_state = |is_stock| {
        [
            ("an invented value", replace(is_stock, loan.encode(), inflated.encode())),
            ("an invented key", replace(is_stock, id[1..].into(), vec![0xff; 31])),
            ("a hidden loan", hide(is_stock, id[1..].into())),
            ("a hidden default", hide(is_stock, arrear.encode())),
            ("a missing proof", on_nodes(is_stock, Vec::clear)),
        ]
    };
    let before = shop.wallet().snapshot_store().latest().unwrap().network;
    for is_stock in [false, true] {
        for ((name, lie), (_, same)) in about_state(is_stock).into_iter().zip(about_state(is_stock)) {
            println!("{name}, stock: {is_stock}");
            let copy = shop.copy();
            copy.fails(&["sync", "--url", &Proxy::start(&node, lie).url], "incomplete or altered");
            // What the refused sync has kept lets the same lie past no later one, over a link that keeps dropping.
            let proxy = Proxy::start(&node, same);
            let link = Wire::start(&node, &proxy.url, Cut::AfterBytes(32_000));
            copy.fails(&["sync", "--url", &link.url], "incomplete or altered");
            assert_eq!(copy.wallet().snapshot_store().latest().unwrap().network, before);
            copy.ok(&["sync", "--url", &Proxy::start(&node, on_nodes(is_stock, |_| {})).url]);
            assert_eq!(
                copy.wallet().snapshot_store().latest().unwrap().network.account(&dev_key("Payer").account()),
                account
            );
        }
    }

    shop.ok(&["sync"]);
    let good = shop.wallet().snapshot_store().latest().unwrap().network;
    let lies: Vec<(&str, Lie, &str)> = vec![
        ("too few signatures", on_votes(|votes| votes.commit.precommits.clear()), "too few signatures"),
        ("a repeated signature", on_votes(|votes| votes.commit.precommits.extend_from_within(..)), "repeats"),
        ("a forged signature", on_votes(|votes| votes.round += 1), "no pinned validator made"),
        ("another state", on("chain_getHeader", |_, header| header["stateRoot"] = hexed([1; 32])), "for another block"),
        ("an older block", on("grandpa_proveFinality", move |_, proof| *proof = stale.clone()), "older than"),
        ("another chain", on("chain_getBlockHash", |_, hash| *hash = hexed([1; 32])), "another chain"),
    ];
    for (name, lie, cause) in lies {
        println!("{name}");
        shop.fails(&["sync", "--url", &Proxy::start(&node, lie).url], cause);
        assert_eq!(shop.wallet().snapshot_store().latest().unwrap().network, good);
    }

    node.rpc().wait_for_finality(good.block + 1).unwrap();
    let clock = node.clone();
    let silent = Proxy::start(&node, on("overdraft_trieNodes", move |_, _| clock.pass(Duration::from_secs(60))));
    shop.fails(&["sync", "--url", &silent.url, "--timeout", "15s"], "timed out");
    assert_eq!(shop.wallet().snapshot_store().latest().unwrap().network, good);
}
