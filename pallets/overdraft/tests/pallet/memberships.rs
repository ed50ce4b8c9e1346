use crate::sharing::*;
use sp_runtime::transaction_validity::InvalidTransaction;

fn offer(invitation: &Invitation) -> Call {
    Call::offer_membership { invitation: invitation.clone() }
}

fn room_at(block: BlockNumber) -> Balance {
    Overdraft::cover_room(&BOB.id(), &SHOP.id(), block).unwrap_or(0)
}

#[test]
fn a_member_with_no_account_joins_once_at_the_guarantors_cost() {
    run_priced(1, || {
        let call = join(COOP.has(DEPOSIT + 12), BOB, invitation(COOP, BOB, 50));
        assert_refused(call.clone(), Error::GuarantorLacksFunds);
        COOP.has(DEPOSIT + 13);
        assert_ok!(include(call.clone()));
        assert_eq!((COOP.spare(), COOP.held(), System::account_exists(&BOB.id())), (0, DEPOSIT, false));
        assert_eq!(include(call), Err(InvalidTransaction::Stale.into()));
    });
}

#[test]
fn bad_terms_are_named_and_change_nothing() {
    type Change = fn(&mut Invitation);
    let cases: [(Change, Error); 8] = [
        (|terms| terms.limit = 0, Error::ZeroLimit),
        (|terms| terms.limit = Balance::MAX, Error::TermsOverflow),
        (|terms| terms.duration = 0, Error::BadDuration),
        (|terms| terms.notice = 5_001, Error::BadDuration),
        (|terms| terms.open_by = 4, Error::InvitationExpired),
        (|terms| terms.issued = 6, Error::InvitationTooFarAhead),
        (|terms| terms.open_by = 6 + MAX_VALIDITY, Error::InvitationTooFarAhead),
        (|terms| terms.member = COOP.id(), Error::GuarantorIsMember),
    ];
    for (change, error) in cases {
        run(|| {
            jump_to(5);
            let mut terms = invitation(COOP.has(100), BOB, 50);
            change(&mut terms);
            COOP.fails(offer(&terms), error);
        });
    }
    run(|| {
        assert_refused(join(UNION, BOB, invitation(COOP.has(100), BOB, 50)), Error::BadGuarantorSignature);
        assert_refused(join(COOP, CAROL, invitation(COOP, BOB, 50)), Error::BadMemberSignature);
    });
}

#[test]
fn a_payer_has_one_guarantor_at_a_time() {
    run(|| {
        let early = invitation(UNION.has(100), BOB, 50);
        assert_ok!(UNION.sends(offer(&early)));
        COOP.admits(BOB, 50, |terms| terms.duration = 20);
        let accept = Call::accept_membership { invitation: early.id(Overdraft::genesis()) };
        jump_to(20);
        BOB.has(0).fails(accept.clone(), Error::HasAnotherGuarantor);
        assert_refused(join(UNION, BOB, invitation(UNION, BOB, 50)), Error::HasAnotherGuarantor);
        jump_to(21);
        CAROL.has(0).fails(accept.clone(), Error::NotTheMember);
        assert_ok!(BOB.sends(accept));
        assert_eq!((COOP.held(), UNION.held()), (0, DEPOSIT));
    });
}

#[test]
fn an_offer_is_withdrawn_or_expires_and_its_deposit_returns() {
    run(|| {
        let [first, second] = [BOB, CAROL].map(|member| invitation(COOP, member, 50));
        BOB.has(100).fails(offer(&first), Error::NotTheGuarantor);
        assert_ok!(COOP.has(100).sends(offer(&first)));
        assert_ok!(COOP.sends(offer(&second)));
        let withdraw = Call::withdraw_membership { invitation: first.id(Overdraft::genesis()) };
        BOB.fails(withdraw.clone(), Error::NotTheGuarantor);
        assert_ok!(COOP.sends(withdraw));
        assert_refused(join(COOP, BOB, first), Error::InvitationAlreadyUsed);
        advance_to(52);
        assert_eq!(COOP.held(), 0);
    });
}

#[test]
fn notice_by_either_party_ends_a_membership_one_period_later() {
    for sender in [COOP, BOB] {
        run(|| {
            COOP.covers(SHOP, 100).admits(BOB.has(0), 50, |_| {});
            jump_to(30);
            RELAY.fails(notice(BOB), Error::NotTheGuarantor);
            COOP.fails(notice(CAROL), Error::NotAMember);
            assert_ok!(sender.sends(notice(BOB)));
            BOB.fails(notice(BOB), Error::AlreadyUnderNotice);
            assert_eq!([room_at(40), room_at(41)], [50, 0]);
            advance_to(41);
            assert!(!Memberships::<Test>::contains_key(BOB.id()));
        });
    }
}

#[test]
fn a_lower_limit_an_earlier_end_and_a_shorter_notice_each_take_the_old_notice() {
    type Change = fn(&mut Invitation);
    let cases: [(Change, bool, Balance); 4] = [
        (|terms| terms.limit = 20, false, 20),
        (|terms| terms.duration = 1, false, 0),
        (|terms| terms.notice = 0, true, 0),
        (|terms| (terms.notice, terms.limit) = (0, 20), false, 20),
    ];
    for (change, gives_notice, later) in cases {
        run(|| {
            COOP.covers(SHOP, 100).admits(BOB, 50, |_| {});
            jump_to(30);
            // A second renewal must not count from the first one's shorter period.
            COOP.admits(BOB, 50, change).admits(BOB, 50, change);
            if gives_notice {
                assert_ok!(COOP.sends(notice(BOB)));
            }
            assert_eq!([room_at(40), room_at(41)], [50, later]);
        });
    }
    run(|| {
        COOP.covers(SHOP, 100).admits(BOB, 50, |_| {}).admits(BOB, 70, |_| {});
        assert_eq!((room_at(1), COOP.held()), (70, 100 + 2 * DEPOSIT));
    });
}

#[test]
fn an_invitation_that_was_kept_back_undoes_no_notice_and_no_lower_limit() {
    run(|| {
        let kept = join(COOP, BOB, invitation(COOP, BOB, 500));
        jump_to(2);
        COOP.admits(BOB, 50, |_| {}).has(100);
        assert_refused(kept, Error::InvitationSuperseded);

        let kept = join(COOP, BOB, invitation(COOP, BOB, 50));
        jump_to(3);
        assert_ok!(BOB.has(0).sends(notice(BOB)));
        assert_ok!(COOP.sends(notice(BOB)));
        advance_to(20);
        assert_refused(kept, Error::InvitationSuperseded);
        COOP.admits(BOB, 50, |_| {});
        advance_to(4 + MAX_VALIDITY);
        assert_eq!(pallet_overdraft::Expiries::<Test>::iter().count(), 0);
    });
}

#[test]
fn a_guarantor_alone_lowers_a_limit_after_the_notice_period() {
    run(|| {
        let lower = |limit| Call::lower_limit { member: BOB.id(), limit };
        COOP.has(100).fails(lower(5), Error::NotAMember);
        COOP.covers(SHOP, 80).admits(BOB, 50, |_| {});
        let kept = join(COOP, BOB, invitation(COOP, BOB, 70));
        jump_to(5);
        BOB.has(100).fails(lower(5), Error::NotTheGuarantor);
        COOP.fails(lower(50), Error::LimitNotLower);
        assert_ok!(COOP.sends(lower(5)));
        assert_eq!([room_at(15), room_at(16)], [50, 5]);
        assert!(validate(&kept).is_err());

        jump_to(15);
        COOP.fails(lower(0), Error::LimitAlreadyFalling);
        jump_to(16);
        assert_ok!(COOP.sends(lower(0)));
        assert_eq!([room_at(26), room_at(27)], [5, 0]);
    });
}

#[test]
fn voiding_invitations_needs_no_membership_and_spares_later_ones() {
    run(|| {
        let earlier = join(COOP.has(100), BOB, invitation(COOP, BOB, 50));
        jump_to(5);
        COOP.fails(Call::void_invitations { member: COOP.id() }, Error::GuarantorIsMember);
        assert_ok!(UNION.has(100).sends(Call::void_invitations { member: BOB.id() }));
        assert!(validate(&earlier).is_ok());
        assert_ok!(COOP.sends(Call::void_invitations { member: BOB.id() }));
        assert!(validate(&earlier).is_err());
        assert_ok!(include(join(COOP, BOB, invitation(COOP, BOB, 50))));
    });
}
