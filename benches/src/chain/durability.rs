//! The time of a commit in the node's database, beside ParityDB's own way of queueing one.

use crate::measure::{spread, table};
use anyhow::Result;
use overdraft_database::{Durable, Settings};
use overdraft_primitives::Hash;
use parity_db::Db;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sp_database::{Database, Transaction};
use std::{
    path::Path,
    time::{Duration, Instant},
};

const STATE: u8 = 1;
/// About the size of a trie node.
const VALUE_BYTES: usize = 200;

/// A database with the node's usual settings.
pub fn open(folder: &Path) -> Result<Durable> {
    let settings = Settings { checkpoint_bytes: 4 << 20, min_free_bytes: 0, on_failure: |error| panic!("{error}") };
    Ok(Durable::open(folder, settings)?)
}

type Records = Vec<([u8; 32], Vec<u8>)>;

/// The median and the longest of `rounds` commits of `count` new records, in milliseconds.
fn time(rounds: usize, count: usize, mut commit: impl FnMut(Records) -> Result<()>) -> Result<String> {
    let (mut rng, mut times) = (ChaCha8Rng::seed_from_u64(1), Vec::new());
    for _ in 0..rounds {
        let records = (0..count).map(|_| (rng.gen(), (0..VALUE_BYTES).map(|_| rng.gen()).collect())).collect();
        let start = Instant::now();
        commit(records)?;
        times.push(start.elapsed().as_secs_f64() * 1e3);
        // A queue has time to drain between two blocks.
        std::thread::sleep(Duration::from_micros(10 * count as u64));
    }
    let [_, median, longest] = spread(times);
    Ok(format!("{median:.2} ({longest:.0})"))
}

fn row(name: &str, rounds: usize, count: usize) -> Result<Vec<String>> {
    let folders = [tempfile::tempdir()?, tempfile::tempdir()?];
    let mut options = overdraft_database::options(folders[0].path());
    options.with_background_thread = true;
    let queued = Db::open_or_create(&options)?;
    let before =
        time(rounds, count, |all| Ok(queued.commit(all.into_iter().map(|(key, value)| (STATE, key, Some(value))))?))?;
    drop(queued);
    let durable = open(folders[1].path())?;
    let now = time(rounds, count, |all| {
        let mut changes = Transaction::<Hash>::new();
        all.into_iter().for_each(|(key, value)| changes.store(STATE.into(), key.into(), value));
        Ok(durable.commit(changes)?)
    })?;
    Ok(vec![name.into(), count.to_string(), rounds.to_string(), before, now])
}

pub fn run() -> Result<()> {
    let rows = [row("a vote", 1_000, 1)?, row("an empty block", 1_000, 40)?, row("a full block", 30, 16_000)?];
    let columns = ["commit", "records", "runs", "queued: median (longest), ms", "on the disk: median (longest), ms"];
    table("A commit", &columns, &rows);
    Ok(())
}
