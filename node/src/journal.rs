//! Keeping [the journal](overdraft_market::journal) in the node's database, and serving it.
//!
//! A block is read when it is imported, since finality can come late and prune its state at once. It is stored when it is
//! final.

use crate::types::Client;
use codec::{Decode, Encode};
use futures::{stream, StreamExt};
use jsonrpsee::{
    core::RegisterMethodError,
    types::{ErrorCode, ErrorObjectOwned},
    RpcModule,
};
use overdraft_market::journal::{extract, stored_span, Reading, Store, Writer};
use overdraft_runtime::{AccountId, BlockNumber, Hash};
use overdraft_runtime_api::OverdraftApi;
use overdraft_snapshot::{
    journal::{Span, METHOD},
    storage::{self, AccountInfo},
};
use sc_client_api::{AuxStore, BlockchainEvents, HeaderBackend, StorageKey, StorageProvider};
use sp_api::ProvideRuntimeApi;
use sp_core::Bytes;
use std::{
    collections::HashMap,
    future::Future,
    sync::{Arc, Mutex, PoisonError},
};

/// How many blocks that touched nobody may go unstored. They are read again after a restart.
const UNSTORED: BlockNumber = 32;
/// The most blocks in one commit.
const STEP: BlockNumber = 256;

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// A node's journal.
pub struct Journal {
    client: Arc<Client>,
    span: Mutex<Span>,
}

impl Store for Journal {
    type Error = Failure;

    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, Failure> {
        Ok(self.client.get_aux(key)?)
    }
}

/// The first height from `low` through `high` that `is_readable`, or the one after `high`. Old states are pruned and old
/// runtimes have no journal, so those that cannot be read come first.
fn first_readable(mut low: BlockNumber, high: BlockNumber, is_readable: impl Fn(BlockNumber) -> bool) -> BlockNumber {
    let mut end = high.saturating_add(1);
    while low < end {
        let middle = low.midpoint(end);
        (low, end) = if is_readable(middle) { (low, middle) } else { (middle + 1, end) };
    }
    low
}

/// The task that keeps a journal up with the chain.
struct Keeper {
    journal: Arc<Journal>,
    /// The blocks that have been read, and are not yet known to be final.
    imported: HashMap<Hash, (BlockNumber, Reading)>,
    stored: BlockNumber,
}

impl Keeper {
    /// Adds some of the final blocks through `last`.
    fn step(&mut self, last: BlockNumber) -> Result<(), Failure> {
        let journal = &*self.journal;
        let mut writer = Writer::new(journal, journal.span());
        let hash_at = |height| journal.client.hash(height).ok().flatten();
        for height in (writer.span().through + 1..=last).take(STEP as usize) {
            let read = |hash| self.imported.remove(&hash).map(|(_, reading)| reading).or_else(|| journal.read(hash));
            let Some(reading) = hash_at(height).and_then(read) else {
                let is_readable = |hash| self.imported.contains_key(&hash) || journal.read(hash).is_some();
                let next = first_readable(height + 1, last, |height| hash_at(height).is_some_and(is_readable));
                writer.leave_gap(next - 1);
                break;
            };
            writer.append(height, reading)?;
        }
        let span = writer.span();
        if writer.has_postings() || span.through >= self.stored.saturating_add(UNSTORED) {
            let changes = writer.finish();
            let pairs: Vec<_> = changes.iter().map(|(key, value)| (&key[..], &value[..])).collect();
            journal.client.insert_aux(&pairs, &[])?;
            self.stored = span.through;
        }
        self.imported.retain(|_, (height, _)| *height > span.through);
        *journal.span.lock().unwrap_or_else(PoisonError::into_inner) = span;
        Ok(())
    }

    /// Adds every final block through `seen`. Later ones have an import still to be heard of.
    async fn catch_up(&mut self, seen: BlockNumber) {
        let last = self.journal.client.info().finalized_number.min(seen);
        while self.journal.span().through < last {
            if let Err(error) = self.step(last) {
                return log::warn!("The journal of the books could not be written: {error}");
            }
            tokio::task::yield_now().await;
        }
    }
}

impl Journal {
    pub fn open(client: Arc<Client>) -> Result<Arc<Self>, Failure> {
        let unread = Self { client, span: Mutex::default() };
        Ok(Arc::new(Self { span: stored_span(&unread)?.into(), ..unread }))
    }

    fn span(&self) -> Span {
        *self.span.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` if the block's state or its parent's is gone, or its runtime has no journal.
    fn read(&self, hash: Hash) -> Option<Reading> {
        let parent = self.client.header(hash).ok()??.parent_hash;
        let total_before = |account: &AccountId| {
            let key = StorageKey(storage::under(&storage::accounts(), account));
            let Some(stored) = self.client.storage(parent, &key).ok()? else { return Some(0) };
            AccountInfo::decode(&mut &stored.0[..]).ok().map(|info| info.free.saturating_add(info.reserved))
        };
        Reading::new(self.client.runtime_api().journal(hash).ok()?, total_before)
    }

    /// Follows the chain for as long as the node runs.
    pub fn keep(self: Arc<Self>) -> impl Future<Output = ()> {
        let imports = self.client.every_import_notification_stream().map(Some);
        let mut events = stream::select(imports, self.client.finality_notification_stream().map(|_| None));
        let mut seen = self.client.info().best_number;
        let mut keeper = Keeper { stored: self.span().through, journal: self, imported: HashMap::new() };
        async move {
            keeper.catch_up(seen).await;
            while let Some(import) = events.next().await {
                // The notification keeps its block's state from being pruned until it is dropped.
                if let Some(import) = import {
                    let height = import.header.number;
                    keeper.imported.extend(keeper.journal.read(import.hash).map(|read| (import.hash, (height, read))));
                    seen = seen.max(height);
                }
                keeper.catch_up(seen).await;
            }
        }
    }

    /// Adds `overdraft_journal` to `module`.
    pub fn register(self: &Arc<Self>, module: &mut RpcModule<()>) -> Result<(), RegisterMethodError> {
        let journal = self.clone();
        let failed =
            |error: Failure| ErrorObjectOwned::owned(ErrorCode::InternalError.code(), error.to_string(), None::<()>);
        module.register_blocking_method(METHOD, move |params, _, _| {
            extract(&*journal, journal.span(), params.parse()?).map(|found| Bytes(found.encode())).map_err(failed)
        })?;
        Ok(())
    }
}
