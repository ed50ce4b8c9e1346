//! At a price of 1, a claim that needs no loan costs 10.

use crate::{pledging::*, support::*};
use sp_runtime::{transaction_validity::InvalidTransaction, DispatchError};
use std::collections::BTreeSet;

#[test]
fn a_payee_with_no_account_cashes_a_voucher_and_the_payer_bears_the_fee() {
    run_priced(1, || {
        let signed = voucher(BOB.has(100), SHOP, 30);
        let issuance = Balances::total_issuance();
        assert_ok!(include(claim(&signed, SHOP, 30)));
        assert_eq!((SHOP.free(), BOB.spare(), issuance - Balances::total_issuance()), (30, 60, 10));
        assert_eq!(include(claim(&signed, SHOP, 30)), Err(InvalidTransaction::Stale.into()));
    });
}

#[test]
fn a_fee_that_the_payer_cannot_bear_comes_out_of_the_proceeds() {
    run_priced(1, || {
        let signed = voucher(BOB.has(33), SHOP, 30);
        assert_ok!(include(claim(&signed, SHOP, 30)));
        assert_eq!((SHOP.free(), arrears(&signed)), (23, 0));
    });
}

#[test]
fn a_claim_is_invalid_unless_it_covers_its_fee_and_opens_the_account() {
    run_priced(1, || {
        let signed = voucher(BOB.has(10 + ED - 1), SHOP, 30);
        assert_eq!(include(claim(&signed, SHOP, 30)), Err(InvalidTransaction::Payment.into()));
        BOB.has(10 + ED);
        assert_ok!(include(claim(&signed, SHOP, 30)));
        assert_eq!(SHOP.free(), ED);
    });
}

#[test]
fn a_claim_never_touches_the_payees_own_balance() {
    run_priced(1, || {
        let signed = voucher(BOB.has(10), SHOP.has(1_000), 30);
        assert_eq!(include(claim(&signed, SHOP, 30)), Err(InvalidTransaction::Payment.into()));
    });
}

#[test]
fn congestion_makes_a_claim_dearer_for_its_payee_alone() {
    run_priced(1, || {
        Congestion::set(2.into());
        assert_ok!(include(claim(&voucher(BOB.has(100), SHOP, 30), SHOP, 30)));
        assert_eq!((SHOP.free(), BOB.spare()), (20, 60));
    });
}

#[test]
fn only_the_payee_authorizes_a_claim() {
    run_priced(1, || {
        let signed = voucher(BOB.has(100), SHOP, 30);
        assert_eq!(include(claim(&signed, BOB, 30)), Err(InvalidTransaction::BadProof.into()));
        let forged = SignedVoucher { signature: SHOP.sign(&signed.voucher), ..signed };
        assert_eq!(include(claim(&forged, SHOP, 30)), Err(InvalidTransaction::BadProof.into()));
        let unauthorized = RELAY.sends(claim(&forged, SHOP, 30)).unwrap_err();
        assert_eq!(unauthorized.error, DispatchError::BadOrigin);
    });
}

#[test]
fn arrears_are_claimed_too_but_never_with_an_old_signature() {
    run_priced(1, || {
        let signed = voucher(BOB.has(40), SHOP, 100);
        let first = claim(&signed, SHOP, 100);
        assert_ok!(include(first.clone()));
        BOB.has(100);
        assert_eq!(include(first), Err(InvalidTransaction::BadProof.into()));
        assert_ok!(include(claim(&signed, SHOP, 60)));
        assert_eq!((SHOP.free(), arrears(&signed)), (90, 0));
    });
}

#[test]
fn a_flood_of_claims_that_cannot_pay_is_invalid_and_writes_nothing() {
    run_priced(1, || {
        let _unchanged = frame_support::StorageNoopGuard::new();
        for number in 100..600 {
            let signed = voucher(Who(number), SHOP, 1_000);
            assert_eq!(validate(&claim(&signed, SHOP, 1_000)), Err(InvalidTransaction::Payment.into()));
        }
    });
}

#[test]
fn claims_on_one_payers_loans_share_a_few_places_in_the_pool_and_one_is_included() {
    run_priced(1, || {
        // Each is paid from the balance until the first is included; then each would search the loans.
        deal(ALICE, BOB.has(110), 10).open();
        let claims: Vec<_> = (100..400).map(|payee| claim(&voucher(BOB, Who(payee), 100), Who(payee), 100)).collect();
        let lanes: BTreeSet<_> = claims.iter().map(|call| validate(call).unwrap().provides[1].clone()).collect();
        assert_eq!(lanes.len(), 16);
        assert_eq!(claims.into_iter().filter(|call| include(call.clone()).is_ok()).count(), 1);
    });
}

/// The pool's places that claims of `amount` by Bob to as many other payees take.
fn places(amount: Balance) -> BTreeSet<Vec<u8>> {
    let claims = (100..300).map(|payee| claim(&voucher(BOB, Who(payee), amount), Who(payee), amount));
    claims.flat_map(|call| validate(&call).unwrap().provides).collect()
}

#[test]
fn a_payer_can_take_no_place_of_a_claim_that_coins_are_locked_for() {
    let pledges: [fn(); 3] = [
        || _ = deal(ALICE, BOB, 100).only_for(SHOP).open(),
        || _ = BOB.reserves(SHOP, 100),
        || _ = COOP.covers(SHOP, 100).admits(BOB, 100, |_| {}),
    ];
    for pledge in pledges {
        run_priced(1, || {
            pledge();
            let own = validate(&claim(&voucher(BOB.has(1_000), SHOP, 100), SHOP, 100)).unwrap();
            let taken: BTreeSet<_> = places(100).into_iter().chain(places(ED)).collect();
            assert!(own.provides.iter().all(|place| !taken.contains(place)));
            assert!(own.priority > validate(&claim(&voucher(BOB, CAFE, 100), CAFE, 100)).unwrap().priority);

            let more = (0..200).map(|_| validate(&claim(&voucher(BOB, SHOP, 100), SHOP, 100)).unwrap());
            assert_eq!(more.map(|validity| validity.provides[1].clone()).collect::<BTreeSet<_>>().len(), 16);
        });
    }
}

#[test]
fn dust_takes_no_place_of_a_real_payment_and_a_payer_with_no_loans_is_limited_too() {
    run_priced(1, || {
        BOB.has(1_000);
        assert!(places(ED).is_disjoint(&places(100)));
        assert_eq!(places(100).len(), 200 + 16);
    });
}

#[test]
fn a_pledge_that_could_not_pay_a_fee_buys_no_place() {
    run_priced(1, || {
        deal(ALICE, BOB.reserves(SHOP, 1), 100).only_for(SHOP).open().drained();
        assert_eq!(validate(&claim(&voucher(BOB.has(1_000), SHOP, 100), SHOP, 100)).unwrap().priority, 0);
    });
}
