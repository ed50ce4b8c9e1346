//! Cases that have hurt other chains and credit networks.

use crate::support::*;
use frame_support::traits::{
    fungible::{Mutate, MutateFreeze},
    tokens::Preservation,
};

#[test]
fn a_new_payee_is_paid_in_slices_that_are_each_below_the_existential_deposit() {
    run(|| {
        CAFE.has(0);
        for lender in [ALICE, CAROL] {
            deal(lender, BOB, 10).open();
            spend(BOB, CAFE, 7);
        }
        assert_eq!(spend(BOB.has(4), SHOP, ED), ED);
    });
}

#[test]
fn too_little_to_open_the_payees_account_moves_nothing() {
    run(|| {
        RELAY.fails(settle(&voucher(BOB.has(100), SHOP, ED - 1)), Error::BelowExistentialDeposit);
        let signed = voucher(BOB.has(ED - 1), SHOP, 50);
        assert_ok!(RELAY.sends(settle(&signed)));
        assert_eq!((BOB.spare(), SHOP.free(), arrears(&signed)), (ED - 1, 0, 50));
    });
}

#[test]
fn a_lender_left_with_exactly_the_existential_deposit_stays_alive_for_the_last_dust() {
    run(|| {
        let deal = deal(ALICE, BOB, 50).backstop(50).open();
        assert_eq!([spend(BOB, SHOP, 50), spend(BOB, SHOP, 50)], [50, 0]);
        advance_to(101);
        assert_eq!((ALICE.free(), ALICE.held()), (ED, 0));
        assert!(<Balances as Mutate<_>>::transfer(&ALICE.id(), &CAROL.id(), ED, Preservation::Expendable).is_err());
        assert_ok!(BOB.has(50).sends(deal.repay(Some(1))));
        assert_eq!(ALICE.spare(), 1);
    });
}

#[test]
fn frozen_coins_cannot_be_locked_or_spent_but_a_later_freeze_stops_no_lock() {
    run(|| {
        assert_ok!(Balances::set_freeze(&(), &CAROL.has(100).id(), 100));
        RELAY.fails(deal(CAROL, BOB.has(DEPOSIT), 50).call(), Error::LenderLacksFunds);
        assert_eq!(spend(CAROL, CAFE, 50), 10);

        deal(ALICE.has(100), BOB.has(0), 50).backstop(50).open();
        assert_ok!(Balances::set_freeze(&(), &ALICE.id(), 1_000));
        assert_eq!([spend(BOB, SHOP, 50), spend(BOB, SHOP, 50)], [50, 0]);
    });
}

#[test]
fn a_partly_frozen_lender_gives_its_lock_and_its_backstop_in_one_settlement() {
    run(|| {
        deal(ALICE.has(40), BOB, 50).backstop(50).open();
        spend(BOB, CAFE, 30);
        assert_ok!(Balances::set_freeze(&(), &ALICE.id(), 45));
        assert_eq!(spend(BOB, SHOP, 50), 20 + 25);
    });
}

#[test]
fn no_part_of_a_debt_is_lost_to_rounding() {
    run(|| {
        let deals = [ALICE, CAROL, DAVE].map(|lender| deal(lender, BOB, 33).with(|terms| terms.interest = 1).open());
        let drawn: Balance = [17, 1, 29, 3, 41].into_iter().map(|amount| spend(BOB, SHOP, amount)).sum();
        assert_eq!(deals.iter().map(|deal| deal.loan().debt()).sum::<Balance>(), drawn);
        BOB.has(drawn);
        for deal in &deals {
            while deal.loan().debt() > 0 {
                assert_ok!(BOB.sends(deal.repay(Some(deal.loan().debt().min(7)))));
            }
        }
        assert_eq!((BOB.spare(), ALICE.locked() + CAROL.locked() + DAVE.locked()), (0, 99));
    });
}

#[test]
fn amounts_near_the_maximum_settle_exactly() {
    run(|| {
        let huge = Balance::MAX / 2;
        let deal = deal(ALICE, BOB, huge).backstop(huge).open();
        let signed = voucher(BOB, SHOP, Balance::MAX);
        assert_ok!(RELAY.sends(settle(&signed)));
        assert_eq!((SHOP.free(), deal.loan().debt(), arrears(&signed)), (huge, huge, Balance::MAX - huge));
        assert_eq!(spend(BOB, SHOP, Balance::MAX), 0);
    });
}

#[test]
fn a_settlement_that_needs_more_loans_than_it_may_read_pays_what_it_found() {
    run(|| {
        for lender in 100..108 {
            deal(Who(lender), BOB, 320).backstop(320).open().drained();
            for _ in 0..32 {
                deal(ALICE, Who(lender), 10).open();
            }
        }
        let signed = voucher(BOB, SHOP, 2_560);
        assert_eq!(Overdraft::dry_run(&signed).unwrap().work.reads, 128);
        assert_ok!(RELAY.sends(Call::settle { signed: signed.clone(), max_loans: u32::MAX }));
        assert_eq!((SHOP.free(), arrears(&signed)), (1_200, 1_360));
    });
}
