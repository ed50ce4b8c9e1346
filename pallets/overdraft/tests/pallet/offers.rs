use crate::support::*;

fn offer(deal: &Deal) -> Call {
    Call::offer_loan { agreement: deal.terms.clone() }
}

#[test]
fn an_offer_opens_when_its_borrower_accepts() {
    run(|| {
        let deal = deal(ALICE.has(100), BOB.has(DEPOSIT), 100);
        assert_ok!(ALICE.sends(offer(&deal)));
        assert_eq!((ALICE.held(), ALICE.locked()), (DEPOSIT, 0));
        CAROL.has(100).fails(Call::accept_loan { loan: deal.id() }, Error::NotTheBorrower);
        assert_ok!(BOB.sends(Call::accept_loan { loan: deal.id() }));
        assert_eq!((ALICE.held(), ALICE.locked()), (100, 100));
        BOB.fails(Call::accept_loan { loan: deal.id() }, Error::UnknownOffer);
        RELAY.fails(deal.call(), Error::AgreementAlreadyUsed);
    });
}

#[test]
fn only_the_lender_offers_or_withdraws_and_a_withdrawn_offer_never_opens() {
    run(|| {
        let deal = deal(ALICE.has(100), BOB.has(100), 50);
        BOB.fails(offer(&deal), Error::NotTheLender);
        assert_ok!(ALICE.sends(offer(&deal)));
        BOB.fails(Call::withdraw_offer { loan: deal.id() }, Error::NotTheLender);
        assert_ok!(ALICE.sends(Call::withdraw_offer { loan: deal.id() }));
        assert_eq!(ALICE.spare(), 100);
        RELAY.fails(deal.call(), Error::AgreementAlreadyUsed);
    });
}

#[test]
fn an_offer_expires_and_its_deposit_comes_back() {
    run(|| {
        let deal = deal(ALICE.has(100), BOB.has(100), 50);
        assert_ok!(ALICE.sends(offer(&deal)));
        jump_to(deal.terms.open_by + 1);
        BOB.fails(Call::accept_loan { loan: deal.id() }, Error::AgreementExpired);
        advance_to(now() + 1);
        assert_eq!((ALICE.spare(), events()), (100, vec![Event::OfferRemoved { loan: deal.id() }]));
    });
}

#[test]
fn a_strangers_offers_take_none_of_a_borrowers_slots() {
    run(|| {
        CAROL.has(100 * DEPOSIT);
        for _ in 0..100 {
            assert_ok!(CAROL.sends(offer(&deal(CAROL, BOB, 10))));
        }
        CAROL.fails(offer(&deal(CAROL, BOB, 10)), Error::LenderLacksFunds);
        for _ in 0..32 {
            deal(ALICE, BOB, 10).open();
        }
        assert_eq!(spend(BOB, SHOP, 320), 320);
    });
}
