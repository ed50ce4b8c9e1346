use crate::chain;
use codec::Encode;
use frame_support::{dispatch::GetDispatchInfo, traits::GetCallName};
use offline_client::chain::calls;
use overdraft_e2e::dev_key;
use overdraft_primitives::{Claim, Message, TOKEN};
use overdraft_runtime::{Balances, Overdraft, Runtime, RuntimeCall, RuntimeOrigin};
use sp_runtime::{traits::Dispatchable, transaction_validity::InvalidTransaction, DispatchError};

type Call = pallet_overdraft::Call<Runtime>;

#[test]
fn a_payee_with_no_account_claims_through_a_general_transaction() {
    let (mut chain, shop) = (chain(), dev_key("Shop"));
    let claim = |chain: &mut overdraft_e2e::Sandbox, payer| {
        let signed = chain.voucher(&dev_key(payer), &shop.account(), 5 * TOKEN, 100);
        let consent = Claim { voucher: signed.voucher.id(chain.genesis), owed: 5 * TOKEN };
        calls::general(&calls::Call::Claim { signed, payee_signature: shop.sign(&consent, chain.genesis) }.bytes())
    };
    let (good, broke) = (claim(&mut chain, "Bob"), claim(&mut chain, "Nobody"));
    assert_eq!(chain.apply(&broke), Err(InvalidTransaction::Payment.into()));
    assert_eq!(chain.apply(&good), Ok(Ok(())));
    assert_eq!(chain.read(|| Balances::free_balance(shop.account())), 5 * TOKEN);
    assert_eq!(chain.apply(&good), Err(InvalidTransaction::Stale.into()));
}

#[test]
fn a_submitter_gets_most_of_its_fee_back_and_never_more() {
    for (vouchers, amount) in [(1, TOKEN), (50, TOKEN), (1, 1_010 * TOKEN), (3, 340 * TOKEN)] {
        let (mut chain, [alice, bob, relay]) = (chain(), ["Alice", "Bob", "Charlie"].map(dev_key));
        let signed = chain.agreement(&alice, &bob, 100 * TOKEN, |_| {});
        chain.send(&alice, Call::open_loan { signed });
        let bundle: Vec<_> =
            (0..vouchers).map(|_| chain.voucher(&bob, &dev_key("Shop").account(), amount, 100)).collect();
        let issuance = chain.read(Balances::total_issuance);
        chain.send(&relay, Call::settle_bundle { bundle: bundle.try_into().unwrap(), max_loans: 2 });

        let fee = issuance - chain.read(Balances::total_issuance);
        let borne = (1_000 * TOKEN).checked_sub(chain.read(|| Balances::free_balance(relay.account())));
        assert!(borne.is_some_and(|borne| borne < fee / 3), "{vouchers} of {amount}: bore {borne:?} of {fee}");
        chain.read(|| Overdraft::do_try_state().unwrap());
    }
}

#[test]
fn unused_weight_is_not_charged() {
    let (mut chain, bob) = (chain(), dev_key("Bob"));
    let mut cost = |max_loans| {
        let call = Call::pay { payee: dev_key("Alice").account(), amount: TOKEN, max_loans };
        let (declared, before) = (call.get_dispatch_info().call_weight, chain.read(Balances::total_issuance));
        chain.send(&bob, call);
        (declared.ref_time(), before - chain.read(Balances::total_issuance))
    };
    // The first payment also pays for a tally.
    cost(0);
    let (lean, generous) = (cost(0), cost(128));
    assert!(generous.0 > 10 * lean.0);
    assert_eq!(generous.1, lean.1);
}

#[test]
fn root_can_make_none_of_the_pallets_calls() {
    let mut chain = chain();
    for (index, name) in Call::get_call_names().iter().enumerate() {
        let zeros = [vec![8, index as u8], vec![0; 1_000]].concat();
        let call: RuntimeCall = codec::Decode::decode(&mut &zeros[..]).unwrap();
        assert!(zeros.starts_with(&call.encode()));
        assert_eq!(
            chain.read(|| call.dispatch(RuntimeOrigin::root())).unwrap_err().error,
            DispatchError::BadOrigin,
            "{name}"
        );
    }
}
