//! Getting proofs from a node that is not trusted.
//!
//! The node's lists of keys only say which proofs to ask for. Every value is then read from the trie, so a node that
//! lies about either causes an error.

use super::{file::MAX_SIZE, state::Entries, trie::PartialTrie, Finality, Flaw, Pin, Proof, Scope, State, Want};
use crate::{rpc::Rpc, Header, Result};
use codec::Decode;
use overdraft_primitives::Hash;
use serde::Deserialize;
use serde_json::json;
use sp_core::Bytes;
use std::cell::{Cell, RefCell};

/// The most keys that a node lists at once. Their proof is about a megabyte.
const PAGE: usize = 1_000;
/// How many justifications in a row may repeat a vote.
const JUSTIFICATIONS: u32 = 3;

/// Hears how a long job is going.
pub trait Progress {
    /// A new step has begun.
    fn step(&self, what: &str);
    /// This share of a download, from 0 to 1, is done, and `bytes` have arrived.
    fn downloaded(&self, share: f64, bytes: u64);
}

/// Hears nothing.
pub struct Silent;

impl Progress for Silent {
    fn step(&self, _: &str) {}
    fn downloaded(&self, _: f64, _: u64) {}
}

#[derive(Deserialize)]
struct ReadProof {
    proof: Vec<Bytes>,
}

/// The latest block that the node can justify. It is not checked here.
pub(super) fn finality_of(node: &Rpc) -> Result<Finality> {
    // Block 0 has no justification. For any later block the answer is the latest one, whichever block is asked for.
    let height = node.wait_for_finality(1)?.number;
    let proof: Bytes = node.wait("a finality proof", || node.ask("grandpa_proveFinality", json!([height])))?;
    let (block, justification) =
        <(Hash, Vec<u8>)>::decode(&mut &proof[..]).map_err(|_| Flaw::Malformed("finality proof"))?;
    Ok(Finality { header: node.header(Some(block))?, justification })
}

/// The state of one block, fetched with proofs as it is needed.
pub struct Fetcher<'a> {
    node: &'a Rpc,
    block: Hash,
    trie: RefCell<PartialTrie>,
    bytes: Cell<u64>,
    max_bytes: u64,
    progress: &'a dyn Progress,
}

impl<'a> Fetcher<'a> {
    /// The state of `header`'s block. It is as trustworthy as that header.
    pub fn new(node: &'a Rpc, header: &Header, progress: &'a dyn Progress) -> Self {
        let trie = RefCell::new(PartialTrie::new(header.state_root));
        Self { node, block: header.hash(), trie, bytes: Cell::new(0), max_bytes: MAX_SIZE, progress }
    }

    /// This fetcher, failing with [`Flaw::TooLarge`] past `max_bytes` if that is below the limit of any snapshot.
    pub fn within(self, max_bytes: u64) -> Self {
        Self { max_bytes: max_bytes.min(MAX_SIZE), ..self }
    }

    /// The bytes of keys and trie nodes that have arrived.
    pub fn bytes_received(&self) -> u64 {
        self.bytes.get()
    }

    /// The state of the latest block that the pinned validators have finalized.
    pub fn finalized(node: &'a Rpc, pin: &Pin, progress: &'a dyn Progress) -> Result<(Self, Finality)> {
        let mut tries = 1..JUSTIFICATIONS;
        let finality = loop {
            let finality = finality_of(node)?;
            match finality.verify(pin) {
                // An honest node passes on a commit in which some voter has repeated a vote. The next will do.
                Err(Flaw::RepeatedSignature) if tries.next().is_some() => {
                    node.wait_for_finality(finality.header.number.saturating_add(1))?;
                }
                verified => break verified.map(|()| finality)?,
            }
        };
        Ok((Self::new(node, &finality.header, progress), finality))
    }

    /// All that has been fetched, as a proof of `scope`.
    pub fn into_proof(self, genesis: Hash, finality: Finality, scope: Scope) -> Proof {
        Proof { genesis, finality, scope, nodes: self.trie.into_inner().into_nodes() }
    }

    /// Counts `bytes` against the limit, so that a node cannot feed the client for ever.
    fn received(&self, bytes: usize) -> Result<()> {
        self.bytes.set(self.bytes.get() + bytes as u64);
        Ok((self.bytes.get() <= self.max_bytes).then_some(()).ok_or(Flaw::TooLarge)?)
    }

    /// Asks for half as many keys at a time while the node finds its answer too large.
    fn prove(&self, keys: &[Bytes]) -> Result<()> {
        let mut parts = vec![keys];
        while let Some(keys) = parts.pop() {
            match self.node.ask_within_limit("state_getReadProof", json!([keys, self.block]))? {
                Some(ReadProof { proof }) => {
                    self.received(proof.iter().map(|node| node.len()).sum())?;
                    let mut trie = self.trie.borrow_mut();
                    proof.iter().for_each(|node| trie.insert(node));
                }
                None if keys.len() > 1 => parts.extend(keys.chunks(keys.len().div_ceil(2))),
                None => return Err(self.node.failure("the proof of a single key is past its limit for an answer")),
            }
        }
        Ok(())
    }

    /// Proves keys that the node has listed. One that turns out not to exist shows the node to be lying.
    fn prove_listed(&self, keys: &[Bytes]) -> Result<()> {
        self.prove(keys)?;
        let mut trie = self.trie.borrow_mut();
        keys.iter().try_for_each(|key| trie.get(key)?.map(drop).ok_or(Flaw::Incomplete.into()))
    }

    fn keys_after(&self, prefix: &[u8], last: Option<&Bytes>) -> Result<Vec<Bytes>> {
        let params = json!([Bytes(prefix.into()), PAGE, last, self.block]);
        let keys: Vec<Bytes> = self.node.ask("state_getKeysPaged", params)?;
        self.received(keys.iter().map(|key| key.len()).sum())?;
        let in_order = last.into_iter().chain(&keys).is_sorted_by(|a, b| a < b);
        if !in_order || keys.len() > PAGE || keys.iter().any(|key| !key.starts_with(prefix)) {
            return Err(Flaw::Malformed("list of keys").into());
        }
        Ok(keys)
    }

    /// Proves the first `most` keys under `prefix`, telling `advance` of each further share of it that is done.
    fn prove_prefix(&self, prefix: &[u8], mut most: usize, advance: impl Fn(f64)) -> Result<()> {
        let (mut keys, mut done) = (self.keys_after(prefix, None)?, 0.0);
        // Only an empty page ends the list: a node also cuts one short when its database fails.
        while let Some(last) = keys.last() {
            most = most.saturating_sub(keys.len());
            self.prove_listed(&keys)?;
            let next = if most > 0 { self.keys_after(prefix, Some(last))? } else { Vec::new() };
            // Keys go on with a hash, so how far it has come is how much is done.
            let reached = last.get(prefix.len()).map_or(0.0, |byte| f64::from(*byte) / 256.0);
            advance(reached - std::mem::replace(&mut done, reached));
            keys = next;
        }
        advance(1.0 - done);
        Ok(())
    }

    fn fetch(&self, wants: &[Want], most: usize) -> Result<()> {
        // The path to a prefix proves that it is empty, which most are, and often holds its only entry.
        let paths: Vec<Bytes> = wants.iter().map(|(Want::Key(key) | Want::Prefix(key))| key.clone().into()).collect();
        paths.chunks(PAGE).try_for_each(|keys| self.prove(keys))?;

        let is_unproven = |prefix: &[u8]| self.trie.borrow_mut().first_entries(prefix, most).is_err();
        let prefixes = wants.iter().filter_map(|want| match want {
            Want::Prefix(prefix) if is_unproven(prefix) => Some(prefix),
            _ => None,
        });
        let (prefixes, done): (Vec<_>, _) = (prefixes.collect(), Cell::new(0.0));
        let advance = |share: f64| {
            done.set(done.get() + share / prefixes.len() as f64);
            self.progress.downloaded(done.get(), self.bytes.get());
        };
        prefixes.iter().try_for_each(|prefix| self.prove_prefix(prefix, most, advance))
    }
}

impl State for Fetcher<'_> {
    fn prepare(&mut self, wants: &[Want]) -> Result<()> {
        self.fetch(wants, usize::MAX)
    }

    fn prepare_first(&mut self, prefixes: &[Vec<u8>], most: usize) -> Result<()> {
        self.fetch(&prefixes.iter().cloned().map(Want::Prefix).collect::<Vec<_>>(), most)
    }

    fn first_entries(&mut self, prefix: &[u8], most: usize) -> Result<Entries> {
        self.trie.get_mut().first_entries(prefix, most)
    }

    fn get(&mut self, key: &[u8]) -> Result<Option<Vec<u8>>> {
        self.trie.get_mut().get(key)
    }

    fn entries(&mut self, prefix: &[u8]) -> Result<Entries> {
        self.trie.get_mut().entries(prefix)
    }
}
