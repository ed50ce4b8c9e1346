//! Runs the FRAME benchmarks of a runtime blob and writes weight files. `make weights` drives it.

use clap::Parser;
use frame_benchmarking_cli::PalletCmd;
use sp_runtime::traits::BlakeTwo256;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    Ok(PalletCmd::parse().run_with_spec::<BlakeTwo256, ()>(None)?)
}
