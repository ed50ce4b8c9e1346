use crate::support::*;
use pallet_overdraft::Tallies;

fn set_identity() -> Call {
    Call::set_identity { commitment: Hash::repeat_byte(1) }
}

#[test]
fn tallies_tell_paid_covered_short_and_repaid_apart() {
    run(|| {
        let deal = deal(ALICE, BOB.has(10), 20).open();
        let signed = voucher(BOB, SHOP, 70);
        assert_ok!(SHOP.sends(settle(&signed)));
        BOB.has(100);
        assert_ok!(RELAY.sends(collect_arrears(&signed)));
        assert_ok!(BOB.sends(deal.repay(None)));
        assert_eq!(tally(BOB, SHOP), Tally { paid: 10, covered: 20, short: 40, repaid: 40, overdue: 0 });
        assert_eq!(tally(BOB, ALICE), Tally { repaid: 20, ..Tally::default() });
    });
}

#[test]
fn a_pair_has_one_tally_an_epoch_and_old_ones_are_dropped() {
    run(|| {
        BOB.has(1_000);
        for block in [1, 2, EPOCH] {
            advance_to(block);
            assert_ok!(SHOP.sends(settle(&voucher(BOB, SHOP, 10))));
        }
        let paid = || Tallies::<Test>::iter_values().map(|tally| tally.paid).collect::<Vec<_>>();
        advance_to(4 * EPOCH - 1);
        assert_eq!(paid(), [20, 10]);
        advance_to(4 * EPOCH);
        assert_eq!(paid(), [10]);
    });
}

#[test]
fn an_identity_is_set_once_with_a_deposit() {
    run(|| {
        BOB.has(DEPOSIT - 1).fails(set_identity(), Error::BalanceTooLow);
        spend(CAROL.has(100), BOB, 100);
        assert_ok!(BOB.sends(set_identity()));
        assert_eq!(BOB.held(), DEPOSIT);
        BOB.fails(set_identity(), Error::IdentityAlreadySet);
    });
}

#[test]
fn an_identity_comes_too_late_after_a_loan_or_a_payment() {
    run(|| {
        deal(ALICE.has(100), BOB.has(100), 50).open();
        spend(CAROL.has(100), SHOP, 10);
        spend(BOB, SHOP, 150);
        BOB.has(100);
        for block in [1, 101] {
            advance_to(block);
            for who in [ALICE, BOB, CAROL] {
                who.fails(set_identity(), Error::IdentityTooLate);
            }
        }
    });
}
