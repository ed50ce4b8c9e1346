//! The `overdraft` command, on this computer.

use offline_client::{
    cli::{self, Computer},
    files,
};
use signal_hook::{consts::SIGINT, low_level::emulate_default_handler};
use std::process::ExitCode;

fn main() -> ExitCode {
    // Ctrl-C still ends the process as a signal, so that a script which runs it stops too.
    // This fails where Ctrl-C is ignored, as in a job in the background, and it then stays ignored.
    let _ = ctrlc::try_set_handler(|| _ = files::remove_drafts_and(|| emulate_default_handler(SIGINT)));
    cli::run(std::env::args_os(), Computer).unwrap_or_else(|usage| usage.exit()).into()
}
