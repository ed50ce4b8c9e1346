//! Walking down to the keys under one prefix, as far as the nodes at hand allow.

use super::{Flaw, Placed, Store};
use crate::Result;
use overdraft_primitives::Hash;
use overdraft_trie::{below, nibbles_of, Ask, Link, Part};
use std::collections::HashMap;

/// One answer's nodes, and those of them that a link has named.
#[derive(Default)]
pub(super) struct Delivery {
    pub offered: HashMap<Hash, Vec<u8>>,
    pub taken: HashMap<(Vec<u8>, Hash), Vec<u8>>,
}

impl Delivery {
    pub fn into_taken(self) -> Vec<Placed> {
        self.taken.into_iter().map(|((path, hash), bytes)| Placed { path, hash, bytes }).collect()
    }
}

/// The walk to the first entries under one prefix.
pub(super) struct Descent {
    prefix: Vec<u8>,
    is_key: bool,
    is_unlimited: bool,
    /// How many more entries are wanted.
    quota: usize,
    /// What has still to be walked, with the first in the order of keys on top.
    stack: Vec<Part>,
    /// The bytes of the nodes under the prefix that have been passed.
    pub size: u64,
}

impl Descent {
    /// The walk to the first `quota` entries under `prefix`. `is_key` says that this is a whole key.
    pub fn new(root: Hash, prefix: &[u8], is_key: bool, quota: usize) -> Self {
        Self {
            prefix: nibbles_of(prefix),
            is_key,
            is_unlimited: quota == usize::MAX,
            quota,
            stack: vec![Part::Link(Link::root(root))],
            size: 0,
        }
    }

    /// Goes on as far as it can, and returns up to `most` of the links that stop it, in order. None means that it is done.
    pub fn advance(&mut self, store: &impl Store, delivery: &mut Delivery, most: usize) -> Result<Vec<Link>> {
        // All from the first missing link on is kept for the next round. It counts against the quota already, since
        // a missing link leads to one entry at least.
        let (mut kept, mut ahead, mut missing) = (Vec::new(), 0usize, Vec::new());
        while let Some(part) = self.stack.pop_if(|_| ahead < self.quota && missing.len() < most) {
            match part {
                Part::Entries(count) if missing.is_empty() => self.quota = self.quota.saturating_sub(count),
                Part::Entries(count) => {
                    ahead += count;
                    match kept.last_mut() {
                        Some(Part::Entries(earlier)) => *earlier += count,
                        _ => kept.push(part),
                    }
                }
                Part::Link(link) => match self.follow(&link, store, delivery)? {
                    true => {}
                    false => {
                        ahead += 1;
                        missing.push(link.clone());
                        kept.push(Part::Link(link));
                    }
                },
            }
        }
        self.stack.extend(kept.into_iter().rev());
        Ok(missing)
    }

    /// Opens the node that `link` names, if it is at hand.
    fn follow(&mut self, link: &Link, store: &impl Store, delivery: &mut Delivery) -> Result<bool> {
        // A walk that counts entries must see them all.
        let wants_all = self.is_unlimited && link.path.len() >= self.prefix.len();
        if wants_all && store.has_all_below(&link.path, link.hash)? {
            return Ok(true);
        }
        let offered = delivery.offered.get(&link.hash).cloned();
        if let Some(bytes) = &offered {
            delivery.taken.insert((link.path.clone(), link.hash), bytes.clone());
        }
        let Some(bytes) = offered.map_or_else(|| store.get(&link.path, link.hash), |bytes| Ok(Some(bytes)))? else {
            return Ok(false);
        };
        self.size += if link.path.len() >= self.prefix.len() { bytes.len() as u64 } else { 0 };
        below(link, &bytes, &self.prefix, &mut self.stack).map_err(|_| Flaw::Malformed("state proof"))?;
        Ok(true)
    }

    /// How to ask for `link`. Where an earlier block has left nodes, most of what lies below has not changed, so only
    /// that one node is asked for. Elsewhere all of it is.
    pub fn ask(&self, link: &Link, store: &impl Store) -> Result<Ask> {
        let is_deep = self.is_key || link.is_value || !store.has_any_below(&link.path)?;
        let path = if is_deep && link.path.len() < self.prefix.len() { &self.prefix } else { &link.path };
        Ok(Ask { path: path.clone(), from: link.path.len(), is_deep })
    }

    /// How far through the prefix `link` is, from 0 to 1, unless it lies above it. Keys go on with a hash, so they are
    /// spread evenly.
    pub fn share_before(&self, link: &Link) -> Option<f64> {
        let nibbles = link.path.get(self.prefix.len()..)?.iter().take(3);
        Some(nibbles.zip([16.0, 256.0, 4096.0]).map(|(nibble, parts)| f64::from(*nibble) / parts).sum())
    }
}
