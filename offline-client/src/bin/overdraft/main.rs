//! The `overdraft` command. Each subcommand's arguments and code are in one file under `commands`.

mod commands;
mod context;
mod output;

use clap::Parser;
use context::Context;
use std::process::ExitCode;

/// Take and make payments with no connection.
///
/// Exit status: 0 done or accepted, 1 error, 2 usage, 3 payment declined.
/// OVERDRAFT_PASSWORD unlocks the key without a prompt. NO_COLOR turns colour off.
#[derive(Parser)]
#[command(name = "overdraft", version, verbatim_doc_comment)]
struct Cli {
    #[command(flatten)]
    context: Context,
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let Cli { context, command } = Cli::parse();
    output::finish(command.run(&context), context.json)
}
