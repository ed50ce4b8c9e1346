//! The scenarios two at a time, with any other steps among them.

use super::{scenarios, Credit, Market, Step, MEMBERS, SHOPS};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::ops::Range;

fn any_step(rng: &mut ChaCha8Rng) -> Step {
    let (who, at, tens) = (*MEMBERS.choose(rng).unwrap(), *SHOPS.choose(rng).unwrap(), rng.gen_range(1..4));
    let credits = [Credit::Limit, Credit::Total(tens, at), Credit::Total(tens, at), Credit::Prepaid(tens, at)];
    let credit = *credits.choose(rng).unwrap();
    let steps = [
        Step::Join(who, credit),
        Step::JoinWithNoNotice(who, credit),
        Step::KeepBack(who, credit),
        Step::Allow(who, at, tens - 1),
        Step::FollowHabits(who),
        Step::Reserve(who, at, tens),
        Step::SettleUnseen(who, at, tens),
        Step::Repay(who, at, 1),
        Step::Notice(who),
        Step::Lower(who, tens - 1),
        Step::Reinstate(who),
        Step::Renew,
        Step::Forgive(who),
        Step::Recover(who, at),
        Step::Look,
        Step::Sell(who, at, tens),
        Step::SellWithProof(who, at, tens),
        Step::ShowSettled(who, at),
        Step::Sync(at),
        Step::Wait(rng.gen_range(1..3)),
    ];
    *steps.choose(rng).unwrap()
}

fn steps(seed: u64) -> Vec<Step> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut steps: Vec<_> = scenarios::ALL.choose_multiple(rng, 2).flat_map(|steps| steps.iter().copied()).collect();
    for _ in 0..rng.gen_range(0..30) {
        steps.insert(rng.gen_range(0..=steps.len()), any_step(rng));
    }
    // Each member ends by taking all that it still can.
    steps.extend(MEMBERS.into_iter().flat_map(|who| SHOPS.map(|at| Step::SettleUnseen(who, at, 3))));
    steps
}

fn explore(seeds: Range<u64>) {
    let (mut taken, mut promising, mut at_the_worst) = (0, 0, 0);
    for seed in seeds.clone() {
        let market = std::panic::catch_unwind(|| Market::play(seed, &steps(seed)));
        let market = market.unwrap_or_else(|_| panic!("the market of seed {seed} failed"));
        taken += market.story.len();
        promising += usize::from(market.guaranteed > 0);
        at_the_worst += usize::from(market.at_the_worst > 0);
    }
    let count = seeds.count();
    println!("{count} markets and {taken} steps; {promising} had a guarantee, and {at_the_worst} met a worst case");
    assert!(promising > count / 4 && at_the_worst > count / 4, "too tame");
}

#[test]
fn both_promises_hold() {
    explore(0..16);
}

#[test]
#[ignore = "takes minutes; `make test-long` runs it"]
fn both_promises_hold_in_many_markets() {
    explore(1_000..1_400);
}
