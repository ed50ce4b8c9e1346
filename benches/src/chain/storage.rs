//! The time of a read and of a write in the node's own database, in a block that starts with an empty cache.
//!
//! The SDK's `benchmark storage` needs a whole node that is built with benchmarks, so this drives the same backend.

use crate::measure::nearly_all;
use anyhow::{ensure, Result};
use offline_client::proof::State as _;
use overdraft_e2e::{Sandbox, Storage};
use overdraft_runtime::{Header, OpaqueBlock};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sc_client_api::{Backend as _, BlockImportOperation, NewBlockState, TrieCacheContext};
use sc_client_db::{Backend, BlocksPruning, DatabaseSettings, DatabaseSource};
use sp_runtime::{traits::Header as _, StateVersion};
use sp_state_machine::Backend as _;
use std::{
    collections::BTreeMap,
    path::Path,
    time::{Duration, Instant},
};

const ROUNDS: u32 = 40;
/// About as many keys as a full block reads and writes.
const BLOCK: usize = 8_000;
/// About as many as one of its transactions does.
const TRANSACTION: usize = 200;

type Entries = Vec<(Vec<u8>, Vec<u8>)>;

fn open(folder: &Path) -> Result<Backend<OpaqueBlock>> {
    let settings = DatabaseSettings {
        trie_cache_maximum_size: Some(1 << 30),
        state_pruning: None,
        source: DatabaseSource::ParityDb { path: folder.into() },
        blocks_pruning: BlocksPruning::KeepFinalized,
        pruning_filters: Vec::new(),
        metrics_registry: None,
    };
    Ok(Backend::new(settings, 4_096)?)
}

/// Stores `entries` as block 0, and closes the database so that none of it is left in a queue.
fn store_genesis(folder: &Path, entries: &Entries) -> Result<Header> {
    let backend = open(folder)?;
    let mut operation = backend.begin_operation()?;
    let state = sp_runtime::Storage { top: entries.iter().cloned().collect(), ..Default::default() };
    let root = operation.set_genesis_state(state, true, StateVersion::V1)?;
    let header = Header::new(0, Default::default(), root, Default::default(), Default::default());
    operation.set_block_data(header.clone(), None, None, None, NewBlockState::Final, true)?;
    backend.commit_operation(operation)?;
    Ok(header)
}

fn read(backend: &Backend<OpaqueBlock>, head: &Header, entries: &[(Vec<u8>, Vec<u8>)]) -> Result<()> {
    let state = backend.state_at(head.hash(), TrieCacheContext::Trusted)?;
    for (key, _) in entries {
        ensure!(state.storage(key).map_err(anyhow::Error::msg)?.is_some(), "a key is missing");
    }
    Ok(())
}

/// Works out the root of a block that changes `entries`, and commits that block as final.
fn write(backend: &Backend<OpaqueBlock>, head: &Header, entries: &BTreeMap<Vec<u8>, Vec<u8>>) -> Result<Header> {
    let state = backend.state_at(head.hash(), TrieCacheContext::Trusted)?;
    let changes = entries.iter().map(|(key, value)| (&key[..], Some(&value[..])));
    let (root, nodes) = state.storage_root(changes, StateVersion::V1);
    let header = Header::new(head.number + 1, Default::default(), root, head.hash(), Default::default());
    let mut operation = backend.begin_operation()?;
    backend.begin_state_operation(&mut operation, head.hash())?;
    operation.update_db_storage(nodes)?;
    operation.set_block_data(header.clone(), None, None, None, NewBlockState::Final, true)?;
    backend.commit_operation(operation)?;
    Ok(header)
}

/// The microseconds of a read and of a write on the state of `chain`, which 19 rounds in 20 do not exceed.
pub fn measure(chain: &mut Sandbox) -> Result<[f64; 2]> {
    let (entries, folder) = (chain.read(|| Storage.entries(&[]))?, tempfile::tempdir()?);
    let (mut head, backend) = (store_genesis(folder.path(), &entries)?, open(folder.path())?);
    let (mut rng, mut reads, mut writes) = (ChaCha8Rng::seed_from_u64(1), Vec::new(), Vec::new());
    let micros_each = |start: Instant| start.elapsed().as_secs_f64() * 1e6 / BLOCK as f64;
    for _ in 0..ROUNDS {
        let mut touched: Entries = entries.choose_multiple(&mut rng, BLOCK).cloned().collect();
        touched.iter_mut().for_each(|(_, value)| rng.fill(&mut value[..]));
        backend.reset_trie_cache();

        let start = Instant::now();
        touched.chunks(TRANSACTION).try_for_each(|keys| read(&backend, &head, keys))?;
        reads.push(micros_each(start));
        let (changes, start) = (touched.into_iter().collect(), Instant::now());
        head = write(&backend, &head, &changes)?;
        writes.push(micros_each(start));
        // The database writes its log behind the block's back, as it does in the other half of a slot.
        std::thread::sleep(Duration::from_millis(overdraft_runtime::configs::BLOCK_MS / 2));
    }
    Ok([reads, writes].map(nearly_all))
}
