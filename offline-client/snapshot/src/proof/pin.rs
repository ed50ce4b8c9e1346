//! What a wallet trusts: one chain, and its first validators.

use super::{lineage, trie, AuthorityList, Fetcher, Flaw, Lineage, SetId, Silent, State, Want};
use crate::{
    files::{self, MIB},
    rpc::Rpc,
    storage,
    text::unicode,
    Error, Header, Result,
};
use codec::{Decode, Encode};
use overdraft_primitives::Hash;
use serde::Serialize;
use serde_json::Value;
use sp_runtime::traits::Header as _;
use std::{collections::BTreeMap, path::Path};

const MAX_SPEC: u64 = 256 * MIB;

/// A chain and its first validators, from whom all later ones are followed.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Pin {
    /// The hash of block 0.
    pub genesis: Hash,
    /// The number of the set of validators.
    pub set_id: SetId,
    /// Their GRANDPA keys and weights.
    pub validators: AuthorityList,
}

impl Pin {
    /// A short digest to compare with the network's operator by another channel.
    pub fn fingerprint(&self) -> String {
        let digest = sp_crypto_hashing::blake2_128(&self.encode());
        digest.chunks(2).map(hex::encode).collect::<Vec<_>>().join("-")
    }

    /// Fails unless the fingerprint is `expected`, in any case and with or without its dashes.
    pub fn check_fingerprint(&self, expected: &str) -> Result<()> {
        let (fingerprint, digits) = (self.fingerprint(), |text: &str| text.to_lowercase().replace(['-', ' '], ""));
        match digits(expected) == digits(&fingerprint) {
            true => Ok(()),
            false => Err(Error::typed(PinError::WrongFingerprint { fingerprint })),
        }
    }

    fn read(genesis: Hash, mut get: impl FnMut(&[u8]) -> Result<Option<Vec<u8>>>) -> Result<Self> {
        if get(&storage::rules())?.is_none() {
            return Err(Error::typed(PinError::NotOverdraft));
        }
        let first = get(&storage::first_validators())?;
        let set_id = get(&storage::set_id())?.filter(|_| first.is_none());
        let validators =
            first.or(get(&storage::validators())?).and_then(|bytes| AuthorityList::decode(&mut &bytes[..]).ok());
        let validators = validators.filter(|list| !list.is_empty()).ok_or(Flaw::Malformed("list of validators"))?;
        let set_id = set_id.and_then(|bytes| SetId::decode(&mut &bytes[..]).ok());
        Ok(Self { genesis, set_id: set_id.unwrap_or_default(), validators })
    }

    /// Takes a node's word, once. Its first validators, or their successors, must at least have finalized a block.
    pub fn first_use(node: &Rpc) -> Result<Self> {
        let mut state = Fetcher::new(node, &lineage::latest(node)?.header, &Silent);
        let keys = [storage::rules(), storage::first_validators(), storage::validators(), storage::set_id()];
        state.prepare(&keys.map(Want::Key))?;
        let pin = Self::read(node.genesis()?, |key| state.get(key))?;
        Lineage::new(pin.clone()).follow(node).map(|_| pin)
    }

    /// Computes the pin from a raw chain spec.
    pub fn from_spec(path: &Path) -> Result<Self> {
        let wrong = |flaw: &str| Error::typed(files::FileError::NotAChainSpec { path: path.into(), flaw: flaw.into() });
        let spec: Value = serde_json::from_str(&unicode::decode(&files::read(path, MAX_SPEC)?))
            .map_err(|error| wrong(&error.to_string()))?;
        let raw = &spec["genesis"]["raw"];
        let how = "make one with `overdraft-node export-chain-spec --chain SPEC --raw`";
        if raw["childrenDefault"].as_object().is_some_and(|children| !children.is_empty()) {
            return Err(wrong("it has child tries, which an Overdraft chain does not"));
        }
        let unhex = |text: Option<&str>| hex::decode(text?.strip_prefix("0x")?).ok();
        let entries = raw["top"].as_object().ok_or_else(|| wrong(how))?.iter();
        let top: Option<BTreeMap<_, _>> =
            entries.map(|(key, value)| unhex(Some(key)).zip(unhex(value.as_str()))).collect();
        let top = top.ok_or_else(|| wrong("its storage is not hex"))?;
        let header =
            Header::new(0, trie::root_of(&BTreeMap::new()), trie::root_of(&top), Hash::zero(), Default::default());
        Self::read(header.hash(), |key| Ok(top.get(key).cloned()))
    }
}

/// Why a chain is not pinned.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum PinError {
    #[error("this chain's fingerprint is {fingerprint}, not the one that was given")]
    WrongFingerprint { fingerprint: String },
    #[error("this is not an Overdraft chain")]
    NotOverdraft,
}
