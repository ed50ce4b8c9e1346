//! A snapshot with its evidence, as it is stored and as it travels.

use super::{backing::read_shown, read_network, trie::PartialTrie, Finality, Flaw, Pin, Scope};
use crate::{
    files::{self, MIB},
    Error, Result,
};
use codec::{Compact, Decode, Encode};
use overdraft_primitives::{AccountId, Hash};
use overdraft_risk::{backing::Backing, network::Network};
use std::path::Path;

/// What a proof file starts with.
pub const MAGIC: &[u8; 8] = b"ODPROOF\n";
const VERSION: u32 = 1;
/// The largest proof. It holds over a million loans, and is under SQLite's limit for one value.
pub(super) const MAX_SIZE: u64 = 900 * MIB;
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

impl Proof {
    /// The file's bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        (MAGIC, VERSION, self).encode()
    }

    /// Reads a file's bytes. Nothing is verified yet.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let not_one =
            || Error::Input("this is not a snapshot of a chain; `overdraft snapshot export` makes one".into());
        let input = &mut bytes.strip_prefix(MAGIC).ok_or_else(not_one)?;
        let damaged = |_| Error::Damaged("the snapshot file is cut short or".into());
        match u32::decode(input).map_err(damaged)? {
            VERSION => {}
            0 => return Err(not_one()),
            found => return Err(Error::Newer { what: "snapshot", found, known: VERSION }),
        }
        let (genesis, finality, scope, Compact::<u32>(count)) = Decode::decode(input).map_err(damaged)?;
        if count as usize > input.len() / LEAST_MEAN_NODE {
            return Err(damaged("too many nodes".into()));
        }
        let nodes = (0..count).map(|_| Vec::decode(input)).collect::<std::result::Result<_, _>>().map_err(damaged)?;
        match input.is_empty() {
            true => Ok(Self { genesis, finality, scope, nodes }),
            false => Err(damaged("bytes after the end".into())),
        }
    }

    /// Reads a file. Nothing is verified yet.
    pub fn load(path: &Path) -> Result<Self> {
        Self::from_bytes(&files::read(path, MAX_SIZE)?)
    }

    fn trie(&self) -> PartialTrie {
        let mut trie = PartialTrie::new(self.finality.header.state_root);
        self.nodes.iter().for_each(|node| trie.insert(node));
        trie
    }

    /// The network that this proves to a wallet that has pinned `pin`.
    pub fn verify(&self, pin: &Pin) -> Result<Network> {
        self.verify_backed(pin).map(|(network, _)| network)
    }

    /// The same, with the reserves, covers and memberships behind it.
    pub fn verify_backed(&self, pin: &Pin) -> Result<(Network, Backing)> {
        if self.genesis != pin.genesis {
            return Err(Flaw::OtherChain.into());
        }
        self.finality.verify(pin)?;
        self.read(&mut self.trie(), &self.scope)
    }

    fn read(&self, trie: &mut PartialTrie, scope: &Scope) -> Result<(Network, Backing)> {
        let network = read_network(trie, self.genesis, self.finality.header.number, scope)?;
        let backing = read_shown(trie, &network, scope.roots())?;
        Ok((network, backing))
    }

    /// The network in this proof's block, with no check that any validator signed that block. For study only.
    pub fn read_unverified(&self) -> Result<Network> {
        self.read_unverified_backed().map(|(network, _)| network)
    }

    /// The same, with the reserves, covers and memberships behind it.
    pub fn read_unverified_backed(&self) -> Result<(Network, Backing)> {
        self.read(&mut self.trie().unsigned(), &self.scope)
    }

    /// The smallest proof of the neighbourhood of `roots`, which this proof must cover.
    pub fn narrow(&self, roots: Vec<AccountId>) -> Result<Self> {
        let scope = Scope::Around(roots);
        let nodes = self.trie().nodes_for(|trie| self.read(trie, &scope).map(drop))?;
        Ok(Self { genesis: self.genesis, finality: self.finality.clone(), scope, nodes })
    }
}
