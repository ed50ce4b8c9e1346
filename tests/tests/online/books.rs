//! A wallet's history adds up, also after a restore.

use crate::*;
use serde_json::json;

#[test]
fn every_movement_has_its_row() {
    let node = Chain::dev();
    let [lender, payer, shop] = ["Bob", "Payer", "Shop"].map(|name| node.user(name));
    node.fund("Payer", 2);
    lender.lend(&payer, &["--amount", "50", "--for", "3d", "--interest", "1"]);
    payer.ok(&["sync"]);
    shop.ok(&["accept", &payer.pay(&shop, "12.5"), "--force"]);
    shop.ok(&["sync"]);
    node.user("Charlie").ok(&["send", "--to", &shop.address(), "--amount", "20"]);
    node.fund("Payer", 30);
    payer.ok(&["repay", "--all"]);
    lender.ok(&["loan", "interest"]);

    let kinds: [&[&str]; 3] = [
        &["lent", "repay", "interest", "fee"],
        &["transfer", "voucher", "borrowed", "repay", "interest", "fee"],
        &["voucher", "send"],
    ];
    for (user, kinds) in [&lender, &payer, &shop].into_iter().zip(kinds) {
        user.ok(&["sync"]);
        assert_adds_up(user);
        assert_eq!(json!(rows(user, "unitemised")), json!([]));
        assert!(rows(user, "fee").iter().all(|fee| tokens(&fee["paid"]) < 0.02), "{:?}", rows(user, "fee"));
        kinds.iter().for_each(|kind| assert!(!rows(user, kind).is_empty(), "no {kind} in {}", user.ok(&["history"])));
    }
    assert_eq!(rows(&lender, "lent")[0]["paid"], rows(&lender, "repay")[0]["paid"]);
    assert_eq!([rows(&payer, "repay").len(), rows(&lender, "interest").len(), rows(&shop, "voucher").len()], [1; 3]);
}

#[test]
fn what_a_node_has_pruned_gets_one_labelled_row() {
    let node = Chain::dev().keeping_states(4);
    let shop = node.user("Shop");
    [3, 4].into_iter().for_each(|tokens| node.fund("Shop", tokens));
    node.finalize(6);
    shop.ok(&["sync"]);
    let history = shop.ok(&["history"])["history"].clone();
    assert_eq!(
        (history.as_array().unwrap().len(), &history[0]["kind"], &history[0]["paid"]),
        (1, &json!("unitemised"), &json!("7"))
    );
}

#[test]
fn a_restored_wallet_sells_nothing_twice_and_cashes_what_it_has_forgotten() {
    let node = Chain::dev();
    let ([bob, shop], heir) = (["Bob", "Shop"].map(|name| node.user(name)), node.newcomer());
    let cashed = bob.pay(&shop, "30");
    shop.ok(&["backup", &shop.path("copy")]);
    shop.ok(&["accept", &cashed, "--force"]);
    shop.ok(&["sync"]);
    let forgotten = bob.pay(&shop, "25");

    heir.ok(&["restore", &shop.path("copy")]);
    heir.ok(&["sync"]);
    heir.fails(&["accept", &cashed, "--force"], "before this wallet was restored");
    heir.fails(&["accept", &forgotten, "--force"], "overdraft cash");
    [&cashed, &forgotten].iter().for_each(|voucher| _ = heir.ok(&["cash", voucher]));
    heir.fails(&["cash", &forgotten], "already taken");
    let words = heir.run_in_words(&["sync"]).stdout;
    let settled: Vec<_> = words.lines().take(2).map(|line| line.contains("before this sync")).collect();
    assert_eq!(settled, [true, false], "{words}");
    assert_about(&heir.ok(&["status"])["free"], 55.0);
    assert_eq!((rows(&heir, "voucher").len(), rows(&heir, "unitemised").len()), (2, 0));
    assert_adds_up(&heir);
}

#[test]
fn a_node_that_invents_huge_or_endless_movements_does_not_spoil_the_books() {
    use codec::{Decode, Encode};
    use overdraft_primitives::{Movement, Statement};
    let node = Chain::dev();
    let shop = node.user("Shop");
    for (amount, count) in [(Balance::MAX, 2), (1, 100_002)] {
        let lie = overdraft_e2e::lies::on("state_call", move |params, value| {
            let Some(bytes) = value.as_str().filter(|_| params[0] == "OverdraftApi_statement") else { return };
            let mut statement = Statement::decode(&mut &hex::decode(&bytes[2..]).unwrap()[..]).unwrap();
            let row = |n: u32| Movement { kind: "x".into(), incoming: n % 2 == 1, other: None, amount, voucher: None };
            statement.movements.extend((0..count).map(row));
            *value = serde_json::json!(sp_core::Bytes(statement.encode()));
        });
        node.fund("Shop", 3);
        shop.ok(&["sync", "--url", &overdraft_e2e::Proxy::start(&node, lie).url]);
        assert!(rows(&shop, "x").is_empty());
        assert_adds_up(&shop);
    }
}
