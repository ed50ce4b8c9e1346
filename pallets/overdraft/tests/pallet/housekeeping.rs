use crate::support::*;
use frame_support::traits::Hooks;
use pallet_overdraft::{Endings, Receipts};

/// Opens `count` loans that all end in block 100, online so that there is nothing to sign.
fn crowd(count: u32) {
    let lender = CAROL.has(1_000_000).id();
    for borrower in (0..count.div_ceil(32)).map(|number| Who(1_000 + number).has(1_000)) {
        let template = deal(CAROL, borrower, 10).terms;
        for salt in 0..32.min(count - 32 * (borrower.0 - 1_000)) {
            let terms = Agreement { salt: [salt as u8; 16], ..template.clone() };
            assert_ok!(Overdraft::offer_loan(RuntimeOrigin::signed(lender.clone()), terms.clone()));
            assert_ok!(Overdraft::accept_loan(
                RuntimeOrigin::signed(terms.borrower.clone()),
                terms.id(Overdraft::genesis())
            ));
        }
        System::reset_events();
    }
}

fn queued() -> u32 {
    Endings::<Test>::iter_keys().count() as u32
}

#[test]
fn ten_thousand_loans_that_end_in_one_block_close_in_bounded_steps() {
    run(|| {
        crowd(10_000);
        jump_to(101);
        let used = Overdraft::on_initialize(101);
        assert_eq!(queued(), 10_000 - SWEEPS);
        assert_eq!(used, Weight::from_parts(100 + u64::from(SWEEPS) * (6_000 + 2_000), 0));
        assert_eq!(spend(Who(1_000).has(0), SHOP, 100), 0, "an ended loan pays nothing while it waits");

        for block in 102..112 {
            advance_to(block);
            Overdraft::on_idle(block, Weight::MAX);
        }
        assert_eq!((queued(), CAROL.locked()), (0, 0));
    });
}

#[test]
fn idle_housekeeping_keeps_within_the_weight_that_is_left() {
    run(|| {
        crowd(64);
        jump_to(101);
        assert_eq!(Overdraft::on_idle(101, Weight::from_parts(99, 0)), Weight::zero());
        let left = Weight::from_parts(61_000, 0);
        assert!(Overdraft::on_idle(101, left).all_lte(left));
        assert_eq!(queued(), 59);
    });
}

#[test]
fn a_strangers_crowd_keeps_no_loan_from_opening_or_closing() {
    run(|| {
        crowd(640);
        let deal = deal(ALICE, BOB, 100).open();
        jump_to(101);
        assert_ok!(ALICE.sends(deal.close()));
        assert_eq!(ALICE.spare(), 100);
    });
}

#[test]
fn a_flood_of_expiring_vouchers_delays_no_closing() {
    run(|| {
        let deal = deal(ALICE, BOB, 100).open();
        for _ in 0..100 {
            assert_ok!(RELAY.sends(settle(&voucher_until(CAROL, SHOP, 10, 100))));
        }
        advance_to(101);
        assert_eq!((deal.stored(), Receipts::<Test>::iter_keys().count() as u32), (None, 100 - SWEEPS));
    });
}
