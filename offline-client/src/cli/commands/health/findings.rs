//! Judging a node's report. `deploy/alerts.yml` has the same limits for Prometheus.

use crate::text::duration::describe;
use overdraft_market::{
    health::{Author, Report, TURNS_TO_MISS},
    validator::spare,
};
use serde::Serialize;
use std::ops::RangeInclusive;

/// A finalized block is usually under ten seconds old.
const STALLED_MS: u64 = 60_000;
/// A block that arrives outside this much after the start of its slot shows that two clocks disagree.
const ON_TIME_MS: RangeInclusive<i64> = -500..=2_000;
/// How far this computer's clock and a node's may differ.
const CLOCKS_APART_MS: u64 = 2_000;
const LOW_DISK_BYTES: u64 = 4_000_000_000;

pub const START_NODE: &str =
    "On its machine, read `journalctl -u overdraft-node` and `journalctl -u caddy`, and start it.";
const SET_CLOCKS: &str = "Run `timedatectl` on both, and turn the network's time on with `timedatectl set-ntp true`.";

/// The result of one check.
#[derive(Serialize)]
pub struct Finding {
    pub check: &'static str,
    pub ok: bool,
    pub found: String,
    pub advice: Option<String>,
}

impl Finding {
    pub fn good(check: &'static str, found: String) -> Self {
        Self { check, ok: true, found, advice: None }
    }

    pub fn bad(check: &'static str, found: String, advice: &str) -> Self {
        Self { check, ok: false, found, advice: Some(advice.into()) }
    }

    fn unless(is_bad: bool, check: &'static str, found: String, advice: &str) -> Self {
        match is_bad {
            true => Self::bad(check, found, advice),
            false => Self::good(check, found),
        }
    }
}

fn finality(report: &Report) -> Finding {
    let (count, age_ms) = (report.validators.len(), report.time_ms.saturating_sub(report.finalized.time_ms));
    let found = match report.finalized.block {
        0 => "No block is final yet.".into(),
        block => format!("Block {block} is final, and is {} old.", describe(age_ms)),
    };
    let need = match count {
        1 => "its one validator runs with its keys".into(),
        _ => format!("{} of the {count} validators run, have their keys and reach each other", count - spare(count)),
    };
    let advice = format!("No sale can be cashed until {need}. If it has just started, look again in a minute.");
    Finding::unless(age_ms > STALLED_MS, "finality", found, &advice)
}

fn validator(report: &Report, author: &Author) -> Finding {
    let is_away = report.missed_turns(author) >= TURNS_TO_MISS;
    let found = match author.last {
        Some(last) => {
            let age = describe(report.time_ms.saturating_sub(last.time_ms));
            format!("{} made block {}, {age} ago.", author.name, last.block)
        }
        None if !is_away => format!("{} is yet to make its first block.", author.name),
        None => format!("{} has made no block that this node has seen lately.", author.name),
    };
    let advice =
        "Have its keeper check its power, its connection, its clock and its log. If it is lost, replace it now.";
    Finding::unless(is_away, "validator", found, advice)
}

fn clocks(report: &Report, asked_ms: RangeInclusive<u64>) -> Vec<Finding> {
    let seconds = |ms: u64| format!("{}.{} s", ms / 1_000, ms % 1_000 / 100);
    let apart_ms = report.time_ms.abs_diff(report.time_ms.max(*asked_ms.start()).min(*asked_ms.end()));
    let way = if report.time_ms > *asked_ms.end() { "ahead of" } else { "behind" };
    let own = (apart_ms > CLOCKS_APART_MS).then(|| format!("The node is {} {way} this computer.", seconds(apart_ms)));
    let others = report.validators.iter().filter_map(|author| {
        let lateness_ms = author.lateness_ms.filter(|lateness_ms| !ON_TIME_MS.contains(lateness_ms))?;
        let way = if lateness_ms < 0 {
            "early, so its clock is ahead of"
        } else {
            "late, so it is slow or its clock is behind"
        };
        Some(format!("The blocks of {} come {} {way} the node's.", author.name, seconds(lateness_ms.unsigned_abs())))
    });
    let wrong: Vec<_> = own.into_iter().chain(others).map(|found| Finding::bad("clocks", found, SET_CLOCKS)).collect();
    match wrong.is_empty() {
        true => vec![Finding::good(
            "clocks",
            "The node agrees with this computer, and the blocks that it gets are on time.".into(),
        )],
        false => wrong,
    }
}

fn disk(report: &Report) -> Finding {
    let gigabytes = |bytes: u64| format!("{}.{}", bytes / 1_000_000_000, bytes / 100_000_000 % 10);
    let found = format!("{} of {} GB are free.", gigabytes(report.disk_free), gigabytes(report.disk_total));
    let advice = "Make room, or move its folder to a larger disk. The node stops itself before the disk is full.";
    Finding::unless(report.disk_free < LOW_DISK_BYTES, "disk", found, advice)
}

/// All that `report` shows, which was asked for and came within `asked_ms` by this computer's clock.
pub fn of(report: &Report, asked_ms: RangeInclusive<u64>) -> Vec<Finding> {
    let keys = report.keys.problem().map(|advice| Finding::bad("keys", "This node lacks a key.".into(), advice));
    let validators = report.validators.iter().map(|author| validator(report, author));
    [finality(report)]
        .into_iter()
        .chain(validators)
        .chain(keys)
        .chain(clocks(report, asked_ms))
        .chain([disk(report)])
        .collect()
}
