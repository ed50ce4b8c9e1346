//! The same town with covers, and a limit at each shop, in the place of its loans.

use super::{
    check_promises,
    guarantors::GUARANTORS,
    people::{Mix, SHOPS},
    percent,
    record::Record,
    shop::Rule,
    town::{simulate, Credit},
    Setting, MIXES,
};
use crate::measure::{grouped, table};
use anyhow::{ensure, Result};
use overdraft_primitives::Balance;
use overdraft_risk::{forecast::Model, interest::in_tokens};

const LIMIT_TAKERS: Mix = Mix { are_greedy: true, ..Mix::new("20% careless, 10% limit-takers", 0.2, 0.1, 0.0) };

/// The town with loans, and then with covers that hold a tenth less, under both ways of deciding.
fn compare(setting: Setting, mix: &Mix) -> [(&'static str, Record); 3] {
    let loans = simulate(setting, mix, Rule::Overdraft(Model::Chain), Credit::Loans);
    let covers = Credit::Covers { size: loans.mean_locked() / 10 * 9 / (GUARANTORS * SHOPS) as Balance };
    std::thread::scope(|scope| {
        let strict = scope.spawn(|| simulate(setting, mix, Rule::GuaranteedOnly, covers));
        let usual = simulate(setting, mix, Rule::Overdraft(Model::Chain), covers);
        [("loans", loans), ("covers", usual), ("covers, guaranteed only", strict.join().expect("the town runs"))]
    })
}

fn row(mix: &Mix, way: &str, record: &Record) -> Vec<String> {
    let tokens = |amount: Balance| grouped(in_tokens(amount));
    let fee = |base: Balance| match (record.guarantors_lost, base) {
        _ if way == "loans" => String::new(),
        (0, _) => percent(0.0),
        (_, 0) => "none".into(),
        (lost, base) => percent(in_tokens(lost) / in_tokens(base)),
    };
    let losses = [record.mean_locked(), record.shops_lost(), record.lenders_lost, record.guarantors_lost].map(tokens);
    let start = [mix.name.into(), way.into(), percent(record.honest_guaranteed())];
    [&start[..], &losses, &[fee(record.guarantors_repaid), fee(record.honest_turnover())]].concat()
}

pub fn run(setting: Setting) -> Result<()> {
    let runs: Vec<_> = MIXES.iter().chain([&LIMIT_TAKERS]).map(|mix| (mix, compare(setting, mix))).collect();
    let rows = runs.iter().flat_map(|(mix, ways)| ways.iter().map(|(way, record)| row(mix, way, record)));
    let columns = [
        "mix",
        "credit",
        "honest sales guaranteed in full",
        "coins locked",
        "shops lose",
        "lenders lose",
        "guarantors lose",
        "break-even fee on draws",
        "or on honest sales",
    ];
    table("Covers", &columns, &rows.collect::<Vec<_>>());

    let covered: Vec<_> = runs.iter().flat_map(|(_, ways)| &ways[1..]).map(|(_, record)| record).collect();
    check_promises("Promises with covers", &covered)?;
    ensure!(runs.iter().all(|(_, [.., (_, strict)])| strict.shops_lost() == 0), "a guaranteed sale lost money");
    Ok(())
}
