//! The paper's claims about Sybils, each as a test. Where one is false, the test says so and shows the case.

use crate::reputation::{paid, rank, VIEWER};
use overdraft_primitives::TOKEN;
use overdraft_risk::{
    confidence::{estimate, Method, Question},
    graph::{GraphBuf, Terms},
    interest::quote,
    merit::{Dealing, STRANGER},
};

const HONEST: u32 = 20;

/// Twenty accounts that each trade with three others.
fn community() -> Vec<Dealing> {
    (0..HONEST).flat_map(|payee| [1, 3, 7].map(|step| paid((payee + step) % HONEST, payee, 10.0))).collect()
}

#[derive(Clone, Copy, Debug)]
enum Shape {
    Chain,
    Fan,
    Cycle,
}

/// `count` Sybils that report huge trades with each other. The first is account `HONEST`.
fn sybils(shape: Shape, count: u32) -> Vec<Dealing> {
    let trade = |payer: u32, payee: u32| paid(HONEST + payer, HONEST + payee, 1e6);
    match shape {
        Shape::Chain => (1..count).map(|next| trade(next, next - 1)).collect(),
        Shape::Fan => (1..count).flat_map(|leaf| [trade(leaf, 0), trade(0, leaf)]).collect(),
        Shape::Cycle => (0..count).map(|this| trade((this + 1) % count, this)).collect(),
    }
}

#[test]
fn a_ring_that_nobody_honest_has_dealt_with_stays_at_a_strangers_reputation() {
    // The ring even vouches for an honest account, which earns it nothing.
    let ranked = rank(&[community(), sybils(Shape::Cycle, 50), vec![paid(3, HONEST, 1e6)]].concat());
    let merits = ranked.merits();
    assert!((HONEST..HONEST + 50).all(|sybil| ranked.reputation(sybil) == STRANGER && merits[sybil as usize] == 0.0));
}

#[test]
fn two_thousand_sybils_gain_at_most_a_quarter_more_merit_than_five() {
    for (shape, victim) in
        [Shape::Chain, Shape::Fan, Shape::Cycle].into_iter().flat_map(|shape| [(shape, VIEWER), (shape, 4)])
    {
        let gain = |count| -> f64 {
            let dealings = [community(), vec![paid(HONEST, victim, 10.0)], sybils(shape, count)].concat();
            rank(&dealings).merits()[HONEST as usize..].iter().sum()
        };
        let ratio = gain(2_000) / gain(5);
        println!("{shape:?} behind account {victim}: {ratio:.3}");
        assert!(ratio <= 1.25, "{shape:?}: {ratio}");
    }
}

/// The paper's premise: the Sybils share one reputation between them.
#[test]
fn sybils_that_share_one_reputation_earn_no_more_influence_or_interest_when_it_is_high() {
    for (reputation, parts) in [0.5, 0.7, 0.9].into_iter().flat_map(|r| [2u32, 5, 20, 100].map(|parts| (r, parts))) {
        let (share, amount) = (reputation / f64::from(parts), 500 * TOKEN / u128::from(parts));
        assert!(u128::from(parts) * quote(amount, share, 100.0) < quote(500 * TOKEN, reputation, 100.0));
        assert!(backing(parts, share) < backing(1, reputation));
    }
}

/// What a broke payer's payee can expect from 500 lent by `lenders` accounts of one reputation.
fn backing(lenders: u32, reputation: f64) -> f64 {
    let terms = Terms { amount: 500 / u128::from(lenders), backstop: 0 };
    let loans: Vec<_> = (1..=lenders).map(|lender| (lender, 0, terms)).collect();
    let graph = GraphBuf::new(&[vec![0.0], vec![reputation; lenders as usize]].concat(), &loans).unwrap();
    estimate(graph.view(), &Question::new(0, 500), &Method::default()).unwrap().mean
}

#[test]
fn splitting_coins_at_one_reputation_adds_no_influence() {
    assert!((backing(5, STRANGER) - backing(1, STRANGER)).abs() < 1e-6);
}

/// The formula is concave in the amount and has a term for each loan, so the claim needs the premise above. A
/// stranger's reputation is not shared out: every new account gets all of it.
#[test]
fn the_claim_that_splitting_earns_no_more_interest_is_false_for_strangers_and_low_reputations() {
    let split = |parts: u128, reputation| parts * quote(500 * TOKEN / parts, reputation, 100.0);
    assert!(split(10, STRANGER) > 2 * split(1, STRANGER));
    assert!(split(10, 0.01) > split(1, 0.1));
}

#[test]
fn sybils_behind_one_honest_trade_share_about_one_reputation() {
    for (shape, count) in [Shape::Chain, Shape::Fan, Shape::Cycle].into_iter().flat_map(|s| [(s, 5), (s, 200)]) {
        let ranked = rank(&[community(), vec![paid(HONEST, 4, 10.0)], sybils(shape, count)].concat());
        let gains: Vec<f64> = (HONEST + 1..HONEST + count).map(|sybil| ranked.reputation(sybil) - STRANGER).collect();
        assert!(gains.iter().all(|gain| *gain < 0.25), "{shape:?}: {gains:?}");
        assert!(gains.iter().sum::<f64>() <= 1.0 - STRANGER, "{shape:?}: {gains:?}");
    }
}

#[test]
fn accounts_without_merit_cannot_move_what_is_typical() {
    let huge =
        (HONEST..HONEST + 50).map(|debtor| Dealing { debtor, creditor: VIEWER, failed: 1e20, ..Dealing::default() });
    let flooded = rank(&community().into_iter().chain(huge).collect::<Vec<_>>());
    assert!((0..HONEST).all(|account| flooded.reputation(account) == rank(&community()).reputation(account)));
}
