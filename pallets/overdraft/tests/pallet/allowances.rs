use crate::sharing::*;

#[test]
fn an_allowance_rises_at_once_out_of_the_spare_or_nothing_changes() {
    run(|| {
        bob_joins(120, 0, &[(SHOP, 40)]);
        spend(BOB, STALL, 30);
        assert_refused(BOB.allow(&[(SHOP, 50), (CAFE, 41)]), Error::AllowanceBeyondSpare);
        // What is drawn at a payee is held there already.
        assert_ok!(include(BOB.allow(&[(SHOP, 50), (CAFE, 40), (STALL, 30)])));
        assert_eq!([SHOP, CAFE, STALL].map(|payee| kept(payee, now())), [50, 40, 0]);
    });
}

#[test]
fn an_allowance_falls_after_the_notice_which_cannot_be_restarted() {
    run(|| {
        bob_joins(120, 0, &[(SHOP, 120)]);
        assert_ok!(include(BOB.allow(&[(SHOP, 50)])));
        assert!(events().contains(&Event::AllowanceSet { member: BOB.id(), payee: SHOP.id(), amount: 50, from: 12 }));
        jump_to(11);
        assert_refused(BOB.allow(&[(SHOP, 0)]), Error::AllowanceAlreadyFalling);
        assert_refused(BOB.allow(&[(CAFE, 1)]), Error::AllowanceBeyondSpare);
        assert_eq!((kept(SHOP, 11), spend(BOB, CAFE, 70)), (120, 0));
        jump_to(12);
        assert_ok!(include(BOB.allow(&[(CAFE, 70)])));
        assert_eq!([SHOP, CAFE].map(|payee| kept(payee, 12)), [50, 70]);
    });
}

#[test]
fn a_change_takes_effect_once_in_time_and_in_its_own_membership() {
    run(|| {
        assert_refused(BOB.allow(&[(SHOP, 1)]), Error::NoTotal);
        bob_joins(120, 0, &[]);
        assert_refused(CAROL.signs_change(BOB.change(&[(SHOP, 1)])), Error::BadMemberSignature);
        assert_refused(BOB.allow(&[]), Error::NoAllowanceGiven);
        let first = BOB.signs_change(AllowanceChange { valid_until: 500, ..BOB.change(&[(SHOP, 10)]) });
        assert_ok!(include(first.clone()));
        assert_refused(first.clone(), Error::StaleAllowanceChange);

        let late = BOB.allow(&[(SHOP, 20)]);
        jump_to(22);
        assert_refused(late, Error::StaleAllowanceChange);
        advance_to(101);
        assert_ok!(include(join_with_total(COOP, BOB, with_total(BOB, 120, 0, &[]))));
        assert_refused(first, Error::StaleAllowanceChange);
    });
}

#[test]
fn a_member_cannot_run_up_its_guarantors_fees() {
    run_priced(1, || {
        const DAY: BlockNumber = 43_200;
        jump_to(DAY - 5);
        bob_joins(120, 0, &[]);
        COOP.has(0);
        assert_refused(BOB.allow(&[(SHOP, 1)]), Error::GuarantorLacksFunds);
        COOP.has(1_000);
        (1..=4).for_each(|amount| assert!(include(BOB.allow(&[(SHOP, amount)])).is_ok()));
        assert!(COOP.spare() < 1_000 && !System::account_exists(&BOB.id()));
        assert_refused(BOB.allow(&[(SHOP, 5)]), Error::TooManyChangesToday);
        jump_to(DAY);
        assert_ok!(include(BOB.allow(&[(SHOP, 5)])));
    });
}

#[test]
fn a_seventeenth_allowance_waits_until_another_has_fallen_to_nothing() {
    run(|| {
        let sixteen: Vec<_> = (100..116).map(|number| (Who(number), 1)).collect();
        bob_joins(120, 0, &sixteen);
        assert_refused(BOB.allow(&[(Who(100), 0), (SHOP, 1)]), Error::TooManyAllowances);
        assert_ok!(include(BOB.allow(&[(Who(100), 0)])));
        jump_to(12);
        assert_ok!(include(BOB.allow(&[(SHOP, 1)])));
    });
}
