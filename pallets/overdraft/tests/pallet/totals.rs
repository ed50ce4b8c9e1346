use crate::sharing::*;
use sp_runtime::transaction_validity::InvalidTransaction;

fn raise_total(total: Balance) -> Call {
    Call::raise_total { member: BOB.id(), total }
}

fn renew(members: &[Who], duration: BlockNumber) -> Call {
    let members: Vec<_> = members.iter().map(|member| member.id()).collect();
    Call::renew_memberships { members: members.try_into().unwrap(), duration }
}

#[test]
fn a_cheat_takes_one_total_however_many_payees_it_tries() {
    run(|| {
        bob_joins(120, 0, &[(SHOP, 40), (CAFE, 30)]);
        assert_eq!([STALL, CAFE, SHOP].map(|payee| spend(BOB, payee, 120)), [50, 30, 40]);
        assert_eq!(BOB.total().drawn, 120);
        assert!(!Memberships::<Test>::contains_key(BOB.id()), "a released wallet would read a limit at each payee");
    });
}

#[test]
fn a_draw_takes_the_allowance_before_the_spare_and_a_repayment_frees_it() {
    run(|| {
        bob_joins(120, 0, &[(SHOP, 40)]);
        let spare = || Overdraft::total_summary(&BOB.id()).unwrap().spare;
        spend(BOB, SHOP, 30);
        assert_eq!((kept(SHOP, now()), spare()), (10, 80));
        spend(BOB, SHOP, 30);
        assert_eq!((kept(SHOP, now()), spare()), (0, 60));
        assert_ok!(BOB.has(45).sends(repay_cover(COOP, SHOP, Some(45))));
        assert_eq!((kept(SHOP, now()), spare()), (25, 80));
        assert_eq!(Overdraft::cover_room(&BOB.id(), &SHOP.id(), now()), Some(105));
    });
}

#[test]
fn a_member_with_no_account_joins_once_at_the_guarantors_cost() {
    run_priced(1, || {
        let call = join_with_total(COOP.has(DEPOSIT), BOB, with_total(BOB, 120, 0, &[]));
        assert_refused(call.clone(), Error::GuarantorLacksFunds);
        COOP.has(1_000);
        assert_ok!(include(call.clone()));
        assert!(COOP.spare() < 1_000 - DEPOSIT && !System::account_exists(&BOB.id()));
        assert_eq!(include(call), Err(InvalidTransaction::Stale.into()));
    });
}

#[test]
fn bad_terms_are_named() {
    run(|| {
        COOP.has(100);
        let refused = |invitation, error| assert_refused(join_with_total(COOP, BOB, invitation), error);
        refused(with_total(BOB, 0, 0, &[]), Error::ZeroTotal);
        refused(with_total(BOB, 50, 0, &[(SHOP, 30), (CAFE, 21)]), Error::BadFirstAllowances);
        refused(with_total(BOB, 50, 0, &[(SHOP, 1), (SHOP, 1)]), Error::BadFirstAllowances);
        refused(with_total(BOB, 50, 0, &[(SHOP, 0)]), Error::BadFirstAllowances);
        refused(with_total(BOB, 50, 0, &[(SHOP, Balance::MAX), (CAFE, 1)]), Error::BadFirstAllowances);
        refused(with_total(BOB.has(19), 50, 20, &[]), Error::MemberLacksSavings);
        assert_refused(join_with_total(UNION, BOB, with_total(BOB, 50, 0, &[])), Error::BadGuarantorSignature);
        assert_refused(join_with_total(COOP, CAROL, with_total(BOB, 50, 0, &[])), Error::BadMemberSignature);
    });
}

#[test]
fn a_signature_of_one_kind_of_invitation_is_none_of_the_other() {
    run(|| {
        let invitation = with_total(BOB, 120, 0, &[]);
        let Call::join_with_total { signed } = join_with_total(COOP.has(100), BOB, invitation.clone()) else {
            panic!()
        };
        let (guarantor_signature, member_signature) = (signed.guarantor_signature, signed.member_signature);
        let as_a_limit = SignedInvitation { invitation: invitation.terms, guarantor_signature, member_signature };
        assert_refused(Call::join { signed: as_a_limit }, Error::BadGuarantorSignature);
    });
}

#[test]
fn a_guarantor_that_cannot_sign_admits_a_member_by_a_transaction() {
    run(|| {
        let invitation = with_total(BOB, 120, 0, &[]);
        let admit =
            |by: Who| Call::admit_member { invitation: invitation.clone(), member_signature: by.sign(&invitation) };
        UNION.has(100).fails(admit(BOB), Error::NotTheGuarantor);
        COOP.has(100).fails(admit(CAROL), Error::BadMemberSignature);
        assert_ok!(COOP.sends(admit(BOB)));
        assert_eq!(BOB.total().total(), 120);
        COOP.fails(admit(BOB), Error::InvitationAlreadyUsed);
    });
}

#[test]
fn the_other_kind_starts_only_after_the_end_and_counts_the_old_debts() {
    run(|| {
        COOP.covers(SHOP.has(0), 500).covers(CAFE.has(0), 500).admits(BOB, 60, |_| ());
        assert_eq!([SHOP, CAFE].map(|payee| spend(BOB, payee, 50)), [50, 50]);
        assert_ok!(COOP.has(100).sends(notice(BOB)));
        let moving = join_with_total(COOP, BOB, with_total(BOB, 120, 0, &[(SHOP, 60), (STALL, 20)]));
        assert_refused(moving.clone(), Error::OtherKindOfMembership);

        jump_to(12);
        assert_ok!(include(moving));
        // The second allowance would have needed 20 of the 10 that are spare.
        assert_eq!((kept(SHOP, now()), BOB.total().allowance(&STALL.id())), (10, None));
        assert_eq!(spend(BOB, CAFE, 50), 10);
        assert_refused(join(COOP, BOB, invitation(COOP, BOB, 60)), Error::OtherKindOfMembership);
        COOP.fails(Call::lower_limit { member: BOB.id(), limit: 1 }, Error::OtherKindOfMembership);
    });
}

#[test]
fn a_lower_total_takes_the_spare_at_once_and_the_allowances_after_notice() {
    run(|| {
        bob_joins(120, 0, &[(SHOP, 60), (CAFE, 30)]);
        let kept_back = join_with_total(COOP, BOB, with_total(BOB, 120, 0, &[]));
        jump_to(2);
        UNION.has(9).fails(lower_total(40), Error::NotTheGuarantor);
        COOP.fails(lower_total(120), Error::TotalNotLower);
        assert_ok!(COOP.sends(lower_total(40)));

        let worst_case = |block| BOB.total().worst_case(0, block);
        assert_eq!([12, 13].map(|block| (kept(SHOP, block), worst_case(block))), [(60, 90), (20, 40)]);
        assert_eq!(spend(BOB, STALL, 10), 0);
        assert_refused(BOB.allow(&[(SHOP, 60)]), Error::AllowanceBeyondSpare);
        assert_refused(kept_back, Error::InvitationSuperseded);
    });
}

#[test]
fn a_suspended_member_is_reinstated_up_to_the_signed_total() {
    run(|| {
        bob_joins(120, 0, &[(SHOP, 60)]);
        assert_ok!(COOP.sends(lower_total(0)));
        jump_to(12);
        assert_eq!(spend(BOB, SHOP, 10), 0);
        COOP.fails(raise_total(121), Error::AboveSignedTotal);
        COOP.fails(raise_total(0), Error::TotalNotHigher);
        BOB.has(0).fails(raise_total(120), Error::NotTheGuarantor);
        assert_ok!(COOP.sends(raise_total(120)));
        assert_eq!(spend(BOB, SHOP, 200), 120);
    });
}

#[test]
fn a_guarantor_renews_both_kinds_alone_unless_one_is_under_notice() {
    run(|| {
        bob_joins(120, 0, &[(SHOP, 60)]);
        COOP.admits(CAROL, 10, |_| ()).admits(DAVE, 10, |_| ());
        assert_ok!(DAVE.has(0).sends(notice(DAVE)));
        COOP.fails(renew(&[BOB, DAVE], 300), Error::AlreadyUnderNotice);
        COOP.fails(renew(&[BOB, ALICE], 300), Error::NotAMember);
        COOP.fails(renew(&[BOB], 5_001), Error::BadDuration);
        UNION.has(9).fails(renew(&[BOB], 300), Error::NotTheGuarantor);

        assert_ok!(COOP.sends(renew(&[BOB, CAROL], 300)));
        assert_ok!(COOP.sends(renew(&[BOB], 5)));
        advance_to(300);
        assert_eq!((BOB.total().terms.end, Memberships::<Test>::get(CAROL.id()).unwrap().end), (300, 300));
        advance_to(301);
        assert!(!Totals::<Test>::contains_key(BOB.id()) && BOB.savings().is_none());
    });
}
