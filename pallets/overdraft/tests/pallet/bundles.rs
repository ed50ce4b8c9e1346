use crate::support::*;
use frame_support::dispatch::GetDispatchInfo;

fn bundle(vouchers: &[&SignedVoucher], max_loans: u32) -> Call {
    let vouchers: Vec<_> = vouchers.iter().copied().cloned().collect();
    Call::settle_bundle { bundle: vouchers.try_into().unwrap(), max_loans }
}

fn refusals() -> Vec<(u32, sp_runtime::DispatchError)> {
    let refusal = |event| match event {
        Event::VoucherRefused { index, error, .. } | Event::LoanRefused { index, error, .. } => Some((index, error)),
        _ => None,
    };
    events().into_iter().filter_map(refusal).collect()
}

#[test]
fn a_bad_voucher_spoils_nothing_else() {
    run(|| {
        let (first, last) = (voucher(BOB.has(100), SHOP, 30), voucher(BOB, CAFE, 20));
        let forged = SignedVoucher { signature: CAROL.sign(&last.voucher), ..last.clone() };
        assert_ok!(RELAY.sends(bundle(&[&first, &first, &forged, &last], 0)));
        assert_eq!((SHOP.free(), CAFE.free()), (30, 20));
        assert_eq!(refusals(), [(1, Error::VoucherAlreadySettled.into()), (2, Error::BadVoucherSignature.into())]);
    });
}

#[test]
fn a_voucher_that_needs_more_than_the_bound_takes_none_of_the_others() {
    run(|| {
        for borrower in [CAROL, CAROL, CAROL, BOB, BOB] {
            deal(ALICE, borrower, 10).open();
        }
        let vouchers = [voucher(CAROL, SHOP, 30), voucher(BOB, CAFE, 10), voucher(BOB, CAFE, 10)];
        let call = bundle(&vouchers.each_ref(), 2);
        let used = RELAY.sends(call.clone()).unwrap().actual_weight.unwrap();
        assert!(used.all_lte(call.get_dispatch_info().call_weight));
        assert_eq!((SHOP.free(), CAFE.free()), (0, 20));
        assert_eq!(refusals(), [(0, Error::MaxLoansTooLow.into())]);
        assert_ok!(RELAY.sends(settle(&vouchers[0])));
    });
}

/// Sends `call` where a transaction may weigh `room`, and gives the places of the items that were left out.
fn left_out(call: Call, room: u64) -> Vec<u32> {
    Room::set(room);
    let declared = call.get_dispatch_info().call_weight;
    assert!(declared.ref_time() < room && RELAY.sends(call).unwrap().actual_weight.unwrap().all_lte(declared));
    assert!(refusals().iter().all(|(_, error)| *error == Error::BundleFull.into()));
    refusals().into_iter().map(|(index, _)| index).collect()
}

#[test]
fn a_bundle_that_could_outweigh_a_transaction_does_as_much_as_fits() {
    // Each voucher might weigh 14,000 and does weigh 8,000.
    for (room, refused) in [(90_000, vec![]), (70_000, vec![7, 8])] {
        run(|| {
            ALICE.has(1_000).covers(SHOP, 500).admits(BOB, 500, |_| {});
            let vouchers: Vec<_> = (0..9).map(|_| voucher(BOB, SHOP, 20)).collect();
            assert_eq!(left_out(bundle(&vouchers.iter().collect::<Vec<_>>(), 0), room), refused);
            assert_eq!(SHOP.free(), 20 * (9 - refused.len() as u128));
        });
    }
    // Each agreement might weigh 15,000 and does weigh 9,000.
    for (room, refused) in [(45_000, vec![]), (30_000, vec![2, 3])] {
        run(|| {
            let deals: Vec<_> = (0..4).map(|_| deal(ALICE.has(100), BOB.has(100), 20)).collect();
            let bundle = deals.iter().map(Deal::signed).collect::<Vec<_>>().try_into().unwrap();
            assert_eq!(left_out(Call::open_loans { bundle }, room), refused);
            assert_eq!(deals.iter().filter(|deal| deal.stored().is_none()).count(), refused.len());
        });
    }
}

#[test]
fn a_bad_agreement_spoils_nothing_else_and_is_not_used_up() {
    run(|| {
        let deals = [deal(ALICE.has(100), BOB.has(100), 60), deal(ALICE, BOB, 60), deal(CAROL.has(100), BOB, 60)];
        let bundle = deals.iter().map(Deal::signed).collect::<Vec<_>>().try_into().unwrap();
        assert_ok!(RELAY.sends(Call::open_loans { bundle }));
        assert_eq!(deals.each_ref().map(|deal| deal.stored().is_some()), [true, false, true]);
        assert_eq!(refusals(), [(1, Error::LenderLacksFunds.into())]);
        ALICE.has(60);
        assert_ok!(RELAY.sends(deals[1].call()));
    });
}

#[test]
fn a_payees_own_bundle_ends_as_its_vouchers_would_one_by_one() {
    RecordFee::set(2);
    let outcome = |is_bundled: bool| {
        let mut seen = Vec::new();
        run_priced(1, || {
            ALICE.has(1_000).covers(SHOP, 500).admits(CAROL, 500, |_| {});
            deal(ALICE, DAVE, 100).open();
            SHOP.has(4);
            // The first leaves the shop to pay for its records, and the second asks more of it than it has.
            let sales = [(CAFE, 20), (Who(8), 20), (BOB.has(100), 30), (Who(9), 20), (CAROL, 40), (DAVE, 50)];
            let vouchers = sales.map(|(payer, amount)| voucher(payer, SHOP, amount));
            if is_bundled {
                assert_ok!(SHOP.sends(bundle(&vouchers.each_ref(), 2)));
                assert_eq!(refusals(), [(1, Error::CannotPayForRecords.into())]);
            } else {
                vouchers.iter().for_each(|signed| _ = SHOP.sends(settle(signed)));
            }
            seen.extend([ALICE, BOB, CAROL, DAVE, SHOP].map(|who| (who.free(), who.held())));
            seen.push((Balances::total_issuance(), 0));
        });
        seen
    };
    assert_eq!(outcome(true), outcome(false));
}

#[test]
fn a_guarantor_ends_a_payees_own_bundle_as_it_would_one_by_one_whatever_it_has_to_spare() {
    RecordFee::set(2);
    let outcome = |spare: Balance, is_bundled: bool| {
        let mut seen = None;
        run_priced(1, || {
            let members = [BOB, CAROL, Who(8), Who(9)];
            ALICE.has(1_000).covers(SHOP, 100);
            members.iter().for_each(|member| _ = ALICE.admits(*member, 40, |_| {}));
            deal(ALICE, DAVE, 10).backstop(10).open();
            ALICE.has(spare);
            SHOP.has(100);
            // Between the draws that hold its deposits, the guarantor's balance pays a backstop and a sale of its own.
            let sales = [(BOB, 20), (CAROL, 20), (DAVE, 20), (BOB, 30), (Who(8), 20), (ALICE, 15), (Who(9), 30)];
            let vouchers = sales.map(|(payer, amount)| voucher(payer, SHOP, amount));
            if is_bundled {
                assert_ok!(SHOP.sends(bundle(&vouchers.each_ref(), 2)));
            } else {
                vouchers.iter().for_each(|signed| assert!(SHOP.sends(settle(signed)).is_ok()));
            }
            let accounts = [ALICE, DAVE, SHOP].map(|who| (who.free(), who.held()));
            let debts: Vec<_> = pallet_overdraft::CoverDebts::<Test>::iter().collect();
            seen = Some((accounts, debts, vouchers.each_ref().map(arrears), Balances::total_issuance()));
        });
        seen
    };
    for spare in (0..80).step_by(3) {
        assert_eq!(outcome(spare, true), outcome(spare, false), "with {spare} to spare");
    }
}

#[test]
fn a_payees_own_bundle_holds_a_guarantors_deposits_at_once() {
    let holds_by = |sender: Who| {
        let mut count = 0;
        run(|| {
            ALICE.has(1_000).covers(SHOP.has(100), 100);
            let members = [BOB, CAROL, DAVE];
            members.iter().for_each(|member| _ = ALICE.admits(*member, 40, |_| {}));
            let vouchers = members.map(|member| voucher(member, SHOP, 20));
            System::reset_events();
            assert_ok!(sender.sends(bundle(&vouchers.each_ref(), 0)));
            assert_eq!(events().iter().filter(|event| matches!(event, Event::CoverDrawn { .. })).count(), 3);
            let coins = System::read_events_for_pallet::<pallet_balances::Event<Test>>();
            count = coins.iter().filter(|event| matches!(event, pallet_balances::Event::Held { .. })).count();
        });
        count
    };
    assert_eq!([SHOP, RELAY].map(holds_by), [1, 3]);
}

#[test]
fn a_bundle_does_all_that_it_expected_and_never_more_than_it_declared() {
    let send = |expected: Option<u64>| {
        let mut outcome = (0, 0, 0);
        run(|| {
            ALICE.has(1_000).covers(SHOP, 500).admits(BOB, 500, |_| {});
            let vouchers: Vec<_> = (0..9).map(|_| voucher(BOB, SHOP, 20)).collect();
            let (bundle, max_loans) = (vouchers.try_into().unwrap(), 0);
            let call = match expected.map(|expected| frame_support::weights::Weight::from_parts(expected, 0)) {
                Some(expected) => Call::settle_bundle_within { bundle, max_loans, expected },
                None => Call::settle_bundle { bundle, max_loans },
            };
            let declared = call.get_dispatch_info().call_weight.ref_time();
            let used = RELAY.sends(call).unwrap().actual_weight.unwrap().ref_time();
            assert!(used <= declared && refusals().iter().all(|(_, error)| *error == Error::BundleFull.into()));
            assert_eq!(SHOP.free(), 20 * (9 - refusals().len() as u128));
            outcome = (declared, used, refusals().len());
        });
        outcome
    };
    let (most, used, _) = send(None);
    assert_eq!(send(Some(used)), (used + most / 9, used, 0));
    assert_eq!(send(Some(u64::MAX)), (most, used, 0));
    assert_eq!([0, used / 2].map(|expected| send(Some(expected)).2), [8, 4]);
}
