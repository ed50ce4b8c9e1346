//! Which keys make a snapshot, and what they mean. Fetching, verifying and exporting all run this one reader.

use super::{
    state::{decode, Entries, HashedAccount},
    Flaw, State, Want,
};
use crate::{
    storage::{self, AccountInfo, ACCOUNT_LEN, ITEM_LEN},
    Error, Result,
};
use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, BlockNumber, Hash, Loan, Rules, STORAGE_VERSION};
use overdraft_risk::network::{Account, History, Network};
use std::collections::{BTreeMap, BTreeSet};

/// How many prefixes are read together. A proof that lacks one fails before the rest are even listed.
const BATCH: usize = 1_000;
/// The most accounts that a neighbourhood may be around.
pub const MAX_ROOTS: usize = 10_000;
/// An account with this many arrears, or this many tallies in one epoch, is left out of other accounts' neighbourhoods.
const CROWDED: usize = 1_000;
/// A neighbourhood takes no more accounts once this many records have been read for it.
const BUDGET: usize = 500_000;
/// How many loans deep a wallet follows the backstops behind other accounts than its own. Each step multiplies the
/// accounts, and a few more would reach most of any network.
const NEAR: u32 = 2;
const SHORT_LIST: usize = 32;

/// Which accounts a snapshot holds.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Scope {
    /// All of them.
    #[codec(index = 0)]
    Whole,
    /// These, the accounts that they have paid, and every lender that a payment of theirs can reach. The first
    /// is always there. The others are taken in order while there is room, and each is there whole or not at all.
    /// A wallet's own snapshot has only the [near](read_near) lenders of those others.
    #[codec(index = 1)]
    Around(Vec<AccountId>),
}

impl Scope {
    /// The accounts that a neighbourhood is around.
    pub fn roots(&self) -> &[AccountId] {
        match self {
            Self::Whole => &[],
            Self::Around(roots) => roots,
        }
    }
}

/// The maps that are keyed by account first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Map {
    Balances,
    Identities,
    Loans,
    Arrears,
    Tallies(u32),
}

/// Adds `item` to one of an account's lists. Most are short, and spare room in them all would double a snapshot's memory.
fn push<T>(list: &mut Vec<T>, item: T) {
    if list.len() < SHORT_LIST {
        list.reserve_exact(1);
    }
    list.push(item);
}

impl Map {
    pub fn all(rules: &Rules, block: BlockNumber) -> Vec<Self> {
        let tallies = rules.epochs(block).map(Self::Tallies);
        [Self::Balances, Self::Identities, Self::Loans, Self::Arrears].into_iter().chain(tallies).collect()
    }

    pub fn prefix(self) -> Vec<u8> {
        match self {
            Self::Balances => storage::accounts(),
            Self::Identities => storage::identities(),
            Self::Loans => storage::loans(),
            Self::Arrears => storage::arrears(),
            Self::Tallies(epoch) => storage::tallies(epoch),
        }
    }

    /// Where the account starts in one of this map's keys.
    fn start(self) -> usize {
        ITEM_LEN + if matches!(self, Self::Tallies(_)) { 4 } else { 0 }
    }

    /// The account that `key` is of.
    pub fn owner(self, key: &[u8]) -> Result<AccountId> {
        decode::<HashedAccount>(key.get(self.start()..).unwrap_or_default()).map(|(_, id)| id)
    }

    /// Makes `entries` all that `account` has in this map.
    pub fn replace(self, entries: &Entries, account: &mut Account) -> Result<()> {
        match self {
            Self::Balances => (account.free, account.held, account.frozen) = (0, 0, 0),
            Self::Identities => account.identity = None,
            Self::Loans => account.loans.clear(),
            Self::Arrears => account.arrears.clear(),
            Self::Tallies(epoch) => account.history.retain(|past| past.epoch != epoch),
        }
        entries.iter().try_for_each(|(key, value)| self.add(key, value, account))?;
        account.history.sort_by_key(|past| past.epoch);
        Ok(())
    }

    /// Files one entry of this map under its account.
    fn file(self, key: &[u8], value: &[u8], accounts: &mut BTreeMap<AccountId, Account>) -> Result<()> {
        self.add(key, value, accounts.entry(self.owner(key)?).or_default())
    }

    fn add(self, key: &[u8], value: &[u8], account: &mut Account) -> Result<()> {
        let rest = key.get(self.start() + ACCOUNT_LEN..).unwrap_or_default();
        match self {
            Self::Balances => {
                let AccountInfo { free, reserved, frozen, .. } = decode(value)?;
                (account.free, account.held, account.frozen) = (free, reserved, frozen);
            }
            Self::Identities => account.identity = Some(decode(value)?),
            Self::Loans => push(&mut account.loans, (decode(rest)?, decode(value)?)),
            Self::Arrears => account.arrears.push((decode(rest)?, decode(value)?)),
            Self::Tallies(epoch) => {
                let (_, creditor): HashedAccount = decode(rest)?;
                push(&mut account.history, History { epoch, creditor, tally: decode(value)? });
            }
        }
        Ok(())
    }
}

struct Reader<'a, S> {
    state: &'a mut S,
    maps: Vec<Map>,
    accounts: BTreeMap<AccountId, Account>,
    /// The accounts that have been looked at, those left out among them.
    met: BTreeSet<AccountId>,
    records: usize,
}

impl<S: State> Reader<'_, S> {
    fn read_whole(&mut self) -> Result<()> {
        self.state.prepare(&self.maps.iter().map(|map| Want::Prefix(map.prefix())).collect::<Vec<_>>())?;
        for map in &self.maps {
            self.state.for_each(&map.prefix(), |key, value| map.file(key, value, &mut self.accounts))?;
        }
        Ok(())
    }

    /// Reads the accounts `ids`, leaving out any that has `most` entries in one map.
    fn read_batch(&mut self, ids: &[AccountId], most: usize) -> Result<()> {
        let prefixes = ids.iter().flat_map(|id| self.maps.iter().map(move |map| storage::under(&map.prefix(), id)));
        let prefixes: Vec<_> = prefixes.collect();
        self.state.prepare_first(&prefixes, most)?;
        for (id, prefixes) in ids.iter().zip(prefixes.chunks(self.maps.len())) {
            let parts = prefixes.iter().map(|prefix| self.state.first_entries(prefix, most));
            let parts = parts.collect::<Result<Vec<_>>>()?;
            self.records += parts.iter().map(Vec::len).sum::<usize>();
            if parts.iter().all(|entries| entries.len() < most) {
                self.accounts.insert(id.clone(), Account::default());
                for (map, entries) in self.maps.iter().zip(parts) {
                    entries.iter().try_for_each(|(key, value)| map.file(key, value, &mut self.accounts))?;
                }
            }
        }
        Ok(())
    }

    fn read_accounts<'i>(&mut self, ids: impl IntoIterator<Item = &'i AccountId>) -> Result<()> {
        let new: Vec<_> = ids.into_iter().filter(|id| self.met.insert((*id).clone())).cloned().collect();
        for batch in new.chunks((BATCH / self.maps.len()).max(1)) {
            if self.records < BUDGET {
                self.read_batch(batch, CROWDED)?;
            }
        }
        Ok(())
    }

    /// The first root's neighbourhood comes before all else, so that its own proof can be cut from the result.
    fn read_neighbourhood(&mut self, roots: &[AccountId], max_depth: u32, others_depth: u32) -> Result<()> {
        let (first, others) = roots.split_at(roots.len().min(1));
        self.met.extend(first.iter().cloned());
        self.read_batch(first, usize::MAX)?;
        self.read_around(first, max_depth)?;
        self.read_around(others, max_depth.min(others_depth))
    }

    fn read_around(&mut self, roots: &[AccountId], max_depth: u32) -> Result<()> {
        self.read_accounts(roots)?;

        // A lender's own lenders matter only behind a backstop.
        let mut level: BTreeSet<AccountId> = roots.iter().cloned().collect();
        let mut expanded = level.clone();
        for _ in 0..max_depth {
            let loans = level
                .iter()
                .filter_map(|id| self.accounts.get(id))
                .flat_map(|known| &known.loans)
                .filter(|(_, loan)| !loan.closed);
            let lenders: Vec<_> = loans.map(|(_, loan)| (loan.lender.clone(), loan.backstop > 0)).collect();
            self.read_accounts(lenders.iter().map(|(lender, _)| lender))?;
            let backed = lenders.into_iter().filter_map(|(lender, has_backstop)| has_backstop.then_some(lender));
            level = backed.filter(|lender| expanded.insert(lender.clone())).collect();
        }

        let history = roots.iter().filter_map(|id| self.accounts.get(id)).flat_map(|known| &known.history);
        self.read_accounts(&history.map(|past| past.creditor.clone()).collect::<BTreeSet<_>>())
    }
}

/// The single values that every snapshot has.
pub fn first_wants() -> [Want; 6] {
    [
        storage::block_hash(0),
        storage::version(),
        storage::rules(),
        storage::time(),
        storage::tariff(),
        storage::run_id(),
    ]
    .map(Want::Key)
}

/// Fails unless `state`, which has the [`first_wants`], is of the chain `genesis` and in a layout that is known.
pub fn check_chain(state: &mut impl State, genesis: Hash) -> Result<()> {
    // GRANDPA's signatures do not name a chain, and two chains can have the same validators.
    if state.value(&storage::block_hash(0))? != Some(genesis) {
        return Err(Flaw::OtherChain.into());
    }
    let found: u16 = state.value(&storage::version())?.ok_or(Flaw::Malformed("state"))?;
    if found > STORAGE_VERSION {
        return Err(Error::Newer { what: "chain's storage", found: found.into(), known: STORAGE_VERSION.into() });
    }
    Ok(())
}

/// Reads the part of the network that `scope` names from the state of block `block` of the chain `genesis`.
pub fn read_network(state: &mut impl State, genesis: Hash, block: BlockNumber, scope: &Scope) -> Result<Network> {
    read(state, genesis, block, scope, u32::MAX)
}

/// Reads a network as [`read_network`] does, but follows lenders only two loans deep behind every root of a
/// neighbourhood but its first. So its size follows the number of roots, and not that of the network.
pub fn read_near(state: &mut impl State, genesis: Hash, block: BlockNumber, scope: &Scope) -> Result<Network> {
    read(state, genesis, block, scope, NEAR)
}

/// Adds the balances and loans of those of `debtors` that the neighbourhood `network` has left out. Their arrears and
/// tallies are not read, so the result serves to collect from them and not to judge them.
pub fn read_debtors(state: &mut impl State, network: &mut Network, debtors: &[AccountId]) -> Result<()> {
    let left_out: Vec<_> = debtors.iter().filter(|id| !network.covers(id)).cloned().collect();
    let (maps, accounts) = (vec![Map::Balances, Map::Loans], std::mem::take(&mut network.accounts));
    let mut reader = Reader { state, maps, accounts, met: BTreeSet::new(), records: 0 };
    left_out.chunks(BATCH).try_for_each(|batch| reader.read_batch(batch, usize::MAX))?;
    network.accounts = reader.accounts;
    Ok(())
}

/// The accounts that have a loan from `lender`. No index lists those, so this reads every loan there is.
pub fn read_borrowers(state: &mut impl State, lender: &AccountId) -> Result<Vec<AccountId>> {
    let mut borrowers = BTreeSet::new();
    state.prepare(&[Want::Prefix(storage::loans())])?;
    state.for_each(&storage::loans(), |key, value| {
        let (_, borrower): HashedAccount = decode(key.get(ITEM_LEN..).unwrap_or_default())?;
        borrowers.extend((decode::<Loan>(value)?.lender == *lender).then_some(borrower));
        Ok(())
    })?;
    Ok(borrowers.into_iter().collect())
}

/// The whole network at `block`, before any of its accounts are read.
pub(super) fn read_head(state: &mut impl State, genesis: Hash, block: BlockNumber) -> Result<Network> {
    state.prepare(&first_wants())?;
    check_chain(state, genesis)?;
    let rules: Rules = state.value(&storage::rules())?.ok_or(Flaw::Malformed("state"))?;
    let time_ms = state.value(&storage::time())?.ok_or(Flaw::Malformed("state"))?;
    if rules.epochs_kept > 1_000 || rules.max_depth > overdraft_risk::confidence::DEPTH_LIMIT {
        return Err(Flaw::Malformed("set of limits").into());
    }
    Ok(Network { block, time_ms, rules, whole: true, accounts: BTreeMap::new() })
}

fn read(state: &mut impl State, genesis: Hash, block: BlockNumber, scope: &Scope, depth: u32) -> Result<Network> {
    let Network { time_ms, rules, .. } = read_head(state, genesis, block)?;
    let mut reader =
        Reader { state, maps: Map::all(&rules, block), accounts: BTreeMap::new(), met: BTreeSet::new(), records: 0 };
    match scope {
        Scope::Whole => reader.read_whole()?,
        Scope::Around(roots) if roots.len() > MAX_ROOTS => {
            return Err(Flaw::Malformed("list of over 10,000 accounts").into())
        }
        Scope::Around(roots) => reader.read_neighbourhood(roots, rules.max_depth, depth)?,
    }
    Ok(Network { block, time_ms, rules, whole: *scope == Scope::Whole, accounts: reader.accounts })
}
