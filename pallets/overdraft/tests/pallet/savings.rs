use crate::sharing::*;

fn collect(payee: Who) -> Call {
    Call::collect_savings { member: BOB.id(), guarantor: COOP.id(), payee: payee.id() }
}

fn write_off(payee: Who) -> Call {
    Call::write_off_cover { member: BOB.id(), payee: payee.id() }
}

#[test]
fn a_prepaid_member_costs_its_guarantor_nothing_and_gets_the_rest_back() {
    run(|| {
        bob_joins(120, 120, &[]);
        assert_eq!((BOB.spare(), BOB.held()), (0, 120));
        assert_eq!([SHOP, CAFE].map(|payee| spend(BOB, payee, 50)), [50, 50]);
        RELAY.fails(collect(SHOP), Error::StillAMember);
        assert_ok!(COOP.sends(notice(BOB)));

        // Neither debt is due yet.
        advance_to(12);
        assert_ok!(RELAY.sends(collect(SHOP)));
        assert_eq!((BOB.savings(), cover_left(COOP, SHOP)), (Some(70), 500));
        assert_ok!(RELAY.sends(collect(CAFE)));
        assert_eq!((BOB.savings(), BOB.spare(), BOB.held(), cover_left(COOP, CAFE)), (None, 20, 0, 500));
    });
}

#[test]
fn savings_never_fall_while_the_member_belongs_or_owes() {
    run(|| {
        bob_joins(120, 60, &[]);
        assert_ok!(include(join_with_total(COOP, BOB, with_total(BOB, 120, 10, &[]))));
        assert_eq!(BOB.savings(), Some(60));
        assert_ok!(include(join_with_total(COOP, BOB.has(20), with_total(BOB, 120, 80, &[]))));
        spend(BOB, SHOP, 30);

        advance_to(102);
        UNION.admits(BOB, 10, |_| ());
        assert_eq!((BOB.savings(), BOB.held()), (Some(80), 80));
        assert_ok!(BOB.has(30).sends(repay_cover(COOP, SHOP, None)));
        assert_eq!((BOB.savings(), BOB.spare()), (None, 80));
    });
}

#[test]
fn a_write_off_comes_after_the_end_and_the_savings_and_voids_invitations() {
    run(|| {
        bob_joins(120, 20, &[]);
        spend(BOB, SHOP, 120);
        let mut longer = with_total(BOB, 120, 0, &[]);
        longer.terms.duration = 200;
        assert_ok!(include(join_with_total(COOP, BOB, longer)));
        advance_to(150);
        COOP.fails(write_off(SHOP), Error::StillAMember);

        advance_to(199);
        let kept_back = join_with_total(COOP, BOB, with_total(BOB, 120, 0, &[]));
        advance_to(202);
        COOP.fails(write_off(SHOP), Error::SavingsNotSpent);
        assert_ok!(RELAY.sends(collect(SHOP)));
        RELAY.fails(collect(SHOP), Error::NothingToCollect);
        assert_ok!(COOP.sends(write_off(SHOP)));
        assert_eq!((BOB.owes(COOP, SHOP), BOB.savings()), (0, None));
        assert_refused(kept_back, Error::InvitationSuperseded);
    });
}
