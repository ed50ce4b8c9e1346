use crate::support::*;
use frame_support::traits::{fungible::Mutate, tokens::Preservation};

#[test]
fn opening_locks_the_lenders_coins_and_credits_nobody() {
    run(|| {
        let deal = deal(ALICE.has(100), BOB.has(DEPOSIT), 60);
        assert_ok!(RELAY.sends(deal.call()));
        assert_eq!((ALICE.spare(), ALICE.locked()), (40, 60));
        assert_eq!((BOB.spare(), BOB.held()), (0, DEPOSIT));
        let (lender, borrower) = (ALICE.id(), BOB.id());
        assert_eq!(events(), [Event::LoanOpened { loan: deal.id(), lender, borrower, amount: 60, start: 1, end: 100 }]);
    });
}

#[test]
fn a_loan_pays_from_its_first_block_to_its_last_and_not_outside() {
    run(|| {
        SHOP.has(0);
        deal(ALICE, BOB, 100).with(|terms| (terms.start, terms.duration) = (10, 5)).open();
        for (block, paid) in [(9, 0), (10, 1), (14, 1), (15, 0)] {
            jump_to(block);
            assert_eq!(spend(BOB, SHOP, 1), paid, "block {block}");
        }
    });
}

#[test]
fn nobody_closes_a_loan_early() {
    run(|| {
        let deal = deal(ALICE, BOB, 100).open();
        advance_to(100);
        for who in [ALICE, BOB, RELAY] {
            who.fails(deal.close(), Error::LoanNotEnded);
        }
        assert_eq!(ALICE.locked(), 100);
    });
}

#[test]
fn a_loan_closes_by_itself_and_returns_lock_and_deposit() {
    run(|| {
        let deal = deal(ALICE, BOB, 100).open();
        advance_to(101);
        assert_eq!((ALICE.spare(), ALICE.held(), BOB.spare(), BOB.held()), (100, 0, DEPOSIT, 0));
        assert_eq!(deal.stored(), None);
        let closed =
            Event::LoanClosed { loan: deal.id(), lender: ALICE.id(), borrower: BOB.id(), released: 100, debt: 0 };
        assert_eq!(events(), [closed]);
    });
}

#[test]
fn anyone_closes_an_ended_loan_once() {
    run(|| {
        let deal = deal(ALICE, BOB, 100).open();
        spend(BOB, SHOP, 30);
        jump_to(101);
        assert_ok!(RELAY.sends(deal.close()));
        assert_eq!((ALICE.spare(), deal.loan().debt()), (70, 30));
        RELAY.fails(deal.close(), Error::LoanAlreadyClosed);
    });
}

#[test]
fn a_coin_backs_one_loan_and_cannot_be_moved() {
    run(|| {
        assert_ok!(RELAY.sends(deal(ALICE.has(100), BOB.has(DEPOSIT), 100).call()));
        RELAY.fails(deal(ALICE, CAROL.has(DEPOSIT), 100).call(), Error::LenderLacksFunds);
        assert!(<Balances as Mutate<_>>::transfer(&ALICE.id(), &CAROL.id(), 1, Preservation::Expendable).is_err());
        assert_eq!(spend(ALICE, SHOP, 50), 0);
    });
}

#[test]
fn an_agreement_opens_once_even_after_its_loan_has_ended() {
    run(|| {
        let deal = deal(ALICE, BOB, 100).with(|terms| terms.duration = 5).open();
        ALICE.has(1_000);
        RELAY.fails(deal.call(), Error::AgreementAlreadyUsed);
        advance_to(deal.terms.open_by);
        assert_eq!(deal.stored(), None);
        RELAY.fails(deal.call(), Error::AgreementAlreadyUsed);
        advance_to(deal.terms.open_by + 1);
        RELAY.fails(deal.call(), Error::AgreementExpired);
    });
}

#[test]
fn bad_terms_are_named() {
    type Change = fn(&mut Agreement);
    let cases: [(Change, Error); 13] = [
        (|t| t.only_payee = Some(t.lender.clone()), Error::EarmarkNamesParty),
        (|t| t.only_payee = Some(t.borrower.clone()), Error::EarmarkNamesParty),
        (|t| t.amount = ED - 1, Error::LoanTooSmall),
        (|t| t.backstop = t.amount + 1, Error::BackstopAboveAmount),
        (|t| (t.amount, t.backstop) = (Balance::MAX, 1), Error::TermsOverflow),
        (|t| t.interest = Balance::MAX, Error::TermsOverflow),
        (|t| t.duration = 0, Error::BadDuration),
        (|t| t.duration = u32::MAX, Error::BadDuration),
        (|t| t.repayment_time = u32::MAX, Error::BadDuration),
        (|t| t.open_by = 0, Error::AgreementExpired),
        (|t| t.open_by = MAX_VALIDITY + 2, Error::AgreementTooFarAhead),
        (|t| t.start = u32::MAX, Error::AgreementTooFarAhead),
        (|t| t.interest = 1_000, Error::BorrowerLacksFunds),
    ];
    run(|| {
        for (change, error) in cases {
            RELAY.fails(deal(ALICE.has(1_000), BOB.has(1_000), 100).with(change).call(), error);
        }
        RELAY.fails(deal(ALICE, ALICE, 100).call(), Error::LenderIsBorrower);
    });
}

#[test]
fn both_parties_must_have_signed_these_very_terms() {
    run(|| {
        let deal = deal(ALICE.has(1_000), BOB.has(1_000), 100);
        let (signed, forged) = (deal.signed(), CAROL.sign(&deal.terms));
        let open = |signed| Call::open_loan { signed };
        RELAY.fails(
            open(SignedAgreement { lender_signature: forged.clone(), ..signed.clone() }),
            Error::BadLenderSignature,
        );
        RELAY
            .fails(open(SignedAgreement { borrower_signature: forged, ..signed.clone() }), Error::BadBorrowerSignature);
        let agreement = Agreement { amount: 200, ..deal.terms };
        RELAY.fails(open(SignedAgreement { agreement, ..signed }), Error::BadLenderSignature);
    });
}

#[test]
fn a_borrower_has_32_loans_and_an_ended_one_frees_its_slot_at_once() {
    run(|| {
        for _ in 0..32 {
            deal(ALICE, BOB, 10).open();
        }
        RELAY.fails(deal(ALICE.has(100), BOB.has(100), 10).call(), Error::TooManyLoans);
        jump_to(101);
        assert_ok!(RELAY.sends(deal(ALICE, BOB, 10).call()));
    });
}
