//! The trie nodes that the wallet keeps between syncs, so that it fetches only what has changed.
//!
//! A node's key starts with a digest of its path, so neighbours in the trie are neighbours on disk, and a walk reads
//! them a page at a time. No transaction stays open over a long walk, so a sale never waits for one.

use super::{loose::Loose, Wallet};
use crate::{
    proof::{hash_of, Placed, Scope, Store},
    Result,
};
use overdraft_primitives::Hash;
use overdraft_trie::bytes_of;
use std::{
    cell::{Cell, RefCell},
    collections::{HashMap, HashSet},
    hash::BuildHasher,
    ops::Range,
};

/// The nibbles of a path that tell most apart: the starts of the pallet's name, of the item's, and of the map's key.
const TELLING: [Range<usize>; 3] = [0..4, 32..36, 64..80];
const PLACE_LEN: usize = 12;
/// How many rows are read at once for a whole network. A neighbourhood's walk jumps about, and reads them one by one.
const PAGE: usize = 128;
/// How many nodes stay in memory: more than one batch of a neighbourhood's accounts needs.
const CACHED: usize = 8_192;

/// The place, the depth, and the first half of the hash.
pub(super) type Key = [u8; PLACE_LEN + 2 + 16];

/// The digest of `path`, in which `filler` stands for the nibbles past its end.
fn place(path: &[u8], filler: u8) -> Vec<u8> {
    bytes_of(&TELLING.into_iter().flatten().map(|at| path.get(at).copied().unwrap_or(filler)).collect::<Vec<_>>())
}

fn depth(path: &[u8]) -> [u8; 2] {
    u16::try_from(path.len()).unwrap_or(u16::MAX).to_be_bytes()
}

pub(super) fn key(path: &[u8], hash: Hash) -> Key {
    let mut key = Key::default();
    key.copy_from_slice(&[&place(path, 0)[..], &depth(path), &hash[..16]].concat());
    key
}

/// The wallet's nodes, and which of them have been used since this was made.
pub(crate) struct Nodes<'a> {
    pub(super) wallet: &'a Wallet,
    pub(super) loose: Loose,
    page: usize,
    cache: RefCell<HashMap<Key, Vec<u8>>>,
    /// Digests of keys. Two that collide only keep a node that could have gone.
    used: RefCell<HashSet<u64>>,
    used_bytes: Cell<usize>,
    added: Cell<u64>,
}

impl<'a> Nodes<'a> {
    /// For a walk over all that the wallet keeps.
    pub fn of(wallet: &'a Wallet) -> Self {
        let page = if matches!(wallet.settings().scope(), Ok(Scope::Around(_))) { 1 } else { PAGE };
        Self { page, ..Self::scattered(wallet) }
    }

    /// For a walk over a neighbourhood.
    pub fn scattered(wallet: &'a Wallet) -> Self {
        let (cache, used, used_bytes, added) = Default::default();
        Self { wallet, loose: Loose::unlisted(), page: 1, cache, used, used_bytes, added }
    }

    /// For a walk over what has changed since a snapshot that has a baseline.
    pub fn for_changes(wallet: &'a Wallet) -> Result<Self> {
        Ok(Self { loose: Loose::listed(wallet)?, ..Self::scattered(wallet) })
    }

    pub(super) fn is_used(&self, key: &Key) -> bool {
        let used = self.used.borrow();
        used.contains(&used.hasher().hash_one(key))
    }

    /// The bytes of the nodes that have been used.
    pub fn used_bytes(&self) -> usize {
        self.used_bytes.get()
    }

    /// How many nodes have been added.
    pub fn added(&self) -> u64 {
        self.added.get()
    }

    /// Reads the rows from `key` on into the cache.
    fn read_page(&self, key: &Key) -> Result<()> {
        let mut cache = self.cache.borrow_mut();
        if cache.len() > CACHED {
            cache.clear();
        }
        let mut select = self.wallet.db.prepare_cached("SELECT key, node FROM nodes WHERE key >= ? LIMIT ?")?;
        let mut rows = select.query((&key[..], self.page))?;
        while let Some(row) = rows.next()? {
            cache.insert(row.get(0)?, row.get(1)?);
        }
        Ok(())
    }

    /// Removes every node that has not been used. Those that are left prove the snapshot that was read through this.
    pub fn drop_unused(&self) -> Result<()> {
        let (db, mut unused) = (&self.wallet.db, Vec::new());
        let mut select = db.prepare("SELECT key FROM nodes")?;
        for key in select.query_map([], |row| row.get::<_, Key>(0))? {
            unused.extend(Some(key?).filter(|key| !self.is_used(key)));
        }
        let mut delete = db.prepare("DELETE FROM nodes WHERE key = ?")?;
        Ok(unused.iter().try_for_each(|key| delete.execute([key]).map(drop))?)
    }
}

impl Store for Nodes<'_> {
    fn get(&self, path: &[u8], hash: Hash) -> Result<Option<Vec<u8>>> {
        let key = key(path, hash);
        if !self.cache.borrow().contains_key(&key) {
            self.read_page(&key)?;
        }
        // A node that has been damaged on disk is missing, and is fetched again.
        let node = self.cache.borrow().get(&key).filter(|node| hash_of(node) == hash).cloned();
        let mut used = self.used.borrow_mut();
        let digest = used.hasher().hash_one(key);
        if let Some(node) = node.as_ref().filter(|_| used.insert(digest)) {
            self.used_bytes.set(self.used_bytes.get() + node.len());
            self.loose.note_use(path, key, node.len());
        }
        Ok(node)
    }

    fn put(&self, nodes: Vec<Placed>) -> Result<()> {
        let mut rows: Vec<_> = nodes.into_iter().map(|node| (key(&node.path, node.hash), node.bytes)).collect();
        if rows.is_empty() {
            return Ok(());
        }
        rows.sort_unstable_by_key(|(key, _)| *key);
        self.wallet.atomically(|| {
            rows.iter().try_for_each(|(key, _)| self.loose.note_arrival(self.wallet, key))?;
            let mut insert = self.wallet.db.prepare_cached("INSERT OR REPLACE INTO nodes VALUES (?, ?)")?;
            Ok(rows.iter().try_for_each(|(key, node)| insert.execute((key, node)).map(drop))?)
        })?;
        self.added.set(self.added.get() + rows.len() as u64);
        // One of them may have replaced a damaged node.
        rows.iter().for_each(|(key, _)| _ = self.cache.borrow_mut().remove(key));
        Ok(())
    }

    fn has_all_below(&self, path: &[u8], hash: Hash) -> Result<bool> {
        // Further down, two equal nodes of one account share a key, so that either would pass for the other.
        let is_told_apart = path.len() <= TELLING[2].end;
        Ok(is_told_apart && self.loose.is_firm(self.wallet, &key(path, hash))?)
    }

    /// A walk over the changes is short, and a transaction for each of its lookups would be most of its time.
    fn in_one_go(&self, read: &mut dyn FnMut() -> Result<()>) -> Result<()> {
        match self.loose.goes_by_changes() {
            true => self.wallet.consistently(read),
            false => read(),
        }
    }

    fn has_any_below(&self, path: &[u8]) -> Result<bool> {
        // The nodes above `path` can share its lowest place, but come before this depth there.
        let (from, to) = ([&place(path, 0)[..], &depth(path)].concat(), [place(path, 0xf), vec![0xff; 3]].concat());
        Ok(self.wallet.db.prepare_cached("SELECT 1 FROM nodes WHERE key BETWEEN ? AND ?")?.exists((from, to))?)
    }
}
