//! The calls that run a network.

use crate::chain;
use codec::Decode;
use frame_support::{assert_noop, assert_ok};
use overdraft_e2e::dev_key;
use overdraft_primitives::{handover::HandoverMark, TOKEN};
use overdraft_runtime::*;
use pallet_validators::{Error, FirstSet, Handovers, Keys};
use sp_consensus_grandpa::{ConsensusLog, GRANDPA_ENGINE_ID};

fn keys(pairs: impl IntoIterator<Item = (u8, u8)>) -> Vec<Keys<Runtime>> {
    let decode = |(aura, grandpa)| Decode::decode(&mut &[[aura; 32], [grandpa; 32]].concat()[..]).unwrap();
    pairs.into_iter().map(decode).collect()
}

#[test]
fn only_root_sets_validators_and_only_a_sound_list() {
    chain().block(|| {
        let set = |list: Vec<(u8, u8)>| Validators::set_validators(RuntimeOrigin::root(), keys(list));
        let by_alice = Validators::set_validators(RuntimeOrigin::signed(dev_key("Alice").account()), keys([(1, 1)]));
        assert_eq!(by_alice, Err(sp_runtime::DispatchError::BadOrigin));
        assert_noop!(set(vec![]), Error::<Runtime>::NoValidators);
        assert_noop!(set((0..33).zip(0..).collect()), Error::<Runtime>::TooManyValidators);
        assert_noop!(set(vec![(1, 1), (1, 2)]), Error::<Runtime>::DuplicateKey);
        assert_noop!(set(vec![(1, 1), (2, 1)]), Error::<Runtime>::DuplicateKey);
        assert_ok!(set((0..32).zip(0..).collect()));
        assert_noop!(set(vec![(1, 1)]), Error::<Runtime>::AlreadyChanged);
    });
}

#[test]
fn a_handovers_header_names_the_chain_and_the_next_set() {
    let mut chain = chain();
    let (first, next) = (chain.pin().validators, keys([(1, 2), (3, 4)]));
    chain.block(|| Validators::set_validators(RuntimeOrigin::root(), next.clone())).unwrap();
    let (digest, voters) =
        (chain.head.digest.clone(), next.iter().map(|(_, key)| (key.clone(), 1)).collect::<Vec<_>>());
    assert_eq!(digest.convert_first(HandoverMark::read), Some(HandoverMark { genesis: chain.genesis, retiring: 0 }));
    let change = digest.convert_first(|item| item.consensus_try_to::<ConsensusLog<u32>>(&GRANDPA_ENGINE_ID));
    assert_eq!(
        change.unwrap().try_into_change().map(|change| (change.delay, change.next_authorities)),
        Some((0, voters.clone()))
    );
    chain.read(|| {
        assert_eq!((Grandpa::current_set_id(), Grandpa::grandpa_authorities()), (1, voters));
        assert_eq!((FirstSet::<Runtime>::get().unwrap().into_inner(), Handovers::<Runtime>::get(0)), (first, Some(1)));
    });
}

#[test]
fn a_transfer_in_a_batch_beside_a_payment_is_in_the_statement() {
    let (mut chain, [bob, charlie]) = (chain(), ["Bob", "Charlie"].map(|name| dev_key(name).account()));
    chain.block(|| {});
    let calls = vec![
        pallet_overdraft::Call::pay { payee: bob, amount: 3 * TOKEN, max_loans: 0 }.into(),
        pallet_balances::Call::transfer_keep_alive { dest: charlie.into(), value: 4 * TOKEN }.into(),
    ];
    chain.send(&dev_key("Alice"), pallet_utility::Call::<Runtime>::batch_all { calls });
    let movements = chain.read(|| statement::of(&dev_key("Alice").account())).movements;
    let rows: Vec<_> = movements.iter().map(|row| (row.kind.as_str(), row.amount / TOKEN)).collect();
    assert_eq!(rows, [("send", 3), ("transfer", 4)]);
}
