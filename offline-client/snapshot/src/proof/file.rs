//! A snapshot with its evidence, as it is stored and as it travels.

use super::{
    backing::read_shown, hash_of, read_near, read_network, store::Recording, totals::read_shown_totals,
    trie::PartialTrie, Finality, Flaw, Lineage, Memory, Pin, Placed, Scope, State, Store, MAX_SIZE,
};
use crate::{files, Error, Result};
use codec::{Compact, Decode, Encode};
use overdraft_primitives::{AccountId, BlockNumber, Hash};
use overdraft_risk::{backing::Backing, network::Network, totals::Totals};
use overdraft_trie::{below, Link, Part};
use std::{collections::HashMap, path::Path};

/// What a proof file starts with.
pub const MAGIC: &[u8; 8] = b"ODPROOF\n";
/// Version 2 may have handovers after the justification, and version 3 may lack the far lenders of a neighbourhood with
/// several roots. A proof is written as the earliest version that can hold it.
const VERSION: u32 = 3;
/// A payer's proof is some kilobytes, and some hundreds for one with many lenders behind its lenders.
const MAX_PAYERS_SIZE: u64 = 8 * files::MIB;
/// How many nodes go into a store at once.
const BATCH: usize = 10_000;
/// Real trie nodes are larger than this on average. It bounds what a file of empty ones can make the reader allocate.
const LEAST_MEAN_NODE: usize = 16;

/// A snapshot that anyone who has pinned its chain can check.
#[derive(Clone, Debug, PartialEq, Eq, Encode)]
pub struct Proof {
    /// The chain.
    pub genesis: Hash,
    /// The block, and the votes for it.
    pub finality: Finality,
    /// What it claims to hold.
    pub scope: Scope,
    /// Nodes of the block's state trie.
    pub nodes: Vec<Vec<u8>>,
}

/// All that a proof shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proved {
    /// Balances, loans and history.
    pub network: Network,
    /// Reserves, covers, debts to guarantors, and memberships with a limit.
    pub backing: Backing,
    /// Memberships with a total, and savings.
    pub totals: Totals,
}

impl Proof {
    /// The file's bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let has_handovers = self.finality.split().is_ok_and(|(_, handovers)| !handovers.is_empty());
        let version = if self.scope.roots().len() > 1 { VERSION } else { 1 + u32::from(has_handovers) };
        (MAGIC, version, self).encode()
    }

    /// Reads a file's bytes. Nothing is verified yet.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (proof, nodes) = Self::parse(bytes)?;
        Ok(Self { nodes: nodes.into_iter().map(Into::into).collect(), ..proof })
    }

    /// A proof with no nodes, and its nodes where they lie in `bytes`.
    fn parse(bytes: &[u8]) -> Result<(Self, Vec<&[u8]>)> {
        let not_one = || Error::typed(files::FileError::NotASnapshot);
        let input = &mut bytes.strip_prefix(MAGIC).ok_or_else(not_one)?;
        let damaged = |_| Error::Damaged("the snapshot file is cut short or".into());
        match u32::decode(input).map_err(damaged)? {
            1..=VERSION => {}
            0 => return Err(not_one()),
            found => return Err(Error::Newer { what: "snapshot", found, known: VERSION }),
        }
        let (genesis, finality, scope, Compact::<u32>(count)) = Decode::decode(input).map_err(damaged)?;
        if count as usize > input.len() / LEAST_MEAN_NODE {
            return Err(damaged("too many nodes".into()));
        }
        let node = |_| {
            let Compact::<u32>(len) = Decode::decode(input)?;
            input.split_off(..len as usize).ok_or("a node is cut short".into())
        };
        let nodes = (0..count).map(node).collect::<std::result::Result<_, _>>().map_err(damaged)?;
        match input.is_empty() {
            true => Ok((Self { genesis, finality, scope, nodes: Vec::new() }, nodes)),
            false => Err(damaged("bytes after the end".into())),
        }
    }

    /// Reads a file. Nothing is verified yet.
    pub fn load(path: &Path) -> Result<Self> {
        Self::from_bytes(&files::read(path, MAX_SIZE)?)
    }

    /// Reads a file that a payer has handed over, which is held to a far lower limit. Nothing is verified yet.
    pub fn load_from_payer(path: &Path) -> Result<Self> {
        let bytes = files::read(path, MAX_PAYERS_SIZE).map_err(|error| match error.cause_as() {
            Some(&files::FileError::FileTooLarge { limit, .. }) => {
                Error::typed(files::FileError::ProofTooLarge { path: path.into(), limit })
            }
            _ => error,
        });
        Self::from_bytes(&bytes?)
    }

    /// Puts the nodes of the file `bytes` into `store`, unless that has its root already.
    pub fn unpack(bytes: &[u8], store: &impl Store) -> Result<()> {
        let (proof, nodes) = Self::parse(bytes)?;
        let root = Link::root(proof.finality.header.state_root);
        if store.get(&root.path, root.hash)?.is_some() {
            return Ok(());
        }
        // Equal records share their nodes, so each link is followed and not only each node.
        let nodes: HashMap<Hash, &[u8]> = nodes.into_iter().map(|node| (hash_of(node), node)).collect();
        let (mut stack, mut batch) = (vec![Part::Link(root)], Vec::new());
        while let Some(part) = stack.pop() {
            let Part::Link(link) = part else { continue };
            let Some(bytes) = nodes.get(&link.hash) else { continue };
            below(&link, bytes, &[], &mut stack).map_err(|_| Flaw::Malformed("state proof"))?;
            batch.push(Placed { path: link.path, hash: link.hash, bytes: bytes.to_vec() });
            if batch.len() == BATCH {
                store.put(std::mem::take(&mut batch))?;
            }
        }
        store.put(batch)
    }

    fn trie(&self) -> PartialTrie<Memory> {
        PartialTrie::new(self.finality.header.state_root, Memory::of(&self.nodes))
    }

    /// As much of its block's state as it holds. That is as trustworthy as its `finality`, which is not checked here.
    pub fn state(&self) -> impl State {
        self.trie()
    }

    /// The network that this proves to a wallet that has pinned `pin`.
    pub fn verify(&self, pin: &Pin) -> Result<Network> {
        self.verify_backed(pin).map(|(network, _)| network)
    }

    /// Verifies it, and gives the network with the reserves, covers and memberships behind it.
    pub fn verify_backed(&self, pin: &Pin) -> Result<(Network, Backing)> {
        self.verify_along(&mut Lineage::new(pin.clone()))
    }

    /// Verifies it as [`Self::verify_all`] does, and leaves the totals out.
    pub fn verify_along(&self, lineage: &mut Lineage) -> Result<(Network, Backing)> {
        self.verify_all(lineage).map(|proved| (proved.network, proved.backing))
    }

    /// Verifies it for a wallet that knows `lineage`, which gains the handovers that this proof adds.
    pub fn verify_all(&self, lineage: &mut Lineage) -> Result<Proved> {
        if self.genesis != lineage.genesis() {
            return Err(Flaw::OtherChain.into());
        }
        lineage.verify(&self.finality)?;
        self.read(&mut self.trie(), &self.scope)
    }

    /// Reads all the lenders of a neighbourhood if they are there, and else all the near ones. A payer's proof has one
    /// root, and so has no such choice.
    fn read<S: State>(&self, trie: &mut S, scope: &Scope) -> Result<Proved> {
        let mut attempt = |read: fn(&mut S, Hash, BlockNumber, &Scope) -> Result<Network>| {
            let network = read(trie, self.genesis, self.finality.header.number, scope)?;
            let mut backing = read_shown(trie, &network, scope.roots())?;
            let totals = read_shown_totals(trie, &network, &mut backing)?;
            Ok(Proved { network, backing, totals })
        };
        match attempt(read_network) {
            Err(Error::Proof(Flaw::Incomplete)) if scope.roots().len() > 1 => attempt(read_near),
            other => other,
        }
    }

    /// The network in this proof's block, with no check that any validator signed that block. For study only.
    pub fn read_unverified(&self) -> Result<Network> {
        self.read_unverified_backed().map(|(network, _)| network)
    }

    /// Reads the network and the reserves, covers and memberships behind it, without checking who signed them.
    pub fn read_unverified_backed(&self) -> Result<(Network, Backing)> {
        let proved = self.read(&mut self.trie().unsigned(self.nodes.iter().map(Vec::len).sum()), &self.scope)?;
        Ok((proved.network, proved.backing))
    }

    /// The smallest proof of the neighbourhood of `roots`, which this proof must cover.
    pub fn narrow(&self, roots: Vec<AccountId>) -> Result<Self> {
        self.cut(Scope::Around(roots), Memory::of(&self.nodes))
    }

    /// The smallest proof of `scope` at this proof's block, out of the nodes in `store`.
    pub fn cut(&self, scope: Scope, store: impl Store) -> Result<Self> {
        let mut trie = PartialTrie::new(self.finality.header.state_root, Recording { store, read: Default::default() });
        self.read(&mut trie, &scope)?;
        let nodes = trie.store.read.into_inner().into_iter().collect();
        Ok(Self { genesis: self.genesis, finality: self.finality.clone(), scope, nodes })
    }
}
