//! Nobody uses the network for free.

use crate::chain;
use codec::Encode;
use offline_client::chain::calls;
use overdraft_e2e::{dev_key, Sandbox};
use overdraft_primitives::{AccountId, Balance, Claim, Message, TOKEN};
use overdraft_runtime::{dry_run, Balances, Runtime, RuntimeCall};
use sp_runtime::DispatchError;

type Call = pallet_overdraft::Call<Runtime>;

/// Twenty times what a byte of a snapshot cost when records were free: 0.00064 tokens for 352.
const LEAST_PER_BYTE: Balance = 20 * 640_000_000 / 352;

fn stranger(number: u32) -> AccountId {
    sp_io::hashing::blake2_256(&number.encode()).into()
}

/// The bytes of keys and values of the records that every snapshot holds and no deposit backs.
fn unbacked_bytes(chain: &mut Sandbox) -> Balance {
    use offline_client::{chain::storage, proof::State};
    let entries = chain.read(|| {
        [storage::arrears(), storage::tallies(0)].map(|prefix| overdraft_e2e::Storage.entries(&prefix).unwrap())
    });
    entries.iter().flatten().map(|(key, value)| (key.len() + value.len()) as Balance).sum()
}

/// The coins that `act` burns.
fn cost(chain: &mut Sandbox, act: impl FnOnce(&mut Sandbox)) -> Balance {
    let before = chain.read(Balances::total_issuance);
    act(chain);
    before - chain.read(Balances::total_issuance)
}

#[test]
fn every_way_of_making_a_lasting_record_pays_for_it() {
    let attacks: [fn(&mut Sandbox); 4] = [
        |chain| {
            let bundle: Vec<_> =
                (0..50).map(|n| chain.voucher(&dev_key("Empty"), &stranger(n), u128::MAX, 99)).collect();
            chain.send(&dev_key("Bob"), Call::settle_bundle { bundle: bundle.try_into().unwrap(), max_loans: 0 });
        },
        |chain| {
            let bundle: Vec<_> = (0..50).map(|_| chain.voucher(&dev_key("Empty"), &stranger(0), TOKEN, 99)).collect();
            chain.send(&dev_key("Bob"), Call::settle_bundle { bundle: bundle.try_into().unwrap(), max_loans: 0 });
        },
        |chain| chain.send(&dev_key("Bob"), Call::pay { payee: dev_key("Alice").account(), amount: 1, max_loans: 0 }),
        |chain| {
            let signed = chain.agreement(&dev_key("Alice"), &dev_key("Bob"), TOKEN, |terms| terms.duration = 1);
            chain.send(&dev_key("Bob"), Call::open_loan { signed });
            chain.block(|| {});
        },
    ];
    for (number, attack) in attacks.into_iter().enumerate() {
        let mut chain = chain();
        let (cost, bytes) = (cost(&mut chain, attack), unbacked_bytes(&mut chain));
        assert!(bytes > 0 && cost >= bytes * LEAST_PER_BYTE, "attack {number}: {cost} for {bytes} bytes");
    }
}

#[test]
fn an_honest_sale_costs_under_a_hundredth_with_no_balance_too() {
    let (mut chain, [alice, bob, member]) = (chain(), ["Alice", "Bob", "Member"].map(dev_key));
    let payee = dev_key("Covered").account();
    chain.send(&alice, Call::lock_cover { payee, amount: 9 * TOKEN, duration: 99 });
    let signed = chain.invitation(&alice, &member, 9 * TOKEN, |_| {}).into();
    assert_eq!(chain.apply(&calls::general(&calls::Call::Join { signed }.bytes())), Ok(Ok(())));
    for (payer, shop) in [(&bob, dev_key("Shop")), (&member, dev_key("Covered"))] {
        let signed = chain.voucher(payer, &shop.account(), 5 * TOKEN, 99);
        let payee_signature =
            shop.sign(&Claim { voucher: signed.voucher.id(chain.genesis), owed: 5 * TOKEN }, chain.genesis);
        let claim = calls::general(&calls::Call::Claim { signed, payee_signature }.bytes());
        assert!(cost(&mut chain, |chain| assert_eq!(chain.apply(&claim), Ok(Ok(())))) < TOKEN / 100);
    }
    for _ in 0..3 {
        let signed = chain.agreement(&alice, &bob, 10 * TOKEN, |_| {});
        chain.send(&alice, Call::open_loan { signed });
    }
    let signed = chain.voucher(&bob, &dev_key("Charlie").account(), 1_020 * TOKEN, 99);
    assert!(
        cost(&mut chain, |chain| chain.send(&dev_key("Charlie"), Call::settle { signed, max_loans: 128 }))
            < TOKEN / 100
    );
}

#[test]
fn a_dry_run_does_bounded_work_whoever_it_is_asked_to_be() {
    let (mut chain, alice) = (chain(), dev_key("Alice").account());
    chain.block(|| pallet_sudo::Key::<Runtime>::put(&alice));
    let kill = frame_system::Call::<Runtime>::kill_prefix { prefix: Vec::new(), subkeys: u32::MAX };
    let sudo = pallet_sudo::Call::sudo_unchecked_weight { call: Box::new(kill.into()), weight: Default::default() };
    let heavy = pallet_balances::Call::upgrade_accounts { who: vec![alice.clone(); 12_000] };
    let cases: [(RuntimeCall, _); 4] = [
        (sudo.into(), Err("CannotBeTried")),
        (heavy.into(), Err("TooHeavy")),
        (frame_system::Call::remark { remark: vec![0; 1 << 20] }.into(), Err("TooLong")),
        (pallet_balances::Call::transfer_keep_alive { dest: stranger(0).into(), value: TOKEN }.into(), Ok(())),
    ];
    for (call, expected) in cases {
        assert_eq!(chain.read(|| dry_run::call(alice.clone(), &call.encode())), expected.map_err(DispatchError::Other));
    }
    assert_eq!(chain.read(|| Balances::free_balance(stranger(0))), 0);
}

#[test]
fn cashing_costs_a_payee_under_three_hundredths_when_neither_payer_nor_guarantor_has_coins() {
    for is_claim in [true, false] {
        let (mut chain, [alice, shop, member]) = (chain(), ["Alice", "Bob", "Member"].map(dev_key));
        chain.send(&alice, Call::lock_cover { payee: shop.account(), amount: 9 * TOKEN, duration: 99 });
        let signed = chain.invitation(&alice, &member, 9 * TOKEN, |_| {}).into();
        assert_eq!(chain.apply(&calls::general(&calls::Call::Join { signed }.bytes())), Ok(Ok(())));
        let dest = dev_key("Charlie").account().into();
        chain.send(&alice, pallet_balances::Call::<Runtime>::transfer_all { dest, keep_alive: true });

        let free = |chain: &mut Sandbox| chain.read(|| Balances::free_balance(shop.account()));
        let (before, signed) = (free(&mut chain), chain.voucher(&member, &shop.account(), 5 * TOKEN, 99));
        let claim = Claim { voucher: signed.voucher.id(chain.genesis), owed: 5 * TOKEN };
        if is_claim {
            let call = calls::Call::Claim { signed, payee_signature: shop.sign(&claim, chain.genesis) };
            assert_eq!(chain.apply(&calls::general(&call.bytes())), Ok(Ok(())));
        } else {
            chain.send(&shop, Call::settle { signed, max_loans: 128 });
        }
        let fee = before + 5 * TOKEN - free(&mut chain);
        assert!((TOKEN / 100..3 * TOKEN / 100).contains(&fee), "{fee}");
    }
}

#[test]
fn a_stranger_earns_nothing_by_settling_in_a_batch() {
    for count in [1, 2, 100] {
        let (mut chain, stranger) = (chain(), dev_key("Charlie"));
        let mut settle = |_| {
            let signed = chain.voucher(&dev_key("Bob"), &dev_key("Alice").account(), TOKEN, 99);
            RuntimeCall::from(Call::settle { signed, max_loans: 0 })
        };
        let calls = (0..count).map(&mut settle).collect();
        let free = |chain: &mut Sandbox, name| chain.read(|| Balances::free_balance(dev_key(name).account()));
        chain.send(&stranger, pallet_utility::Call::<Runtime>::batch { calls });
        assert_eq!(free(&mut chain, "Alice"), (1_000 + count) * TOKEN);
        assert!(free(&mut chain, "Charlie") <= 1_000 * TOKEN, "{count}");
    }
}
