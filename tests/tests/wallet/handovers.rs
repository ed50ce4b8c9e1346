//! Following a change of validators from files alone.

use crate::{proofs::flaw, town::*};
use offline_client::proof::{Finality, Flaw, Proof};

const FIRST: [&str; 4] = ["//Alice", "//Bob", "//Charlie", "//Dave"];
const SECOND: [&str; 3] = ["//Alice", "//Bob", "//Eve"];
const THIRD: [&str; 1] = ["//Ferdie"];

/// Hands the town over twice, and makes a block after that.
fn twice(town: &mut Town) -> [Finality; 2] {
    let handovers = [town.chain.hand_over(&SECOND), town.chain.hand_over(&THIRD)];
    town.chain.block(|| {});
    handovers
}

fn load(user: &User, proof: &Proof) -> offline_client::Result<u32> {
    user.wallet().snapshot_store().load_proof(&Proof::from_bytes(&proof.to_bytes())?).map(|network| network.block)
}

#[test]
fn a_forged_skipped_reordered_or_foreign_handover_is_refused_and_not_remembered() {
    let mut town = Town::new();
    let (shop, plain) = (town.user("Shop"), town.chain.finality(&FIRST));
    let [first, second] = twice(&mut town);
    let mut other = Sandbox::new(4, Vec::new(), || {});
    other.block(|| {});
    let foreign = other.hand_over(&SECOND);

    let out_of_order = Flaw::Handover("is out of order, or the one before it is missing");
    let unsigned = Flaw::Handover("was not finalized by the outgoing set");
    let cases = [
        ("signed by its own set", vec![Sandbox::votes(&first.header, 0, &SECOND), second.clone()], unsigned.clone()),
        ("signed by half", vec![Sandbox::votes(&first.header, 0, &FIRST[..2]), second.clone()], unsigned.clone()),
        ("signed by a retired set", vec![first.clone(), Sandbox::votes(&second.header, 1, &FIRST)], unsigned),
        ("the first skipped", vec![second.clone()], out_of_order.clone()),
        ("the last skipped", vec![first.clone()], Flaw::BadSignature),
        ("all skipped", vec![], Flaw::BadSignature),
        ("reordered", vec![second.clone(), first.clone()], out_of_order.clone()),
        ("repeated", vec![first.clone(), first.clone(), second.clone()], out_of_order),
        ("foreign", vec![foreign, second], Flaw::Handover("is another chain's")),
        ("no handover", vec![plain], Flaw::Handover("is a block in which the validators did not change")),
    ];
    let honest = town.chain.proof();
    for (name, handovers, expected) in cases {
        let finality = town.chain.finality(&THIRD).carrying(handovers);
        assert_eq!(flaw(load(&shop, &Proof { finality, ..honest.clone() })), expected, "{name}");
        assert_eq!(shop.wallet().settings().lineage().unwrap().handovers().len(), 0, "{name}");
    }
    assert_eq!(load(&shop, &honest).unwrap(), town.chain.head.number);
    assert_eq!(shop.wallet().settings().lineage().unwrap().present().0, 2);
}

#[test]
fn a_retired_set_fools_only_a_wallet_that_has_not_heard_of_its_handover() {
    let (mut town, mut fork) = (Town::new(), Town::new());
    let [knows, sleeps] = ["Shop", "Cafe"].map(|name| town.user(name));
    twice(&mut town);
    load(&knows, &town.chain.proof()).unwrap();

    town.chain.block(|| {});
    let by_first = Proof { finality: Sandbox::votes(&town.chain.head, 0, &FIRST), ..town.chain.proof() };
    assert_eq!(flaw(load(&knows, &by_first)), Flaw::Retired(town.chain.head.number));
    assert_eq!(load(&sleeps, &by_first).unwrap(), town.chain.head.number);

    // The first set signs a second handover, to keys of its own.
    fork.chain.hand_over(&["//Thief"]);
    (0..9).for_each(|_| fork.chain.block(|| {}));
    assert_eq!(flaw(load(&knows, &fork.chain.proof())), Flaw::Handover("is not the one that this wallet has seen"));
}

#[test]
fn a_payers_proof_is_taken_from_either_side_of_a_handover() {
    let mut town = Town::new();
    let (bob, pin) = (dev_key("Bob").account(), town.chain.pin());
    let behind = town.user("Shop");
    town.earmark(60);
    let earlier = town.chain.proof().narrow(vec![bob.clone()]).unwrap();
    twice(&mut town);
    let later = town.chain.proof().narrow(vec![bob.clone()]).unwrap();
    assert_eq!([earlier.to_bytes()[8], later.to_bytes()[8]], [1, 2], "an older client reads all that it can verify");

    std::fs::write(behind.path("later"), later.to_bytes()).unwrap();
    let verdict = behind.ok(&["accept", &town.voucher(&behind, 30), "--proof", "later"]);
    assert_eq!(verdict["guaranteed"], "30", "{verdict}");

    let (ahead, key) = (User::default(), dev_key("Shop"));
    let sealed = offline_client::keys::KeyFile::seal(&key, PASSWORD).unwrap();
    let own = town.chain.proof().narrow(vec![dev_key("Stranger").account()]).unwrap();
    Wallet::create(&ahead.home(), key.account(), &sealed, pin, |wallet| {
        wallet.snapshot_store().load_proof(&own).map(drop)
    })
    .unwrap();
    assert!(!ahead.wallet().snapshot_store().latest().unwrap().network.covers(&bob));
    load(&ahead, &earlier).unwrap();
    assert_eq!(ahead.wallet().snapshot_store().latest().unwrap().network.account(&bob).loans.len(), 1);

    // A courier's file carries the handovers on.
    ahead.ok(&["snapshot", "export", "-o", "courier"]);
    assert!(Proof::load(ahead.path("courier").as_ref()).unwrap().verify(&town.chain.pin()).is_ok());
}

#[test]
fn nothing_that_a_retired_set_has_signed_passes_for_news() {
    let (mut town, mut fork) = (Town::new(), Town::new());
    let (shop, [bob, stranger]) = (town.user("Shop"), ["Bob", "Stranger"].map(|name| dev_key(name).account()));
    fork.earmark(60);
    let early = fork.chain.proof().narrow(vec![bob.clone()]).unwrap();
    (0..8).for_each(|_| fork.chain.block(|| {}));
    load(&shop, &fork.chain.proof().narrow(vec![bob.clone()]).unwrap()).unwrap();
    let loans = || shop.wallet().snapshot_store().latest().unwrap().network.account(&bob).loans.len();
    assert_eq!(loans(), 1);

    (0..3).for_each(|_| town.chain.block(|| {}));
    twice(&mut town);
    load(&shop, &town.chain.proof().narrow(vec![stranger]).unwrap()).unwrap();
    assert_eq!(loans(), 0, "what they signed past their handover is dropped");
    assert!(matches!(flaw(load(&shop, &early)), Flaw::Older { .. }));
    assert_eq!(loans(), 0);
}
