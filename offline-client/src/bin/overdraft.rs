//! The `overdraft` command, on this computer.

use offline_client::cli::{self, Computer};
use std::process::ExitCode;

fn main() -> ExitCode {
    cli::run(std::env::args_os(), Computer).unwrap_or_else(|usage| usage.exit()).into()
}
