//! What a council decides on, as a finalized block has it.

use crate::{
    chain::{storage, Header, Node},
    currency::Currency,
    proof::{check_chain, first_wants, Fetcher, Flaw, Silent, State, Want},
    Result,
};
use codec::{Compact, Decode};
use overdraft_market::{calls::Approvals, council::Council, validator::Keys};
use overdraft_primitives::{AccountId, Hash};
use sp_core::{ed25519, sr25519};
use std::collections::BTreeMap;

pub struct Standing {
    header: Header,
    pub time_ms: u64,
    pub upgrade_key: Option<AccountId>,
    /// The council that the chain records, if that has the upgrade key.
    pub council: Option<Council>,
    pub validators: Vec<Keys>,
    pub currency: Option<Currency>,
    pub runtime_name: String,
    pub version: u32,
    pub allowed_upgrade: Option<Hash>,
}

impl Standing {
    /// Reads the state of `header`, which has been proved to be final on the chain `genesis`.
    pub fn read(node: &Node, header: Header, genesis: Hash) -> Result<Self> {
        let mut state = Fetcher::new(node, &header, &Silent);
        let keys = [
            storage::upgrade_key(),
            storage::council(),
            storage::authors(),
            storage::validators(),
            storage::currency(),
            storage::runtime(),
            storage::authorized_upgrade(),
        ];
        state.prepare(&keys.into_iter().map(Want::Key).chain(first_wants()).collect::<Vec<_>>())?;
        check_chain(&mut state, genesis)?;
        let upgrade_key = state.value(&storage::upgrade_key())?;
        let council = state.get(&storage::council())?.and_then(|stored| Council::from_stored(&stored));
        let authors: Vec<sr25519::Public> = state.value(&storage::authors())?.unwrap_or_default();
        let voters: Vec<(ed25519::Public, u64)> = state.value(&storage::validators())?.unwrap_or_default();
        if authors.len() != voters.len() {
            return Err(Flaw::Malformed("list of validators").into());
        }
        let (Compact::<u32>(version), runtime_name) =
            state.value(&storage::runtime())?.ok_or(Flaw::Malformed("state"))?;
        Ok(Self {
            council: council.filter(|council| Some(council.account()) == upgrade_key),
            upgrade_key,
            time_ms: state.value(&storage::time())?.ok_or(Flaw::Malformed("state"))?,
            validators: authors.into_iter().zip(voters.into_iter().map(|(key, _)| key)).collect(),
            currency: state.get(&storage::currency())?.and_then(|stored| Currency::from_stored(&stored)),
            runtime_name,
            version,
            allowed_upgrade: state.value(&storage::authorized_upgrade())?,
            header,
        })
    }

    /// The approvals that `council` has for calls that it has not made, by each call's hash.
    pub fn approvals(&self, node: &Node, council: &Council) -> Result<BTreeMap<Hash, Approvals>> {
        let (mut state, prefix) = (Fetcher::new(node, &self.header, &Silent), storage::approvals(&council.account()));
        state.prepare(&[Want::Prefix(prefix.clone())])?;
        let read = |(key, value): (Vec<u8>, Vec<u8>)| {
            Some((Hash::from(key.last_chunk()?), Decode::decode(&mut &value[..]).ok()?))
        };
        Ok(state.entries(&prefix)?.into_iter().map(read).collect::<Option<_>>().ok_or(Flaw::Malformed("state"))?)
    }
}
