//! The state of one block, wherever it comes from.

use super::Flaw;
use crate::{storage::ACCOUNT_LEN, Result};
use codec::Decode;
use overdraft_primitives::AccountId;

/// Keys and their values, in the order of the keys.
pub type Entries = Vec<(Vec<u8>, Vec<u8>)>;

/// Something that is about to be read.
#[derive(Clone, Debug)]
pub enum Want {
    /// One key.
    Key(Vec<u8>),
    /// Every key with this prefix.
    Prefix(Vec<u8>),
}

/// The state of one block. An answer is true and complete, or it is an error.
pub trait State {
    /// Says what will be read next, so that it can be fetched in few requests.
    fn prepare(&mut self, _wants: &[Want]) -> Result<()> {
        Ok(())
    }

    /// The value under `key`.
    fn get(&mut self, key: &[u8]) -> Result<Option<Vec<u8>>>;

    /// Everything under `prefix`.
    fn entries(&mut self, prefix: &[u8]) -> Result<Entries>;

    /// Shows `each` everything under `prefix`, which need not all be in memory at once.
    fn for_each(&mut self, prefix: &[u8], mut each: impl FnMut(&[u8], &[u8]) -> Result<()>) -> Result<()> {
        self.entries(prefix)?.iter().try_for_each(|(key, value)| each(key, value))
    }

    /// Says that the first `most` entries under each of `prefixes` will be read next.
    fn prepare_first(&mut self, prefixes: &[Vec<u8>], _most: usize) -> Result<()> {
        self.prepare(&prefixes.iter().cloned().map(Want::Prefix).collect::<Vec<_>>())
    }

    /// The first `most` entries under `prefix`, or all of them if there are fewer.
    fn first_entries(&mut self, prefix: &[u8], most: usize) -> Result<Entries> {
        Ok(self.entries(prefix)?.into_iter().take(most).collect())
    }

    /// The decoded value under `key`.
    fn value<T: Decode>(&mut self, key: &[u8]) -> Result<Option<T>> {
        self.get(key)?.map(|bytes| decode(&bytes)).transpose()
    }
}

/// An account as it stands in a key: its hash, then itself.
pub(super) type HashedAccount = ([u8; ACCOUNT_LEN - 32], AccountId);

/// Records may grow at their end, so what follows the known fields is ignored.
pub(super) fn decode<T: Decode>(mut bytes: &[u8]) -> Result<T> {
    Ok(T::decode(&mut bytes).map_err(|_| Flaw::Malformed("state"))?)
}
