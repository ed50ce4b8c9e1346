//! Where trie nodes are kept.

use crate::Result;
use overdraft_primitives::Hash;
use sp_crypto_hashing::blake2_256;
use std::{
    cell::RefCell,
    collections::{BTreeSet, HashMap},
};

/// A trie node, and where it was found.
#[derive(Clone, Debug)]
pub struct Placed {
    /// The nibbles that lead to it, one to a byte.
    pub path: Vec<u8>,
    /// Its hash.
    pub hash: Hash,
    /// The node.
    pub bytes: Vec<u8>,
}

/// Trie nodes of any number of blocks. Paths are only there to help a store keep neighbours together.
pub trait Store {
    /// The node with `hash`, if it was put at `path`. What this returns must have that hash.
    fn get(&self, path: &[u8], hash: Hash) -> Result<Option<Vec<u8>>>;

    /// Keeps `nodes`.
    fn put(&self, nodes: Vec<Placed>) -> Result<()>;

    /// Whether some node, of any block, is at or below `path`. A wrong answer only costs bytes or time.
    fn has_any_below(&self, path: &[u8]) -> Result<bool>;

    /// Whether it has the node with `hash` at `path`, and is sure to have every node below that.
    fn has_all_below(&self, _path: &[u8], _hash: Hash) -> Result<bool> {
        Ok(false)
    }

    /// Runs `read`, which looks up many scattered nodes and waits for nothing. A store may make that cheaper.
    fn in_one_go(&self, read: &mut dyn FnMut() -> Result<()>) -> Result<()> {
        read()
    }
}

impl<S: Store> Store for &S {
    fn get(&self, path: &[u8], hash: Hash) -> Result<Option<Vec<u8>>> {
        S::get(self, path, hash)
    }

    fn put(&self, nodes: Vec<Placed>) -> Result<()> {
        S::put(self, nodes)
    }

    fn has_any_below(&self, path: &[u8]) -> Result<bool> {
        S::has_any_below(self, path)
    }

    fn has_all_below(&self, path: &[u8], hash: Hash) -> Result<bool> {
        S::has_all_below(self, path, hash)
    }

    fn in_one_go(&self, read: &mut dyn FnMut() -> Result<()>) -> Result<()> {
        S::in_one_go(self, read)
    }
}

/// The hash of a trie node.
pub fn hash_of(node: &[u8]) -> Hash {
    blake2_256(node).into()
}

/// A store that lasts as long as it is in memory.
#[derive(Default)]
pub struct Memory(RefCell<HashMap<Hash, Vec<u8>>>);

impl Memory {
    pub(super) fn of(nodes: &[Vec<u8>]) -> Self {
        Self(RefCell::new(nodes.iter().map(|node| (hash_of(node), node.clone())).collect()))
    }

    pub(super) fn into_nodes(self) -> Vec<Vec<u8>> {
        self.0.into_inner().into_values().collect()
    }
}

impl Store for Memory {
    fn get(&self, _: &[u8], hash: Hash) -> Result<Option<Vec<u8>>> {
        Ok(self.0.borrow().get(&hash).cloned())
    }

    fn put(&self, nodes: Vec<Placed>) -> Result<()> {
        self.0.borrow_mut().extend(nodes.into_iter().map(|node| (node.hash, node.bytes)));
        Ok(())
    }

    fn has_any_below(&self, _: &[u8]) -> Result<bool> {
        Ok(false)
    }
}

/// A store that notes which of its nodes are read.
pub(super) struct Recording<S> {
    pub store: S,
    pub read: RefCell<BTreeSet<Vec<u8>>>,
}

impl<S: Store> Store for Recording<S> {
    fn get(&self, path: &[u8], hash: Hash) -> Result<Option<Vec<u8>>> {
        Ok(self.store.get(path, hash)?.inspect(|node| _ = self.read.borrow_mut().insert(node.clone())))
    }

    fn put(&self, nodes: Vec<Placed>) -> Result<()> {
        self.store.put(nodes)
    }

    fn has_any_below(&self, path: &[u8]) -> Result<bool> {
        self.store.has_any_below(path)
    }
}
