use crate::support::*;

#[test]
fn the_balance_pays_first_then_the_lock_and_events_say_who_paid_what() {
    run(|| {
        let deal = deal(ALICE, BOB.has(40), 100).open();
        System::reset_events();
        let signed = voucher(BOB, SHOP, 70);
        assert_ok!(RELAY.sends(settle(&signed)));
        assert_eq!((SHOP.free(), BOB.free(), ALICE.locked(), deal.loan().debt()), (70, ED, 70, 30));
        let (payer, payee) = (BOB.id(), SHOP.id());
        let drawn =
            Event::Drawn { loan: deal.id(), lender: ALICE.id(), borrower: BOB.id(), from_lock: 30, from_backstop: 0 };
        let settled = Event::Settled {
            voucher: id_of(&signed),
            payer,
            payee,
            from_balance: 40,
            from_loans: 30,
            short: 0,
            fee: 0,
        };
        assert_eq!(events(), [drawn, settled]);
    });
}

#[test]
fn without_a_backstop_a_lender_loses_only_its_lock() {
    run(|| {
        deal(ALICE.has(1_000), BOB, 50).open();
        assert_eq!([spend(BOB, SHOP, 50), spend(BOB, CAFE, 50)], [50, 0]);
        assert_eq!(ALICE.spare(), 1_000);
    });
}

#[test]
fn a_double_spend_reaches_the_second_hop_and_each_loan_records_its_debt() {
    run(|| {
        let near = deal(ALICE.has(15), BOB, 50).backstop(40).open();
        let far = deal(CAROL, ALICE, 100).open();
        assert_eq!([spend(BOB, SHOP, 50), spend(BOB, CAFE, 50)], [50, 40]);
        assert_eq!((near.loan().debt(), far.loan().debt()), (90, 25));
        assert_eq!((ALICE.spare(), CAROL.locked()), (0, 75));
        assert_eq!(spend(BOB, CAFE, 50), 0, "Alice is out amount + backstop, and no more");
    });
}

#[test]
fn one_settlement_takes_at_most_the_amount_across_a_loan() {
    run(|| {
        deal(ALICE.has(1_000), BOB, 50).backstop(50).open();
        assert_eq!([spend(BOB, SHOP, 200), spend(BOB, SHOP, 200)], [50, 50]);
    });
}

#[test]
fn every_lock_is_used_before_any_backstop() {
    run(|| {
        let drained = deal(ALICE.has(1_000), BOB, 50).backstop(50).open().drained();
        deal(CAROL, BOB, 200).open();
        for block in 2..12 {
            jump_to(block);
            assert_eq!(spend(BOB, SHOP, 10), 10);
        }
        assert_eq!(drained.loan().backstop_used, 0);
    });
}

#[test]
fn a_cycle_ends_and_pays_each_balance_once() {
    run(|| {
        for (lender, borrower) in [(ALICE, BOB), (CAROL, ALICE), (ALICE, CAROL), (BOB, CAROL)] {
            deal(lender, borrower, 100).backstop(100).open().drained();
        }
        ALICE.has(11);
        CAROL.has(12);
        assert_eq!(spend(BOB, SHOP, 100), 23);
    });
}

#[test]
fn a_diamond_crosses_its_shared_loan_once() {
    run(|| {
        for (lender, borrower) in [(ALICE, BOB), (CAROL, BOB), (DAVE, ALICE), (DAVE, CAROL)] {
            deal(lender, borrower, 30).backstop(30).open().drained();
        }
        let shared = deal(CAFE, DAVE, 100).open();
        assert_eq!(spend(BOB, SHOP, 60), 30);
        assert_eq!(shared.loan().debt(), 30);
    });
}

#[test]
fn loans_from_the_payee_and_from_the_payer_are_skipped() {
    run(|| {
        deal(SHOP, BOB, 100).open();
        deal(ALICE, BOB, 20).backstop(20).open().drained();
        deal(BOB, ALICE, 100).open();
        deal(SHOP, ALICE, 100).open();
        deal(CAROL, BOB, 15).open();
        assert_eq!(spend(BOB, SHOP, 100), 15);
    });
}

#[test]
fn the_search_goes_nine_loans_deep() {
    for (length, paid) in [(9, 50), (10, 0)] {
        run(|| {
            for link in 0..length - 1 {
                deal(Who(101 + link), Who(100 + link), 50).backstop(50).open().drained();
            }
            deal(Who(100 + length), Who(99 + length), 50).open();
            assert_eq!(spend(Who(100), SHOP, 50), paid);
        });
    }
}

#[test]
fn the_order_of_lenders_is_fair_over_many_blocks() {
    run(|| {
        SHOP.has(0);
        let deals =
            [ALICE, CAROL, DAVE, CAFE].map(|lender| deal(lender, BOB, 5_000).with(|t| t.duration = 5_000).open());
        for block in 2..2_002 {
            jump_to(block);
            assert_ok!(Overdraft::pay(RuntimeOrigin::signed(BOB.id()), SHOP.id(), 1, 128));
        }
        let chi_squared: f64 = deals.iter().map(|deal| (deal.loan().debt() as f64 - 500.0).powi(2) / 500.0).sum();
        assert!(chi_squared < 16.27, "a fair order exceeds this once in a thousand times; got {chi_squared}");
    });
}

#[test]
fn a_dry_run_shows_the_plan_and_changes_nothing() {
    run(|| {
        deal(ALICE, BOB.has(5), 20).open();
        let signed = voucher(BOB, SHOP, 70);
        let _unchanged = frame_support::StorageNoopGuard::new();
        let plan = Overdraft::dry_run(&signed).unwrap();
        assert_eq!((plan.from_balance, plan.from_loans, plan.short), (5, 20, 45));
    });
}

#[test]
fn what_falls_short_stays_as_arrears_until_it_is_collected() {
    run(|| {
        let signed = voucher(BOB.has(30), SHOP, 100);
        assert_ok!(RELAY.sends(settle(&signed)));
        assert_eq!((SHOP.free(), arrears(&signed)), (30, 70));
        RELAY.fails(settle(&signed), Error::VoucherAlreadySettled);
        SHOP.fails(collect_arrears(&signed), Error::NothingToCollect);

        deal(ALICE, BOB, 20).open();
        assert_ok!(SHOP.sends(collect_arrears(&signed)));
        BOB.has(500);
        assert_ok!(SHOP.sends(collect_arrears(&signed)));
        assert_eq!((SHOP.free(), BOB.spare()), (100, 450));
        assert_eq!(
            Overdraft::receipt(&signed.voucher),
            Some(Receipt { payer: BOB.id(), from_balance: 80, from_loans: 20 })
        );
        SHOP.fails(collect_arrears(&signed), Error::NoArrears);
    });
}

#[test]
fn a_payer_cannot_void_a_voucher_by_submitting_it_while_broke() {
    run(|| {
        let signed = voucher(BOB.has(0), SHOP, 100);
        assert_ok!(BOB.sends(settle(&signed)));
        BOB.has(100);
        assert_ok!(RELAY.sends(collect_arrears(&signed)));
        assert_eq!(SHOP.free(), 100);
    });
}

#[test]
fn arrears_end_with_their_voucher() {
    run(|| {
        let signed = voucher_until(BOB.has(0), SHOP, 100, 5);
        assert_ok!(RELAY.sends(settle(&signed)));
        BOB.has(100);
        jump_to(6);
        RELAY.fails(collect_arrears(&signed), Error::VoucherExpired);
        advance_to(7);
        assert_eq!(arrears(&signed), 0);
    });
}

#[test]
fn an_online_payment_is_all_or_nothing() {
    run(|| {
        deal(ALICE, BOB.has(40), 50).open();
        let pay = |amount| Call::pay { payee: SHOP.id(), amount, max_loans: 1 };
        BOB.fails(pay(91), Error::InsufficientFunds);
        assert_ok!(BOB.sends(pay(90)));
        assert_eq!(
            events().pop(),
            Some(Event::Paid { payer: BOB.id(), payee: SHOP.id(), from_balance: 40, from_loans: 50 })
        );
        assert_eq!(SHOP.free(), 90);
    });
}
