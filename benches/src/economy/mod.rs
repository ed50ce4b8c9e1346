//! A simulated town on the real pallet and the real client logic, to check the confidence figure against outcomes.
//!
//! `docs/calibration.md` describes the town. Each mix of people runs under each way of deciding. Calibration comes from
//! the run that accepts everything, since only there does every forecast meet its outcome.

mod adaptive;
pub mod covered;
mod credit;
mod diagram;
mod guarantors;
mod members;
mod people;
mod record;
mod setting;
mod shop;
pub mod totals;
mod town;
mod trade;

pub use setting::Setting;

use crate::measure::{grouped, table};
use anyhow::{ensure, Result};
use offline_client::text::amount::show;
use overdraft_risk::{forecast::Model, interest::in_tokens};
use people::Mix;
use record::Record;
use shop::Rule;
use std::path::Path;
use town::Credit;

const MIXES: [Mix; 5] = [
    Mix::new("honest", 0.0, 0.0, 0.0),
    Mix::new("30% careless", 0.3, 0.0, 0.0),
    Mix::new("20% careless, 10% double-spenders", 0.2, 0.1, 0.0),
    Mix::new("20% careless, 10% Sybils", 0.2, 0.0, 0.1),
    Mix::new("20% careless, 10% of each cheat", 0.2, 0.1, 0.1),
];

/// Each way of deciding, and the credit that the town has.
const WAYS: [(&str, Rule, Credit); 5] = [
    ("accept all", Rule::AcceptAll, Credit::Loans),
    ("last balance only", Rule::LastBalance, Credit::Loans),
    ("the paper's model", Rule::Overdraft(Model::Paper), Credit::Loans),
    ("Overdraft", Rule::Overdraft(Model::Chain), Credit::Loans),
    ("Overdraft, no loans", Rule::Overdraft(Model::Chain), Credit::None),
];

fn simulate(setting: Setting, mix: &Mix) -> Vec<Record> {
    std::thread::scope(|scope| {
        let runs = WAYS.map(|(_, rule, credit)| scope.spawn(move || town::simulate(setting, mix, rule, credit)));
        runs.map(|run| run.join().expect("the town runs")).into()
    })
}

fn percent(share: f64) -> String {
    format!("{:.2}%", 100.0 * share)
}

/// Prints how the wallet's floors and plans compared with the chain in these runs, and fails if one was wrong.
fn check_promises(title: &str, records: &[&Record]) -> Result<()> {
    let total = |figure: fn(&Record) -> usize| records.iter().copied().map(figure).sum::<usize>();
    let checks = [total(Record::floors), total(Record::missed_floors), total(|r| r.plans), total(|r| r.wrong_plans)];
    let columns = ["sales with a floor", "floors missed", "plans compared with the chain", "plans that differed"];
    table(title, &columns, &[checks.map(|count| grouped(count as f64)).into()]);
    ensure!(checks[1] + checks[3] == 0, "a floor was missed, or the client's plan was not the chain's");
    Ok(())
}

/// Prints what a cheat that knows the model takes from a town that has met no cheat.
pub fn run_adaptive(setting: Setting) -> Result<()> {
    let row = |adaptive::Haul { plan, spent, taken }| {
        let ring = if plan.has_ring { ", and a ring" } else { "" };
        let record = format!("{} × {}{ring}", plan.shops, show(spent / plan.shops as u128));
        let cells = taken.map(|taken| format!("{} / {:.2}", grouped(in_tokens(taken)), taken as f64 / spent as f64));
        [vec![record], cells.into()].concat()
    };
    let rows: Vec<_> = town::attack(setting, &MIXES[1]).into_iter().map(row).collect();
    table(
        "An adaptive cheat: taken / for each token spent",
        &["shops × price", "the paper's model", "Overdraft", "a share of half"],
        &rows,
    );
    Ok(())
}

pub fn run(setting: Setting, diagram: &Path) -> Result<()> {
    let runs: Vec<Vec<Record>> = MIXES.iter().map(|mix| simulate(setting, mix)).collect();

    let calibration = MIXES.iter().zip(&runs).map(|(mix, records)| {
        let all = &records[0];
        let figures = [
            format!("{:.3}", all.worst_gap()),
            format!("{:.4}", all.calibration_error()),
            format!("{:.4}", all.brier()),
        ];
        let cheats =
            all.strikes().map_or("".into(), |(forecast, paid)| format!("{} / {}", percent(forecast), percent(paid)));
        [&[mix.name.into(), grouped(all.sales.len() as f64)], &figures[..], &[cheats]].concat()
    });
    let columns = [
        "mix",
        "payments",
        "worst gap",
        "calibration error",
        "Brier score",
        "cheats' strikes: forecast / paid in full",
    ];
    table("Calibration", &columns, &calibration.collect::<Vec<_>>());

    let outcomes = MIXES.iter().zip(&runs).map(|(mix, records)| {
        let cells =
            records.iter().map(|record| format!("{} / {}", percent(record.lost()), percent(record.refused_good())));
        [mix.name.into()].into_iter().chain(cells).collect()
    });
    let columns: Vec<&str> = ["mix"].into_iter().chain(WAYS.map(|(name, ..)| name)).collect();
    table("Value lost / good sales refused", &columns, &outcomes.collect::<Vec<_>>());

    let curves: Vec<_> = MIXES.iter().zip(&runs).map(|(mix, records)| (mix.name, records[0].bins())).collect();
    std::fs::write(diagram, diagram::svg(&curves))?;
    check_promises("Promises", &runs.iter().flatten().collect::<Vec<_>>())
}
