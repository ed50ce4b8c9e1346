//! Reading state out of a store of trie nodes, each of which is found by its own hash.

use super::{state::Entries, Flaw, State, Store, MAX_SIZE};
use crate::{Error, Result};
use hash_db::{HashDBRef, Prefix};
use overdraft_primitives::Hash;
use overdraft_trie::nibbles_of;
use sp_runtime::traits::BlakeTwo256;
use sp_trie::{LayoutV1, Trie, TrieConfiguration, TrieDBBuilder, TrieDBIterator};
use std::{cell::Cell, collections::BTreeMap};

type Layout = LayoutV1<BlakeTwo256>;

/// A forged trie whose branches share their children can hold trillions of entries in a few nodes. A real one shares
/// nodes too, between equal records, so only a trie that no validator is known to have signed is held to this many
/// bytes of entries for each byte of nodes.
const MAX_EXPANSION: usize = 8;
/// Any trie may expand to this much.
const LEAST_ROOM: usize = 64 << 20;

/// The root of a whole trie.
pub(super) fn root_of(entries: &BTreeMap<Vec<u8>, Vec<u8>>) -> Hash {
    Layout::trie_root(entries)
}

/// As much of one block's state as has been supplied.
pub(super) struct PartialTrie<S> {
    pub root: Hash,
    pub store: S,
    /// The most bytes of entries under one prefix, and what is wrong if there are more.
    room: (usize, Flaw),
    /// Why the store last failed. The trie's reader can only be told that a node is missing.
    failure: Cell<Option<Error>>,
}

impl<S: Store> PartialTrie<S> {
    pub fn new(root: Hash, store: S) -> Self {
        Self { root, store, room: (MAX_SIZE as usize, Flaw::TooLarge), failure: Cell::new(None) }
    }

    /// This trie of `size` bytes, with a root that may be anyone's invention.
    pub fn unsigned(self, size: usize) -> Self {
        Self { room: (size.saturating_mul(MAX_EXPANSION).max(LEAST_ROOM), Flaw::Malformed("state proof")), ..self }
    }

    fn lack(&self) -> Error {
        self.failure.take().unwrap_or(Flaw::Incomplete.into())
    }

    fn visit(&self, prefix: &[u8], most: usize, mut each: impl FnMut(Vec<u8>, Vec<u8>) -> Result<()>) -> Result<()> {
        let (trie, mut room) = (TrieDBBuilder::<Layout>::new(self, &self.root).build(), self.room.0);
        for entry in TrieDBIterator::new_prefixed(&trie, prefix).map_err(|_| self.lack())?.take(most) {
            // The iterator yields one error where a node is missing and then ends, so that must never be skipped.
            let (key, value) = entry.map_err(|_| self.lack())?;
            room = room.checked_sub(key.len() + value.len()).ok_or_else(|| self.room.1.clone())?;
            each(key, value)?;
        }
        Ok(())
    }
}

impl<S: Store> HashDBRef<BlakeTwo256, Vec<u8>> for PartialTrie<S> {
    fn get(&self, hash: &Hash, (bytes, half): Prefix<'_>) -> Option<Vec<u8>> {
        let mut path = nibbles_of(bytes);
        path.extend(half.map(|byte| byte >> 4));
        self.store.get(&path, *hash).map_err(|error| self.failure.set(Some(error))).ok()?
    }

    fn contains(&self, hash: &Hash, prefix: Prefix<'_>) -> bool {
        HashDBRef::get(self, hash, prefix).is_some()
    }
}

impl<S: Store> State for PartialTrie<S> {
    fn get(&mut self, key: &[u8]) -> Result<Option<Vec<u8>>> {
        TrieDBBuilder::<Layout>::new(self, &self.root).build().get(key).map_err(|_| self.lack())
    }

    fn entries(&mut self, prefix: &[u8]) -> Result<Entries> {
        self.first_entries(prefix, usize::MAX)
    }

    fn for_each(&mut self, prefix: &[u8], mut each: impl FnMut(&[u8], &[u8]) -> Result<()>) -> Result<()> {
        self.visit(prefix, usize::MAX, |key, value| each(&key, &value))
    }

    fn first_entries(&mut self, prefix: &[u8], most: usize) -> Result<Entries> {
        let mut entries = Vec::new();
        self.visit(prefix, most, |key, value| {
            entries.push((key, value));
            Ok(())
        })?;
        Ok(entries)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::{hash_of, Memory};

    #[test]
    fn a_tower_of_branches_that_share_their_children_is_refused() {
        let mut nodes = vec![[&[0x40, 30 << 2][..], &[7; 30]].concat()];
        for _ in 0..12 {
            let child = [&[32 << 2][..], &hash_of(&nodes[nodes.len() - 1]).0].concat();
            nodes.push([vec![0x80, 0xff, 0xff], child.repeat(16)].concat());
        }
        let mut trie = PartialTrie::new(hash_of(&nodes[12]), Memory::of(&nodes)).unsigned(nodes.concat().len());
        assert_eq!(trie.entries(&[0; 5]).unwrap().len(), 256);
        assert!(matches!(trie.entries(&[]), Err(Error::Proof(Flaw::Malformed(_)))));
    }
}
