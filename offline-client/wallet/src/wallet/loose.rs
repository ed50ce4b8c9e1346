//! Keeping the trie nodes in step with a snapshot that is brought up to date by its changes.
//!
//! Under the items that a whole snapshot reads, the wallet has exactly that snapshot's nodes, each with all that is below
//! it. Every other node is listed as *loose*: those above and beside these items, and those that an unfinished sync has
//! fetched. So a sync finds what to remove among the loose nodes and the changed ones, and never looks at the rest.

use super::{
    nodes::{key, Key},
    Nodes, Wallet,
};
use crate::{
    proof::{hash_of, whole_items, Earlier},
    Result,
};
use overdraft_primitives::Hash;
use overdraft_trie::nibbles_of;
use rusqlite::OptionalExtension;
use std::{
    cell::RefCell,
    collections::{BTreeMap, BTreeSet},
};

/// What one sync knows of the loose nodes.
pub(super) struct Loose {
    items: Vec<Vec<u8>>,
    /// All that are listed, if the sync goes by the changes.
    listed: Option<RefCell<BTreeSet<Key>>>,
    /// The earlier snapshot's nodes that it has looked up.
    firm: RefCell<BTreeSet<Key>>,
    /// The sizes of the nodes that it has used outside the items.
    outside: RefCell<BTreeMap<Key, usize>>,
    /// The sizes of the earlier snapshot's nodes that it may have no more use for.
    retired: RefCell<BTreeMap<Key, usize>>,
    /// The bytes of the loose nodes that it has used inside the items.
    gained_bytes: RefCell<u64>,
}

impl Loose {
    /// For a sync that reads everything.
    pub fn unlisted() -> Self {
        let (listed, firm, outside, retired, gained_bytes) = Default::default();
        Self {
            items: whole_items().iter().map(|item| nibbles_of(item)).collect(),
            listed,
            firm,
            outside,
            retired,
            gained_bytes,
        }
    }

    /// For a sync that goes by the changes.
    pub fn listed(wallet: &Wallet) -> Result<Self> {
        let keys = wallet.rows("SELECT key FROM loose_nodes", [], |row| row.get(0))?;
        Ok(Self { listed: Some(RefCell::new(keys.into_iter().collect())), ..Self::unlisted() })
    }

    pub fn goes_by_changes(&self) -> bool {
        self.listed.is_some()
    }

    fn is_listed(&self, key: &Key) -> bool {
        self.listed.as_ref().is_some_and(|listed| listed.borrow().contains(key))
    }

    /// Notes the first use of a node of this `size`.
    pub fn note_use(&self, path: &[u8], key: Key, size: usize) {
        if !self.items.iter().any(|item| path.starts_with(item)) {
            self.outside.borrow_mut().insert(key, size);
        } else if self.is_listed(&key) {
            *self.gained_bytes.borrow_mut() += size as u64;
        }
    }

    /// Lists the node `key`, which is about to be stored, unless the wallet has it already.
    pub fn note_arrival(&self, wallet: &Wallet, key: &Key) -> Result<()> {
        let Some(listed) = &self.listed else { return Ok(()) };
        let sql = "INSERT OR IGNORE INTO loose_nodes SELECT ?1 WHERE NOT EXISTS (SELECT 1 FROM nodes WHERE key = ?1)";
        if wallet.db.prepare_cached(sql)?.execute([key])? > 0 {
            listed.borrow_mut().insert(*key);
        }
        Ok(())
    }

    /// Whether the node `key` is of the earlier snapshot, and so has all that is below it.
    pub fn is_firm(&self, wallet: &Wallet, key: &Key) -> Result<bool> {
        if !self.goes_by_changes() || self.is_listed(key) {
            return Ok(false);
        }
        let is_firm = self.firm.borrow().contains(key)
            || wallet.db.prepare_cached("SELECT 1 FROM nodes WHERE key = ?")?.exists([key])?;
        self.firm.borrow_mut().extend(is_firm.then_some(*key));
        Ok(is_firm)
    }
}

impl Earlier for Nodes<'_> {
    fn retire(&self, path: &[u8], hash: Hash) -> Result<Option<Vec<u8>>> {
        let (key, mut select) =
            (key(path, hash), self.wallet.db.prepare_cached("SELECT node FROM nodes WHERE key = ?")?);
        let node: Option<Vec<u8>> = select.query_row([key], |row| row.get(0)).optional()?;
        let node = node.filter(|node| hash_of(node) == hash);
        self.loose.retired.borrow_mut().extend(node.as_ref().map(|node| (key, node.len())));
        Ok(node)
    }
}

impl Nodes<'_> {
    /// The bytes of the nodes that have been used outside the items.
    pub fn outside_bytes(&self) -> u64 {
        self.loose.outside.borrow().values().map(|size| *size as u64).sum()
    }

    /// What the nodes inside the items come to once the changes are made, if they came to `before`.
    pub fn inside_bytes_after(&self, before: u64) -> u64 {
        let retired = self.loose.retired.borrow();
        let gone = retired.iter().filter(|(key, _)| !self.is_used(key) && !self.loose.is_listed(key));
        (before + *self.loose.gained_bytes.borrow()).saturating_sub(gone.map(|(_, size)| *size as u64).sum())
    }

    /// Removes the loose and the retired nodes that have not been used.
    pub fn drop_replaced(&self) -> Result<()> {
        let (listed, retired) = (self.loose.listed.as_ref().map(RefCell::borrow), self.loose.retired.borrow());
        let candidates = listed.iter().flat_map(|listed| listed.iter()).chain(retired.keys());
        let mut delete = self.wallet.db.prepare("DELETE FROM nodes WHERE key = ?")?;
        Ok(candidates.filter(|key| !self.is_used(key)).try_for_each(|key| delete.execute([key]).map(drop))?)
    }

    /// Makes the nodes that have been used outside the items the only loose ones.
    pub fn list_loose(&self) -> Result<()> {
        self.wallet.db.execute_batch("DELETE FROM loose_nodes")?;
        let mut insert = self.wallet.db.prepare("INSERT INTO loose_nodes VALUES (?)")?;
        Ok(self.loose.outside.borrow().keys().try_for_each(|key| insert.execute([key]).map(drop))?)
    }
}
