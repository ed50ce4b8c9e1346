use crate::support::*;

#[test]
fn repaying_refills_the_backstop_and_then_the_lock() {
    run(|| {
        let deal = deal(ALICE.has(20), BOB, 50).backstop(20).open();
        assert_eq!([spend(BOB, SHOP, 50), spend(BOB, SHOP, 20)], [50, 20]);
        assert_ok!(BOB.has(100).sends(deal.repay(Some(30))));
        assert_eq!((ALICE.spare(), ALICE.locked(), deal.loan().backstop_left()), (20, 10, 20));
        assert_ok!(BOB.sends(deal.repay(None)));
        assert_eq!((deal.loan().debt(), ALICE.locked(), BOB.spare()), (0, 50, 30));
        assert_eq!(spend(BOB, CAFE, 80), 80);
    });
}

#[test]
fn after_the_end_a_repayment_goes_to_the_lender_and_the_last_returns_the_deposit() {
    for housekeeping in [advance_to, jump_to] {
        run(|| {
            let deal = deal(ALICE, BOB, 50).open();
            spend(BOB, SHOP, 30);
            housekeeping(101);
            assert_ok!(BOB.has(30).sends(deal.repay(Some(29))));
            assert_eq!((ALICE.spare(), ALICE.held(), BOB.held()), (49, 0, DEPOSIT));
            assert_ok!(BOB.sends(deal.repay(None)));
            assert_eq!((ALICE.spare(), BOB.spare(), deal.stored()), (50, DEPOSIT, None));
        });
    }
}

#[test]
fn bad_repayments_are_named() {
    run(|| {
        let deal = deal(ALICE, BOB, 50).open();
        BOB.fails(deal.repay(None), Error::NoDebt);
        spend(BOB, SHOP, 30);
        BOB.has(29).fails(deal.repay(None), Error::BalanceTooLow);
        BOB.fails(deal.repay(Some(0)), Error::ZeroAmount);
        BOB.has(100).fails(deal.repay(Some(31)), Error::RepaymentExceedsDebt);
        CAROL.has(100).fails(deal.repay(None), Error::UnknownLoan);
    });
}

#[test]
fn only_what_is_past_its_own_due_date_is_collected() {
    run(|| {
        let deal = deal(ALICE, BOB, 100).open();
        spend(BOB, SHOP, 30);
        advance_to(11);
        spend(BOB, SHOP, 40);
        advance_to(21);
        RELAY.fails(deal.collect(), Error::NotOverdue);
        advance_to(22);
        RELAY.fails(deal.collect(), Error::NothingToCollect);
        BOB.has(12);
        assert_ok!(RELAY.sends(deal.collect()));
        BOB.has(100);
        assert_ok!(RELAY.sends(deal.collect()));
        assert_eq!((BOB.spare(), deal.loan().debt()), (82, 40));
        assert_eq!(tally(BOB, ALICE), Tally { overdue: 30, ..Tally::default() });
    });
}

#[test]
fn draws_of_dust_neither_hasten_nor_put_off_a_real_debt() {
    run(|| {
        let deal = deal(ALICE, BOB, 5_000).open();
        for block in 1..=30 {
            advance_to(block);
            spend(BOB, SHOP.has(0), if [1, 12].contains(&block) { 1_000 } else { 1 });
        }
        let thousands = |block| deal.loan().overdue(block) / 1_000;
        assert_eq!([30, 32, 33].map(thousands), [1, 1, 2]);
        assert!(deal.loan().overdue(30) <= 1_008, "nothing falls due early");
    });
}

#[test]
fn a_lender_writes_a_debt_off_only_after_the_end() {
    run(|| {
        let deal = deal(ALICE, BOB, 50).open();
        spend(BOB, SHOP, 30);
        ALICE.fails(deal.write_off(), Error::LoanNotEnded);
        advance_to(101);
        BOB.fails(deal.write_off(), Error::NotTheLender);
        assert_ok!(ALICE.sends(deal.write_off()));
        assert_eq!((deal.stored(), tally(BOB, ALICE).overdue), (None, 30));
        assert!(System::can_dec_provider(&ALICE.id()), "the lender may now close its account");
    });
}
