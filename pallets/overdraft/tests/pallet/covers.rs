use crate::{pledging::*, support::*};
use pallet_overdraft::Pledge;
use sp_runtime::Permill;

#[test]
fn a_voucher_draws_on_the_balance_the_reserve_the_loans_and_last_the_cover() {
    for (amount, expected) in [(15, [0, 15, 30, 100]), (45, [0, 0, 15, 100]), (75, [0, 0, 0, 85])] {
        run(|| {
            COOP.covers(SHOP, 100).admits(BOB, 50, |_| {});
            let deal = deal(ALICE, BOB.has(10).reserves(SHOP, 20), 30).open();
            assert_eq!(spend(BOB, SHOP, amount), amount);
            let reserve = Reserves::<Test>::get(BOB.id(), SHOP.id()).unwrap().left;
            assert_eq!([BOB.spare(), reserve, deal.loan().lock_left(), cover_left(COOP, SHOP)], expected);
        });
    }
}

#[test]
fn the_limit_is_for_each_payee_and_the_cover_is_shared() {
    run(|| {
        COOP.covers(SHOP, 70).covers(CAFE, 70).admits(BOB, 50, |_| {}).admits(CAROL, 50, |_| {});
        assert_eq!([spend(BOB, SHOP, 60), spend(BOB, CAFE, 60), spend(CAROL, SHOP, 60)], [50, 50, 20]);
        assert_eq!([spend(DAVE, CAFE, 15), spend(BOB, ALICE.has(0), 15)], [0, 0]);
        assert!(!System::account_exists(&BOB.id()));
    });
}

#[test]
fn no_online_payment_fee_or_backstop_draws_on_a_reserve_or_a_cover() {
    run_priced(1, || {
        COOP.covers(SHOP, 100).admits(BOB, 100, |_| {});
        BOB.reserves(SHOP, 20)
            .fails(Call::pay { payee: SHOP.id(), amount: 15, max_loans: 128 }, Error::InsufficientFunds);
        deal(BOB, CAROL, 10).backstop(10).open().drained();
        assert_eq!(spend(CAROL, SHOP.has(0), 10), 0);
        assert_eq!(spend(BOB, SHOP, 30), 30);
        assert_eq!((cover_left(COOP, SHOP), RELAY.spare()), (90, 0));
    });
}

#[test]
fn planted_loans_cannot_keep_a_voucher_from_the_reserve_or_the_cover() {
    run(|| {
        COOP.covers(SHOP, 100).admits(BOB.reserves(SHOP, 20), 100, |_| {});
        for lender in (100..105).map(Who) {
            deal(lender, BOB, 10).backstop(10).open().drained();
            (0..32).for_each(|_| _ = deal(ALICE, lender, 10).only_for(CAFE).open());
        }
        let signed = voucher(BOB, SHOP, 60);
        assert_eq!(Overdraft::dry_run(&signed).unwrap().work.reads, 128);
        assert_eq!(spend(BOB, SHOP, 60), 60);
    });
}

#[test]
fn repaying_pays_the_fee_then_refills_the_cover_and_frees_the_limit() {
    run(|| {
        COOP.covers(SHOP, 100).admits(BOB, 50, |terms| terms.fee = Permill::from_percent(5));
        let signed = voucher(BOB, SHOP, 80);
        assert_ok!(RELAY.sends(settle(&signed)));
        assert_eq!((BOB.owes(COOP, SHOP), arrears(&signed)), (53, 30));
        BOB.has(13).fails(repay_cover(COOP, SHOP, Some(54)), Error::RepaymentExceedsDebt);
        BOB.fails(repay_cover(COOP, SHOP, None), Error::BalanceTooLow);
        assert_ok!(BOB.sends(repay_cover(COOP, SHOP, Some(13))));
        assert_eq!((COOP.spare(), cover_left(COOP, SHOP), tally(BOB, COOP).repaid), (3, 60, 13));
        assert_ok!(RELAY.sends(collect_arrears(&signed)));
        assert_eq!(SHOP.free(), 60);
    });
}

#[test]
fn an_overdue_debt_is_collected_and_outlives_its_cover_until_it_is_written_off() {
    run(|| {
        COOP.covers(SHOP, 100).admits(BOB, 50, |_| {}).has(ED);
        spend(BOB, SHOP, 40);
        let collect = Call::collect_cover { member: BOB.id(), guarantor: COOP.id(), payee: SHOP.id() };
        let write_off = Call::write_off_cover { member: BOB.id(), payee: SHOP.id() };
        BOB.has(15);
        RELAY.fails(collect.clone(), Error::NotOverdue);
        advance_to(22);
        assert_ok!(RELAY.sends(collect.clone()));
        assert_eq!((BOB.owes(COOP, SHOP), cover_left(COOP, SHOP), tally(BOB, COOP).overdue), (25, 75, 15));
        RELAY.fails(collect, Error::NothingToCollect);
        COOP.fails(write_off.clone(), Error::NotEnded);

        advance_to(101);
        assert_eq!((COOP.spare(), COOP.held()), (75 + DEPOSIT, DEPOSIT + ED));
        assert_ok!(COOP.sends(write_off));
        assert_eq!((COOP.held(), Covers::<Test>::iter().count(), tally(BOB, COOP).overdue), (0, 0, 25));
    });
}

#[test]
fn an_old_debt_does_not_swell_a_new_cover() {
    run(|| {
        COOP.covers(SHOP, 100).admits(BOB, 50, |_| {});
        spend(BOB, SHOP, 40);
        jump_to(101);
        assert_ok!(COOP.sends(lock_cover(SHOP, 20, 100)));
        assert_ok!(BOB.has(40).sends(repay_cover(COOP, SHOP, None)));
        assert_eq!((cover_left(COOP, SHOP), COOP.spare()), (20, 80));
    });
}

#[test]
fn a_cover_and_a_reserve_grow_never_shrink_and_close_by_themselves() {
    for lock in [lock_cover, lock_reserve] {
        run(|| {
            COOP.has(100 + DEPOSIT).fails(lock(SHOP, 0, 50), Error::ZeroAmount);
            COOP.fails(lock(COOP, 10, 50), Error::PledgeToSelf);
            COOP.fails(lock(SHOP, 10, 0), Error::BadDuration);
            COOP.fails(lock(SHOP, 101, 50), Error::BalanceTooLow);
            COOP.fails(lock(SHOP, Balance::MAX, 50), Error::TermsOverflow);
            assert_ok!(COOP.sends(lock(SHOP, 60, 50)));
            COOP.fails(lock(SHOP, 10, 49), Error::CannotShrink);
            assert_ok!(COOP.sends(lock(SHOP, 40, 50)));
            assert_ok!(COOP.sends(lock(SHOP, 0, 80)));
            advance_to(80);
            assert_eq!(COOP.held(), 100 + DEPOSIT);
            advance_to(81);
            assert_eq!((COOP.held(), COOP.spare()), (0, 100 + DEPOSIT));
        });
    }
}

#[test]
fn what_has_ended_pays_nothing_before_it_is_closed_and_anyone_can_close_it() {
    run(|| {
        COOP.covers(SHOP, 100).admits(BOB.reserves(SHOP, 20), 50, |_| {});
        let records = [
            Expiring::Cover { guarantor: COOP.id(), payee: SHOP.id() },
            Expiring::Reserve { payer: BOB.id(), payee: SHOP.id() },
            Expiring::Membership { member: BOB.id() },
        ];
        jump_to(100);
        records.iter().for_each(|record| RELAY.fails(Call::close_ended { record: record.clone() }, Error::NotEnded));
        jump_to(101);
        assert_eq!(spend(BOB, SHOP, 30), 0);
        for record in records {
            assert_ok!(RELAY.sends(Call::close_ended { record: record.clone() }));
            RELAY.fails(Call::close_ended { record }, Error::UnknownRecord);
        }
        assert_eq!((COOP.held(), BOB.held()), (0, 0));
    });
}

#[test]
fn covers_in_a_bundle_are_locked_all_or_none() {
    run(|| {
        let pledges = [SHOP, CAFE].map(|payee| Pledge { payee: payee.id(), amount: 50, duration: 9 });
        let call = Call::lock_covers { bundle: pledges.to_vec().try_into().unwrap() };
        COOP.has(99 + 2 * DEPOSIT).fails(call.clone(), Error::BalanceTooLow);
        assert_ok!(COOP.has(100 + 2 * DEPOSIT).sends(call));
        assert_eq!([cover_left(COOP, SHOP), cover_left(COOP, CAFE)], [50, 50]);
    });
}
