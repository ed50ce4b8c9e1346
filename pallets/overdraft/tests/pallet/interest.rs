use crate::support::*;

#[test]
fn interest_is_held_on_the_borrower_and_accrues_per_block() {
    run(|| {
        let deal = deal(ALICE, BOB, 100).with(|terms| terms.interest = 200).open();
        assert_eq!(BOB.held(), 200 + DEPOSIT);
        RELAY.fails(deal.claim_interest(), Error::NoInterestDue);
        advance_to(26);
        assert_ok!(RELAY.sends(deal.claim_interest()));
        assert_eq!(ALICE.spare(), 50);
        RELAY.fails(deal.claim_interest(), Error::NoInterestDue);
    });
}

#[test]
fn interest_sums_to_its_total_however_often_it_is_claimed() {
    for total in [1, 7, 99, 101, 12_345, Balance::MAX / 2] {
        run(|| {
            let deal = deal(ALICE, BOB, 100).with(|terms| terms.interest = total).open();
            for block in (2..=100).step_by(3) {
                advance_to(block);
                let _ = RELAY.sends(deal.claim_interest());
                assert!(ALICE.spare() <= total / 100 * u128::from(block - 1) + 100, "paid ahead of time");
            }
            advance_to(101);
            assert_eq!((ALICE.spare(), BOB.held()), (100 + total, 0));
        });
    }
}

#[test]
fn nothing_accrues_before_the_start() {
    run(|| {
        let deal = deal(ALICE, BOB, 100).with(|terms| (terms.interest, terms.start) = (200, 40)).open();
        advance_to(40);
        RELAY.fails(deal.claim_interest(), Error::NoInterestDue);
    });
}
