//! Loading no more of a large network than some payments can touch.

use super::Unsettled;
use crate::network::{Account, Network};
use overdraft_primitives::{AccountId, Balance};
use std::collections::{BTreeMap, BTreeSet};

/// Adds to `network` the accounts of `payers`, and of every lender that the chain's planner could read for them.
///
/// The planner goes on to a lender's own lenders only once that lender's balance is spent. So those are left out
/// wherever the balance covers all the backstops that could be asked of it.
pub fn gather<E>(
    network: &mut Network,
    payers: impl IntoIterator<Item = AccountId>,
    load: impl FnMut(&AccountId) -> Result<Option<Account>, E>,
) -> Result<(), E> {
    gather_beside(network, payers, Vec::new(), load)
}

/// Does as [`gather`] does, and also adds the accounts of `others`, of whom no more than their amounts will be asked.
/// Their lenders are likewise left out where their balances are enough.
pub fn gather_beside<E>(
    network: &mut Network,
    payers: impl IntoIterator<Item = AccountId>,
    others: Vec<Unsettled>,
    mut load: impl FnMut(&AccountId) -> Result<Option<Account>, E>,
) -> Result<(), E> {
    let mut ensure = |network: &mut Network, id: &AccountId| {
        if !network.accounts.contains_key(id) {
            network.accounts.extend(load(id)?.map(|account| (id.clone(), account)));
        }
        Ok(())
    };
    let mut opened: BTreeSet<AccountId> = payers.into_iter().collect();
    let (mut queue, mut asked): (Vec<_>, BTreeMap<AccountId, Balance>) = (opened.iter().cloned().collect(), [].into());
    // Whether a payee has an account decides whether a tiny sum reaches it. The stress case pays the one of all zeros.
    for payer in &opened {
        ensure(network, payer)?;
        let payees: Vec<_> = network.account(payer).arrears.iter().map(|(_, arrear)| arrear.payee.clone()).collect();
        payees.iter().chain([&AccountId::new([0; 32])]).try_for_each(|payee| ensure(network, payee))?;
    }
    let mut demands: Vec<_> = others.into_iter().map(|other| (other.payer, other.amount)).collect();
    loop {
        for (id, amount) in demands {
            ensure(network, &id)?;
            let total = asked.entry(id.clone()).or_default();
            *total = total.saturating_add(amount);
            if *total > network.account(&id).spendable(&network.rules) && opened.insert(id.clone()) {
                queue.push(id);
            }
        }
        let Some(borrower) = queue.pop() else { return Ok(()) };
        let loans = network.account(&borrower).loans.iter().filter(|(_, loan)| !loan.closed);
        demands = loans.map(|(_, loan)| (loan.lender.clone(), loan.backstop_left())).collect();
    }
}
