use crate::support::*;
use frame_support::traits::{fungible::Mutate, tokens::Preservation};
use sp_core::{ecdsa, ed25519, sr25519, Pair};
use sp_runtime::{traits::IdentifyAccount, MultiSigner};

#[test]
fn vouchers_settle_in_any_order_and_once() {
    run(|| {
        let (first, second) = (voucher(BOB.has(100), SHOP, 30), voucher(BOB, SHOP, 20));
        assert_ok!(RELAY.sends(settle(&second)));
        assert_ok!(RELAY.sends(settle(&first)));
        RELAY.fails(settle(&first), Error::VoucherAlreadySettled);
        assert_eq!((SHOP.free(), BOB.spare()), (50, 50));
    });
}

#[test]
fn a_voucher_is_refused_after_its_payer_was_reaped_and_refunded() {
    run(|| {
        let signed = voucher(BOB.has(100), SHOP, 30);
        assert_ok!(RELAY.sends(settle(&signed)));
        assert_ok!(<Balances as Mutate<_>>::transfer(&BOB.id(), &CAROL.id(), BOB.free(), Preservation::Expendable));
        assert!(!System::account_exists(&BOB.id()));
        BOB.has(100);
        RELAY.fails(settle(&signed), Error::VoucherAlreadySettled);
    });
}

#[test]
fn a_second_signature_does_not_make_a_second_voucher() {
    run(|| {
        let signed = voucher(BOB.has(100), SHOP, 30);
        assert_ok!(RELAY.sends(settle(&signed)));
        let signature = BOB.pair().sign(&signed.voucher.payload(Overdraft::genesis()).wrapped()).into();
        RELAY.fails(settle(&SignedVoucher { signature, ..signed }), Error::VoucherAlreadySettled);
    });
}

#[test]
fn a_voucher_lasts_through_its_last_block_and_its_record_until_then() {
    run(|| {
        let [early, last, late] = [(); 3].map(|()| voucher_until(BOB.has(100), SHOP, 10, 5));
        assert_ok!(RELAY.sends(settle(&early)));
        advance_to(5);
        RELAY.fails(settle(&early), Error::VoucherAlreadySettled);
        assert_ok!(RELAY.sends(settle(&last)));
        advance_to(6);
        assert_eq!(Overdraft::receipt(&early.voucher), None);
        RELAY.fails(settle(&early), Error::VoucherExpired);
        RELAY.fails(settle(&late), Error::VoucherExpired);
        RELAY.fails(settle(&voucher_until(BOB, SHOP, 10, 7 + MAX_VALIDITY)), Error::VoucherTooFarAhead);
    });
}

#[test]
fn an_altered_voucher_is_refused() {
    let changes: [fn(&mut Voucher); 5] = [
        |v| v.amount += 1,
        |v| v.payee = CAFE.id(),
        |v| v.payer = CAROL.id(),
        |v| v.challenge[0] ^= 1,
        |v| v.valid_until += 1,
    ];
    run(|| {
        for change in changes {
            let mut signed = voucher(BOB.has(100), SHOP, 30);
            change(&mut signed.voucher);
            RELAY.fails(settle(&signed), Error::BadVoucherSignature);
        }
    });
}

#[test]
fn a_voucher_from_another_chain_is_refused() {
    run(|| {
        let voucher = voucher(BOB.has(100), SHOP, 30).voucher;
        let signature = BOB.pair().sign(voucher.payload(Hash::repeat_byte(7)).bytes()).into();
        RELAY.fails(settle(&SignedVoucher { voucher, signature }), Error::BadVoucherSignature);
    });
}

#[test]
fn nobody_spends_from_the_all_zero_account() {
    run(|| {
        let payer = AccountId::new([0; 32]);
        Balances::set_balance(&payer, 1_000);
        let voucher = Voucher { payer, ..voucher(BOB, SHOP, 30).voucher };
        let mut for_any_message = [0; 64];
        for_any_message[63] = 0x80;
        let signature: Signature = sr25519::Signature::from_raw(for_any_message).into();
        assert!(sp_runtime::traits::Verify::verify(&signature, &b"anything"[..], &voucher.payer));
        RELAY.fails(settle(&SignedVoucher { voucher, signature }), Error::BadVoucherSignature);
    });
}

#[test]
fn paying_oneself_or_nothing_is_refused() {
    run(|| {
        RELAY.fails(settle(&voucher(BOB.has(100), BOB, 30)), Error::PayerIsPayee);
        RELAY.fails(settle(&voucher(BOB, SHOP, 0)), Error::ZeroAmount);
        BOB.fails(Call::pay { payee: BOB.id(), amount: 30, max_loans: 0 }, Error::PayerIsPayee);
    });
}

fn settles_raw_and_wrapped<P: Pair>()
where
    MultiSigner: From<P::Public>,
    Signature: From<P::Signature>,
{
    run(|| {
        let pair = P::from_string("//Payer", None).unwrap();
        let payer = MultiSigner::from(pair.public()).into_account();
        Balances::set_balance(&payer, 1_000);
        for wrapped in [false, true] {
            let voucher = Voucher { payer: payer.clone(), ..voucher(BOB, SHOP, 30).voucher };
            let payload = voucher.payload(Overdraft::genesis());
            let signature = pair.sign(&if wrapped { payload.wrapped() } else { payload.bytes().into() }).into();
            assert_ok!(RELAY.sends(settle(&SignedVoucher { voucher, signature })));
        }
        assert_eq!(SHOP.free(), 60);
    });
}

#[test]
fn every_kind_of_key_signs_raw_or_wrapped() {
    settles_raw_and_wrapped::<sr25519::Pair>();
    settles_raw_and_wrapped::<ed25519::Pair>();
    settles_raw_and_wrapped::<ecdsa::Pair>();
}
