//! Measures Overdraft with the real programs, and prints the tables of `docs/benchmarks.md` and `docs/calibration.md`.
//!
//! Run it through `make bench` on an idle machine. Each ratio comes from figures of the same run.

mod backtest;
mod chain;
mod confidence;
mod crowd;
mod desk;
mod economy;
mod graphs;
mod idle;
mod measure;
mod phone;
mod scaling;
mod size;
mod sync;
mod uncashed;
mod world;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use std::path::PathBuf;

/// The node's, so that its database is timed here as it runs there.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    /// The paper's two tables, the speed-up over the Python walk, and the interval's coverage
    Confidence,
    /// Import, reputation, verified sync and accept from 10,000 to 100,000 loans
    Scaling,
    /// The bytes and memory of a first sync and of later ones, at 100,000 loans
    Sync,
    /// Syncs and a sale in a network of markets, for a wallet with all of it and for a neighbourhood
    Size,
    /// A sale by a shop that holds 100 uncashed ones, and by one that holds 10,000
    Uncashed,
    /// A first sync of 10,000 loans over a slow link that keeps dropping
    ThinLink,
    /// The phone wallet's size, its start, and its verdict at 10,000 loans, in Chromium
    Phone,
    /// Finalized settlements a second on one validator, and the time to finality
    Throughput,
    /// Finalized settlements a second on four validators that share this machine
    FourValidators,
    /// Full blocks of the dearest settlements, built with a cold cache, against their weight
    WorstBlock,
    /// What a read, a write, a transaction and a block cost by themselves
    Machine,
    /// Weight, fee and stored bytes of each operation
    Fees,
    /// What it costs to have each commit on the disk before it returns
    Durability,
    /// The disk, memory and log of a market in which nothing happens
    Idle,
    /// Fifty syncs and finality, beside one client that asks as much as it can
    Crowd,
    /// Paying a list, collecting debts and reading the books, at 1,000 and 10,000 rows
    Desk,
    /// Calibration and losses in a simulated economy
    Economy,
    /// What a cheat that knows the model takes from that economy
    Adaptive,
    /// The simulated economy with limits: what is guaranteed, and who loses what
    Covers,
    /// The simulated economy with totals, under each policy, and a picture of the trade
    Totals,
    /// Reputation against a real history of trades; needs --ratings
    Backtest,
}

#[derive(Parser)]
struct Options {
    /// What to run [default: everything that the other options allow]
    parts: Vec<Part>,
    /// A Python program with the reference walk, run as: FILE sample LOANS ACCOUNTS PAYER AMOUNT --walks N
    #[arg(long, value_name = "FILE", default_value = "benches/confidence.py")]
    reference: PathBuf,
    /// The larger of the two networks of `size`, in loans. The other is a tenth of it
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    loans: usize,
    /// One of SNAP's signed trust networks: source,target,rating,time, in gzip
    #[arg(long, value_name = "FILE.csv.gz")]
    ratings: Option<PathBuf>,
    /// Where to write the reliability diagram
    #[arg(long, value_name = "FILE.svg", default_value = "docs/reliability.svg")]
    diagram: PathBuf,
    /// Where `totals` writes its picture
    #[arg(long, value_name = "FILE.svg", default_value = "docs/trade.svg")]
    trade: PathBuf,
    /// Where `machine` writes its figures as the runtime's constants
    #[arg(long, value_name = "FILE.rs")]
    weights: Option<PathBuf>,
    /// Lets `machine` write figures that are lower than the runtime's present ones
    #[arg(long, requires = "weights")]
    may_lower: bool,
    #[command(flatten)]
    town: economy::Setting,
}

fn main() -> Result<()> {
    let options = Options::parse();
    let possible = Part::value_variants().iter().filter(|part| **part != Part::Backtest || options.ratings.is_some());
    let parts = if options.parts.is_empty() { possible.copied().collect() } else { options.parts };
    println!("{}", measure::hardware());
    parts.into_iter().try_for_each(|part| match part {
        Part::Confidence => confidence::run(&options.reference),
        Part::Scaling => scaling::run(),
        Part::Sync => sync::run(100_000),
        Part::Size => size::run(options.loans),
        Part::Uncashed => uncashed::run(),
        Part::ThinLink => sync::thin_link(10_000),
        Part::Phone => phone::run(10_000),
        Part::Throughput => chain::throughput::run(),
        Part::FourValidators => chain::throughput::four_validators(),
        Part::WorstBlock => chain::worst_block::run(),
        Part::Machine => chain::machine::run(options.weights.as_deref(), options.may_lower),
        Part::Fees => chain::fees::run(),
        Part::Durability => chain::durability::run(),
        Part::Idle => idle::run(),
        Part::Crowd => crowd::run(),
        Part::Desk => desk::run(),
        Part::Economy => economy::run(options.town, &options.diagram),
        Part::Adaptive => economy::run_adaptive(options.town),
        Part::Covers => economy::covered::run(options.town),
        Part::Totals => economy::totals::run(options.town, &options.trade),
        Part::Backtest => backtest::run(options.ratings.as_deref().ok_or(anyhow::anyhow!("give --ratings"))?),
    })
}
