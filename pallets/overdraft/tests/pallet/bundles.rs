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

#[test]
fn a_bundle_that_fits_without_covers_still_fits_and_keeps_within_its_weight() {
    for (count, refused) in [(20, vec![]), (2, vec![(1, Error::BundleFull.into())])] {
        run(|| {
            ALICE.has(1_000).covers(SHOP, 500).admits(BOB, 500, |_| {});
            let vouchers: Vec<_> = (0..count).map(|_| voucher(BOB, SHOP, 20)).collect();
            let call = bundle(&vouchers.iter().collect::<Vec<_>>(), 0);
            // Two checks of the dearest signature, a settlement and its arrears.
            let room = count * (4_000 + 4_000 + 1_000);
            Room::set(room);
            assert_eq!(call.get_dispatch_info().call_weight.ref_time(), room);
            assert!(RELAY.sends(call).unwrap().actual_weight.unwrap().ref_time() <= room);
            assert_eq!((SHOP.free(), refusals()), (20 * (count as u128 - refused.len() as u128), refused));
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
