//! Timing whole processes, and printing tables.

use anyhow::Result;
use overdraft_e2e::{Run, User};
use serde_json::Value;
use std::time::Instant;

/// One run of the `overdraft` command.
pub struct Measured {
    pub json: Value,
    /// From before the process starts until it has ended.
    pub ms: f64,
    /// The time that it kept a core busy.
    pub cpu_ms: f64,
    /// Its peak resident memory, mapped files included.
    pub megabytes: f64,
}

pub fn measure(user: &User, arguments: &[&str]) -> Result<Measured> {
    let mut command = user.command_through(
        &["/usr/bin/time", "-f", "%M %U %S", "-o", "memory"],
        &[&["--json", "--yes"], arguments].concat(),
    );
    let start = Instant::now();
    let run = Run::of(&mut command);
    let ms = start.elapsed().as_secs_f64() * 1e3;
    let json = run.json(0);
    let report = std::fs::read_to_string(user.path("memory"))?;
    let figures = report.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    let [kibibytes, own_s, system_s] = figures[..] else { anyhow::bail!("time printed {report:?}") };
    Ok(Measured { json, ms, cpu_ms: (own_s + system_s) * 1e3, megabytes: kibibytes * 1024.0 / 1e6 })
}

/// Of `runs` runs, the one whose `key` is the median.
pub fn median_run(
    runs: usize,
    mut run: impl FnMut() -> Result<Measured>,
    key: impl Fn(&Measured) -> f64,
) -> Result<Measured> {
    let mut all = (0..runs).map(|_| run()).collect::<Result<Vec<_>>>()?;
    all.sort_by(|a, b| key(a).total_cmp(&key(b)));
    Ok(all.swap_remove(runs / 2))
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().expect("the field is a number")
}

/// The least, the median and the greatest.
pub fn spread(values: impl IntoIterator<Item = f64>) -> [f64; 3] {
    let sorted = sorted(values);
    [sorted[0], sorted[sorted.len() / 2], sorted[sorted.len() - 1]]
}

/// The least of `values` that 19 in 20 of them do not exceed.
pub fn nearly_all(values: impl IntoIterator<Item = f64>) -> f64 {
    let sorted = sorted(values);
    sorted[(sorted.len() * 19).div_ceil(20) - 1]
}

fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut sorted: Vec<f64> = values.into_iter().collect();
    sorted.sort_by(f64::total_cmp);
    sorted
}

/// A whole number with commas between its thousands.
pub fn grouped(number: f64) -> String {
    let digits = format!("{number:.0}");
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// Prints a Markdown table under a heading.
pub fn table(heading: &str, columns: &[&str], rows: &[Vec<String>]) {
    println!("\n### {heading}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
    rows.iter().for_each(|row| println!("| {} |", row.join(" | ")));
}

pub fn hardware() -> String {
    let field = |file: &str, name: &str| {
        let text = std::fs::read_to_string(file).unwrap_or_default();
        text.lines()
            .find_map(|line| Some(line.strip_prefix(name)?.split_once(':')?.1.trim().to_owned()))
            .unwrap_or("unknown".into())
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!("{}, {cores} cores, {} of memory", field("/proc/cpuinfo", "model name"), field("/proc/meminfo", "MemTotal"))
}
