use crate::*;
use codec::Encode;
use frame_support::traits::fungible::{Inspect, Mutate};
use offline_client::{
    proof::{Scope, Silent},
    sync::Session,
    warning::Warning,
};
use overdraft_e2e::{terms, Sandbox, User};
use overdraft_primitives::{Agreement, Message};
use overdraft_runtime::{Balances, Overdraft, RuntimeOrigin};

fn neighbour(name: &str, node: &Chain) -> User {
    let user = node.newcomer();
    user.ok(&["init", "--url", &node.url(), "--suri", &format!("//{name}"), "--neighbourhood"]);
    user
}

#[test]
fn a_neighbourhood_finds_earmarks_keeps_customers_and_uses_an_older_proof() {
    let node = Chain::dev();
    let ([alice, bob, dave], shop) = (["Alice", "Bob", "Dave"].map(|name| node.user(name)), neighbour("Shop", &node));
    alice.lend(&bob, &["--amount", "100", "--for", "3d", "--only-payee", &shop.address()]);
    bob.ok(&["sync"]);
    dave.ok(&["snapshot", "export", "--mine", "-o", &dave.path("mine")]);
    shop.ok(&["sync"]);
    assert_eq!(shop.ok(&["accept", &bob.pay(&shop, "30")])["guaranteed"], "30");

    let voucher = dave.pay(&shop, "5");
    let unknown = shop.run(&["accept", &voucher]).json(3);
    assert!(unknown["p_full"] == 0.0 && !unknown["reasons"].to_string().contains("balance covers"), "{unknown}");
    let shown = shop.ok(&["accept", &voucher, "--proof", &dave.path("mine"), "--force"]);
    assert!(
        shown["p_full"].as_f64() > unknown["p_full"].as_f64() && !shown["warnings"].to_string().contains("not used"),
        "{shown}"
    );
    (0..2).for_each(|_| _ = shop.ok(&["sync"]));
    assert!(shop.ok(&["assess", "--payer", &dave.address(), "--amount", "5"])["p_full"].as_f64().unwrap() > 0.8);
}

/// Puts a chain of four loans with backstops behind `//name`. Only the last lender has coins left to spend.
fn chain_of_lenders(name: &str) {
    let account = |depth| dev_key(&if depth == 0 { name.into() } else { format!("{name}{depth}") }).account();
    let set = |depth, coins| _ = Balances::set_balance(&account(depth), coins);
    for depth in 1..=4 {
        let agreement = Agreement { backstop: 10 * TOKEN, ..terms(&account(depth), &account(depth - 1), 10 * TOKEN) };
        [depth - 1, depth].into_iter().for_each(|party| set(party, 20 * TOKEN));
        let id = agreement.id(Overdraft::genesis());
        Overdraft::offer_loan(RuntimeOrigin::signed(account(depth)), agreement).unwrap();
        Overdraft::accept_loan(RuntimeOrigin::signed(account(depth - 1)), id).unwrap();
        set(depth - 1, Balances::minimum_balance());
    }
}

#[test]
fn a_neighbourhood_stops_two_loans_behind_a_customer_whose_own_proof_shows_the_rest() {
    let genesis = Sandbox::new(1, Vec::new(), || ["Shop", "Payer"].into_iter().for_each(chain_of_lenders));
    let node = Chain::of(genesis, 1);
    let [shop, payer] = ["Shop", "Payer"].map(|name| neighbour(name, &node));
    shop.ok(&["contact", "add", "Payer", &payer.address()]);
    payer.ok(&["contact", "add", "Shop", &shop.address()]);
    [&shop, &payer].into_iter().for_each(|user| _ = user.ok(&["sync"]));
    let known = |name: &str| {
        let network = shop.wallet().snapshot_store().latest().unwrap().network;
        [1, 2, 3, 4].map(|depth| network.covers(&dev_key(&format!("{name}{depth}")).account()))
    };
    assert_eq!((known("Shop"), known("Payer")), ([true; 4], [true, true, false, false]));
    let wallet = shop.wallet();
    assert_eq!(
        wallet.snapshot_store().proof().unwrap().verify(wallet.pin()).unwrap(),
        wallet.snapshot_store().latest().unwrap().network
    );

    shop.ok(&["snapshot", "export", "-o", &shop.path("around")]);
    let sale = shop.ok(&["accept", &payer.pay(&shop, "5"), "--proof", &shop.path("around"), "--force"]);
    assert!(sale["warnings"].to_string().contains("another wallet's neighbourhood"), "{sale}");

    payer.ok(&["snapshot", "export", "--mine", "-o", &payer.path("mine")]);
    shop.ok(&["accept", &payer.pay(&shop, "5"), "--proof", &payer.path("mine"), "--force"]);
    assert_eq!(known("Payer"), [true; 4]);
}

#[test]
fn strangers_records_stop_no_sync() {
    let [shop, spammer] = ["Shop", "Spammer"].map(|name| dev_key(name).account());
    let genesis = Sandbox::new(1, vec![(shop.clone(), 5 * TOKEN), (spammer.clone(), TOKEN)], || {
        for number in 0..20_000u64 {
            let arrear =
                overdraft_primitives::Arrear { payee: [7; 32].into(), owed: number.into(), valid_until: 9_999 };
            pallet_overdraft::Arrears::<Runtime>::insert(
                &spammer,
                Hash::from(sp_io::hashing::blake2_256(&number.encode())),
                arrear,
            );
        }
    });
    let node = Chain::of(genesis, 1);
    let user = neighbour("Shop", &node);
    user.ok(&["contact", "add", "Spammer", &offline_client::text::address::show(&spammer)]);

    let (wallet, rpc, unlock) = (user.wallet(), node.rpc(), || Ok(dev_key("Shop")));
    wallet.settings().set_scope(&Scope::Whole).unwrap();
    let report = Session::new(&wallet, &rpc, &Silent, &unlock)
        .unwrap()
        .within(1_000_000)
        .cash_and_refresh(|| node.now_ms())
        .unwrap();
    assert_eq!(report.warnings, [Warning::NeighbourhoodCut, Warning::NetworkTooLarge]);
    let network = wallet.snapshot_store().latest().unwrap().network;
    assert!(network.account(&shop).free == 5 * TOKEN && !network.covers(&spammer));
    user.ok(&["snapshot", "export", "--mine", "-o", &user.path("mine")]);
}
