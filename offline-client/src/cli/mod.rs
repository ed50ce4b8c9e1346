//! The `overdraft` command. Each subcommand's arguments and code are in one file under `commands`.
//!
//! It reaches the clock, nodes and the person at the terminal only through a [`Host`]. So a test runs the whole command
//! in its own process, on a chain and a clock that it controls.

mod commands;
mod connection;
mod context;
mod error;
mod host;
mod output;
mod progress;

pub use host::{Computer, Host, Stream};

use crate::text::money;
use clap::{error::ErrorKind, Parser};
use context::{Context, Options};
use std::ffi::OsString;

/// Take and make payments with no connection.
///
/// Exit status: 0 done or accepted, 1 error, 2 usage, 3 payment declined.
/// OVERDRAFT_PASSWORD unlocks the key without a prompt. NO_COLOR turns colour off.
#[derive(Parser)]
#[command(name = "overdraft", version, verbatim_doc_comment)]
struct Cli {
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    command: commands::Command,
}

/// Runs the command on `host`, and gives its exit status. The first of `arguments` is the program's name. The error is
/// a mistake in them, or the help that they ask for.
pub fn run(arguments: impl IntoIterator<Item = OsString>, host: impl Host + 'static) -> Result<u8, clap::Error> {
    let arguments: Vec<_> = arguments.into_iter().collect();
    money::put_in_force(None);
    let parsed = Cli::try_parse_from(&arguments).or_else(|mistake| {
        // An amount may have the name of the money beside it, which only the wallet knows.
        match mistake.kind() == ErrorKind::ValueValidation && context::find_money(&arguments, &host) {
            true => Cli::try_parse_from(&arguments),
            false => Err(mistake),
        }
    });
    let Cli { options, command } = parsed.inspect_err(|mistake| {
        if mistake.use_stderr() && arguments.iter().any(|argument| argument == "--json") {
            let json = serde_json::json!({ "code": "usage", "error": mistake.to_string().trim() });
            // The mistake goes to standard error too, so nothing is lost if this cannot be written.
            let _ = host.write_raw(format!("{json}\n").as_bytes());
        }
    })?;
    let context = Context::new(options, host);
    Ok(context.finish(command.run(&context)))
}
