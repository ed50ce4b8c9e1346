//! Reading state out of a bag of trie nodes, each of which is found by its own hash.

use super::{file::MAX_SIZE, state::Entries, Flaw, State};
use crate::Result;
use overdraft_primitives::Hash;
use sp_runtime::traits::BlakeTwo256;
use sp_trie::{HashDBT, LayoutV1, MemoryDB, Recorder, Trie, TrieConfiguration, TrieDBBuilder, TrieDBIterator};
use std::collections::{BTreeMap, BTreeSet};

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
pub(super) struct PartialTrie {
    root: Hash,
    nodes: MemoryDB<BlakeTwo256>,
    /// The bytes of all the nodes.
    size: usize,
    is_signed: bool,
    /// Set to learn which nodes some reads need.
    recorder: Option<Recorder<Layout>>,
}

impl PartialTrie {
    pub fn new(root: Hash) -> Self {
        Self { root, nodes: MemoryDB::with_hasher(Default::default()), size: 0, is_signed: true, recorder: None }
    }

    /// This trie, with a root that may be anyone's invention.
    pub fn unsigned(self) -> Self {
        Self { is_signed: false, ..self }
    }

    pub fn insert(&mut self, node: &[u8]) {
        self.size += node.len();
        self.nodes.insert(sp_trie::EMPTY_PREFIX, node);
    }

    pub fn into_nodes(mut self) -> Vec<Vec<u8>> {
        self.nodes.drain().into_values().map(|(node, _)| node).collect()
    }

    /// The nodes that `reads` needs, and no others.
    pub fn nodes_for(mut self, reads: impl FnOnce(&mut Self) -> Result<()>) -> Result<Vec<Vec<u8>>> {
        self.recorder = Some(Recorder::new());
        reads(&mut self)?;
        let recorded = self.recorder.iter_mut().flat_map(Recorder::drain).map(|record| record.data);
        Ok(recorded.collect::<BTreeSet<_>>().into_iter().collect())
    }

    fn trie(&mut self) -> sp_trie::TrieDB<'_, '_, Layout> {
        let recorder = self.recorder.as_mut().map(|recorder| recorder as _);
        TrieDBBuilder::new(&self.nodes, &self.root).with_optional_recorder(recorder).build()
    }
}

impl State for PartialTrie {
    fn get(&mut self, key: &[u8]) -> Result<Option<Vec<u8>>> {
        Ok(self.trie().get(key).map_err(|_| Flaw::Incomplete)?)
    }

    fn entries(&mut self, prefix: &[u8]) -> Result<Entries> {
        self.first_entries(prefix, usize::MAX)
    }

    fn first_entries(&mut self, prefix: &[u8], most: usize) -> Result<Entries> {
        let (mut room, flaw) = match self.is_signed {
            true => (MAX_SIZE as usize, Flaw::TooLarge),
            false => (self.size.saturating_mul(MAX_EXPANSION).max(LEAST_ROOM), Flaw::Malformed("state proof")),
        };
        let mut entries = Vec::new();
        let trie = self.trie();
        for entry in TrieDBIterator::new_prefixed(&trie, prefix).map_err(|_| Flaw::Incomplete)?.take(most) {
            // The iterator yields one error where a node is missing and then ends, so that must never be skipped.
            let (key, value) = entry.map_err(|_| Flaw::Incomplete)?;
            room = room.checked_sub(key.len() + value.len()).ok_or_else(|| flaw.clone())?;
            entries.push((key, value));
        }
        Ok(entries)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use sp_runtime::traits::Hash as _;

    #[test]
    fn a_tower_of_branches_that_share_their_children_is_refused() {
        let mut nodes = vec![[&[0x40, 30 << 2][..], &[7; 30]].concat()];
        for _ in 0..12 {
            let child = [&[32 << 2][..], &BlakeTwo256::hash(&nodes[nodes.len() - 1]).0].concat();
            nodes.push([vec![0x80, 0xff, 0xff], child.repeat(16)].concat());
        }
        let mut trie = PartialTrie::new(BlakeTwo256::hash(&nodes[12])).unsigned();
        nodes.iter().for_each(|node| trie.insert(node));
        assert_eq!(trie.entries(&[0; 5]).unwrap().len(), 256);
        assert!(matches!(trie.entries(&[]), Err(crate::Error::Proof(Flaw::Malformed(_)))));
    }
}
