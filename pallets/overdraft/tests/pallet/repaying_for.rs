use crate::sharing::*;

fn for_bob(amount: Option<Balance>) -> Call {
    Call::repay_cover_for { member: BOB.id(), guarantor: COOP.id(), payee: SHOP.id(), amount }
}

#[test]
fn anyone_repays_a_members_debt_out_of_its_own_balance() {
    run(|| {
        bob_joins(120, 0, &[(SHOP, 120)]);
        spend(BOB, SHOP, 100);
        ALICE.has(99).fails(for_bob(None), Error::BalanceTooLow);
        ALICE.has(200).fails(for_bob(Some(101)), Error::RepaymentExceedsDebt);
        assert_ok!(ALICE.sends(for_bob(Some(60))));
        assert_eq!(
            (ALICE.spare(), BOB.owes(COOP, SHOP), cover_left(COOP, SHOP), kept(SHOP, now())),
            (140, 40, 460, 80)
        );
        assert_eq!(tally(BOB, COOP).repaid, 60);
    });
}

#[test]
fn a_guarantor_forgives_by_refilling_the_cover_and_that_earns_the_member_nothing() {
    run(|| {
        bob_joins(120, 0, &[]);
        spend(BOB, SHOP, 100);
        assert_ok!(COOP.has(100).sends(for_bob(None)));
        assert_eq!(
            (COOP.spare(), BOB.owes(COOP, SHOP), cover_left(COOP, SHOP)),
            (Overdraft::tariff().debt_deposit, 0, 500)
        );
        assert_eq!(tally(BOB, COOP).repaid, 0);
    });
}

#[test]
fn anyone_repays_a_loan_and_leaves_its_borrowers_coins_alone() {
    run(|| {
        let loan = deal(ALICE, BOB, 100).open();
        spend(BOB, SHOP.has(0), 80);
        let for_bob = |amount| Call::repay_for { borrower: BOB.id(), loan: loan.id(), amount };
        BOB.has(7);
        CAROL.has(79).fails(for_bob(None), Error::BalanceTooLow);
        assert_ok!(CAROL.sends(for_bob(Some(50))));
        assert_eq!((CAROL.spare(), BOB.spare(), loan.loan().debt()), (29, 7, 30));
        let paid = Event::RepaidFor { sender: CAROL.id(), debtor: BOB.id(), creditor: ALICE.id(), amount: 50 };
        assert!(events().contains(&paid));
    });
}
