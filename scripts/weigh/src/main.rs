//! Runs the FRAME benchmarks of a runtime blob and writes weight files. `make weights` drives it.
//!
//! The SDK's tool times each benchmark in one burst, and a virtual machine's speed can double from one second to the
//! next. So this one can also pool many short passes, and weigh each benchmark by its slow moments.

use clap::Parser;
use frame_benchmarking_cli::PalletCmd;
use serde_json::Value;
use sp_runtime::traits::BlakeTwo256;
use std::{cmp::Reverse, error::Error, fs, path::PathBuf};

/// The node's, since the host's side of a storage call is much of its time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
struct Options {
    /// Pools these files of `--json-file` into that of `--json-input`, and works the weights out from it
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "json_input")]
    passes: Vec<PathBuf>,
    #[command(flatten)]
    command: PalletCmd,
}

/// The slowest quarter of `timings` for each value of the components. The SDK then takes the middle of those, which
/// leaves out the few that were interrupted.
fn slowest(mut timings: Vec<Value>) -> Vec<Value> {
    timings.sort_by_cached_key(|one| (one["components"].to_string(), Reverse(one["extrinsic_time"].as_u64())));
    let alike = timings.chunk_by(|a, b| a["components"] == b["components"]);
    alike.flat_map(|alike| alike.iter().take(alike.len().div_ceil(4)).cloned()).collect()
}

/// The benchmarks of the first of `passes`, each with the slowest timings of all.
fn pool(passes: &[PathBuf]) -> Result<Vec<Value>, Box<dyn Error>> {
    let read = |path| -> Result<Vec<Value>, Box<dyn Error>> { Ok(serde_json::from_slice(&fs::read(path)?)?) };
    let passes = passes.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    let mut pooled = passes.first().ok_or("there is no pass")?.clone();
    for benchmark in &mut pooled {
        let is_same = |other: &&Value| ["pallet", "benchmark"].iter().all(|key| other[key] == benchmark[key]);
        let timings = passes.iter().flatten().filter(is_same).filter_map(|one| one["time_results"].as_array());
        benchmark["time_results"] = slowest(timings.flatten().cloned().collect()).into();
    }
    Ok(pooled)
}

fn main() -> Result<(), Box<dyn Error>> {
    let Options { passes, command } = Options::parse();
    if let Some(path) = command.json_input.as_ref().filter(|_| !passes.is_empty()) {
        fs::write(path, serde_json::to_vec(&pool(&passes)?)?)?;
    }
    Ok(command.run_with_spec::<BlakeTwo256, ()>(None)?)
}
