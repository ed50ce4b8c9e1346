use crate::support::*;

#[test]
fn an_earmark_cannot_be_drained_to_anyone_else() {
    run(|| {
        deal(ALICE, BOB, 50).only_for(SHOP).open();
        assert_eq!(spend(BOB, CAFE, 50), 0);
        assert_eq!([spend(BOB, SHOP, 30), spend(BOB, SHOP, 30)], [30, 20]);
    });
}

#[test]
fn an_earmark_never_pays_through_a_backstop() {
    run(|| {
        deal(ALICE, BOB, 50).only_for(SHOP).open();
        deal(BOB, CAROL, 50).backstop(50).open().drained();
        assert_eq!(spend(CAROL, SHOP, 50), 0);
        assert_eq!(spend(BOB, SHOP, 50), 50);
    });
}

#[test]
fn an_earmark_never_pays_a_fee() {
    run_priced(1, || {
        let deal = deal(ALICE, BOB, 50).only_for(SHOP).open();
        assert_eq!(spend(BOB, SHOP, 30), 30);
        assert_eq!((deal.loan().lock_left(), RELAY.spare()), (20, 0));
    });
}

#[test]
fn an_earmark_is_reached_behind_31_other_loans_and_their_networks() {
    run(|| {
        for lender in 100..131 {
            deal(Who(lender), BOB, 10).backstop(10).open().drained();
            for behind in 0..5 {
                deal(Who(1_000 + behind), Who(lender), 10).open().drained();
            }
        }
        deal(ALICE, BOB, 50).only_for(SHOP).open();
        assert_eq!(spend(BOB, SHOP, 50), 50);
    });
}
