#![allow(clippy::unwrap_used, reason = "tests never run on a chain")]

use crate::{mock::*, *};
use frame_support::{assert_noop, assert_ok, inherent::ProvideInherent, traits::Hooks};
use sp_core::{crypto::VrfSecret, Pair, H256};
use sp_inherents::InherentData;
use sp_runtime::{traits::BlakeTwo256, DispatchError, DispatchResult};

const GENESIS: H256 = H256::repeat_byte(7);
const SLOT: u64 = 40;
const AUTHOR: u8 = 1;

fn key(number: u8) -> sr25519::Pair {
    Pair::from_seed(&[number; 32])
}

fn reveal_by(signer: u8, genesis: H256, slot: u64) -> Reveal {
    Reveal::new(&key(signer).vrf_sign(&vrf_input(genesis.as_ref(), slot)))
}

fn honest() -> Reveal {
    reveal_by(AUTHOR, GENESIS, SLOT)
}

fn include(reveal: Reveal) -> DispatchResult {
    Beacon::reveal(RuntimeOrigin::none(), reveal)
}

/// Runs `test` in block 5, which is the author's.
fn run<T>(test: impl FnOnce() -> T) -> T {
    new_test_ext().execute_with(|| {
        frame_system::BlockHash::<Test>::insert(0, GENESIS);
        System::set_block_number(5);
        Turn::set_current(SLOT, key(AUTHOR).public());
        test()
    })
}

#[test]
fn the_output_is_mixed_in_only_when_the_block_ends() {
    run(|| {
        let (old, seed) = (H256::repeat_byte(9), |beacon| BlakeTwo256::hash_of(&(&b"subject"[..], beacon)));
        Value::<Test>::put(old);
        assert_ok!(include(honest()));
        assert_eq!(Beacon::random(b"subject"), (seed(old), 4), "an author has no say in its own block");

        Beacon::on_finalize(5);
        System::set_block_number(6);
        let new = BlakeTwo256::hash_of(&(old, honest().output));
        assert_eq!((Beacon::random(b"subject"), Output::<Test>::get()), ((seed(new), 5), None));
        assert_ne!(Beacon::random(b"another"), Beacon::random(b"subject"));
    });
}

#[test]
fn an_author_gains_nothing_by_making_another_proof() {
    let (first, second) = (honest(), honest());
    assert_ne!(first.proof, second.proof);
    let beacon_after = |reveal| {
        run(|| {
            assert_ok!(include(reveal));
            Beacon::on_finalize(5);
            Value::<Test>::get()
        })
    };
    assert_eq!(beacon_after(first), beacon_after(second));
}

#[test]
fn a_reveal_is_for_one_author_one_slot_and_one_chain() {
    run(|| {
        for forgery in [
            reveal_by(2, GENESIS, SLOT),
            reveal_by(AUTHOR, GENESIS, 41),
            reveal_by(AUTHOR, H256::zero(), SLOT),
            Reveal { output: reveal_by(AUTHOR, GENESIS, 41).output, ..honest() },
            Reveal { output: [0xff; 32], proof: [0xff; 64] },
        ] {
            assert_noop!(include(forgery), Error::<Test>::BadReveal);
        }
    });
}

#[test]
fn a_block_takes_one_reveal_and_only_as_an_inherent() {
    run(|| {
        assert_noop!(Beacon::reveal(RuntimeOrigin::signed(1), honest()), DispatchError::BadOrigin);
        assert_noop!(Beacon::reveal(RuntimeOrigin::root(), honest()), DispatchError::BadOrigin);
        assert_ok!(include(honest()));
        assert_noop!(include(honest()), Error::<Test>::AlreadyRevealed);
    });
}

#[test]
fn a_slot_with_no_author_takes_no_reveal() {
    run(|| {
        Turn::set(&None);
        assert_noop!(include(honest()), Error::<Test>::NoAuthor);
    });
}

#[test]
#[should_panic(expected = "the block has no beacon reveal")]
fn a_block_with_no_reveal_cannot_end() {
    run(|| Beacon::on_finalize(5));
}

#[test]
fn the_inherent_is_required_and_is_made_of_what_the_node_hands_over() {
    let (mut data, reveal) = (InherentData::new(), honest());
    assert_eq!(Beacon::create_inherent(&data), None);
    assert!(Beacon::is_inherent_required(&data).unwrap().is_some_and(|missing| missing.is_fatal_error()));
    data.put_data(INHERENT_IDENTIFIER, &reveal).unwrap();
    let call = Beacon::create_inherent(&data).unwrap();
    assert!(Beacon::is_inherent(&call) && call == Call::reveal { reveal });
}
