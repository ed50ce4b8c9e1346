use crate::town::*;
use offline_client::{
    clock::{now_ms, Fault},
    payments::{judge, Decision, Judgement, Presented, Query},
    status::Status,
    warning::sentences,
};
use overdraft_risk::{assess::Gap, network::DAY_MS};

/// What the shop says at the time `reading_ms` to a voucher that a 30-day earmark covers.
fn offer(town: &Town, shop: &User, reading_ms: u64) -> Judgement {
    let presented = Presented { signed: town.signed(shop, 1, |_| {}), proof: None, identity: None };
    judge(&shop.wallet(), &presented, None, &Query::default(), false, reading_ms).unwrap()
}

fn backed_shop() -> (Town, User) {
    let mut town = Town::new();
    town.earmark(50);
    let shop = town.user("Shop");
    (town, shop)
}

#[test]
fn a_wrong_clock_is_named_and_counts_no_loan() {
    for (reading, went_back) in
        [(0, true), (now_ms() - DAY_MS, true), (now_ms() + 400 * DAY_MS, false), (u64::MAX / 4, false)]
    {
        let (town, shop) = backed_shop();
        let Judgement { decision, appraisal, .. } = offer(&town, &shop, reading);
        assert!(appraisal.clock.fault.is_some_and(|fault| fault.to_string().contains("clock")));
        assert_eq!((decision, appraisal.assessment.guaranteed), (Decision::Declined, 0));
        // A clock that went back may still be slow, so it takes a sync. A reading far ahead is not remembered.
        let corrected = offer(&town, &shop, now_ms()).appraisal.assessment;
        assert_eq!(corrected.guarantee.gaps.contains(&Gap::PayeeMustSync), went_back);
        assert_eq!(corrected.guaranteed, if went_back { 0 } else { TOKEN });
    }
}

#[test]
fn turning_the_clock_back_does_not_revive_a_loan() {
    let (town, shop) = backed_shop();
    assert_eq!(offer(&town, &shop, now_ms() + 28 * DAY_MS).decision, Decision::Accepted);
    assert_eq!(offer(&town, &shop, now_ms() + 30 * DAY_MS).decision, Decision::Declined);
    let back = offer(&town, &shop, now_ms() + DAY_MS);
    assert!(back.decision == Decision::Declined && matches!(back.appraisal.clock.fault, Some(Fault::Behind(_))));
}

#[test]
fn status_warns_before_a_voucher_or_the_loan_behind_it_runs_out() {
    let (town, shop) = backed_shop();
    offer(&town, &shop, now_ms());
    let status = |days| Status::of(&shop.wallet(), now_ms() + days * DAY_MS).unwrap();
    let warnings = |days| sentences(&status(days).notices(&Default::default()));
    assert_eq!(warnings(20), [""; 0]);
    assert!(matches!(&warnings(28)[..], [loan] if loan.starts_with("a loan behind") && loan.contains("runs out in")));
    assert!(warnings(85)[0].starts_with("the voucher for 1") && warnings(85)[0].contains("runs out in 8 days"));
}
