use crate::support::*;
use pallet_overdraft::{Tallies, Unwitnessed};
use sp_runtime::transaction_validity::InvalidTransaction;

const SHORT: Tally = Tally { paid: 10, covered: 0, short: 60, repaid: 0, overdue: 0 };

/// A voucher of 70 that its payer, who has 10, has settled before the shop could.
fn settled_first() -> SignedVoucher {
    let signed = voucher(BOB.has(10), SHOP.has(0), 70);
    assert_ok!(BOB.sends(settle(&signed)));
    signed
}

#[test]
fn an_outcome_is_tallied_only_once_its_payee_stands_behind_it() {
    run(|| {
        let signed = settled_first();
        assert_eq!((tally(BOB, SHOP), arrears(&signed)), (Tally::default(), 60));
        assert_ok!(include(acknowledge(SHOP, SHOP, &[&signed])));
        assert_eq!(tally(BOB, SHOP), SHORT);
        assert!(events().contains(&Event::Acknowledged { voucher: id_of(&signed), payer: BOB.id(), payee: SHOP.id() }));
        assert_eq!(include(acknowledge(SHOP, SHOP, &[&signed])), Err(InvalidTransaction::Stale.into()));
    });
}

#[test]
fn submitting_claiming_and_collecting_are_each_the_payees_word() {
    run(|| {
        assert_ok!(SHOP.has(0).sends(settle(&voucher(ALICE.has(10), SHOP, 70))));
        assert_ok!(include(claim(&voucher(CAROL.has(10), SHOP, 70), SHOP, 70)));
        assert_eq!([tally(ALICE, SHOP), tally(CAROL, SHOP)], [SHORT; 2]);

        let signed = settled_first();
        BOB.has(5);
        assert_ok!(RELAY.sends(collect_arrears(&signed)));
        assert_eq!(tally(BOB, SHOP), Tally::default());
        BOB.has(20);
        assert_ok!(SHOP.sends(collect_arrears(&signed)));
        assert_eq!(tally(BOB, SHOP), Tally { repaid: 25, ..SHORT });
        BOB.has(100);
        assert_ok!(RELAY.sends(collect_arrears(&signed)));
        assert_eq!((tally(BOB, SHOP), Unwitnessed::<Test>::iter().count()), (Tally { repaid: 60, ..SHORT }, 0));
    });
}

#[test]
fn an_online_payment_is_no_evidence() {
    run(|| {
        deal(ALICE, BOB.has(10), 20).open();
        assert_ok!(BOB.sends(Call::pay { payee: SHOP.id(), amount: 25, max_loans: 128 }));
        assert_eq!((SHOP.free(), tally(BOB, SHOP)), (25, Tally::default()));
    });
}

#[test]
fn nobody_else_can_acknowledge_and_nothing_counts_twice() {
    run(|| {
        let (signed, unsettled) = (settled_first(), voucher(BOB, SHOP, 5));
        let cases = [
            ("signed by the payer", acknowledge(SHOP, BOB, &[&signed])),
            ("in the payer's own name", acknowledge(BOB, BOB, &[&signed])),
            ("listed twice", acknowledge(SHOP, SHOP, &[&signed, &signed])),
            ("beside one that is not waiting", acknowledge(SHOP, SHOP, &[&signed, &unsettled])),
            ("of nothing", acknowledge(SHOP, SHOP, &[])),
        ];
        for (name, call) in cases {
            assert!(validate(&call).is_err(), "{name}");
        }
        assert!(SHOP.sends(acknowledge(SHOP, BOB, &[&signed])).is_err(), "a sender's origin skips the signature");
        assert_eq!(tally(BOB, SHOP), Tally::default());
    });
}

#[test]
fn acknowledging_makes_no_record_and_an_outcome_goes_with_its_receipt() {
    run(|| {
        let (first, second) = (settled_first(), settled_first());
        advance_to(EPOCH);
        let issuance = Balances::total_issuance();
        assert_ok!(include(acknowledge(SHOP, SHOP, &[&first])));
        assert_eq!(
            (Tallies::<Test>::iter_values().collect::<Vec<_>>(), Balances::total_issuance()),
            (vec![SHORT], issuance)
        );
        advance_to(second.voucher.valid_until + 1);
        assert_eq!(Unwitnessed::<Test>::iter().count(), 0);
    });
}
