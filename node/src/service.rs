//! Puts the node together: database, pool, network, RPC and consensus.

use crate::{
    backoff::UntilVotesResume,
    consensus, database,
    essential::Essential,
    gateway,
    health::Health,
    journal::Journal,
    rpc,
    types::{Backend, BlockImport, Client, Pool, SelectChain},
    writers::Writers,
};
use overdraft_runtime::{apis::RuntimeApi, BlockNumber, Hash, OpaqueBlock as Block};
use sc_client_api::BlockBackend;
use sc_consensus::DefaultImportQueue;
use sc_consensus_grandpa::{self as grandpa, SharedVoterState};
use sc_network::{config::FullNetworkConfiguration, NetworkBackend, NetworkStateInfo};
use sc_service::{Configuration, Error, TaskManager, WarpSyncConfig};
use sc_telemetry::{Telemetry, TelemetryWorker};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_core::traits::SpawnEssentialNamed;
use std::{sync::Arc, time::Duration};

type Other = (BlockImport, grandpa::LinkHalf<Block, Client, SelectChain>, Option<Telemetry>, Writers);
type Partial = sc_service::PartialComponents<Client, Backend, SelectChain, DefaultImportQueue<Block>, Pool, Other>;

/// How many blocks apart the justifications that stay in the database are. The latest is always kept too.
const JUSTIFICATION_PERIOD: u32 = 512;

/// What this node takes beyond the SDK's flags.
#[derive(Clone, Debug, clap::Args)]
#[group(id = "overdraft")]
#[command(next_help_heading = "Overdraft")]
pub struct Options {
    /// Make no more blocks once this many are not finalized, until enough validators vote again.
    #[arg(long, value_name = "BLOCKS", default_value_t = 64, value_parser = clap::value_parser!(u32).range(4..=2_048))]
    max_unfinalized: BlockNumber,
    /// Keep no journal. A treasurer or an auditor then cannot read the books from this node.
    #[arg(long)]
    no_journal: bool,
    #[command(flatten)]
    database: database::Options,
    #[command(flatten)]
    gateway: gateway::Options,
}

/// The parts of a node that the database subcommands use.
pub struct Database {
    pub client: Arc<Client>,
    pub backend: Arc<Backend>,
    pub import_queue: DefaultImportQueue<Block>,
}

/// Everything but the network. The [database](database::open) is opened first.
pub fn new_partial(config: &Configuration) -> Result<Partial, Error> {
    let mut telemetry_worker = None;
    let telemetry = match config.telemetry_endpoints.clone().filter(|endpoints| !endpoints.is_empty()) {
        Some(endpoints) => Some(telemetry_worker.insert(TelemetryWorker::new(16)?).handle().new_telemetry(endpoints)),
        None => None,
    };
    let handle = telemetry.as_ref().map(Telemetry::handle);

    let executor = sc_service::new_wasm_executor(&config.executor);
    let (client, backend, keystore_container, task_manager) = sc_service::new_full_parts::<Block, RuntimeApi, _>(
        config,
        handle.clone(),
        executor,
        vec![Arc::new(grandpa::GrandpaPruningFilter)],
    )?;
    let client: Arc<Client> = Arc::new(client);
    if let Some(worker) = telemetry_worker {
        task_manager.spawn_handle().spawn("telemetry", None, worker.run());
    }

    let select_chain = SelectChain::new(backend.clone());
    let is_validator = config.role.is_authority().into();
    let pool = sc_transaction_pool::Builder::new(Essential::of(&task_manager), client.clone(), is_validator)
        .with_options(config.transaction_pool.clone())
        .with_prometheus(config.prometheus_registry())
        .build();
    let (block_import, link) =
        grandpa::block_import(client.clone(), JUSTIFICATION_PERIOD, &client, select_chain.clone(), handle.clone())?;
    let writers = Writers::of(&task_manager);
    let import_queue = consensus::import_queue(config, client.clone(), block_import.clone(), &writers, handle)?;

    Ok(Partial {
        client,
        backend,
        task_manager,
        import_queue,
        keystore_container,
        select_chain,
        transaction_pool: Arc::new(pool),
        other: (block_import, link, telemetry, writers),
    })
}

/// Starts a full node, which also validates if it is an authority.
pub fn new_full<Network: NetworkBackend<Block, Hash>>(
    mut config: Configuration,
    options: Options,
) -> Result<TaskManager, Error> {
    let folder = database::open(&mut config, options.database)?;
    let Partial {
        client,
        backend,
        mut task_manager,
        import_queue,
        keystore_container,
        select_chain,
        transaction_pool: pool,
        other: (block_import, link, mut telemetry, writers),
    } = new_partial(&config)?;
    let parent = TaskManager::new(config.tokio_handle.clone(), None)?;
    let keystore = keystore_container.keystore();
    let registry = config.prometheus_registry().cloned();
    let handle = telemetry.as_ref().map(Telemetry::handle);

    let mut net_config = FullNetworkConfiguration::<Block, Hash, Network>::new(&config.network, registry.clone());
    let metrics = Network::register_notification_metrics(registry.as_ref());
    let genesis = client.block_hash(0)?.ok_or("the database has no genesis block")?;
    let protocol_name = grandpa::protocol_standard_name(&genesis, &config.chain_spec);
    let (protocol, notification_service) = grandpa::grandpa_peers_set_config::<_, Network>(
        protocol_name.clone(),
        metrics.clone(),
        net_config.peer_store_handle(),
    );
    net_config.add_notification_protocol(protocol);
    let warp = grandpa::warp_proof::NetworkProvider::new(backend.clone(), link.shared_authority_set().clone(), vec![]);

    let (network, system_rpc_tx, tx_handler_controller, sync, _) =
        sc_service::build_network(sc_service::BuildNetworkParams {
            config: &config,
            net_config,
            client: client.clone(),
            transaction_pool: pool.clone(),
            spawn_handle: task_manager.spawn_handle(),
            spawn_essential_handle: task_manager.spawn_essential_handle(),
            import_queue,
            block_announce_validator_builder: None,
            warp_sync_config: Some(WarpSyncConfig::WithProvider(Arc::new(warp))),
            block_relay: None,
            metrics,
            gap_sync_body_policy: None,
        })?;

    let (role, force_authoring, run_grandpa) = (config.role, config.force_authoring, !config.disable_grandpa);
    let name = config.network.node_name.clone();
    let voter_state = SharedVoterState::empty();
    let own_keys = role.is_authority().then(|| keystore.clone());
    let health = Arc::new(Health::new(client.clone(), sync.clone(), network.local_peer_id(), own_keys, folder));
    task_manager.spawn_handle().spawn("health", None, health.clone().watch(registry.as_ref())?);
    let journal =
        (!options.no_journal).then(|| Journal::open(client.clone())).transpose().map_err(Error::Application)?;
    if let Some(journal) = &journal {
        writers.spawn_essential_blocking("journal", None, Box::pin(journal.clone().keep()));
    }
    let rpc = rpc::Deps {
        health,
        journal,
        client: client.clone(),
        backend: backend.clone(),
        pool: pool.clone(),
        authority_set: link.shared_authority_set().clone(),
        voter_state: voter_state.clone(),
        justifications: link.justification_stream(),
    };
    let handlers = sc_service::spawn_tasks(sc_service::SpawnTasksParams {
        config,
        client: client.clone(),
        backend,
        task_manager: &mut task_manager,
        keystore: keystore.clone(),
        transaction_pool: pool.clone(),
        rpc_builder: Box::new(move |spawner| rpc.module(spawner)),
        network: network.clone(),
        system_rpc_tx,
        tx_handler_controller,
        sync_service: sync.clone(),
        telemetry: telemetry.as_mut(),
        tracing_execute_block: None,
    })?;
    gateway::start(&options.gateway, &handlers.handle(), &task_manager)?;

    if role.is_authority() {
        let proposer_factory = sc_basic_authorship::ProposerFactory::new(
            task_manager.spawn_handle(),
            client.clone(),
            pool.clone(),
            registry.as_ref(),
            handle.clone(),
        );
        let (keystore, telemetry) = (keystore.clone(), handle.clone());
        consensus::Author {
            client,
            select_chain,
            block_import,
            proposer_factory,
            keystore,
            force_authoring,
            backoff: UntilVotesResume::new(options.max_unfinalized, voter_state.clone()),
            telemetry,
        }
        .start(sync.clone(), &writers)?;
    }

    if run_grandpa {
        let voter = grandpa::run_grandpa_voter(grandpa::GrandpaParams {
            config: grandpa::Config {
                gossip_duration: Duration::from_millis(333),
                justification_generation_period: JUSTIFICATION_PERIOD,
                name: Some(name),
                observer_enabled: false,
                keystore: role.is_authority().then_some(keystore),
                local_role: role,
                telemetry: handle.clone(),
                protocol_name,
            },
            link,
            network,
            sync,
            notification_service,
            voting_rule: grandpa::VotingRulesBuilder::default().build(),
            prometheus_registry: registry,
            shared_voter_state: voter_state,
            telemetry: handle,
            offchain_tx_pool_factory: OffchainTransactionPoolFactory::new(pool),
        })?;
        writers.spawn_essential_blocking("grandpa-voter", None, Box::pin(voter));
    }

    Ok(writers.stop_before(task_manager, parent))
}
