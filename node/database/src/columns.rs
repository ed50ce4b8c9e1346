//! The SDK's columns, which its own adapter keeps private. ParityDB refuses a database whose options differ.

use crate::Error;
use parity_db::{CompressionType, Operation, Options};
use sp_database::{Change, ColumnId, Transaction};
use std::path::Path;

const COUNT: u8 = 13;
pub const STATE: ColumnId = 1;
pub const STATE_META: ColumnId = 2;
const HEADER: ColumnId = 4;
const BODY: ColumnId = 5;
const JUSTIFICATIONS: ColumnId = 6;
const AUX: ColumnId = 8;
const TRANSACTION: ColumnId = 11;
const BODY_INDEX: ColumnId = 12;

const COMPRESSED: [ColumnId; 6] = [STATE, HEADER, BODY, JUSTIFICATIONS, TRANSACTION, BODY_INDEX];
/// These are keyed by their values' hashes, and count how often each is used.
const COUNTED: [ColumnId; 2] = [STATE, TRANSACTION];

pub const HASH_LEN: usize = 32;
/// The key of the first record that the SDK writes about the state.
pub const PRUNING_MODE: &[u8] = b"mode";
/// GRANDPA stores every round of voting under this prefix, and never reads one. They would be most of an idle chain.
const CONCLUDED_ROUNDS: &[u8] = b"grandpa_concluded_rounds";

/// One change to one column.
pub type Write = (u8, Operation<Vec<u8>, Vec<u8>>);

pub fn options(folder: &Path) -> Options {
    let mut options = Options::with_columns(folder, COUNT);
    options.with_background_thread = false;
    for (id, column) in (0..).zip(&mut options.columns) {
        if COMPRESSED.contains(&id) {
            column.compression = CompressionType::Lz4;
        }
        let is_counted = COUNTED.contains(&id);
        (column.ref_counted, column.preimage, column.uniform) = (is_counted, is_counted, is_counted);
    }
    options
}

fn write(change: Change<impl AsRef<[u8]>>) -> Result<Write, Error> {
    let counted = |column| COUNTED.contains(&column).then_some(column).ok_or(Error::NotCounted(column));
    let (column, operation) = match change {
        Change::Set(column, key, value) => (column, Operation::Set(key, value)),
        Change::Remove(column, key) => (column, Operation::Dereference(key)),
        Change::Store(column, hash, value) => (counted(column)?, Operation::Set(hash.as_ref().into(), value)),
        Change::Reference(column, hash) => (counted(column)?, Operation::Reference(hash.as_ref().into())),
        Change::Release(column, hash) => (counted(column)?, Operation::Dereference(hash.as_ref().into())),
    };
    Ok((column as u8, operation))
}

/// What is worth storing of `transaction`.
pub fn writes<H: AsRef<[u8]>>(transaction: Transaction<H>) -> Result<Vec<Write>, Error> {
    let is_kept = |change: &Change<H>| !matches!(change, Change::Set(AUX, key, _) if key.starts_with(CONCLUDED_ROUNDS));
    transaction.0.into_iter().filter(is_kept).map(write).collect()
}
