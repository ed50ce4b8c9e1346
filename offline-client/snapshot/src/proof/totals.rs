//! Reading the memberships with a total, and the savings, of the payers whose backing has been read.

use super::{
    backing::{key_of, read_covers},
    state::{decode, HashedAccount},
    Flaw, State, Want,
};
use crate::{storage, Error, Result};
use overdraft_primitives::{AccountId, BlockNumber};
use overdraft_risk::{
    backing::{Backing, Pledges},
    network::Network,
    totals::Totals,
};
use std::collections::BTreeSet;

/// How many keys are read together.
const BATCH: usize = 1_000;

/// Adds to `totals` all that lies under these prefixes of the two maps.
fn read_under(state: &mut impl State, [members, savings]: [Vec<u8>; 2], totals: &mut Totals) -> Result<()> {
    for (key, value) in state.entries(&members)? {
        let (_, member): HashedAccount = key_of(&key)?;
        totals.members.insert(member, decode(&value)?);
    }
    for (key, value) in state.entries(&savings)? {
        let [(_, member), (_, guarantor)]: [HashedAccount; 2] = key_of(&key)?;
        totals.savings.entry(member).or_default().insert(guarantor, decode(&value)?);
    }
    Ok(())
}

fn read_whole(state: &mut impl State) -> Result<Totals> {
    let (maps, mut totals) = ([storage::totals(), storage::savings()], Totals::default());
    state.prepare(&maps.clone().map(Want::Prefix))?;
    read_under(state, maps, &mut totals).map(|()| totals)
}

/// Lists each member with a total among the payers of `backing`.
fn list_members(totals: &Totals, backing: &mut Backing, block: BlockNumber) {
    for member in totals.members.keys() {
        backing.payers.entry(member.clone()).or_insert(Pledges { block, ..Pledges::default() });
    }
}

/// Brings the whole network's `totals` up to `block`, where only those of `members` have changed.
pub(super) fn read_again(
    state: &mut impl State,
    (totals, backing): (&mut Totals, &mut Backing),
    block: BlockNumber,
    members: &BTreeSet<AccountId>,
) -> Result<()> {
    for member in members {
        totals.members.remove(member);
        totals.savings.remove(member);
        read_under(state, [storage::totals(), storage::savings()].map(|map| storage::under(&map, member)), totals)?;
    }
    list_members(totals, backing, block);
    Ok(())
}

/// The value under the `key` of each of `items` that has one.
fn read_each<Item: Clone, T: codec::Decode>(
    state: &mut impl State,
    items: &[Item],
    key: impl Fn(&Item) -> Vec<u8>,
) -> Result<Vec<(Item, T)>> {
    let mut found = Vec::new();
    for batch in items.chunks(BATCH) {
        state.prepare(&batch.iter().map(&key).map(Want::Key).collect::<Vec<_>>())?;
        for item in batch {
            found.extend(state.value(&key(item))?.map(|value| (item.clone(), value)));
        }
    }
    Ok(found)
}

/// The totals and savings of the payers of `backing`, which gains the covers of their guarantors.
fn read_around(state: &mut impl State, backing: &mut Backing) -> Result<Totals> {
    let mut totals = Totals::default();
    let payers: Vec<_> = backing.payers.keys().cloned().collect();
    totals.members.extend(read_each(state, &payers, |payer| storage::under(&storage::totals(), payer))?);

    let by_total = totals.members.iter().map(|(member, own)| (member, &own.terms.guarantor));
    let by_pledges = backing.payers.iter().flat_map(|(member, own)| own.guarantors().map(move |other| (member, other)));
    let pairs = Vec::from_iter(by_total.chain(by_pledges).collect::<BTreeSet<_>>());
    let key = |(member, guarantor): &(&AccountId, &AccountId)| {
        storage::under(&storage::under(&storage::savings(), member), guarantor)
    };
    for ((member, guarantor), savings) in read_each(state, &pairs, key)? {
        totals.savings.entry(member.clone()).or_default().insert(guarantor.clone(), savings);
    }

    let guarantors = totals.members.values().map(|own| &own.terms.guarantor);
    let unread: BTreeSet<_> = guarantors.filter(|id| !backing.covers.contains_key(*id)).collect();
    backing.covers.extend(read_covers(state, &Vec::from_iter(unread))?.covers);
    totals.members.retain(|_, own| backing.covers.contains_key(&own.terms.guarantor));
    Ok(totals)
}

/// Reads the totals behind `network`, from the state that it and `backing` were read from. Each of their members is then
/// among the payers of `backing`, and their guarantors' covers are there too. An error leaves `backing` as it was.
pub fn read_totals(state: &mut impl State, network: &Network, backing: &mut Backing) -> Result<Totals> {
    let totals = match backing.tariff {
        None => Totals::default(),
        Some(_) if network.whole => read_whole(state)?,
        Some(_) => read_around(state, backing)?,
    };
    list_members(&totals, backing, network.block);
    Ok(totals)
}

/// Reads the totals from a file. One that an older client made lacks them, and then shows no allowance.
pub(super) fn read_shown_totals(state: &mut impl State, network: &Network, backing: &mut Backing) -> Result<Totals> {
    match read_totals(state, network, backing) {
        Err(Error::Proof(Flaw::Incomplete)) => Ok(Totals::default()),
        other => other,
    }
}
