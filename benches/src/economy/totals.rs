//! The same town with totals in the place of its loans, under three policies.

use super::{
    check_promises,
    members::Terms,
    people::Mix,
    percent,
    record::Record,
    shop::Rule,
    town::{simulate, Credit},
    trade::{self, Point},
    Setting, MIXES,
};
use crate::measure::{grouped, table};
use anyhow::{ensure, Result};
use overdraft_primitives::Balance;
use overdraft_risk::{forecast::Model, interest::in_tokens};
use std::path::Path;

const CHANGING: Mix = Mix { changes_habits: true, ..Mix::new("honest, with changing habits", 0.0, 0.0, 0.0) };
const GREEDY: Mix = Mix { are_greedy: true, ..Mix::new("20% careless, 10% greedy cheats", 0.2, 0.1, 0.0) };

const POLICIES: [(&str, Rule); 3] = [
    ("guaranteed only", Rule::GuaranteedOnly),
    ("a share of half", Rule::ShareOfHalf),
    ("default", Rule::Overdraft(Model::Chain)),
];

const USUAL: Terms = Terms { total: 120, savings: 0, online_every: 1 };

/// One mix on some terms, with a record for each of the [`POLICIES`].
struct Runs {
    mix: &'static Mix,
    terms: Terms,
    records: [Record; 3],
}

impl Runs {
    fn of(setting: Setting, mix: &'static Mix, terms: Terms) -> Self {
        let records = std::thread::scope(|scope| {
            let runs =
                POLICIES.map(|(_, rule)| scope.spawn(move || simulate(setting, mix, rule, Credit::Totals(terms))));
            runs.map(|run| run.join().expect("the town runs"))
        });
        Self { mix, terms, records }
    }

    fn each(&self) -> impl Iterator<Item = (&'static str, &Record)> {
        POLICIES.map(|(name, _)| name).into_iter().zip(&self.records)
    }
}

fn tokens(amount: Balance) -> String {
    grouped(in_tokens(amount))
}

/// Prints a row for each policy of `all`, which starts with what `label` says of its runs.
fn print(title: &str, (heading, label): (&str, fn(&Runs) -> String), all: &[Runs]) {
    let row = |runs: &Runs, (policy, record): (&str, &Record)| {
        let shares = [record.honest_accepted(), record.honest_guaranteed()].map(percent);
        let losses = [record.shops_lost(), record.guarantors_lost, record.dearest_cheat].map(tokens);
        [&[label(runs), policy.into()][..], &shares, &losses].concat()
    };
    let rows: Vec<_> = all.iter().flat_map(|runs| runs.each().map(move |each| row(runs, each))).collect();
    let figures = ["honest sales accepted", "guaranteed in full", "shops lose", "guarantors lose", "to one cheat"];
    table(title, &[&[heading, "policy"][..], &figures].concat(), &rows);
}

/// Prints what a share of half is worth in a town that has no guarantor.
fn print_without_guarantors(setting: Setting) {
    let row = |mix: &Mix| {
        let [none, loans] = std::thread::scope(|scope| {
            let run = |credit| scope.spawn(move || simulate(setting, mix, Rule::ShareOfHalf, credit));
            [Credit::None, Credit::Loans].map(run).map(|run| run.join().expect("the town runs"))
        });
        let cell = |record: Record| format!("{} / {}", percent(record.honest_accepted()), tokens(record.shops_lost()));
        vec![mix.name.into(), cell(none), cell(loans)]
    };
    let rows = [&MIXES[0], &MIXES[2]].map(row);
    table("A share of half, and no guarantors: accepted / lost by shops", &["mix", "no credit", "loans"], &rows);
}

fn points(runs: &Runs) -> impl Iterator<Item = Point> + '_ {
    runs.each().map(|(policy, record)| Point {
        policy,
        terms: runs.terms,
        accepted: record.honest_accepted(),
        lost: in_tokens(record.lost_by_all()),
    })
}

pub fn run(setting: Setting, picture: &Path) -> Result<()> {
    let by_mix: (&str, fn(&Runs) -> String) = ("mix", |runs| runs.mix.name.into());
    let daily: Vec<_> = MIXES.iter().chain([&CHANGING, &GREEDY]).map(|mix| Runs::of(setting, mix, USUAL)).collect();
    print("Totals of 120, with members online once a day", by_mix, &daily);
    print_without_guarantors(setting);

    let on_terms = |(total, savings)| Runs::of(setting, &GREEDY, Terms { total, savings, ..USUAL });
    let others = [(120, 120), (60, 0), (60, 60), (240, 0), (240, 240)].map(on_terms);
    let by_terms = |runs: &Runs| format!("{} / {}", runs.terms.total, runs.terms.savings);
    print("Greedy cheats on other terms", ("total / savings", by_terms), &others);
    let greedy = daily.iter().filter(|runs| runs.mix.are_greedy).chain(&others);
    std::fs::write(picture, trade::svg(&greedy.flat_map(points).collect::<Vec<_>>()))?;

    let weekly = [&MIXES[0], &CHANGING, &MIXES[2], &GREEDY];
    let weekly = weekly.map(|mix| Runs::of(setting, mix, Terms { online_every: 7, ..USUAL }));
    print("Totals of 120, with members online once a week", by_mix, &weekly);

    let all: Vec<_> = daily.iter().chain(&others).chain(&weekly).collect();
    for Runs { terms, records, .. } in &all {
        let worst_case = setting.money(terms.total - terms.savings);
        ensure!(records.iter().all(|record| record.dearest_cheat <= worst_case), "a cheat cost more than its total");
        ensure!(records[0].shops_lost() == 0, "a guaranteed sale lost money");
    }
    check_promises("Promises with totals", &all.iter().flat_map(|runs| &runs.records).collect::<Vec<_>>())
}
