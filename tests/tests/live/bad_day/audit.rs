//! What must hold when the day is over.

use super::{
    market::{together, Market},
    trade::{Kind, Till},
};
use crate::*;
use overdraft_e2e::eventually;
use serde_json::json;

/// The most that cashing a voucher here can cost its payee, of which the guarantee says nothing.
const FEE: i128 = TOKEN as i128 / 50;

/// Every wallet finishes what it had begun, and then agrees with the chain on a balance that its history adds up to.
pub fn wallets(market: &Market, node: &LiveNode) {
    let everyone: Vec<_> = market.everyone().collect();
    together(&everyone, |person| {
        eventually(&format!("{} to have nothing left to send", person.name), || {
            market.insist(person, &["sync"]);
            let status = person.user.ok(&["status"]);
            let left: Vec<_> =
                ["pending", "unconfirmed"].iter().flat_map(|list| status[list].as_array().unwrap()).collect();
            left.iter().for_each(|item| println!("{} has still to send {item}", person.name));
            left.is_empty().then_some(())
        })
    });
    // One wallet's sync can move another's coins, so each is held to the chain at the block of its own snapshot.
    together(&everyone, |person| {
        let block = market.insist(person, &["sync"])["snapshot_block"].as_u64().unwrap() as u32;
        let (rpc, status) = (node.rpc(), person.user.ok(&["status"]));
        rpc.wait_for_finality(block).unwrap();
        let key = sp_core::Bytes(frame_system::Account::<Runtime>::hashed_key_for(dev_key(&person.name).account()));
        let stored: Option<sp_core::Bytes> =
            rpc.ask("state_getStorage", json!([key, rpc.block_hash(block).unwrap()])).unwrap();
        let info: frame_system::AccountInfo<u32, pallet_balances::AccountData<Balance>> =
            stored.map(|bytes| codec::Decode::decode(&mut &bytes[..]).unwrap()).unwrap_or_default();
        let on_chain = [info.data.free, info.data.reserved].map(|coins| coins as i128);
        assert_eq!([units(&status["free"]), units(&status["held"])], on_chain, "{}", person.name);
        assert_adds_up(&person.user);
    });
}

/// Shops start with nothing and buy nothing, so a shop's balance is what it has received, less fees.
pub fn guarantees(market: &Market, tills: &[Till]) {
    let in_tokens = |units: i128| units as f64 / TOKEN as f64;
    for (shop, till) in market.shops.iter().zip(tills) {
        let (balance, sales) = (units(&shop.user.ok(&["status"])["free"]), rows(&shop.user, "voucher"));
        let [amount, guaranteed, has] = [till.amount, till.guaranteed, balance].map(in_tokens);
        let Till { kind, declined, .. } = till;
        println!(
            "{kind:?}: {} sales for {amount}, {guaranteed:.2} guaranteed, {declined} declined; has {has:.2}",
            till.sales
        );
        assert!(balance + FEE * till.sales as i128 >= till.guaranteed, "{} was let down: {till:?}", shop.name);
        if *kind != Kind::Besieged {
            assert_eq!(sales.len(), till.sales, "{} has lost a sale, or has one twice", shop.name);
            assert!(balance <= till.amount, "{} was paid twice: {till:?}", shop.name);
        }
        if *kind == Kind::Careful {
            assert!(sales.iter().all(|sale| sale["state"] == "settled"), "{sales:?}");
        }
    }
    assert!(tills.iter().any(|till| till.guaranteed > 0), "nothing was guaranteed, so nothing was tested");
}

/// The nodes have finalized one chain, and its state keeps the pallet's invariants.
pub fn chain(nodes: &[LiveNode]) {
    let height = nodes[0].rpc().finalized().unwrap().number;
    let hash = nodes[0].rpc().block_hash(height).unwrap();
    for node in nodes {
        node.rpc().wait_for_finality(height).unwrap();
        assert_eq!(node.rpc().block_hash(height).unwrap(), hash);
        assert!(!node.log().contains("panicked"), "{}", node.log());
        let has_voted_twice =
            ["prevote equivocation", "precommit equivocation"].iter().any(|words| node.log().contains(words));
        assert!(!has_voted_twice, "{}", node.log());
    }
    on_state(nodes[0].state(), || {
        overdraft_runtime::Overdraft::do_try_state().unwrap();
        let debts = pallet_overdraft::CoverDebts::<Runtime>::iter().count();
        let arrears = pallet_overdraft::Arrears::<Runtime>::iter().count();
        println!("The chain has {debts} debts through covers, and {arrears} vouchers in arrears.");
    });
}
