//! The calls and the keys that the council's command writes by hand, against the runtime's own.

use codec::{DecodeAll, Encode};
use frame_support::dispatch::GetDispatchInfo;
use offline_client::chain::storage;
use overdraft_e2e::dev_key;
use overdraft_market::{
    calls::{install, AsRoot, Change, MAX_WEIGHT},
    council::Council,
    currency,
    validator::MAX_VALIDATORS,
};
use overdraft_primitives::Hash;
use overdraft_runtime::{Runtime, RuntimeCall};
use sp_core::{ed25519, sr25519};

fn council() -> Council {
    Council::new(["Charlie", "Alice", "Bob"].map(|name| dev_key(name).account()).into(), None).unwrap()
}

#[test]
fn a_councils_account_and_its_approvals_are_where_the_pallet_has_them() {
    let (council, call) = (council(), Hash::repeat_byte(3));
    assert_eq!(council.account(), pallet_multisig::Pallet::<Runtime>::multi_account_id(council.members(), 2));
    let key = pallet_multisig::Multisigs::<Runtime>::hashed_key_for(council.account(), call.0);
    assert!(key.starts_with(&storage::approvals(&council.account())) && key.ends_with(&call.0));
    assert_eq!(Council::from_stored(&council.to_stored()), Some(council));
}

#[test]
fn each_call_is_the_runtimes_and_fits_the_weight_that_an_approval_allows() {
    let (me, hash) = (dev_key("Alice").account(), Hash::repeat_byte(3));
    let set: Vec<_> =
        (0..MAX_VALIDATORS as u8).map(|n| (sr25519::Public::from([n; 32]), ed25519::Public::from([n; 32]))).collect();
    let validators = set.iter().map(|(aura, grandpa)| ((*aura).into(), (*grandpa).into())).collect();
    let money = currency::find("KES", None, None).unwrap();
    let set_storage = |key, value| RuntimeCall::from(frame_system::Call::set_storage { items: vec![(key, value)] });
    let set_key = pallet_sudo::Call::set_key { new: council().account().into() }.into();
    let hand_over = vec![set_storage(storage::council(), council().to_stored()), set_key];
    let cases: [(AsRoot, RuntimeCall); 4] = [
        (AsRoot::allow_upgrade(hash), frame_system::Call::authorize_upgrade { code_hash: hash }.into()),
        (AsRoot::set_validators(&set), pallet_validators::Call::set_validators { validators }.into()),
        (AsRoot::name_money(&money), set_storage(storage::currency(), money.to_stored())),
        (AsRoot::hand_over(&council()), pallet_utility::Call::batch_all { calls: hand_over }.into()),
    ];
    for (own, call) in cases {
        let sudo = RuntimeCall::from(pallet_sudo::Call::sudo { call: call.into() });
        assert_eq!(own.approval(&Council::of_one(me.clone()), &me, None), sudo.encode());
        let approval = RuntimeCall::decode_all(&mut &own.approval(&council(), &me, None)[..]).unwrap();
        assert!(
            matches!(approval, RuntimeCall::Multisig(pallet_multisig::Call::as_multi { call, .. }) if *call == sudo)
        );
        assert_eq!(Change::find(&own.approval(&council(), &me, None), own.hash()).unwrap().call(), own);
        assert!(sudo.get_dispatch_info().call_weight.all_lte(MAX_WEIGHT.into()));
    }
    let apply = frame_system::Call::apply_authorized_upgrade { code: vec![1, 2] };
    assert_eq!(install(&[1, 2]), RuntimeCall::from(apply).encode());
}

/// Chains hold these bytes, so they never change.
#[test]
fn the_stored_name_of_a_money_is_frozen() {
    let stored = b"\x01\x0cKES\x0cKsh\x02";
    assert_eq!(currency::find("KES", None, None).unwrap().to_stored(), stored);
    assert_eq!(currency::Currency::from_stored(&[&stored[..], b"later fields"].concat()).unwrap().symbol, "Ksh");
}
