//! The command line.

use crate::{chain_spec, service};
use overdraft_runtime::{Hash, OpaqueBlock as Block};
use sc_cli::{CliConfiguration, SubstrateCli};
use sc_network::{config::NetworkBackendType, Litep2pNetworkBackend, NetworkWorker};
use sc_service::Configuration;
use std::future::Future;

#[derive(Debug, clap::Parser)]
struct Cli {
    #[command(subcommand)]
    subcommand: Option<Subcommand>,
    #[command(flatten)]
    run: sc_cli::RunCmd,
}

#[derive(Debug, clap::Subcommand)]
#[allow(deprecated, reason = "operators' scripts still call build-spec")]
enum Subcommand {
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
        self.create_runner(command)?.async_run(|config| {
            let parts = service::new_partial(&config)?;
            let database =
                service::Database { client: parts.client, backend: parts.backend, import_queue: parts.import_queue };
            Ok((task(database, config), parts.task_manager))
        })
    }
}

/// Parses the arguments and does what they ask.
pub fn run() -> sc_cli::Result<()> {
    let cli = Cli::from_args();
    match &cli.subcommand {
        None => cli.create_runner(&cli.run)?.run_node_until_exit(|config| async move {
            match config.network.network_backend {
                NetworkBackendType::Libp2p => service::new_full::<NetworkWorker<Block, Hash>>(config),
                NetworkBackendType::Litep2p => service::new_full::<Litep2pNetworkBackend>(config),
            }
            .map_err(sc_cli::Error::Service)
        }),
        Some(Subcommand::Key(command)) => command.run(&cli),
        #[allow(deprecated, reason = "operators' scripts still call build-spec")]
        Some(Subcommand::BuildSpec(command)) => {
            cli.create_runner(command)?.sync_run(|config| command.run(config.chain_spec, config.network))
        }
        Some(Subcommand::ExportChainSpec(command)) => command.run(cli.load_spec(&command.chain)?),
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
