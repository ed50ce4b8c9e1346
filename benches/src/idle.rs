//! What a market costs in a year in which nothing happens.
//!
//! A live validator shows which records each block adds. A month of such blocks is then written into an empty database,
//! since its indexes and tables grow in steps that a few minutes would never show.

use crate::{
    chain::durability,
    measure::{grouped, table},
};
use anyhow::{ensure, Result};
use overdraft_e2e::LiveNode;
use overdraft_primitives::Hash;
use overdraft_runtime::configs::DAYS;
use sp_database::{Database, Transaction};
use std::{os::unix::fs::MetadataExt, path::Path};

/// The blocks that the validator is watched for.
const WATCHED: u32 = 60;
const REPLAYED: u32 = 30 * DAYS;
const IN_ONE_COMMIT: u32 = 1_000;
/// The states of old blocks, and the journal by which they are pruned.
const STATE_COLUMNS: [u8; 2] = [1, 2];
const YEAR: f64 = 365.25 * DAYS as f64;

/// The best block of the stopped `node`, and the values in each column of its database.
fn contents(node: &mut LiveNode) -> Result<(u32, Vec<Vec<Vec<u8>>>)> {
    // Just after a block, so that no other is made before the node has stopped.
    let best = node.rpc().wait_for_block().and_then(|()| node.rpc().header(None))?.number;
    node.stop("TERM");
    let db =
        parity_db::Db::open_read_only(&overdraft_database::options(&node.folder().join("chains/dev/paritydb/full")))?;
    let mut columns = vec![Vec::new(); db.num_columns().into()];
    for (column, values) in (0..).zip(&mut columns) {
        db.iter_column_while(column, |entry| {
            values.push(entry.value);
            true
        })?;
    }
    Ok((best, columns))
}

/// Each column, how many records a block adds to it, and samples of those.
type Growth<'a> = Vec<(u8, usize, Vec<&'a Vec<u8>>)>;

fn key(block: u32, column: u8, place: usize) -> [u8; 32] {
    sp_io::hashing::blake2_256(&codec::Encode::encode(&(block, column, place as u32)))
}

/// The bytes on the disk for each of `blocks` blocks.
fn replay(growth: &Growth<'_>, blocks: u32, folder: &Path) -> Result<f64> {
    let records = |block: u32| {
        growth.iter().flat_map(move |(column, each, samples)| {
            (0..*each).map(move |place| {
                (*column, key(block, *column, place), samples[(block as usize * each + place) % samples.len()])
            })
        })
    };
    let db = durability::open(folder)?;
    for first in (0..blocks).step_by(IN_ONE_COMMIT as usize) {
        let mut changes = Transaction::<Hash>::new();
        (first..blocks.min(first + IN_ONE_COMMIT))
            .flat_map(records)
            .for_each(|(column, key, value)| changes.set(column.into(), &key, value));
        db.commit(changes)?;
    }
    drop(db);
    let db = durability::open(folder)?;
    let is_kept = |(column, key, value): (u8, [u8; 32], &Vec<u8>)| {
        Database::<Hash>::get(&db, column.into(), &key).as_ref() == Some(value)
    };
    ensure!((0..blocks).step_by(97).flat_map(records).all(is_kept), "a record is lost");
    let sizes = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.metadata()?.blocks() * 512));
    Ok(sizes.sum::<Result<u64>>()? as f64 / f64::from(blocks))
}

pub fn run() -> Result<()> {
    let mut node = LiveNode::new().start(&["--dev", "--state-pruning=302400", "--trie-cache-size=268435456"]);
    node.rpc().wait_for_finality(4)?;
    let (first, before) = contents(&mut node)?;
    node.restart();
    node.rpc().wait_for_finality(first + 2)?;
    let (log_start, log_first) = (node.log().len(), node.rpc().header(None)?.number);
    node.rpc().wait_for_finality(first + WATCHED)?;
    let (log, memory_kb, logged) =
        (node.log().split_off(log_start), node.memory_kb(), node.rpc().header(None)?.number - log_first);
    let (last, after) = contents(&mut node)?;

    let mut growth = Growth::new();
    for (column, (old, new)) in (0..).zip(before.iter().zip(&after)) {
        let each = (new.len().saturating_sub(old.len()) as f64 / f64::from(last - first)).round() as usize;
        growth.extend((each > 0).then(|| (column, each, new.iter().filter(|value| !old.contains(value)).collect())));
    }
    let (states, blocks): (Growth<'_>, Growth<'_>) =
        growth.into_iter().partition(|(column, ..)| STATE_COLUMNS.contains(column));
    let per_block = replay(&blocks, REPLAYED, tempfile::tempdir()?.path())?;
    let per_state = replay(&states, DAYS, tempfile::tempdir()?.path())?;
    let warnings: usize = log.lines().filter(|line| !line.contains(" INFO ")).map(str::len).sum();
    let [usual_log, service_log] = [log.len(), warnings].map(|bytes| bytes as f64 / f64::from(logged));

    let row =
        |what: &str, each: f64, blocks: f64| vec![what.into(), grouped(each), format!("{:.1} GB", each * blocks / 1e9)];
    let rows = [
        row("blocks, for a year", per_block, YEAR),
        row("a week of states, on a node for wallets", per_state, f64::from(7 * DAYS)),
        row("a year's log with --detailed-log-output", usual_log, YEAR),
        row("a year's log with the service's --log warn", service_log, YEAR),
    ];
    table("An idle market", &["what", "bytes a block", "in all"], &rows);
    let counts: Vec<_> = blocks.iter().map(|(column, each, _)| format!("{each} in column {column}")).collect();
    println!(
        "\nEach block adds these records for good: {}. The node holds {} MB.",
        counts.join(", "),
        memory_kb / 1_000
    );
    Ok(())
}
