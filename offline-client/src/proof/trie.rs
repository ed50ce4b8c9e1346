//! Reading state out of a bag of trie nodes, each of which is found by its own hash.

use super::{read::Entries, Flaw, State};
use crate::Result;
use overdraft_primitives::Hash;
use sp_runtime::traits::BlakeTwo256;
use sp_trie::{HashDBT, LayoutV1, MemoryDB, Recorder, Trie, TrieConfiguration, TrieDBBuilder, TrieDBIterator};
use std::collections::{BTreeMap, BTreeSet};

type Layout = LayoutV1<BlakeTwo256>;

/// The root of a whole trie.
pub(super) fn root_of(entries: &BTreeMap<Vec<u8>, Vec<u8>>) -> Hash {
    Layout::trie_root(entries)
}

/// As much of one block's state as has been supplied.
pub(super) struct PartialTrie {
    root: Hash,
    nodes: MemoryDB<BlakeTwo256>,
    /// Set to learn which nodes some reads need.
    recorder: Option<Recorder<Layout>>,
}

impl PartialTrie {
    pub fn new(root: Hash) -> Self {
        Self { root, nodes: MemoryDB::default(), recorder: None }
    }

    pub fn insert(&mut self, node: &[u8]) {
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
        // The iterator yields one error where a node is missing and then ends, so that error must never be skipped.
        let trie = self.trie();
        let entries = TrieDBIterator::new_prefixed(&trie, prefix).and_then(Iterator::collect);
        Ok(entries.map_err(|_| Flaw::Incomplete)?)
    }
}
