use crate::chain;
use frame_support::traits::Hooks;
use overdraft_e2e::{dev_key, Sandbox};
use overdraft_primitives::TOKEN;
use overdraft_runtime::{Overdraft, Runtime, System};
use pallet_balances::Call::{transfer_all, transfer_keep_alive};
use sp_runtime::transaction_validity::InvalidTransaction;

fn reap_bob(chain: &mut Sandbox) {
    chain.send(
        &dev_key("Bob"),
        transfer_all::<Runtime, ()> { dest: dev_key("Alice").account().into(), keep_alive: false },
    );
    assert!(!chain.read(|| System::account_exists(&dev_key("Bob").account())));
}

#[test]
fn a_payment_cannot_be_sent_again_after_its_account_is_reaped_and_refunded() {
    let (mut chain, bob) = (chain(), dev_key("Bob"));
    let pay = pallet_overdraft::Call::<Runtime>::pay { payee: dev_key("Shop").account(), amount: TOKEN, max_loans: 0 };
    let payment = chain.transaction(&bob, pay.clone());
    assert_eq!(chain.apply(&payment), Ok(Ok(())));
    for _ in 0..2 {
        reap_bob(&mut chain);
        chain.send(
            &dev_key("Alice"),
            transfer_keep_alive::<Runtime, ()> { dest: bob.account().into(), value: 9 * TOKEN },
        );
        assert_eq!(chain.apply(&payment), Err(InvalidTransaction::Stale.into()));
        chain.send(&bob, pay.clone());
        chain.read(|| Overdraft::do_try_state().unwrap());
    }
}

#[test]
fn the_nonce_is_kept_for_as_long_as_a_transaction_can_live_and_no_longer() {
    let mut chain = chain();
    reap_bob(&mut chain);
    let mut is_kept_at = |block| {
        chain.read(|| {
            System::set_block_number(block);
            Overdraft::on_initialize(block);
            pallet_overdraft::RetiredNonces::<Runtime>::contains_key(dev_key("Bob").account())
        })
    };
    assert_eq!([is_kept_at(4_098), is_kept_at(4_099)], [true, false]);
}
