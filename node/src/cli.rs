//! The command line.

use crate::{chain_spec, database, market, service, spec_check};
use clap::CommandFactory;
use overdraft_runtime::{Hash, OpaqueBlock as Block};
use sc_cli::{CliConfiguration, CryptoScheme, SubstrateCli};
use sc_network::{config::NetworkBackendType, Litep2pNetworkBackend, NetworkWorker};
use sc_service::Configuration;
use std::future::Future;

#[derive(Debug, clap::Parser)]
struct Cli {
    #[command(subcommand)]
    subcommand: Option<Subcommand>,
    #[command(flatten)]
    run: sc_cli::RunCmd,
    #[command(flatten)]
    options: service::Options,
}

#[derive(Debug, clap::Subcommand)]
#[allow(deprecated, reason = "operators' scripts still call build-spec")]
enum Subcommand {
    /// Found a market, or set a machine up for one.
    #[command(subcommand)]
    Market(market::Command),
    /// Make, inspect and insert keys.
    #[command(subcommand)]
    Key(sc_cli::KeySubcommand),
    /// Print a chain spec, with a default boot node. `export-chain-spec` adds none.
    BuildSpec(sc_cli::BuildSpecCmd),
    /// Print a chain spec.
    ExportChainSpec(sc_cli::ExportChainSpecCmd),
    /// Execute a block again, to check it.
    CheckBlock(sc_cli::CheckBlockCmd),
    /// Write blocks to a file.
    ExportBlocks(sc_cli::ExportBlocksCmd),
    /// Write the state at a block as a chain spec.
    ExportState(sc_cli::ExportStateCmd),
    /// Read blocks from a file.
    ImportBlocks(sc_cli::ImportBlocksCmd),
    /// Delete the chain's database.
    PurgeChain(sc_cli::PurgeChainCmd),
    /// Undo blocks that are not finalized.
    Revert(sc_cli::RevertCmd),
    /// Show the best and the finalized block in the database.
    ChainInfo(sc_cli::ChainInfoCmd),
}

impl SubstrateCli for Cli {
    fn impl_name() -> String {
        "Overdraft Node".into()
    }

    fn impl_version() -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn description() -> String {
        env!("CARGO_PKG_DESCRIPTION").into()
    }

    fn author() -> String {
        "The Overdraft maintainers".into()
    }

    fn support_url() -> String {
        "the Overdraft project's issue tracker".into()
    }

    fn copyright_start_year() -> i32 {
        2026
    }

    fn load_spec(&self, id: &str) -> Result<Box<dyn sc_service::ChainSpec>, String> {
        Ok(Box::new(chain_spec::load(id)?))
    }
}

impl Cli {
    /// Runs a subcommand that works on the database, with no network.
    fn with_database<Task: Future<Output = sc_cli::Result<()>>>(
        &self,
        command: &impl CliConfiguration,
        task: impl FnOnce(service::Database, Configuration) -> Task,
    ) -> sc_cli::Result<()> {
        self.create_runner(command)?.async_run(|mut config| {
            database::open(&mut config, database::Options::default())?;
            let parts = service::new_partial(&config)?;
            let database =
                service::Database { client: parts.client, backend: parts.backend, import_queue: parts.import_queue };
            Ok((task(database, config), parts.task_manager))
        })
    }

    fn run_node(mut self) -> sc_cli::Result<()> {
        market::use_own_keys(&mut self.run);
        let (runner, options) = (self.create_runner(&self.run)?, self.options);
        // A chain that runs in spite of a flaw in its spec must still start.
        if !database::exists(runner.config()) {
            spec_check::check(self.run.shared_params.chain.as_deref())?;
        }
        runner.run_node_until_exit(|config| async move {
            match config.network.network_backend {
                NetworkBackendType::Libp2p => service::new_full::<NetworkWorker<Block, Hash>>(config, options),
                NetworkBackendType::Litep2p => service::new_full::<Litep2pNetworkBackend>(config, options),
            }
            .map_err(sc_cli::Error::Service)
        })
    }
}

/// Fails if `key insert` was given a validator's key with another scheme than its own. The SDK would store it, and the node
/// could never sign with it.
fn check_scheme() -> Result<(), String> {
    let arguments = Cli::command().get_matches();
    let Some(insert) = arguments.subcommand_matches("key").and_then(|key| key.subcommand_matches("insert")) else {
        return Ok(());
    };
    match (insert.get_one::<String>("key_type").map(String::as_str), insert.get_one("scheme")) {
        (Some("gran"), Some(CryptoScheme::Ed25519)) | (Some("aura"), Some(CryptoScheme::Sr25519)) => Ok(()),
        (Some("gran"), _) => Err("a GRANDPA key needs --scheme ed25519".into()),
        (Some("aura"), _) => Err("an Aura key needs --scheme sr25519".into()),
        _ => Ok(()),
    }
}

/// Parses the arguments and does what they ask.
pub fn run() -> sc_cli::Result<()> {
    let cli = Cli::from_args();
    match &cli.subcommand {
        None => cli.run_node(),
        Some(Subcommand::Market(command)) => command.run().map_err(|error| sc_cli::Error::Application(error.into())),
        Some(Subcommand::Key(command)) => {
            check_scheme()?;
            command.run(&cli)
        }
        #[allow(deprecated, reason = "operators' scripts still call build-spec")]
        Some(Subcommand::BuildSpec(command)) => {
            spec_check::check(command.shared_params.chain.as_deref())?;
            cli.create_runner(command)?.sync_run(|config| command.run(config.chain_spec, config.network))
        }
        Some(Subcommand::ExportChainSpec(command)) => {
            spec_check::check(Some(&command.chain))?;
            command.run(cli.load_spec(&command.chain)?)
        }
        Some(Subcommand::CheckBlock(command)) => {
            cli.with_database(command, |db, _| command.run(db.client, db.import_queue))
        }
        Some(Subcommand::ExportBlocks(command)) => {
            cli.with_database(command, |db, config| command.run(db.client, config.database))
        }
        Some(Subcommand::ExportState(command)) => {
            cli.with_database(command, |db, config| command.run(db.client, config.chain_spec))
        }
        Some(Subcommand::ImportBlocks(command)) => {
            cli.with_database(command, |db, _| command.run(db.client, db.import_queue))
        }
        Some(Subcommand::PurgeChain(command)) => {
            cli.create_runner(command)?.sync_run(|config| command.run(config.database))
        }
        Some(Subcommand::Revert(command)) => cli.with_database(command, |db, _| {
            let revert_grandpa = Box::new(|client, _, blocks| Ok(sc_consensus_grandpa::revert(client, blocks)?));
            command.run(db.client, db.backend, Some(revert_grandpa))
        }),
        Some(Subcommand::ChainInfo(command)) => {
            cli.create_runner(command)?.sync_run(|config| command.run::<Block>(&config))
        }
    }
}
