//! At a price of 1, a settlement costs 5, each loan read 1, and each loan drawn 2 more.

use crate::support::*;
use frame_support::dispatch::GetDispatchInfo;

#[test]
fn the_payer_refunds_the_submitter() {
    run_priced(1, || {
        assert_eq!(spend(BOB.has(100), SHOP, 30), 30);
        assert_eq!((BOB.spare(), RELAY.spare()), (65, 5));
    });
}

#[test]
fn the_fee_falls_on_the_loans_once_the_balance_is_gone() {
    run_priced(1, || {
        let deal = deal(ALICE, BOB, 100).open();
        assert_eq!(spend(BOB, SHOP, 30), 30);
        assert_eq!((deal.loan().debt(), RELAY.spare()), (38, 8));
    });
}

#[test]
fn the_work_of_collecting_the_fee_is_charged_too() {
    run_priced(1, || {
        let deal = deal(ALICE, BOB.has(30), 100).open();
        assert_eq!(spend(BOB, SHOP, 30), 30);
        assert_eq!((deal.loan().debt(), RELAY.spare()), (8, 8));
    });
}

#[test]
fn the_payee_comes_first_and_the_submitter_bears_the_rest() {
    run_priced(1, || {
        assert_eq!(spend(BOB.has(32), SHOP, 30), 30);
        assert_eq!(RELAY.spare(), 2);
        assert_eq!(spend(BOB.has(20), SHOP, 30), 20);
        assert_eq!(RELAY.spare(), 2);
    });
}

#[test]
fn unused_weight_is_refunded_on_success_and_on_failure() {
    run(|| {
        let weight = |units| Some(Weight::from_parts(units, 0));
        let direct = settle(&voucher(BOB.has(30), SHOP, 30));
        assert_eq!(direct.get_dispatch_info().call_weight, Weight::from_parts(16_000 + 128 * 3_000, 0));
        assert_eq!(SHOP.sends(direct.clone()).unwrap().actual_weight, weight(5_000));
        let relayed = RELAY.sends(settle(&voucher(BOB.has(30), SHOP, 30))).unwrap();
        assert_eq!(relayed.actual_weight, weight(6_000), "its outcome is kept for the payee");
        assert_eq!(RELAY.sends(direct).unwrap_err().post_info.actual_weight, weight(5_000));

        deal(ALICE, BOB, 10).open();
        deal(CAROL, BOB, 10).open().drained();
        let short = SHOP.sends(settle(&voucher(BOB, SHOP, 30))).unwrap();
        assert_eq!(short.actual_weight, weight(5_000 + 1_000 + 3_000 + 1_000 + 1_000));
    });
}

#[test]
fn a_bound_that_would_cut_the_search_short_is_an_error_with_no_effect() {
    run(|| {
        for lender in [ALICE, CAROL, DAVE] {
            deal(lender, BOB, 10).open();
        }
        let signed = voucher(BOB, SHOP, 30);
        RELAY.fails(Call::settle { signed: signed.clone(), max_loans: 2 }, Error::MaxLoansTooLow);
        assert_ok!(RELAY.sends(Call::settle { signed, max_loans: 3 }));
        assert_eq!(SHOP.free(), 30);
    });
}

#[test]
fn loans_that_are_planted_in_the_way_of_the_fee_stop_no_payment() {
    run_priced(1, || {
        (0..20).for_each(|_| _ = deal(ALICE, BOB, 10).only_for(CAFE).open());
        assert_ok!(RELAY.sends(Call::settle { signed: voucher(BOB.has(30), SHOP, 30), max_loans: 2 }));
        assert_eq!((SHOP.free(), RELAY.spare()), (30, 0));
    });
}

#[test]
fn both_parties_pay_the_opening_fee_to_the_registrar() {
    run(|| {
        let deal = deal(ALICE.has(103), BOB.has(DEPOSIT + 3), 100).with(|terms| terms.opening_fee = 3);
        assert_ok!(RELAY.sends(deal.call()));
        assert_eq!((ALICE.spare(), BOB.spare(), RELAY.spare()), (0, 0, 6));
    });
}

#[test]
fn the_closing_fee_is_charged_only_if_the_loan_was_ever_drawn() {
    for (drawn, returned) in [(false, DEPOSIT + 7), (true, DEPOSIT)] {
        run(|| {
            let deal = deal(ALICE, BOB, 100).with(|terms| terms.closing_fee = 7).open();
            if drawn {
                spend(BOB, SHOP, 30);
                assert_ok!(BOB.has(30).sends(deal.repay(None)));
            }
            advance_to(101);
            assert_eq!((BOB.spare(), BOB.held()), (returned, 0));
        });
    }
}
