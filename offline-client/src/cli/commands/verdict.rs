//! What `accept` and `assess` share: the options of an estimate, and showing its report.

use crate::cli::output::{fields, table, Output};
use crate::{
    files,
    payments::Query,
    report::{Drawing, Report, CAVEAT},
    text::{amount, duration::Span, readable::down},
    wallet::Names,
    Result,
};
use overdraft_primitives::Balance;
use overdraft_risk::{
    assess::Neighbourhood,
    confidence::{Effort, Method, DEFAULT_DECAY, DEFAULT_MAX_DEPTH, DEPTH_LIMIT, MAX_WALKS},
    forecast::Model,
};
use std::{path::PathBuf, time::Duration};

/// The width of a histogram's bar for certainty.
const BAR_WIDTH: f64 = 30.0;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Choice {
    /// What the chain and its cheats really do. An imported snapshot always gets the paper's
    #[default]
    Chain,
    /// The paper's walk, in which accounts fail independently
    Paper,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The estimate")]
pub struct Options {
    /// How long until the payee is back online [default: the saved policy's, or else 1d]
    #[arg(long, value_name = "DURATION")]
    offline_for: Option<Span>,
    /// Also write a page with the distribution and the payer's loan network
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// The model behind the estimate
    #[arg(long, value_enum, default_value_t)]
    model: Choice,
    /// Take this many walks [default: the exact answer where that is cheap, otherwise 1000, or 100000 of the paper's]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MAX_WALKS))]
    walks: Option<u64>,
    /// Stop once the 95% interval of the expected amount is no wider than this
    #[arg(long, value_name = "N", value_parser = amount::parse, conflicts_with = "walks")]
    precision: Option<Balance>,
    /// The same seed gives the same figures on any number of threads
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The factor by which reputation falls with each loan crossed
    #[arg(long, default_value_t = DEFAULT_DECAY, value_parser = amount::parse_probability)]
    decay: f64,
    /// How many loans deep a walk goes
    #[arg(long, default_value_t = DEFAULT_MAX_DEPTH, value_parser = clap::value_parser!(u32).range(..=i64::from(DEPTH_LIMIT)))]
    max_depth: u32,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

/// The drawing of a neighbourhood on a chain.
pub fn drawing(neighbourhood: &Neighbourhood, names: &Names) -> Result<Drawing> {
    Drawing::new(neighbourhood.graph.view(), 0, |number| Ok(names.label(&neighbourhood.accounts[number as usize])))
}

impl Options {
    /// `usual`, as these options change it.
    pub fn query(&self, usual: Query) -> Query {
        let effort = self.walks.map(Effort::Walks).or(self.precision.map(Effort::Precision)).unwrap_or_default();
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let method = Method { effort, seed: self.seed, threads: self.threads.map_or_else(cores, usize::from) };
        Query {
            offline_for: self.offline_for.unwrap_or(usual.offline_for),
            model: match self.model {
                Choice::Chain => Model::Chain,
                Choice::Paper => Model::Paper,
            },
            decay: self.decay,
            max_depth: self.max_depth,
            method,
            ..usual
        }
    }

    /// Writes the page, if one was asked for.
    pub fn write_page(
        &self,
        report: &Report,
        title: &str,
        details: &[String],
        drawing: impl FnOnce() -> Result<Drawing>,
    ) -> Result<()> {
        let Some(path) = &self.report else { return Ok(()) };
        files::write(path, report.page(title, details, &drawing()?).as_bytes())
    }
}

/// An output with the JSON of `report` and no lines yet.
pub fn output(report: &Report, took: Duration) -> Output {
    let mut output = Output::new(report.json());
    output.json["compute_ms"] = (took.as_micros() as f64 / 1e3).into();
    output
}

/// Adds the figures, the histogram and the reasons.
pub fn describe(report: &Report, output: &mut Output) {
    output.line("");
    // Chances say nothing about a payment that is certain.
    let is_certain = report.at_risk() == 0;
    let figures = report.figures().into_iter().take(if is_certain { 1 } else { usize::MAX });
    fields(figures).into_iter().for_each(|line| output.line(line));
    if is_certain {
        return output.section("Why", report.objections.clone());
    }
    let bar = |(label, p): (String, f64)| {
        [label, format!("{:>6}", report.chance(p)), "█".repeat((p * BAR_WIDTH).round() as usize)]
    };
    output.section("What you may receive", table(report.bars().into_iter().rev().map(bar)));
    let lenders = report.lenders.iter().map(|lender| {
        [
            lender.account.clone(),
            format!("can pay {}", down(lender.covers)),
            format!("reputation {:.2}", lender.reputation),
        ]
    });
    output.section("Lenders that matter most", table(lenders));
    output.section(
        "Why",
        report.main_reason.iter().chain(&report.objections).chain(&report.reasons).cloned().chain([CAVEAT.into()]),
    );
}
