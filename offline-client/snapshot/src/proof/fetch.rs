//! Getting one block's state from a node that is not trusted.
//!
//! The walk starts at the signed root, and asks only for the nodes that its store lacks. A node is kept only if a link
//! from above names its hash, so a supplier that invents or hides anything causes an error. What has been kept stays
//! useful at any later block, since most of a trie does not change.

use super::{
    descent::{Delivery, Descent},
    state::Entries,
    supply::Supply,
    trie::PartialTrie,
    Finality, Flaw, Lineage, Memory, Pin, Proof, Scope, State, Store, Want, MAX_SIZE,
};
use crate::{rpc::Rpc, Header, Result};
use overdraft_primitives::Hash;
use overdraft_trie::Ask;

/// Hears how a long job is going.
pub trait Progress {
    /// A new step has begun.
    fn step(&self, what: &str);
    /// This share of a download, from 0 to 1, is done, and `bytes` have arrived.
    fn downloaded(&self, share: f64, bytes: u64);
    /// Of `all` the things that this step has to do, `done` are.
    fn counted(&self, _done: usize, _all: usize) {}
}

/// Hears nothing.
pub struct Silent;

impl Progress for Silent {
    fn step(&self, _: &str) {}
    fn downloaded(&self, _: f64, _: u64) {}
}

/// The state of one block, fetched with proofs as it is needed.
pub struct Fetcher<'a, S = Memory> {
    node: &'a Rpc,
    supply: Supply<'a>,
    trie: PartialTrie<S>,
    received: u64,
    /// The bytes of all that has been walked, held or fetched.
    size: u64,
    max_bytes: u64,
    progress: &'a dyn Progress,
}

impl<'a> Fetcher<'a> {
    /// The state of `header`'s block. It is as trustworthy as that header.
    pub fn new(node: &'a Rpc, header: &Header, progress: &'a dyn Progress) -> Self {
        Self::keeping(Memory::default(), node, header, progress)
    }

    /// The state of the latest block that the pinned validators, or their successors, have finalized.
    pub fn finalized(node: &'a Rpc, pin: &Pin, progress: &'a dyn Progress) -> Result<(Self, Finality)> {
        let finality = Lineage::new(pin.clone()).follow(node)?;
        Ok((Self::new(node, &finality.header, progress), finality))
    }

    /// All that has been fetched, as a proof of `scope`.
    pub fn into_proof(self, genesis: Hash, finality: Finality, scope: Scope) -> Proof {
        Proof { genesis, finality, scope, nodes: self.trie.store.into_nodes() }
    }
}

/// What the next request is for.
#[derive(Default)]
struct Round {
    asks: Vec<Ask>,
    /// The node that each ask is for in the first place.
    hashes: Vec<Hash>,
}

impl<'a, S: Store> Fetcher<'a, S> {
    /// The state of `header`'s block, of which only what `store` lacks is fetched. All that is fetched goes there.
    pub fn keeping(store: S, node: &'a Rpc, header: &Header, progress: &'a dyn Progress) -> Self {
        let (supply, trie) = (Supply::new(node, header.hash()), PartialTrie::new(header.state_root, store));
        Self { node, supply, trie, received: 0, size: 0, max_bytes: MAX_SIZE, progress }
    }

    /// This fetcher, failing with [`Flaw::TooLarge`] past `max_bytes` if that is below the limit of any snapshot.
    pub fn within(self, max_bytes: u64) -> Self {
        Self { max_bytes: max_bytes.min(MAX_SIZE), ..self }
    }

    /// Where it keeps its nodes.
    pub fn store(&self) -> &S {
        &self.trie.store
    }

    pub(super) fn root(&self) -> Hash {
        self.trie.root
    }

    /// The bytes of trie nodes that have arrived.
    pub fn bytes_received(&self) -> u64 {
        self.received
    }

    /// Takes what it can of `delivery`, and works out what to ask for next. `shares` is how far each descent that has
    /// had anything to fetch under its prefix has come.
    fn advance(
        &mut self,
        descents: &mut [Descent],
        shares: &mut [Option<f64>],
        mut delivery: Delivery,
    ) -> Result<Round> {
        let (store, room, mut round) = (&self.trie.store, self.supply.room(), Round::default());
        for (descent, share) in descents.iter_mut().zip(shares) {
            let mut missing = Vec::new();
            store.in_one_go(&mut || descent.advance(store, &mut delivery, room).map(|links| missing = links))?;
            self.size += std::mem::take(&mut descent.size);
            *share = missing.first().map_or(share.map(|_| 1.0), |link| descent.share_before(link));
            for link in missing.iter().take(room - round.asks.len()) {
                let ask = descent.ask(link, store)?;
                if round.asks.last() != Some(&ask) {
                    round.asks.push(ask);
                    round.hashes.push(link.hash);
                }
            }
        }
        store.put(delivery.into_taken())?;
        Ok((self.size <= self.max_bytes).then_some(round).ok_or(Flaw::TooLarge)?)
    }

    fn fetch(&mut self, mut descents: Vec<Descent>) -> Result<()> {
        let (mut shares, mut delivery) = (vec![None; descents.len()], Delivery::default());
        loop {
            let Round { asks, hashes } = self.advance(&mut descents, &mut shares, delivery)?;
            let known: Vec<f64> = shares.iter().flatten().copied().collect();
            if !known.is_empty() {
                // An empty sum of floats is -0, which would be printed with its sign.
                self.progress
                    .downloaded((known.iter().sum::<f64>() / known.len() as f64).abs(), self.node.bytes_received());
            }
            if asks.is_empty() {
                return Ok(());
            }
            let batch = self.supply.fetch(&asks)?;
            let owed = if batch.is_cut { &hashes[..1] } else { &hashes };
            if !owed.iter().all(|hash| batch.nodes.contains_key(hash)) {
                return Err(Flaw::Incomplete.into());
            }
            // Proofs of keys repeat the nodes above them, but no honest node sends several whole snapshots.
            self.received += batch.bytes as u64;
            if self.received > 4 * MAX_SIZE {
                return Err(self.node.failure("it sends far more than was asked for"));
            }
            delivery = Delivery { offered: batch.nodes, ..Delivery::default() };
        }
    }
}

impl<S: Store> State for Fetcher<'_, S> {
    fn prepare(&mut self, wants: &[Want]) -> Result<()> {
        let descent = |want: &Want| match want {
            Want::Key(key) => Descent::new(self.trie.root, key, true, 1),
            Want::Prefix(prefix) => Descent::new(self.trie.root, prefix, false, usize::MAX),
        };
        self.fetch(wants.iter().map(descent).collect())
    }

    fn prepare_first(&mut self, prefixes: &[Vec<u8>], most: usize) -> Result<()> {
        self.fetch(prefixes.iter().map(|prefix| Descent::new(self.trie.root, prefix, false, most)).collect())
    }

    fn first_entries(&mut self, prefix: &[u8], most: usize) -> Result<Entries> {
        self.trie.first_entries(prefix, most)
    }

    fn get(&mut self, key: &[u8]) -> Result<Option<Vec<u8>>> {
        self.trie.get(key)
    }

    fn entries(&mut self, prefix: &[u8]) -> Result<Entries> {
        self.trie.entries(prefix)
    }

    fn for_each(&mut self, prefix: &[u8], each: impl FnMut(&[u8], &[u8]) -> Result<()>) -> Result<()> {
        self.trie.for_each(prefix, each)
    }
}
