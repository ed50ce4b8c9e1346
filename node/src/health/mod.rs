//! Watching the validators, this node's keys and its disk: for its log, for Prometheus and for `overdraft health`.

mod authors;
mod gauges;
mod keys;

use crate::types::Client;
use authors::Authors;
use futures::{FutureExt, StreamExt};
use gauges::Gauges;
use jsonrpsee::{core::RegisterMethodError, types::ErrorObjectOwned, RpcModule};
use overdraft_market::health::{Keys, Peer, Report, METHOD};
use overdraft_runtime::{configs::BLOCK_MS, OpaqueBlock as Block};
use sc_client_api::BlockchainEvents;
use sc_network::{PeerId, Roles};
use sc_network_sync::{types::ExtendedPeerInfo, SyncingService};
use sp_consensus::SyncOracle;
use sp_keystore::KeystorePtr;
use std::{
    future::Future,
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};
use substrate_prometheus_endpoint::{PrometheusError, Registry};

/// How often the keys are tried, and the gauges set.
const LOOK_EVERY: Duration = Duration::from_secs(5);
/// How often a missing key is logged again.
const REMIND_EVERY: Duration = Duration::from_secs(10 * 60);

pub struct Health {
    client: Arc<Client>,
    sync: Arc<SyncingService<Block>>,
    id: PeerId,
    /// The keystore of a validator.
    keystore: Option<KeystorePtr>,
    /// The database's folder.
    folder: PathBuf,
    authors: Mutex<Authors>,
    keys: Mutex<Keys>,
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn now_ms() -> u64 {
    sp_timestamp::Timestamp::current().as_millis()
}

fn describe((id, peer): &(PeerId, ExtendedPeerInfo<Block>)) -> Peer {
    Peer { id: id.to_string(), is_validator: peer.roles.contains(Roles::AUTHORITY) }
}

impl Health {
    pub fn new(
        client: Arc<Client>,
        sync: Arc<SyncingService<Block>>,
        id: PeerId,
        keystore: Option<KeystorePtr>,
        folder: PathBuf,
    ) -> Self {
        let authors = Mutex::new(Authors::of_latest_blocks(&client));
        Self { client, sync, id, keystore, folder, authors, keys: Mutex::default() }
    }

    async fn report(&self) -> Report {
        let peers = self.sync.peers_info().await.unwrap_or_default();
        let (chain, room) = (self.client.chain_info(), overdraft_database::room(&self.folder).ok());
        Report {
            time_ms: now_ms(),
            slot_ms: BLOCK_MS,
            id: self.id.to_string(),
            best: authors::dated(&self.client, chain.best_hash),
            finalized: authors::dated(&self.client, chain.finalized_hash),
            disk_free: room.map_or(0, |room| room.free),
            disk_total: room.map_or(0, |room| room.total),
            keys: *lock(&self.keys),
            validators: lock(&self.authors).present(&self.client),
            peers: peers.iter().map(describe).collect(),
        }
    }

    /// Adds `overdraft_health` to `module`.
    pub fn register(self: &Arc<Self>, module: &mut RpcModule<()>) -> Result<(), RegisterMethodError> {
        let health = self.clone();
        let answer = move || {
            let health = health.clone();
            async move { Ok::<_, ErrorObjectOwned>(health.report().await) }
        };
        module.register_async_method(METHOD, move |_, _, _| answer()).map(drop)
    }

    /// Tries the keys, and logs what has changed or has been wrong since `told`.
    fn try_keys(&self, told: &mut Instant) {
        // The validators of long ago say nothing about a node that is catching up.
        let keystore = self.keystore.as_ref().filter(|_| !self.sync.is_major_syncing());
        let Some(found) = keystore.and_then(|keystore| keys::held(&self.client, keystore)) else { return };
        let has_changed = std::mem::replace(&mut *lock(&self.keys), found) != found;
        match found.problem() {
            Some(problem) if has_changed || told.elapsed() > REMIND_EVERY => log::warn!("{problem}"),
            None if has_changed => log::info!("This validator has both its keys of the current set."),
            _ => return,
        }
        *told = Instant::now();
    }

    /// The task that keeps all this up to date.
    pub fn watch(
        self: Arc<Self>,
        registry: Option<&Registry>,
    ) -> Result<impl Future<Output = ()> + Send + 'static, PrometheusError> {
        let (gauges, health) = (registry.map(Gauges::register).transpose()?, self.clone());
        let follow = self.client.import_notification_stream().for_each(move |block| {
            lock(&health.authors).note(&health.client, &block.header, Some(now_ms()));
            std::future::ready(())
        });
        let look = async move {
            let mut told = Instant::now();
            loop {
                self.try_keys(&mut told);
                if let Some(gauges) = &gauges {
                    gauges.set(&self.report().await);
                }
                tokio::time::sleep(LOOK_EVERY).await;
            }
        };
        Ok(futures::future::select(follow.boxed(), look.boxed()).map(drop))
    }
}
