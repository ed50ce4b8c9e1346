//! Bringing a snapshot of the whole network up to a later block, by what lies under the trie nodes that have changed.
//!
//! Two tries share a node only if they share all that is below it. So both are walked down to the nodes that they share,
//! and every key that either side passes is read again, with the rest of its account's records in that map.

use super::{
    backing::{self, key_of},
    read::{read_head, Map},
    state::HashedAccount,
    totals, Fetcher, Flaw, State, Store, Want,
};
use crate::{
    storage::{self, ITEM_LEN},
    Result,
};
use overdraft_primitives::{AccountId, BlockNumber, Hash};
use overdraft_risk::{
    backing::Backing,
    network::{Account, Network},
    totals::Totals,
};
use overdraft_trie::{below_with_keys, bytes_of, nibbles_of, Link, Part};
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// A store that has every node of an earlier snapshot of the whole network, and says so by [`Store::has_all_below`].
pub trait Earlier: Store {
    /// A node of the earlier snapshot that the later one may not have.
    fn retire(&self, path: &[u8], hash: Hash) -> Result<Option<Vec<u8>>>;
}

impl<S: Earlier> Earlier for &S {
    fn retire(&self, path: &[u8], hash: Hash) -> Result<Option<Vec<u8>>> {
        S::retire(self, path, hash)
    }
}

/// The maps behind a payer, all keyed by that payer first.
fn payer_items() -> [Vec<u8>; 5] {
    [storage::memberships(), storage::reserves(), storage::cover_debts(), storage::totals(), storage::savings()]
}

/// The storage items that a snapshot of the whole network reads by their prefixes.
pub fn whole_items() -> Vec<Vec<u8>> {
    let maps = [Map::Balances, Map::Identities, Map::Loans, Map::Arrears, Map::Tallies(0)];
    let items = maps.into_iter().map(|map| map.prefix()[..ITEM_LEN].to_vec());
    items.chain(payer_items()).chain([storage::covers()]).collect()
}

/// A snapshot of the whole network, without its accounts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outline {
    /// Its block and its rules.
    pub head: Network,
    /// Its reserves, covers and memberships.
    pub backing: Backing,
    /// Its totals and savings.
    pub totals: Totals,
}

impl Outline {
    /// The outline with these parts.
    pub fn new(head: Network, backing: Backing, totals: Totals) -> Self {
        Self { head, backing, totals }
    }
}

/// What differs from an earlier snapshot.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Delta {
    /// The later snapshot's outline.
    pub outline: Outline,
    /// Each account that has changed, as it is now. One that has gone is `None`.
    pub accounts: BTreeMap<AccountId, Option<Account>>,
    /// Whether no account has come, gone or changed in more than its balance.
    pub only_balances: bool,
}

/// Walks the trie at `root` under `prefix`, and adds the keys that it passes to `keys`. `open` gives a link's node, or
/// `None` to go no further there. It is also told whether the link is under the prefix.
fn walk(
    root: Hash,
    prefix: &[u8],
    keys: &mut BTreeSet<Vec<u8>>,
    mut open: impl FnMut(&Link, bool) -> Result<Option<Vec<u8>>>,
) -> Result<()> {
    let (prefix, mut stack) = (nibbles_of(prefix), vec![Part::Link(Link::root(root))]);
    while let Some(part) = stack.pop() {
        let Part::Link(link) = part else { continue };
        if let Some(bytes) = open(&link, link.path.len() >= prefix.len())? {
            let on_key = &mut |path: &[u8]| _ = keys.insert(bytes_of(path));
            below_with_keys(&link, &bytes, &prefix, &mut stack, on_key).map_err(|_| Flaw::Malformed("state proof"))?;
        }
    }
    Ok(())
}

/// The keys under `prefix` whose values may differ between two tries. A trie that is `None` counts as empty there.
fn changed_keys(
    store: &impl Earlier,
    (old, new): (Option<Hash>, Option<Hash>),
    prefix: &[u8],
) -> Result<BTreeSet<Vec<u8>>> {
    let (mut keys, mut shared) = (BTreeSet::new(), HashSet::new());
    let needed = |node: Option<Vec<u8>>| Ok(Some(node.ok_or(Flaw::Incomplete)?));
    if let Some(root) = new {
        walk(root, prefix, &mut keys, |link, is_under| {
            if is_under && store.has_all_below(&link.path, link.hash)? {
                shared.insert((link.path.clone(), link.hash));
                return Ok(None);
            }
            needed(store.get(&link.path, link.hash)?)
        })?;
    }
    if let Some(root) = old {
        walk(root, prefix, &mut keys, |link, _| match shared.contains(&(link.path.clone(), link.hash)) {
            true => Ok(None),
            false => needed(store.retire(&link.path, link.hash)?),
        })?;
    }
    Ok(keys)
}

/// The accounts that come first in the keys of `items` that have changed.
fn changed_owners(store: &impl Earlier, roots: (Hash, Hash), items: &[Vec<u8>]) -> Result<BTreeSet<AccountId>> {
    let mut owners = BTreeSet::new();
    for item in items {
        for key in changed_keys(store, (Some(roots.0), Some(roots.1)), item)? {
            owners.insert(key_of::<HashedAccount>(&key)?.1);
        }
    }
    Ok(owners)
}

/// Reads what the block of `state` has otherwise than the snapshot `old`, whose state has `old_root`, and whose accounts
/// `load` gives. The result is what [`read_network`](super::read_network) and the readers of the backing would give.
///
/// It is `None` if the chain's rules have changed, so that all must be read.
pub fn read_changes<S: Earlier>(
    state: &mut Fetcher<'_, S>,
    (genesis, block): (Hash, BlockNumber),
    (old_root, old): (Hash, Outline),
    mut load: impl FnMut(&AccountId) -> Result<Option<Account>>,
) -> Result<Option<Delta>> {
    let (head, Outline { head: before, mut backing, mut totals }) = (read_head(state, genesis, block)?, old);
    let had_tariff = std::mem::replace(&mut backing.tariff, state.value(&storage::tariff())?).is_some();
    if head.rules != before.rules || !had_tariff || backing.tariff.is_none() {
        return Ok(None);
    }
    backing.run = state.value(&storage::run_id())?;
    let (old_maps, new_maps) = (Map::all(&before.rules, before.block), Map::all(&head.rules, block));
    let prefixes = new_maps.iter().map(|map| map.prefix()).chain(payer_items()).chain([storage::covers()]);
    state.prepare(&prefixes.map(Want::Prefix).collect::<Vec<_>>())?;

    let mut touched = BTreeMap::<AccountId, BTreeSet<Map>>::new();
    for map in BTreeSet::from_iter(old_maps.iter().chain(&new_maps)) {
        let roots = (old_maps.contains(map).then_some(old_root), new_maps.contains(map).then_some(state.root()));
        for key in changed_keys(state.store(), roots, &map.prefix())? {
            touched.entry(map.owner(&key)?).or_default().insert(*map);
        }
    }
    let (mut accounts, mut only_balances) = (BTreeMap::new(), true);
    for (id, maps) in touched {
        let was = load(&id)?;
        let mut account = was.clone().unwrap_or_default();
        for map in maps {
            let is_kept = new_maps.contains(&map);
            let entries = if is_kept { state.entries(&storage::under(&map.prefix(), &id))? } else { Vec::new() };
            map.replace(&entries, &mut account)?;
        }
        let exists = account != Account::default() || state.get(&storage::under(&storage::accounts(), &id))?.is_some();
        let now = exists.then_some(account);
        let records = |account: &Option<Account>| account.clone().map(|own| (own.loans, own.arrears, own.history));
        only_balances &= records(&now) == records(&was);
        accounts.extend((now != was).then_some((id, now)));
    }

    let roots = (old_root, state.root());
    let payers = changed_owners(state.store(), roots, &payer_items())?;
    let guarantors = changed_owners(state.store(), roots, &[storage::covers()])?;
    backing::read_again(state, &mut backing, block, (&payers, &guarantors))?;
    totals::read_again(state, (&mut totals, &mut backing), block, &payers)?;
    Ok(Some(Delta { outline: Outline { head, backing, totals }, accounts, only_balances }))
}
