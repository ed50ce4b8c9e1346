//! Upgrading a chain that has run the first release's runtime. `make test-upgrade` builds that and runs this.

use crate::{operators::node_command, *};
use frame_support::traits::{OnRuntimeUpgrade, PalletInfoAccess};
use offline_client::chain::storage;
use overdraft_e2e::eventually;
use overdraft_runtime::{Overdraft, VERSION, WASM_BINARY};
use serde_json::json;
use sp_core::Bytes;
use std::fs;

#[test]
#[ignore = "needs the runtime of the first release"]
fn every_coin_and_record_is_in_place_after_an_upgrade() {
    let code = fs::read(std::env::var("FIRST_RUNTIME").expect("run `make test-upgrade`")).unwrap();
    let mut spec: Value = serde_json::from_str(&node_command(&["export-chain-spec", "--chain", "dev"])).unwrap();
    spec["genesis"]["runtimeGenesis"]["code"] = json!(Bytes(code));
    let node = LiveNode::new();
    let path = node.folder().join("spec.json").display().to_string();
    fs::write(&path, spec.to_string()).unwrap();
    let node = node.validate(&path, &[]);
    let (rpc, root) = (node.rpc(), dev_key("Alice"));
    let version = || rpc.binding(&root.account(), Hash::zero()).unwrap().spec_version;
    assert_eq!(version(), 1);

    let [bob, dave, payer, shop] = ["Bob", "Dave", "Payer", "Shop"].map(|name| node.user(name));
    submit(&rpc, &dev_key("Bob"), Call::pay { payee: dev_key("Payer").account(), amount: 5 * TOKEN, max_loans: 0 });
    bob.lend(&payer, &["--amount", "40", "--for", "30d", "--interest", "0"]);
    bob.lend(&payer, &["--amount", "60", "--for", "30d", "--interest", "0.5", "--only-payee", &shop.address()]);
    payer.ok(&["sync"]);
    dave.ok(&["accept", &payer.pay(&dave, "77"), "--force"]);
    assert_eq!(dave.ok(&["sync"])["vouchers"][0]["state"], "short");
    shop.ok(&["sync"]);
    assert_eq!(shop.ok(&["accept", &payer.pay(&shop, "25"), "--force"])["guaranteed"], "25");

    rpc.wait_for_finality(rpc.header(None).unwrap().number).unwrap();
    let before = node.state();
    on_state(before.clone(), || {
        let checked = Overdraft::check_before_upgrade().unwrap();
        <Overdraft as OnRuntimeUpgrade>::on_runtime_upgrade();
        Overdraft::check_after_upgrade(&checked).unwrap();
    });
    let (code, sudo) = (WASM_BINARY.unwrap().to_vec(), |call| pallet_sudo::Call::<Runtime>::sudo { call });
    let code_hash = sp_io::hashing::blake2_256(&code).into();
    submit(&rpc, &root, sudo(Box::new(frame_system::Call::authorize_upgrade { code_hash }.into())));
    submit(&rpc, &root, frame_system::Call::<Runtime>::apply_authorized_upgrade { code });
    eventually("the new runtime", || (version() == VERSION.spec_version).then_some(()));
    rpc.wait_for_finality(rpc.header(None).unwrap().number + 2).unwrap();

    let (after, pays_fees) = (node.state(), storage::under(&storage::accounts(), &root.account()));
    let kept = [storage::accounts(), Overdraft::name_hash().into(), overdraft_runtime::Balances::name_hash().into()];
    let issuance = pallet_balances::TotalIssuance::<Runtime>::hashed_key();
    let moving = [pays_fees, issuance.into(), storage::rules()];
    let records = before.iter().filter(|(key, _)| kept.iter().any(|prefix| key.starts_with(prefix)));
    for (key, value) in records.filter(|(key, _)| !moving.contains(key)) {
        assert_eq!(after.get(key), Some(value), "under {}", hex::encode(key));
    }
    on_state(after, || {
        <Overdraft as OnRuntimeUpgrade>::on_runtime_upgrade();
        Overdraft::do_try_state().unwrap();
        let coins = frame_system::Account::<Runtime>::iter_values().map(|who| who.data.free + who.data.reserved);
        assert_eq!(coins.sum::<Balance>(), overdraft_runtime::Balances::total_issuance());
        let debts: Vec<_> = pallet_overdraft::Loans::<Runtime>::iter_values().map(|loan| loan.debt() > 0).collect();
        assert_eq!((debts.len(), debts.contains(&true)), (2, true));
        assert_eq!(pallet_overdraft::Arrears::<Runtime>::iter().count(), 1);
    });

    let cashed = shop.ok(&["sync"]);
    assert!(cashed["vouchers"][0]["state"] == "settled" && tokens(&cashed["free"]) > 24.9, "{cashed}");
    node.fund("Payer", 200);
    assert_eq!(dave.ok(&["sync"])["vouchers"][0]["state"], "settled");
    payer.ok(&["repay", "--all"]);
    bob.ok(&["cover", "lock", "--payee", &shop.address(), "--amount", "10", "--for", "3d"]);
    [&bob, &dave, &payer, &shop].into_iter().for_each(assert_adds_up);
}
