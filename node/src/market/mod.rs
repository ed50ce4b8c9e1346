//! `overdraft-node market`: founding a market, and setting a machine up for one.
//!
//! A machine has one folder, its base path:
//!
//! | in it | is |
//! |---|---|
//! | `keys/` | a validator's secrets, which a node with this base path uses unless it is given others |
//! | `market.json` | the raw chain spec, which is public and the same everywhere |
//! | `overdraft-node.service`, `Caddyfile` | this machine's service and proxy, filled in |
//! | `chains/` | the database |

mod error;
mod found;
mod genesis;
mod join;
mod keys;
mod prices;
mod service_files;

pub use keys::use_own_keys;

use error::Error;
use overdraft_market::validator::Validator;
use overdraft_snapshot::files;
use std::{io::Write, os::unix::fs::PermissionsExt, path::Path};

const SPEC: &str = "market.json";

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Make this machine's keys, and print the line that has its public ones. Keys that exist are kept.
    Keys(keys::Keys),
    /// Check everything, and write a new market's spec with this machine's service files.
    Found(Box<found::Found>),
    /// Set this machine up for a market that has been founded.
    Join(join::Join),
}

impl Command {
    pub fn run(&self) -> Result<(), Error> {
        let lines = match self {
            Self::Keys(command) => command.run(),
            Self::Found(command) => command.run(),
            Self::Join(command) => command.run(),
        }?;
        // The work is done, whether or not anybody reads this.
        let _ = writeln!(std::io::stdout(), "{}", lines.join("\n"));
        Ok(())
    }
}

/// The validators of `lines`, each of which was given with `flag`.
fn read_lines(flag: &'static str, lines: &[String]) -> Result<Vec<Validator>, Error> {
    let read = |(line, number): (&String, usize)| {
        let validator: Validator = line.parse().map_err(|cause| Error::Line { flag, number, cause })?;
        match validator.dial().map(str::parse::<sc_network::config::MultiaddrWithPeerId>) {
            Some(Err(_)) => Err(Error::NotDialable { validator: validator.name() }),
            _ => Ok(validator),
        }
    };
    lines.iter().zip(1..).map(read).collect()
}

/// Writes a spec in one step, and never over another.
fn write_spec(path: &Path, spec: &[u8]) -> Result<(), Error> {
    let mut draft = files::draft(path)?;
    let public = std::fs::Permissions::from_mode(0o644);
    draft.write_all(spec).and_then(|()| draft.as_file().set_permissions(public)).map_err(Error::file(path))?;
    Ok(files::publish_new(draft, path)?)
}
