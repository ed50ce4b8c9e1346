//! Reputation against a real history of trades.
//!
//! A rating from A to B stands for a payment by B to A, of the rating's size: paid if it is positive, and defaulted if
//! not. The real command sees the earlier ratings, and is scored on the later ones of accounts that it has seen rated.

use crate::measure::{grouped, number, table};
use anyhow::{ensure, Context, Result};
use overdraft_e2e::{Run, User};
use std::{collections::HashMap, fmt::Write, path::Path, process::Command};

/// Where the past ends and where the scored ratings end, in per cent of all ratings by time.
const SPLITS: [(usize, usize); 4] = [(80, 100), (64, 80), (50, 64), (70, 85)];

struct Rating<'a> {
    rater: &'a str,
    rated: &'a str,
    value: i32,
    time: f64,
}

/// The area under the ROC curve, and the Brier score.
fn quality(cases: &[(f64, bool)]) -> String {
    let (good, bad): (Vec<&(f64, bool)>, Vec<_>) = cases.iter().partition(|(_, paid)| *paid);
    let order = |good: f64, bad: f64| (good.total_cmp(&bad) as i32 + 1) as f64 / 2.0;
    let ordered: f64 = bad.iter().flat_map(|bad| good.iter().map(|good| order(good.0, bad.0))).sum();
    let brier: f64 = cases.iter().map(|(p, paid)| (p - f64::from(u8::from(*paid))).powi(2)).sum();
    format!("{:.3} / {:.4}", ordered / (good.len() * bad.len()) as f64, brier / cases.len() as f64)
}

/// The ten accounts with the most good ratings in the last quarter of the past.
fn trusted(past: &[Rating<'_>]) -> String {
    let mut counts: Vec<(&str, usize)> = Vec::new();
    for rating in past[past.len() * 3 / 4..].iter().filter(|rating| rating.value > 0) {
        match counts.iter_mut().find(|(name, _)| *name == rating.rated) {
            Some((_, count)) => *count += 1,
            None => counts.push((rating.rated, 1)),
        }
    }
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    counts.iter().take(10).map(|(name, _)| *name).collect::<Vec<_>>().join(",")
}

fn score(past: &[Rating<'_>], future: &[Rating<'_>]) -> Result<Vec<String>> {
    let (user, mut history) = (User::default(), String::from("payer,payee,amount,outcome,time\n"));
    let mut record = HashMap::<&str, (f64, f64)>::new();
    for Rating { rater, rated, value, time } in past {
        writeln!(
            history,
            "{rated},{rater},{},{},{}",
            value.abs(),
            if *value > 0 { "paid" } else { "defaulted" },
            time.floor()
        )?;
        let (paid, total) = record.entry(rated).or_default();
        (*paid, *total) = (*paid + f64::from(u8::from(*value > 0)), *total + 1.0);
    }
    std::fs::write(user.path("history.csv"), history)?;
    user.ok(&["snapshot", "import", "--history", "history.csv", "-o", "graph"]);
    let listed = user.ok(&["reputation", "--snapshot", "graph", "--from", &trusted(past)]);
    let rows = listed["accounts"].as_array().context("the accounts are a list")?;
    let reputations: HashMap<_, _> =
        rows.iter().map(|row| (row["account"].as_str(), number(&row["reputation"]))).collect();

    let scored: Vec<_> = future.iter().filter(|rating| record.contains_key(rating.rated)).collect();
    let cases =
        |predict: &dyn Fn(&str) -> f64| scored.iter().map(|r| (predict(r.rated), r.value > 0)).collect::<Vec<_>>();
    let naive = cases(&|name| (record[name].0 + 1.0) / (record[name].1 + 2.0));
    Ok(vec![grouped(scored.len() as f64), quality(&naive), quality(&cases(&|name| reputations[&Some(name)]))])
}

pub fn run(path: &Path) -> Result<()> {
    let unpacked = Run::of(Command::new("gzip").arg("-dc").arg(path));
    ensure!(unpacked.status == Some(0), "{}", unpacked.stderr);
    let parse = |line| match str::split(line, ',').collect::<Vec<_>>()[..] {
        [rater, rated, value, time] => {
            Some(Rating { rater, rated, value: value.parse().ok()?, time: time.parse().ok()? })
        }
        _ => None,
    };
    let mut ratings: Vec<_> =
        unpacked.stdout.lines().map(parse).collect::<Option<_>>().context("a row is not source,target,rating,time")?;
    ratings.sort_by(|a, b| a.time.total_cmp(&b.time));
    let row = |(cut, end): (usize, usize)| {
        let (past, future) = ratings[..ratings.len() * end / 100].split_at(ratings.len() * cut / 100);
        Ok([vec![format!("first {cut}%"), format!("up to {end}%")], score(past, future)?].concat())
    };
    let columns = ["history", "scored", "ratings", "share of good trades: AUC / Brier", "Overdraft: AUC / Brier"];
    table("Reputation against real trades", &columns, &SPLITS.into_iter().map(row).collect::<Result<Vec<_>>>()?);
    Ok(())
}
