//! Reading the reserves, covers and memberships behind a network, and the indexes that say who has any for a payee.

use super::{
    read::MAX_ROOTS,
    state::{decode, Entries, HashedAccount},
    Flaw, State, Want,
};
use crate::{
    storage::{self, ITEM_LEN},
    Error, Result,
};
use codec::Decode;
use overdraft_primitives::{AccountId, BlockNumber, PatronKind};
use overdraft_risk::{
    backing::{Backing, Owing, Pledges},
    network::Network,
};
use std::collections::BTreeSet;

/// In a neighbourhood, an account with this many reserves, debts or covers is not counted on.
const CROWDED: usize = 10_000;
/// How many accounts are read together.
const BATCH: usize = 32;
/// No more accounts are read once this many records have been.
const BUDGET: usize = 200_000;

/// What follows the name of a storage item in `key`.
pub(super) fn key_of<T: Decode>(key: &[u8]) -> Result<T> {
    decode(key.get(ITEM_LEN..).unwrap_or_default())
}

fn payer_maps() -> [Vec<u8>; 3] {
    [storage::memberships(), storage::reserves(), storage::cover_debts()]
}

struct Reader<'a, S> {
    state: &'a mut S,
    backing: Backing,
    empty: Pledges,
    records: usize,
}

impl<S: State> Reader<'_, S> {
    fn payer(&mut self, id: AccountId) -> &mut Pledges {
        self.backing.payers.entry(id).or_insert_with(|| self.empty.clone())
    }

    /// Files entries of the [`payer_maps`].
    fn file_payers(&mut self, [memberships, reserves, debts]: [Entries; 3]) -> Result<()> {
        for (key, value) in memberships {
            let (_, member): HashedAccount = key_of(&key)?;
            self.payer(member).membership = Some(decode(&value)?);
        }
        for (key, value) in reserves {
            let [(_, payer), (_, payee)]: [HashedAccount; 2] = key_of(&key)?;
            self.payer(payer).reserves.push((payee, decode(&value)?));
        }
        for (key, value) in debts {
            let [(_, member), (_, guarantor), (_, payee)]: [HashedAccount; 3] = key_of(&key)?;
            self.payer(member).debts.push(Owing { guarantor, payee, debt: decode(&value)? });
        }
        Ok(())
    }

    fn file_covers(&mut self, covers: Entries) -> Result<()> {
        for (key, value) in covers {
            let [(_, guarantor), (_, payee)]: [HashedAccount; 2] = key_of(&key)?;
            self.backing.covers.entry(guarantor).or_default().insert(payee, decode(&value)?);
        }
        Ok(())
    }

    fn read_whole(&mut self) -> Result<()> {
        let wants: Vec<_> = payer_maps().into_iter().chain([storage::covers()]).map(Want::Prefix).collect();
        self.state.prepare(&wants)?;
        let [memberships, reserves, debts] = payer_maps().map(|prefix| self.state.entries(&prefix));
        self.file_payers([memberships?, reserves?, debts?])?;
        let covers = self.state.entries(&storage::covers())?;
        self.file_covers(covers)
    }

    /// The entries of each of `ids` in each of `maps`, but for the accounts that are crowded or past the budget.
    fn read_each<const N: usize>(
        &mut self,
        ids: &[&AccountId],
        maps: [Vec<u8>; N],
    ) -> Result<Vec<(AccountId, [Entries; N])>> {
        let mut found = Vec::new();
        for batch in ids.chunks(BATCH) {
            if self.records >= BUDGET {
                break;
            }
            let prefixes: Vec<_> = batch.iter().flat_map(|id| maps.iter().map(|map| storage::under(map, id))).collect();
            self.state.prepare_first(&prefixes, CROWDED)?;
            for (id, prefixes) in batch.iter().zip(prefixes.chunks(N)) {
                let mut parts = std::array::from_fn(|_| Entries::new());
                for (part, prefix) in parts.iter_mut().zip(prefixes) {
                    *part = self.state.first_entries(prefix, CROWDED)?;
                    self.records += part.len();
                }
                found.extend(parts.iter().all(|part| part.len() < CROWDED).then(|| ((*id).clone(), parts)));
            }
        }
        Ok(found)
    }

    fn read_covers(&mut self, guarantors: &[&AccountId]) -> Result<()> {
        for (id, [covers]) in self.read_each(guarantors, [storage::covers()])? {
            self.backing.covers.entry(id).or_default();
            self.file_covers(covers)?;
        }
        Ok(())
    }

    fn read_around(&mut self, network: &Network, roots: &[AccountId]) -> Result<()> {
        let mut met = BTreeSet::new();
        let ids = roots.iter().filter(|id| network.covers(id)).chain(network.accounts.keys());
        let ids: Vec<_> = ids.filter(|id| met.insert(*id)).collect();
        for (id, parts) in self.read_each(&ids, payer_maps())? {
            self.payer(id);
            self.file_payers(parts)?;
        }

        self.records = 0;
        let guarantors = ids.iter().flat_map(|id| self.backing.of(id).guarantors());
        let owners: Vec<_> = roots.iter().take(1).chain(guarantors).cloned().collect();
        let mut met = BTreeSet::new();
        let owners: Vec<_> = owners.iter().filter(|id| met.insert(*id)).collect();
        self.read_covers(&owners)?;

        let Backing { payers, covers, unproved, .. } = &mut self.backing;
        payers.retain(|_, pledges| pledges.guarantors().all(|guarantor| covers.contains_key(guarantor)));
        unproved.extend(ids.into_iter().filter(|id| !payers.contains_key(*id)).cloned());
        Ok(())
    }
}

/// The covers of each of `guarantors`, but for those that are crowded or past the budget.
pub(super) fn read_covers(state: &mut impl State, guarantors: &[&AccountId]) -> Result<Backing> {
    let mut reader = Reader { state, backing: Backing::default(), empty: Pledges::default(), records: 0 };
    reader.read_covers(guarantors)?;
    Ok(reader.backing)
}

/// Reads what stands behind every account of `network`, from the state that it was read from. `roots` are the accounts
/// that a neighbourhood is around.
pub fn read_backing(state: &mut impl State, network: &Network, roots: &[AccountId]) -> Result<Backing> {
    state.prepare(&[storage::tariff(), storage::run_id()].map(Want::Key))?;
    let backing = Backing {
        tariff: state.value(&storage::tariff())?,
        run: state.value(&storage::run_id())?,
        ..Backing::default()
    };
    let mut reader =
        Reader { state, backing, empty: Pledges { block: network.block, ..Pledges::default() }, records: 0 };
    match reader.backing.tariff {
        None => {}
        Some(_) if network.whole => reader.read_whole()?,
        Some(_) => reader.read_around(network, roots)?,
    }
    Ok(reader.backing)
}

/// Brings the whole network's `backing` up to `block`, where only these `payers` and `guarantors` have changed.
pub(super) fn read_again(
    state: &mut impl State,
    backing: &mut Backing,
    block: BlockNumber,
    (payers, guarantors): (&BTreeSet<AccountId>, &BTreeSet<AccountId>),
) -> Result<()> {
    backing.payers.values_mut().for_each(|pledges| pledges.block = block);
    let mut reader =
        Reader { state, backing: std::mem::take(backing), empty: Pledges { block, ..Pledges::default() }, records: 0 };
    for payer in payers {
        reader.backing.payers.remove(payer);
        let [memberships, reserves, debts] = payer_maps().map(|map| reader.state.entries(&storage::under(&map, payer)));
        reader.file_payers([memberships?, reserves?, debts?])?;
    }
    for guarantor in guarantors {
        reader.backing.covers.remove(guarantor);
        let covers = reader.state.entries(&storage::under(&storage::covers(), guarantor))?;
        reader.file_covers(covers)?;
    }
    *backing = reader.backing;
    Ok(())
}

/// Reads the backing from a file. One that an older client made shows none of it, and its accounts are then marked as
/// unproved. One that shows some of it must show all.
pub(super) fn read_shown(state: &mut impl State, network: &Network, roots: &[AccountId]) -> Result<Backing> {
    let shows_any = [storage::tariff(), storage::run_id()].iter().any(|key| matches!(state.get(key), Ok(Some(_))));
    match read_backing(state, network, roots) {
        Err(Error::Proof(Flaw::Incomplete)) if !shows_any => {
            Ok(Backing { unproved: network.accounts.keys().cloned().collect(), ..Backing::default() })
        }
        other => other,
    }
}

/// Adds the members and debtors of `guarantor` that the neighbourhood `network` has left out, so that none can hide from
/// it behind a crowd of records. Only what they have with `guarantor` is read, so they stay marked as unproved.
pub fn read_own_members(
    state: &mut impl State,
    network: &Network,
    backing: &mut Backing,
    guarantor: &AccountId,
) -> Result<()> {
    if network.whole || backing.tariff.is_none() {
        return Ok(());
    }
    // The guarantor has signed for each of these, so no stranger can make the list long.
    let list = storage::under(&storage::members(), guarantor);
    state.prepare(&[Want::Prefix(list.clone())])?;
    let mut left_out = Vec::new();
    for (key, _) in state.entries(&list)? {
        let [_, (_, member)]: [HashedAccount; 2] = key_of(&key)?;
        left_out.extend((!backing.payers.contains_key(&member)).then_some(member));
    }
    let prefixes = |member: &AccountId| {
        let debts = storage::under(&storage::under(&storage::cover_debts(), member), guarantor);
        [storage::under(&storage::memberships(), member), debts]
    };
    state.prepare(&left_out.iter().flat_map(prefixes).map(Want::Prefix).collect::<Vec<_>>())?;
    let empty = Pledges { block: network.block, ..Pledges::default() };
    let mut reader = Reader { state, backing: std::mem::take(backing), empty, records: 0 };
    for member in left_out {
        let [membership, debts] = prefixes(&member).map(|prefix| reader.state.entries(&prefix));
        reader.file_payers([membership?, Entries::new(), debts?])?;
        reader.payer(member.clone()).membership.take_if(|own| own.guarantor != *guarantor);
        reader.backing.unproved.insert(member);
    }
    *backing = reader.backing;
    Ok(())
}

/// The accounts whose records bear on `account` as a payee or a guarantor: its own members and debtors, those with an
/// earmark or a reserve for it, and the members of the guarantors that cover it. Anyone can list itself here for a
/// deposit, so this stops at about as many as a neighbourhood holds.
pub fn read_patrons(state: &mut impl State, account: &AccountId) -> Result<Vec<AccountId>> {
    let members_of = |guarantor: &AccountId| storage::under(&storage::members(), guarantor);
    let (own, patrons) = (members_of(account), storage::under(&storage::patrons(), account));
    state.prepare_first(&[own.clone(), patrons.clone()], MAX_ROOTS)?;
    let (mut lists, mut direct) = (vec![own], Vec::new());
    for (key, _) in state.first_entries(&patrons, MAX_ROOTS)? {
        match key_of::<(HashedAccount, HashedAccount, PatronKind)>(&key)? {
            (_, (_, guarantor), PatronKind::Cover) => lists.push(members_of(&guarantor)),
            (_, (_, payer), _) => direct.push(payer),
        }
    }
    let mut found = Vec::new();
    for batch in lists.chunks(BATCH) {
        if found.len() >= MAX_ROOTS {
            break;
        }
        state.prepare_first(batch, MAX_ROOTS)?;
        for list in batch {
            for (key, _) in state.first_entries(list, MAX_ROOTS)? {
                let [_, (_, member)]: [HashedAccount; 2] = key_of(&key)?;
                found.push(member);
            }
        }
    }
    Ok([direct, found].concat())
}
