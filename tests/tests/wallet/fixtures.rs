//! What users stored with each version of each format still opens. The files are never written again.

use crate::town::*;
use codec::{Decode, Encode};
use offline_client::{
    courier, message,
    proof::{Pin, Proof},
    Error,
};
use overdraft_primitives::{Balance, Message};
use overdraft_risk::{assess::Lock, network::Network};
use overdraft_runtime::{Overdraft, Runtime, RuntimeOrigin};
use serde_json::json;
use std::{collections::BTreeMap, fs};

fn fixture(name: &str) -> String {
    format!("{}/../fixtures/v1/{name}", std::env::var("CARGO_MANIFEST_DIR").unwrap())
}

fn with_wallet(file: &str) -> User {
    let user = User::default();
    fs::create_dir(user.home()).unwrap();
    fs::copy(file, user.home().join("wallet.db")).unwrap();
    user
}

/// The shop of the fixtures.
fn shop() -> User {
    with_wallet(&fixture("wallet.db"))
}

#[test]
fn the_wallet_opens_whole() {
    let shop = shop();
    let status = shop.ok(&["status"]);
    assert_eq!((&status["pending"][0]["amount"], &status["pending"][0]["memo"]), (&json!("7"), &json!("bread")));
    assert_eq!(status["offers"][0]["amount"], "0.5");
    assert_eq!(shop.ok(&["history"])["history"][0]["name"], "Bob");
    assert_eq!(shop.ok(&["policy"])["max_total"], "500");
    assert_eq!(shop.ok(&["trust", "list"])["trusted"].as_array().unwrap().len(), 1);
    assert_eq!(shop.wallet().key().unwrap().open(PASSWORD).unwrap().account(), dev_key("Shop").account());
    assert_eq!(
        shop.wallet().snapshot_store().rules().unwrap(),
        shop.wallet().snapshot_store().latest().unwrap().network.rules
    );
    shop.ok(&["snapshot", "export", "-o", "again"]);
}

#[test]
fn each_message_and_the_proof_are_still_taken() {
    let (shop, text) = (shop(), |name| fs::read_to_string(fixture(name)).unwrap());
    let (voucher, proof, identity) = (fixture("voucher.txt"), fixture("payer.proof"), fixture("identity.txt"));
    let verdict = shop.ok(&["accept", &voucher, "--force", "--proof", &proof, "--identity", &identity]);
    assert_eq!(
        (&verdict["amount"], &verdict["name"], &verdict["memo"]),
        (&json!("12.5"), &json!("Bob Marsh"), &json!("café"))
    );

    let pin = shop.wallet().pin().clone();
    let request: message::Request = message::decode(&text("request.txt"), pin.genesis).unwrap();
    assert_eq!(message::encode(&request, pin.genesis).unwrap(), text("request.txt").trim());
    assert_eq!(shop.ok(&["loan", "accept", &fixture("offer.txt")])["max_loss"], "75");
    let network = Proof::load(proof.as_ref()).unwrap().verify(&pin).unwrap();
    assert_eq!(network.account(&dev_key("Bob").account()).loans[0].1.amount, 60 * TOKEN);
}

#[test]
fn the_wallet_of_version_2_an_invitation_and_a_proof_with_covers_open_whole() {
    let newer = |name| fixture(&format!("../v2/{name}"));
    let shop = with_wallet(&newer("wallet.db"));
    let (status, covers, history) = (shop.ok(&["status"]), shop.ok(&["cover", "status"]), shop.ok(&["history"]));
    assert_eq!([&status["pending"][0]["amount"], &status["pending"][0]["memo"]], ["7", "bread"]);
    assert_eq!([&covers["covered_by"][0]["left"], &covers["reserves"][0]["left"]], ["100", "5"]);
    assert_eq!(covers["invitations"][0]["amount"], "3");
    assert!(history["history"].as_array().unwrap().iter().any(|row| row["kind"] == "send" && row["amount"] == "50"));
    assert_eq!(shop.wallet().action_store().all().unwrap()[0].reference.as_deref(), Some("first"));
    assert_eq!(shop.wallet().key().unwrap().open(PASSWORD).unwrap().account(), dev_key("Shop").account());

    let (pin, text) = (shop.wallet().pin().clone(), fs::read_to_string(newer("invitation.txt")).unwrap());
    let message::Invite { invitation, guarantor_signature } = message::decode(&text, pin.genesis).unwrap();
    assert!(invitation.payload(pin.genesis).verify(&guarantor_signature, &dev_key("Alice").account()).is_some());
    assert_eq!((&invitation.member, invitation.limit), (&dev_key("Member").account(), 60 * TOKEN));
    let (_, backing) = Proof::load(newer("member.proof").as_ref()).unwrap().verify_backed(&pin).unwrap();
    assert_eq!(backing.of(&invitation.member).membership.as_ref().unwrap().limit, 60 * TOKEN);
}

#[test]
fn the_wallet_of_version_3_a_proof_with_a_handover_and_a_markets_link_open_whole() {
    let newer = |name| fixture(&format!("../v3/{name}"));
    let shop = with_wallet(&newer("wallet.db"));
    assert_eq!(shop.ok(&["status"])["pending"][0]["amount"], "7");
    let (wallet, pin) = (shop.wallet(), shop.wallet().pin().clone());
    assert_eq!((wallet.settings().urls().unwrap().len(), wallet.settings().lineage().unwrap().present().0), (2, 1));
    assert_eq!(
        wallet.snapshot_store().proof().unwrap().verify(&pin).unwrap(),
        wallet.snapshot_store().latest().unwrap().network
    );

    let (_, backing) = Proof::load(newer("payer.proof").as_ref()).unwrap().verify_backed(&pin).unwrap();
    assert_eq!(backing.of(&dev_key("Bob").account()).reserve(wallet.account()).unwrap().left, 20 * TOKEN);
    let welcome = offline_client::welcome::Welcome::read(&fs::read_to_string(newer("link.txt")).unwrap()).unwrap();
    assert_eq!((welcome.market.as_str(), welcome.fingerprint), ("Riverside", pin.fingerprint()));
    assert_eq!(welcome.trusted, [(dev_key("Bob").account(), "Bob".into())]);
}

#[test]
fn a_neighbourhood_opens_whole_with_its_far_lenders_or_without() {
    for (file, version, accounts) in [("../v3/neighbourhood.proof", 1, 10), ("../v4/neighbourhood.proof", 3, 8)] {
        assert_eq!(fs::read(fixture(file)).unwrap()[8], version);
        let proof = Proof::load(fixture(file).as_ref()).unwrap();
        let pin = Pin { genesis: proof.genesis, ..Sandbox::new(1, Vec::new(), || {}).pin() };
        let network = proof.verify(&pin).unwrap();
        assert_eq!(network.accounts.len(), accounts, "{file}");
        assert_eq!(network.account(&dev_key("Payer").account()).loans[0].1.backstop, 10 * TOKEN);
    }
}

#[test]
fn the_study_snapshot_gives_the_same_figures() {
    let (user, study) = (User::default(), fixture("graph.study"));
    assert_eq!(user.ok(&["assess", "--snapshot", &study, "--payer", "payer", "--amount", "100"])["expected"], 61.04);
    assert_eq!(user.ok(&["reputation", "--snapshot", &study, "--from", "shop", "payer"])["witnesses"][0]["paid"], 12.5);
}

#[test]
fn the_pallets_storage_still_decodes_and_works() {
    let entries: BTreeMap<String, String> =
        serde_json::from_slice(&fs::read(fixture("storage.json")).unwrap()).unwrap();
    sp_io::TestExternalities::default().execute_with(|| {
        entries
            .iter()
            .for_each(|(key, value)| sp_io::storage::set(&hex::decode(key).unwrap(), &hex::decode(value).unwrap()));
        <Overdraft as frame_support::traits::OnRuntimeUpgrade>::on_runtime_upgrade();
        Overdraft::do_try_state().unwrap();
        use pallet_overdraft::*;
        let counts =
            [Loans::<Runtime>::iter().count(), Offers::<Runtime>::iter().count(), Arrears::<Runtime>::iter().count()];
        let more = [
            Receipts::<Runtime>::iter().count(),
            Tallies::<Runtime>::iter().count(),
            Identities::<Runtime>::iter().count(),
        ];
        assert_eq!((counts, more), ([1, 1, 1], [1, 2, 1]));

        let (bob, loan, _) = Loans::<Runtime>::iter().next().unwrap();
        <overdraft_runtime::Balances as frame_support::traits::fungible::Mutate<_>>::mint_into(&bob, 100 * TOKEN)
            .unwrap();
        Overdraft::repay(RuntimeOrigin::signed(bob.clone()), loan, None).unwrap();
        assert_eq!(Loans::<Runtime>::get(bob, loan).unwrap().lock_left(), 60 * TOKEN);
    });
}

#[test]
fn a_file_from_a_newer_version_is_refused_by_name() {
    let shop = shop();
    for (name, version, arguments) in [
        ("payer.proof", 4, &["snapshot", "load", "newer"][..]),
        ("graph.study", 2, &["reputation", "--snapshot", "newer"]),
    ] {
        let mut bytes = fs::read(fixture(name)).unwrap();
        bytes[8] = version;
        fs::write(shop.path("newer"), bytes).unwrap();
        shop.fails(arguments, &format!("this snapshot is of version {version}"));
    }
    rusqlite::Connection::open(shop.home().join("wallet.db")).unwrap().pragma_update(None, "user_version", 8).unwrap();
    shop.fails(&["status"], "this wallet is of version 8");

    let mut chain = Sandbox::new(1, Vec::new(), || frame_support::traits::StorageVersion::new(2).put::<Overdraft>());
    chain.block(|| {});
    assert!(matches!(chain.proof().verify(&chain.pin()), Err(Error::Newer { what: "chain's storage", found: 2, .. })));
}

/// What the shop's one uncashed sale has at risk just after it was made, and the promise behind it.
fn standing(shop: &User) -> (Balance, Vec<(Lock, Balance)>) {
    let wallet = shop.wallet();
    let (snapshot, sale) =
        (wallet.snapshot_store().latest().unwrap(), wallet.voucher_store().open().unwrap().remove(0));
    assert!(!snapshot.may_have_forgotten());
    let charges = wallet.promise_store().unpaid().unwrap().into_iter().flat_map(|own| own.promise.charges).collect();
    (snapshot.at_risk(&sale, snapshot.clock(sale.created_ms)), charges)
}

#[test]
fn the_uncashed_sales_of_every_version_keep_their_guarantees() {
    let [second, third] = ["../v2/wallet.db", "../v3/wallet.db"].map(|name| standing(&with_wallet(&fixture(name))));
    assert_eq!(second, (0, vec![(Lock::Cover(dev_key("Alice").account()), 7 * TOKEN)]));
    assert_eq!(third, (0, vec![(Lock::Reserve, 7 * TOKEN)]));
    assert_eq!(standing(&shop()), (7 * TOKEN, Vec::new()));

    // Version 1 stored no floor. Here its snapshot is given an earmark of 5, before any later version has opened it.
    let (mut town, first, bob) = (Town::new(), shop(), dev_key("Bob").account());
    town.earmark(5);
    let earmark = town.chain.proof().verify(&town.chain.pin()).unwrap().account(&bob).loans[0].clone();
    let db = rusqlite::Connection::open(first.home().join("wallet.db")).unwrap();
    let stored: Vec<u8> = db.query_row("SELECT network FROM snapshot", [], |row| row.get(0)).unwrap();
    let mut network = Network::decode(&mut &stored[..]).unwrap();
    network.accounts.get_mut(&bob).unwrap().loans.push(earmark.clone());
    db.execute("UPDATE snapshot SET network = ?", [network.encode()]).unwrap();
    assert_eq!(standing(&first), (2 * TOKEN, vec![(Lock::Earmark(earmark.0), 5 * TOKEN)]));
}

#[test]
fn the_wallet_of_version_4_opens_with_its_promise() {
    let shop = with_wallet(&fixture("../v5/wallet.db"));
    assert_eq!(standing(&shop), (2 * TOKEN, vec![(Lock::Reserve, 5 * TOKEN)]));
    assert_eq!(shop.wallet().key().unwrap().open(PASSWORD).unwrap().account(), dev_key("Shop").account());
}

#[test]
fn the_wallet_of_version_5_and_an_invitation_with_a_total_open_whole() {
    let (mia, grocer) = (with_wallet(&fixture("../v5/member.db")), dev_key("Grocer").account());
    let wallet = mia.wallet();
    let snapshot = wallet.snapshot_store().latest().unwrap();
    let own = snapshot.facts().total(wallet.account()).unwrap();
    assert_eq!((own.total(), own.allowance(&grocer).unwrap().amount), (120 * TOKEN, 40 * TOKEN));
    assert_eq!(wallet.habit_store().pinned(own).unwrap(), [grocer.clone()].into());
    assert_eq!(mia.ok(&["policy"])["max_risk_share"], 0.5);

    let invite = message::read_invite(&fixture("../v5/invitation.txt"), wallet.pin().genesis).unwrap();
    assert!(invite.payload(wallet.pin().genesis).verify(invite.signature(), &dev_key("Alice").account()).is_some());
    let terms = invite.with_total().unwrap();
    assert_eq!((terms.savings, &terms.allowances[..]), (20 * TOKEN, &[(grocer, 30 * TOKEN)][..]));
    let store = wallet.invitation_store();
    assert_eq!(store.with_totals().unwrap().of(&store.all().unwrap()[0]), Some(terms));
}

#[test]
fn the_wallet_of_version_6_a_couriers_files_and_a_moving_code_open_whole() {
    let (stall, text) = (with_wallet(&fixture("../v5/stall.db")), |name| {
        fs::read_to_string(fixture(&format!("../v5/{name}"))).unwrap()
    });
    let (wallet, genesis) = (stall.wallet(), stall.wallet().pin().genesis);
    assert_eq!(wallet.settings().limits().unwrap().max_risk_strangers.unwrap().0, 9 * TOKEN);
    assert_eq!(wallet.declined_store().sales_since(0).unwrap()[0].voucher.amount, 8 * TOKEN);
    assert_eq!(courier::Errand::read(&text("errand.txt"), genesis).unwrap().amount(), 7 * TOKEN);
    let copies = message::Gathering::default().read(&text("copies.txt"), genesis).unwrap();
    assert!(matches!(copies, Some(message::Parcel::Vouchers(copies)) if copies.len() == 2));
    courier::take_answer(&wallet, &text("answer.txt")).unwrap();
    assert_eq!(wallet.voucher_store().all().unwrap()[0].paid(), 7 * TOKEN);
}

#[test]
fn the_wallet_of_version_7_with_a_paid_list_and_a_link_opens_whole() {
    use offline_client::desk::{CashIn, ListRow, PayList, RowResult};
    let coop = with_wallet(&fixture("../v5/desk.db"));
    let (wallet, [bob, charlie]) = (coop.wallet(), ["Bob", "Charlie"].map(|name| dev_key(name).account()));
    let rows = vec![ListRow::new(2, bob, 7 * TOKEN, None), ListRow::new(3, charlie.clone(), 2 * TOKEN, None)];
    assert_eq!(PayList::new(rows, "may").results(&wallet).unwrap(), [RowResult::Paid; 2]);
    assert_eq!(CashIn::preview(&wallet, &charlie, TOKEN, true).unwrap().who.name.as_deref(), Some("Bob"));
    assert!(wallet.snapshot_store().proof().unwrap().verify(wallet.pin()).is_ok());
}
