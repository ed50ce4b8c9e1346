//! Which keys make a snapshot, and what they mean. Fetching, verifying and exporting all run this one reader.

use super::Flaw;
use crate::{
    chain::storage::{self, AccountInfo, ACCOUNT_LEN, ITEM_LEN},
    Error, Result,
};
use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, BlockNumber, Hash, Rules, STORAGE_VERSION};
use overdraft_risk::network::{Account, History, Network};
use std::collections::{BTreeMap, BTreeSet};

/// How many prefixes are read together. A proof that lacks one fails before the rest are even listed.
const BATCH: usize = 4_000;
/// The most accounts that a neighbourhood may be around.
const MAX_ROOTS: usize = 10_000;

/// Keys and their values, in the order of the keys.
pub type Entries = Vec<(Vec<u8>, Vec<u8>)>;

/// Something that is about to be read.
#[derive(Clone, Debug)]
pub enum Want {
    /// One key.
    Key(Vec<u8>),
    /// Every key with this prefix.
    Prefix(Vec<u8>),
}

/// The state of one block. An answer is true and complete, or it is an error.
pub trait State {
    /// Says what will be read next, so that it can be fetched in few requests.
    fn prepare(&mut self, _wants: &[Want]) -> Result<()> {
        Ok(())
    }

    /// The value under `key`.
    fn get(&mut self, key: &[u8]) -> Result<Option<Vec<u8>>>;

    /// Everything under `prefix`.
    fn entries(&mut self, prefix: &[u8]) -> Result<Entries>;

    /// The decoded value under `key`.
    fn value<T: Decode>(&mut self, key: &[u8]) -> Result<Option<T>> {
        self.get(key)?.map(|bytes| decode(&bytes)).transpose()
    }
}

/// Which accounts a snapshot holds.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Scope {
    /// All of them.
    #[codec(index = 0)]
    Whole,
    /// These, the accounts that they have paid, and every lender that a payment of theirs can reach.
    #[codec(index = 1)]
    Around(Vec<AccountId>),
}

/// Records may grow at their end, so what follows the known fields is ignored.
fn decode<T: Decode>(mut bytes: &[u8]) -> Result<T> {
    Ok(T::decode(&mut bytes).map_err(|_| Flaw::Malformed("state"))?)
}

/// The maps that are keyed by account first.
#[derive(Clone, Copy)]
enum Map {
    Balances,
    Identities,
    Loans,
    Arrears,
    Tallies(u32),
}

impl Map {
    fn all(rules: &Rules, block: BlockNumber) -> Vec<Self> {
        let tallies = rules.epochs(block).map(Self::Tallies);
        [Self::Balances, Self::Identities, Self::Loans, Self::Arrears].into_iter().chain(tallies).collect()
    }

    fn prefix(self) -> Vec<u8> {
        match self {
            Self::Balances => storage::accounts(),
            Self::Identities => storage::identities(),
            Self::Loans => storage::loans(),
            Self::Arrears => storage::arrears(),
            Self::Tallies(epoch) => storage::tallies(epoch),
        }
    }

    /// Files one entry of this map under its account.
    fn file(self, key: &[u8], value: &[u8], accounts: &mut BTreeMap<AccountId, Account>) -> Result<()> {
        type HashedAccount = ([u8; ACCOUNT_LEN - 32], AccountId);
        let start = ITEM_LEN + if matches!(self, Self::Tallies(_)) { 4 } else { 0 };
        let (_, id): HashedAccount = decode(key.get(start..).unwrap_or_default())?;
        let (account, rest) = (accounts.entry(id).or_default(), &key[start + ACCOUNT_LEN..]);
        match self {
            Self::Balances => {
                let AccountInfo { free, reserved, frozen, .. } = decode(value)?;
                (account.free, account.held, account.frozen) = (free, reserved, frozen);
            }
            Self::Identities => account.identity = Some(decode(value)?),
            Self::Loans => account.loans.push((decode(rest)?, decode(value)?)),
            Self::Arrears => account.arrears.push((decode(rest)?, decode(value)?)),
            Self::Tallies(epoch) => {
                let (_, creditor): HashedAccount = decode(rest)?;
                account.history.push(History { epoch, creditor, tally: decode(value)? });
            }
        }
        Ok(())
    }
}

struct Reader<'a, S> {
    state: &'a mut S,
    maps: Vec<Map>,
    accounts: BTreeMap<AccountId, Account>,
}

impl<S: State> Reader<'_, S> {
    fn read(&mut self, parts: Vec<(Map, Vec<u8>)>) -> Result<()> {
        self.state.prepare(&parts.iter().map(|(_, prefix)| Want::Prefix(prefix.clone())).collect::<Vec<_>>())?;
        for (map, prefix) in parts {
            for (key, value) in self.state.entries(&prefix)? {
                map.file(&key, &value, &mut self.accounts)?;
            }
        }
        Ok(())
    }

    fn read_accounts<'i>(&mut self, ids: impl IntoIterator<Item = &'i AccountId>) -> Result<()> {
        let mut parts = Vec::new();
        for id in ids {
            if !self.accounts.contains_key(id) {
                self.accounts.insert(id.clone(), Account::default());
                parts.extend(self.maps.iter().map(|map| (*map, storage::under(&map.prefix(), id))));
            }
            if parts.len() >= BATCH {
                self.read(std::mem::take(&mut parts))?;
            }
        }
        self.read(parts)
    }

    fn read_around(&mut self, roots: &[AccountId], max_depth: u32) -> Result<()> {
        self.read_accounts(roots)?;
        let witnesses = roots.iter().flat_map(|id| &self.accounts[id].history).map(|past| past.creditor.clone());
        self.read_accounts(&witnesses.collect::<BTreeSet<_>>())?;

        // A lender's own lenders matter only behind a backstop.
        let mut level: BTreeSet<AccountId> = roots.iter().cloned().collect();
        let mut expanded = level.clone();
        for _ in 0..max_depth {
            let loans = level.iter().flat_map(|id| &self.accounts[id].loans).filter(|(_, loan)| !loan.closed);
            let lenders: Vec<_> = loans.map(|(_, loan)| (loan.lender.clone(), loan.backstop > 0)).collect();
            self.read_accounts(lenders.iter().map(|(lender, _)| lender))?;
            let backed = lenders.into_iter().filter_map(|(lender, has_backstop)| has_backstop.then_some(lender));
            level = backed.filter(|lender| expanded.insert(lender.clone())).collect();
        }
        Ok(())
    }
}

/// Reads the part of the network that `scope` names from the state of block `block` of the chain `genesis`.
pub fn read_network(state: &mut impl State, genesis: Hash, block: BlockNumber, scope: &Scope) -> Result<Network> {
    state.prepare(&[storage::block_hash(0), storage::version(), storage::rules(), storage::time()].map(Want::Key))?;
    // GRANDPA's signatures do not name a chain, and two chains can have the same validators.
    if state.value(&storage::block_hash(0))? != Some(genesis) {
        return Err(Flaw::OtherChain.into());
    }
    let found: u16 = state.value(&storage::version())?.ok_or(Flaw::Malformed("state"))?;
    if found > STORAGE_VERSION {
        return Err(Error::Newer { what: "chain's storage", found: found.into(), known: STORAGE_VERSION.into() });
    }
    let rules: Rules = state.value(&storage::rules())?.ok_or(Flaw::Malformed("state"))?;
    let time_ms = state.value(&storage::time())?.ok_or(Flaw::Malformed("state"))?;
    if rules.epochs_kept > 1_000 || rules.max_depth > overdraft_risk::confidence::DEPTH_LIMIT {
        return Err(Flaw::Malformed("set of limits").into());
    }

    let mut reader = Reader { state, maps: Map::all(&rules, block), accounts: BTreeMap::new() };
    match scope {
        Scope::Whole => reader.read(reader.maps.iter().map(|map| (*map, map.prefix())).collect())?,
        Scope::Around(roots) if roots.len() > MAX_ROOTS => {
            return Err(Flaw::Malformed("list of over 10,000 accounts").into())
        }
        Scope::Around(roots) => reader.read_around(roots, rules.max_depth)?,
    }
    Ok(Network { block, time_ms, rules, whole: *scope == Scope::Whole, accounts: reader.accounts })
}
