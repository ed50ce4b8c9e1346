#![allow(clippy::unwrap_used, reason = "tests never run on a chain")]

use crate::{mock::*, *};
use frame_support::{assert_noop, assert_ok, traits::Hooks};
use overdraft_primitives::{handover::HandoverMark, Hash};
use sp_consensus_grandpa::{AuthorityList, ConsensusLog, GRANDPA_ENGINE_ID};
use sp_runtime::{ArithmeticError, DispatchError, DispatchResult};

const GENESIS: Hash = Hash::repeat_byte(7);

fn run(test: impl FnOnce()) {
    new_test_ext().execute_with(|| {
        System::initialize(&1, &GENESIS, &Default::default());
        test();
    });
}

fn set(list: &[(u8, u8)]) -> DispatchResult {
    Validators::set_validators(RuntimeOrigin::root(), keys(list))
}

fn voters(list: &[(u8, u8)]) -> AuthorityList {
    keys(list).into_iter().map(|(_, voter)| (voter, 1)).collect()
}

#[test]
fn only_root_sets_validators() {
    run(|| {
        for origin in [RuntimeOrigin::signed(1), RuntimeOrigin::none()] {
            assert_noop!(Validators::set_validators(origin, keys(&[(1, 1)])), DispatchError::BadOrigin);
        }
    });
}

#[test]
fn a_list_that_could_not_run_a_chain_changes_nothing() {
    run(|| {
        assert_noop!(set(&[]), Error::<Test>::NoValidators);
        assert_noop!(set(&[(1, 1), (2, 2), (3, 3), (4, 4), (5, 5)]), Error::<Test>::TooManyValidators);
        assert_noop!(set(&[(1, 1), (1, 2)]), Error::<Test>::DuplicateKey);
        assert_noop!(set(&[(1, 1), (2, 1)]), Error::<Test>::DuplicateKey);
        assert_ok!(set(&[(1, 1), (2, 2), (3, 3), (4, 4)]));
    });
}

#[test]
fn a_block_hands_over_once() {
    run(|| {
        assert_ok!(set(&[(1, 1)]));
        assert_noop!(set(&[(2, 2)]), Error::<Test>::AlreadyChanged);
    });
}

#[test]
fn the_number_of_a_set_does_not_wrap() {
    run(|| {
        pallet_grandpa::CurrentSetId::<Test>::put(u64::MAX);
        assert_noop!(set(&[(1, 1)]), ArithmeticError::Overflow);
    });
}

#[test]
fn a_handover_names_the_chain_and_the_next_set_and_takes_effect_when_its_block_ends() {
    run(|| {
        let next = [(1, 2), (3, 4), (5, 6)];
        assert_ok!(set(&next));
        System::assert_last_event(Event::ValidatorsSet { set_id: 1, validators: 3 }.into());
        Grandpa::on_finalize(1);

        let authors: Vec<_> = keys(&next).into_iter().map(|(author, _)| author).collect();
        assert_eq!(pallet_aura::Authorities::<Test>::get().into_inner(), authors);
        assert_eq!((Grandpa::current_set_id(), Grandpa::grandpa_authorities()), (1, voters(&next)));
        let digest = System::digest();
        assert_eq!(digest.convert_first(HandoverMark::read), Some(HandoverMark { genesis: GENESIS, retiring: 0 }));
        let log = digest.convert_first(|item| item.consensus_try_to::<ConsensusLog<u64>>(&GRANDPA_ENGINE_ID));
        let change = log.unwrap().try_into_change().unwrap();
        assert_eq!((change.delay, change.next_authorities), (0, voters(&next)));
    });
}

#[test]
fn the_first_set_and_the_last_block_of_every_set_are_kept() {
    run(|| {
        assert_eq!(FirstSet::<Test>::get(), None);
        for (block, key) in [(3, 1), (8, 2)] {
            System::set_block_number(block);
            assert_ok!(set(&[(key, key)]));
            Grandpa::on_finalize(block);
        }
        assert_eq!(FirstSet::<Test>::get().unwrap().into_inner(), voters(&FIRST));
        assert_eq!([0, 1, 2].map(Handovers::<Test>::get), [Some(3), Some(8), None]);
    });
}
