//! Here a lasting record costs 3, and work nothing.

use crate::{pledging::*, support::*};
use frame_support::traits::Hooks;
use pallet_overdraft::{CurrentTariff, IndexCursor, Patrons};

fn run_with_fee(test: impl FnOnce()) {
    RecordFee::set(3);
    run(test);
}

#[test]
fn the_payer_pays_for_a_tally_once_in_an_epoch() {
    run_with_fee(|| {
        let spare = |_| (spend(BOB, SHOP, 10), BOB.spare()).1;
        BOB.has(100);
        assert_eq!([1, 2].map(spare), [87, 77]);
        jump_to(EPOCH);
        assert_eq!((spare(3), RELAY.spare()), (64, 0));
    });
}

#[test]
fn the_submitter_pays_for_the_records_of_a_voucher_that_is_left_short() {
    run_with_fee(|| {
        let signed = voucher(BOB, SHOP, 30);
        RELAY.has(5).fails(settle(&signed), Error::CannotPayForRecords);
        assert_ok!(RELAY.has(6).sends(settle(&signed)));
        assert_eq!((RELAY.spare(), arrears(&signed)), (0, 30));
    });
}

#[test]
fn a_payee_with_no_account_pays_for_them_out_of_the_proceeds() {
    run_with_fee(|| {
        assert_ok!(include(claim(&voucher(BOB.has(20), SHOP, 30), SHOP, 30)));
        assert_eq!(SHOP.free(), 14);
    });
}

#[test]
fn an_online_payment_pays_for_its_tally_or_fails() {
    run_with_fee(|| {
        let pay = |amount| Call::pay { payee: SHOP.id(), amount, max_loans: 0 };
        BOB.has(32).fails(pay(30), Error::InsufficientFunds);
        assert_ok!(BOB.sends(pay(29)));
        assert_eq!(BOB.spare(), 0);

        deal(ALICE, CAROL.has(10), 100).only_for(CAFE).open();
        assert_ok!(CAROL.sends(Call::pay { payee: CAFE.id(), amount: 50, max_loans: 1 }));
    });
}

#[test]
fn a_loans_deposit_pays_for_the_records_that_its_parties_cannot() {
    run_with_fee(|| {
        let deal = deal(ALICE, BOB, 100).open();
        assert_eq!(deal.loan().deposit, DEPOSIT - 3);
        spend(BOB, SHOP, 30);
        assert_ok!(BOB.has(33).sends(deal.repay(None)));
        assert_eq!((deal.loan().deposit, tally(BOB, ALICE).repaid), (0, 33));
        advance_to(101);
        assert_eq!((deal.stored(), ALICE.spare()), (None, 100));
    });
}

#[test]
fn a_guarantor_with_no_deposit_to_give_stops_no_draw() {
    for (spare, held, borne) in [(ED, ED, 3), (ED - 1, 0, 6)] {
        run_with_fee(|| {
            let before = COOP.covers(SHOP, 100).admits(BOB, 50, |_| {}).has(spare).held();
            RELAY.has(10);
            assert_eq!(spend(BOB, SHOP, 30), 30);
            assert_eq!((COOP.held() + 30 - before, 10 - RELAY.spare()), (held, borne));
        });
    }
}

#[test]
fn an_upgrade_lists_the_old_earmarks_a_few_in_each_block() {
    run(|| {
        (100..400).for_each(|number| _ = deal(ALICE, Who(number), 10).only_for(SHOP).open());
        Patrons::<Test>::drain().for_each(drop);
        CurrentTariff::<Test>::kill();
        Overdraft::on_runtime_upgrade();
        let listed = [2, 3].map(|block| {
            advance_to(block);
            Overdraft::do_try_state().unwrap();
            Patrons::<Test>::iter().count()
        });
        Overdraft::on_runtime_upgrade();
        assert_eq!((listed, IndexCursor::<Test>::exists()), ([256, 300], false));
    });
}
