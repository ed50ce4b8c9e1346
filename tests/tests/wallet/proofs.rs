use crate::town::*;
use offline_client::{
    proof::{Flaw, Proof, Scope},
    Error,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn flaw(result: offline_client::Result<impl std::fmt::Debug>) -> Flaw {
    match result {
        Err(Error::Proof(flaw)) => flaw,
        other => panic!("{other:?}"),
    }
}

/// Bob leaves a voucher to Alice short.
fn default(town: &mut Town) {
    let signed = town.chain.voucher(&dev_key("Bob"), &dev_key("Alice").account(), 80 * TOKEN, 1_000_000);
    town.chain.send(&dev_key("Alice"), Call::settle { signed, max_loans: 128 });
}

fn bobs(town: &mut Town) -> Proof {
    town.chain.proof().narrow(vec![dev_key("Bob").account()]).unwrap()
}

#[test]
fn over_two_thirds_of_the_pinned_validators_must_each_sign_once() {
    let mut town = Town::new();
    let pin = town.chain.pin();
    let verify = |voters: &[&str]| town.chain.finality(voters).verify(&pin);
    assert_eq!(verify(&["//Alice", "//Bob", "//Dave"]), Ok(()));
    assert_eq!(verify(&[]), Err(Flaw::TooFewSignatures));
    assert_eq!(verify(&["//Alice", "//Bob"]), Err(Flaw::TooFewSignatures));
    assert_eq!(verify(&["//Alice", "//Bob", "//Bob"]), Err(Flaw::RepeatedSignature));
    assert_eq!(verify(&["//Alice", "//Bob", "//Eve"]), Err(Flaw::BadSignature));

    let mut forged = town.chain.finality(&["//Alice", "//Bob", "//Dave"]);
    let in_last_signature = forged.justification.len() - 50;
    forged.justification[in_last_signature] ^= 1;
    assert_eq!(forged.verify(&pin), Err(Flaw::BadSignature));
    forged = town.chain.finality(&["//Alice", "//Bob", "//Dave"]);
    forged.header.state_root.0[0] ^= 1;
    assert_eq!(forged.verify(&pin), Err(Flaw::WrongBlock));
}

#[test]
fn another_chain_with_the_same_validators_is_refused() {
    let (pin, mut other) =
        (Town::new().chain.pin(), Sandbox::new(4, vec![(dev_key("Bob").account(), 999 * TOKEN)], || {}));
    other.block(|| {});
    assert_eq!(flaw(Proof { genesis: pin.genesis, ..other.proof() }.verify(&pin)), Flaw::OtherChain);
}

#[test]
fn a_payer_can_leave_out_or_alter_no_part_of_its_proof() {
    let mut town = Town::new();
    town.lend(60, |terms| terms.only_payee = Some(dev_key("Cafe").account()));
    default(&mut town);
    let (proof, pin) = (bobs(&mut town), town.chain.pin());
    let (network, bob) = (proof.verify(&pin).unwrap(), dev_key("Bob").account());
    assert_eq!(network.account(&bob), town.chain.proof().verify(&pin).unwrap().account(&bob));
    assert_eq!((network.account(&bob).loans.len(), network.account(&bob).arrears.len()), (1, 1));
    assert!(!network.covers(&dev_key("Shop").account()));

    for place in 0..proof.nodes.len() {
        let (mut hidden, mut altered) = (proof.clone(), proof.clone());
        hidden.nodes.remove(place);
        *altered.nodes[place].last_mut().unwrap() ^= 1;
        assert_eq!([flaw(hidden.verify(&pin)), flaw(altered.verify(&pin))], [Flaw::Incomplete, Flaw::Incomplete]);
    }
    assert_eq!(flaw(Proof { scope: Scope::Whole, ..proof }.verify(&pin)), Flaw::Incomplete);
}

#[test]
fn a_payers_proof_shows_a_loan_that_is_newer_than_the_payees_snapshot() {
    let mut town = Town::new();
    let shop = town.user("Shop");
    town.earmark(50);
    let (bob, alice, voucher) = (town.user("Bob"), town.user("Alice"), town.voucher(&shop, 30));
    bob.ok(&["snapshot", "export", "--mine", "-o", "mine"]);
    alice.ok(&["snapshot", "export", "--mine", "-o", "mine"]);
    assert_eq!(shop.run(&["accept", &voucher]).json(3)["guaranteed"], "0");
    shop.fails(&["accept", &voucher, "--proof", &alice.path("mine")], "not of this voucher's payer");
    assert_eq!(shop.ok(&["accept", &voucher, "--proof", &bob.path("mine")])["guaranteed"], "30");
}

#[test]
fn an_older_proof_never_replaces_newer_knowledge() {
    let mut town = Town::new();
    let (early_shop, stale) = (town.user("Shop"), town.chain.proof());
    town.chain.block(|| {});
    let clean = bobs(&mut town);
    default(&mut town);
    let (late_shop, stained) = (town.user("Shop"), bobs(&mut town));

    early_shop.wallet().snapshot_store().load_proof(&stained).unwrap();
    for shop in [early_shop, late_shop] {
        std::fs::write(shop.path("clean"), clean.to_bytes()).unwrap();
        let _ = shop.wallet().snapshot_store().load_proof(&stale);
        let verdict = shop.run(&["accept", &town.voucher(&shop, 5), "--proof", "clean"]).json(3);
        let chance = verdict["p_full"].as_f64().unwrap();
        assert!(chance < 0.2 && verdict["reasons"].to_string().contains("short"), "{verdict}");
    }
}

#[test]
fn a_snapshot_travels_as_a_file_and_is_verified_on_arrival() {
    let mut town = Town::new();
    let shop = town.user("Shop");
    shop.ok(&["snapshot", "export", "-o", "old"]);
    town.lend(60, |_| {});
    let (alice, bob) = (town.user("Alice"), town.user("Bob").address());
    alice.ok(&["snapshot", "export", "-o", "new"]);
    assert_eq!(shop.ok(&["snapshot", "load", &alice.path("new")])["snapshot_block"], 2);
    shop.fails(&["snapshot", "load", "old"], "older than");
    assert_eq!(shop.ok(&["status"])["snapshot_block"], 2);
    let studied = User::default().ok(&[
        "assess",
        "--snapshot",
        &alice.path("new"),
        "--payer",
        &bob,
        "--amount",
        "40",
        "--model",
        "paper",
    ]);
    assert_eq!(studied["p_full"], 0.352);
}

#[test]
fn a_payer_cannot_choose_whose_records_the_payee_reads() {
    let mut town = Town::new();
    let (shop, friend) = (town.user("Shop"), dev_key("Friend").account());
    town.chain.send(&dev_key("Alice"), Call::pay { payee: friend.clone(), amount: TOKEN, max_loans: 0 });
    let padded = town.chain.proof().narrow(vec![dev_key("Bob").account(), friend.clone()]).unwrap();
    std::fs::write(shop.path("padded"), padded.to_bytes()).unwrap();
    shop.ok(&["accept", &town.voucher(&shop, 5), "--force", "--proof", "padded"]);
    assert_eq!(shop.wallet().snapshot_store().latest().unwrap().network.account(&friend).free, 0);
}

#[test]
fn a_proof_of_a_crowd_is_refused() {
    use sp_runtime::traits::{BlakeTwo256, Hash};
    let mut town = Town::new();
    town.lend(60, |_| {});
    let honest = town.chain.proof();
    let crowd = Scope::Around((0..20_000u32).map(|number| BlakeTwo256::hash_of(&number).0.into()).collect());
    assert!(matches!(flaw(Proof { scope: crowd, ..honest.clone() }.read_unverified()), Flaw::Malformed(_)));
}

#[test]
fn a_corrupt_or_cut_proof_is_refused_or_proves_only_the_truth() {
    let mut town = Town::new();
    town.lend(60, |_| {});
    let (bytes, pin, mut rng) = (bobs(&mut town).to_bytes(), town.chain.pin(), ChaCha8Rng::seed_from_u64(1));
    let truth = town.chain.proof().verify(&pin).unwrap();
    for round in 0..3_000 {
        let mut corrupt = bytes.clone();
        // Half of the changes fall among the lengths and counts at the start.
        let at = rng.gen_range(0..if round % 2 == 0 { 900 } else { bytes.len() });
        match round % 3 {
            0 => corrupt.truncate(at),
            1 => corrupt[at] = rng.gen(),
            _ => drop(corrupt.splice(at..at, [0x03, 0xff, 0xff, 0xff, 0xff])),
        }
        if let Ok(network) = Proof::from_bytes(&corrupt).and_then(|proof| proof.verify(&pin)) {
            assert!(network.accounts.iter().all(|(id, account)| account == truth.account(id)), "round {round}");
        }
    }
}

#[test]
fn a_proof_from_an_earlier_run_of_the_same_genesis_counts_for_nothing() {
    let start = |slots_ago: u64| {
        let mut town = Town::new();
        let balances = [("Alice", 10_000), ("Bob", 50)].map(|(name, tokens)| (dev_key(name).account(), tokens * TOKEN));
        town.chain = Sandbox::new(4, balances.into(), || {});
        town.chain.slot -= slots_ago;
        town.chain.block(|| {});
        town
    };
    let (mut earlier, mut town) = (start(500), start(20));
    earlier.earmark(300);
    let shop = town.user("Shop");
    for proof in [bobs(&mut earlier), earlier.chain.proof()] {
        std::fs::write(shop.path("old"), proof.to_bytes()).unwrap();
        let verdict = shop.run(&["accept", &town.voucher(&shop, 300), "--proof", "old"]).json(3);
        assert!(verdict["guaranteed"] == "0" && verdict["warnings"].to_string().contains("another run"), "{verdict}");
        shop.fails(&["snapshot", "load", "old"], "another run");
    }
    // A later run's times are in order, so only the chain's own mark tells.
    let mut later = start(10);
    later.earmark(300);
    assert_eq!(flaw(shop.wallet().snapshot_store().load_proof(&bobs(&mut later))), Flaw::OtherRun);
}

#[test]
fn equal_records_that_share_their_trie_nodes_are_read() {
    use overdraft_primitives::{AccountId, Ordered, Tally};
    let account = |number: u8| AccountId::new([number; 32]);
    let mut chain = Sandbox::new(4, Vec::new(), || {
        for (payer, payee) in (0..32).flat_map(|payer| (100..200).map(move |payee| (payer, payee))) {
            let tally = Tally { paid: TOKEN, ..Tally::default() };
            pallet_overdraft::Tallies::<overdraft_runtime::Runtime>::insert(
                (Ordered::from(0), account(payer), account(payee)),
                tally,
            );
        }
    });
    chain.block(|| {});
    let mut proof = chain.proof();
    proof.nodes.dedup();
    for network in [proof.verify(&chain.pin()), proof.read_unverified()] {
        assert_eq!(network.unwrap().accounts.values().map(|account| account.history.len()).sum::<usize>(), 3_200);
    }
}

#[test]
fn a_payers_proof_past_its_limit_is_refused_and_the_sale_can_go_on_without_it() {
    let mut town = Town::new();
    let shop = town.user("Shop");
    let voucher = town.voucher(&shop, 1);
    let mut padded = town.chain.proof();
    padded.nodes.push(vec![7; 8 << 20]);
    std::fs::write(shop.path("padded"), padded.to_bytes()).unwrap();
    shop.fails(&["accept", &voucher, "--force", "--proof", "padded"], "for a payer's proof");
    shop.ok(&["accept", &voucher, "--force"]);
}
