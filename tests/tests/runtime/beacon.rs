use crate::chain;
use overdraft_e2e::{dev_key, Sandbox};
use overdraft_primitives::Hash;
use overdraft_runtime::{Block, Executive, Overdraft, Runtime};
use pallet_beacon::Reveal;
use sp_runtime::traits::{BlakeTwo256, Hash as _};
use std::panic::{catch_unwind, AssertUnwindSafe};

fn beacon() -> Hash {
    pallet_beacon::Value::<Runtime>::get()
}

/// Imports a block that is right in all but perhaps its reveals. Returns the beacon after it, or why it is invalid.
fn import(chain: &mut Sandbox, reveals: &[Reveal]) -> Result<Hash, String> {
    let (header, honest) = chain.draft(Some(Sandbox::reveal(chain.author(), chain.genesis, chain.slot)));
    let with_reveal = reveals.iter().map(|reveal| chain.draft(Some(reveal.clone())).1.remove(1));
    let extrinsics: Vec<_> = honest[..1].iter().cloned().chain(with_reveal).collect();
    let built = |extrinsics: Vec<_>| {
        Executive::initialize_block(&header);
        extrinsics.into_iter().for_each(|extrinsic| _ = Executive::apply_extrinsic(extrinsic));
        Executive::finalize_block()
    };
    // An author cannot even finish an invalid block, so that borrows the honest block's header.
    let sealed = catch_unwind(AssertUnwindSafe(|| chain.attempt(|| built(extrinsics.clone()))));
    let header = sealed.unwrap_or_else(|_| chain.attempt(|| built(honest)));
    let imported = catch_unwind(AssertUnwindSafe(|| {
        chain.attempt(|| {
            Executive::execute_block(Block { header, extrinsics }.into());
            beacon()
        })
    }));
    imported.map_err(|panic| {
        panic.downcast_ref::<String>().cloned().unwrap_or_else(|| panic.downcast_ref::<&str>().unwrap().to_string())
    })
}

#[test]
fn the_output_is_mixed_in_and_the_randomised_proof_is_not() {
    let mut chain = chain();
    chain.block(|| {});
    let [first, second] = [(); 2].map(|()| Sandbox::reveal(chain.author(), chain.genesis, chain.slot));
    assert_ne!(first.proof, second.proof);
    let expected = BlakeTwo256::hash_of(&(chain.read(beacon), first.output));
    assert_eq!([import(&mut chain, &[first]), import(&mut chain, &[second])], [Ok(expected), Ok(expected)]);
}

#[test]
fn a_block_with_a_forged_missing_or_second_reveal_is_refused() {
    let mut chain = chain();
    let (author, genesis, slot) = (chain.author(), chain.genesis, chain.slot);
    let honest = Sandbox::reveal(author, genesis, slot);
    let forgeries = [
        vec![Sandbox::reveal((author + 1) % 4, genesis, slot)],
        vec![Sandbox::reveal(author, genesis, slot + 4)],
        vec![Sandbox::reveal(author, Hash::repeat_byte(1), slot)],
        vec![Reveal { output: Sandbox::reveal(author, genesis, slot + 4).output, ..honest.clone() }],
        vec![Reveal { output: [0xff; 32], proof: [0xff; 64] }],
        vec![honest.clone(), honest],
    ];
    for reveals in forgeries {
        let cause = import(&mut chain, &reveals).unwrap_err();
        assert!(cause.contains("mandatory"), "{cause}");
    }
    assert_eq!(import(&mut chain, &[]).unwrap_err(), "the block has no beacon reveal");
}

#[test]
fn the_seed_follows_the_previous_beacon_and_the_payer_and_not_the_time() {
    let (mut one, mut other) = (chain(), chain());
    other.slot = one.slot;
    let seed = |name| move || Overdraft::seed(&dev_key(name).account());
    let [first, second] = [(); 2].map(|()| one.block(|| (seed("Bob")(), seed("Charlie")(), beacon())));
    assert_eq!([other.block(seed("Bob")), other.block(seed("Bob"))], [first.0, second.0], "every node gets the same");
    assert!(first.0 != second.0 && first.0 != first.1);
    other.slot += 4;
    assert_eq!(other.block(seed("Bob")), one.block(seed("Bob")), "the same author, at another time");
    let subject = codec::Encode::encode(&dev_key("Bob").account());
    assert_eq!(second.0, BlakeTwo256::hash_of(&(subject, second.2)).0);
}
