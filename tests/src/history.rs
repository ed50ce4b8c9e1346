//! The past blocks of a [`Sandbox`](crate::Sandbox), and the state after each.

use overdraft_primitives::{BlockNumber, Hash};
use overdraft_runtime::Header;
use sp_core::Blake2Hasher;
use sp_runtime::traits::Header as _;
use sp_state_machine::{Ext, OverlayedChanges, TrieBackend, TrieBackendBuilder, TrieBackendStorage};
use std::{
    collections::{BTreeMap, HashMap},
    ops::RangeInclusive,
};

pub(crate) struct Block {
    pub header: Header,
    /// Its extrinsics, encoded.
    pub body: Vec<Vec<u8>>,
}

impl Block {
    /// The stand-in for a block that was skipped. It holds nothing, and has no state.
    pub fn skipped(number: BlockNumber) -> Self {
        let header = Header::new(number, Hash::zero(), Hash::zero(), Hash::zero(), Default::default());
        Self { header, body: Vec::new() }
    }
}

/// Every trie node that any block has had, by its hash.
#[derive(Default)]
pub(crate) struct Nodes(HashMap<Hash, Vec<u8>>);

impl TrieBackendStorage<Blake2Hasher> for Nodes {
    fn get(&self, hash: &Hash, _prefix: (&[u8], Option<u8>)) -> Result<Option<Vec<u8>>, String> {
        Ok(self.0.get(hash).cloned())
    }
}

#[derive(Default)]
pub(crate) struct History {
    blocks: BTreeMap<BlockNumber, Block>,
    numbers: HashMap<Hash, BlockNumber>,
    nodes: Nodes,
}

impl History {
    /// Adds `block`, and the trie nodes that it has made. The key of each ends in its hash.
    pub fn add(&mut self, block: Block, nodes: Vec<(Vec<u8>, Vec<u8>)>) {
        let by_hash = |(key, node): (Vec<u8>, Vec<u8>)| (Hash::from_slice(&key[key.len() - 32..]), node);
        self.nodes.0.extend(nodes.into_iter().map(by_hash));
        self.numbers.insert(block.header.hash(), block.header.number);
        self.blocks.insert(block.header.number, block);
    }

    /// The block at a height that the chain has reached.
    pub fn at(&mut self, number: BlockNumber) -> Option<&Block> {
        if number > *self.blocks.last_key_value()?.0 {
            return None;
        }
        if !self.blocks.contains_key(&number) {
            self.add(Block::skipped(number), Vec::new());
        }
        self.blocks.get(&number)
    }

    /// The blocks at `heights` that were executed.
    pub fn executed(&self, heights: RangeInclusive<BlockNumber>) -> Vec<&Header> {
        let all = self.blocks.range(*heights.start()..).take_while(|(number, _)| heights.contains(number));
        all.map(|(_, block)| &block.header).filter(|header| !header.state_root.is_zero()).collect()
    }

    /// Forgets the blocks after the one at `number`.
    pub fn truncate(&mut self, number: BlockNumber) {
        self.blocks.split_off(&(number + 1));
        self.numbers.retain(|_, height| *height <= number);
    }

    pub fn named(&self, hash: Hash) -> Option<&Block> {
        self.blocks.get(self.numbers.get(&hash)?)
    }

    pub fn node(&self, hash: Hash) -> Option<&[u8]> {
        self.nodes.0.get(&hash).map(Vec::as_slice)
    }

    pub fn trie(&self, root: Hash) -> TrieBackend<&Nodes, Blake2Hasher> {
        TrieBackendBuilder::new(&self.nodes, root).build()
    }

    /// Runs `read` on the state at `root`, and undoes whatever it did.
    pub fn read<T>(&self, root: Hash, read: impl FnOnce() -> T) -> T {
        let (trie, mut changes) = (self.trie(root), OverlayedChanges::default());
        sp_externalities::set_and_run_with_externalities(&mut Ext::new(&mut changes, &trie, None), read)
    }
}
