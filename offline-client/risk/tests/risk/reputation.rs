use overdraft_risk::merit::{Dealing, Reputations, Settings, STRANGER};

pub const VIEWER: u32 = 0;

pub fn paid(debtor: u32, creditor: u32, good: f64) -> Dealing {
    Dealing { debtor, creditor, good, ..Dealing::default() }
}

pub fn rank(dealings: &[Dealing]) -> Reputations {
    let accounts = dealings.iter().map(|dealing| dealing.debtor.max(dealing.creditor) + 1).max().unwrap();
    Reputations::new(accounts, dealings.into(), &[VIEWER], Settings::default())
}

#[test]
fn merit_follows_value_falls_by_alpha_and_sums_to_one() {
    let merits = rank(&[paid(1, VIEWER, 30.0), paid(2, VIEWER, 10.0)]).merits();
    let expected = [1.0, 0.7 * 0.75, 0.7 * 0.25].map(|visits| visits / 1.7);
    assert!(merits.iter().zip(expected).all(|(merit, expected)| (merit - expected).abs() < 1e-12), "{merits:?}");
}

#[test]
fn a_loan_carries_merit_to_its_borrower() {
    let ranked = rank(&[Dealing { debtor: 1, creditor: VIEWER, lent: 50.0, ..Dealing::default() }]);
    assert!(ranked.merits()[1] > 0.0 && ranked.reputation(1) == ranked.prior(1));
}

#[test]
fn drawing_and_repaying_the_same_coins_earns_no_merit() {
    let lent = |debtor| Dealing { debtor, creditor: VIEWER, lent: 50.0, ..Dealing::default() };
    let merits = rank(&[lent(1), Dealing { repaid: 1e9, ..lent(2) }]).merits();
    assert_eq!(merits[1], merits[2]);
}

#[test]
fn an_account_behind_one_other_loses_beta() {
    // 3 is reached through 1 alone and 4 through 1 and 2, by as many walks.
    let dealings = [
        paid(1, VIEWER, 1.0),
        paid(2, VIEWER, 1.0),
        paid(3, 1, 2.0),
        paid(4, 1, 1.0),
        paid(4, 2, 1.0),
        paid(5, 2, 2.0),
    ];
    let merits = rank(&dealings).merits();
    assert!((merits[3] / merits[4] - 0.5).abs() < 1e-9, "{merits:?}");
}

#[test]
fn a_token_second_path_does_not_hide_a_bridge() {
    let base = [paid(1, VIEWER, 1.0), paid(2, VIEWER, 1.0), paid(3, 1, 1.0), paid(4, 2, 1_000.0)];
    let merit = |dealings: &[Dealing]| rank(dealings).merits()[3];
    assert!(merit(&[&base[..], &[paid(3, 2, 1.0)]].concat()) < merit(&base) * 1.01);
}

#[test]
fn old_outcomes_fade_and_a_failure_no_faster_than_a_success() {
    let aged = |age_days| Dealing { age_days, ..paid(1, VIEWER, 10.0) };
    let merits = rank(&[aged(90.0), paid(2, VIEWER, 10.0)]).merits();
    assert!((merits[1] / merits[2] - 0.5).abs() < 1e-9);

    let against_per_support = |age_days| {
        let said = rank(&[Dealing { failed: 10.0, ..aged(age_days) }]).testimonies(1).next().unwrap();
        said.against / said.support
    };
    assert!([0.0, 30.0, 400.0, 2_000.0].map(against_per_support).is_sorted());
}

#[test]
fn paying_raises_leaning_lowers_and_failing_lowers_most() {
    let after = |extra: Dealing| rank(&[paid(1, VIEWER, 10.0), Dealing { debtor: 1, ..extra }]).reputation(1);
    let none = Dealing::default();
    let ladder =
        [Dealing { failed: 10.0, ..none }, Dealing { leaned: 10.0, ..none }, none, Dealing { good: 10.0, ..none }];
    assert!(ladder.map(after).is_sorted_by(|a, b| a < b));
}

#[test]
fn a_witness_counts_by_its_merit() {
    let base = [paid(1, VIEWER, 100.0), paid(2, VIEWER, 1.0), paid(3, VIEWER, 10.0)];
    let accused_by =
        |creditor| rank(&[&base[..], &[Dealing { failed: 10.0, ..paid(3, creditor, 0.0) }]].concat()).reputation(3);
    assert!(accused_by(1) < accused_by(2));
    assert_eq!(accused_by(9), rank(&base).reputation(3), "an account with no merit cannot defame");
}

#[test]
fn a_stranger_who_has_defaulted_on_the_viewer_is_worse_than_one_who_has_not() {
    let ranked = rank(&[Dealing { failed: 10.0, ..paid(1, VIEWER, 0.0) }, paid(3, VIEWER, 10.0)]);
    assert!(ranked.reputation(1) < STRANGER && ranked.reputation(2) == STRANGER);
}

#[test]
fn with_nobody_trusted_everyone_is_a_stranger() {
    let ranked = Reputations::new(2, vec![paid(1, 0, 10.0)], &[], Settings::default());
    assert_eq!((ranked.merits(), ranked.reputation(1)), (vec![0.0, 0.0], STRANGER));
}

#[test]
fn dust_buys_no_reputation_on_a_chain() {
    let ranked =
        Reputations::new(2, vec![paid(1, VIEWER, 1e-6)], &[VIEWER], Settings { dust: 1.0, ..Settings::default() });
    assert!(ranked.reputation(1) < STRANGER + 0.01);
}
