//! What one account owes another, on loans and through covers together.

use crate::{text::value::Money, wallet::Wallet, warning::Warning, Error, Result};
use overdraft_primitives::{AccountId, Balance, Due};
use overdraft_risk::{facts::Facts, sum};

/// All that `debtor` owes, by due date, each part with its creditor.
pub(crate) fn dues<'a>(facts: Facts<'a>, debtor: &AccountId) -> impl Iterator<Item = (&'a AccountId, &'a Due)> {
    let loans = facts.network.account(debtor).loans.iter().map(|(_, loan)| (&loan.lender, &loan.dues));
    let covers = facts.backing.of(debtor).debts.iter().map(|owing| (&owing.guarantor, &owing.debt.dues));
    loans.chain(covers).flat_map(|(creditor, dues)| dues.iter().map(move |due| (creditor, due)))
}

/// What `debtor` owes `creditor`, of the parts that are `counted`.
pub(super) fn owed(
    facts: Facts<'_>,
    (debtor, creditor): (&AccountId, &AccountId),
    counted: impl Fn(&Due) -> bool,
) -> Balance {
    sum(dues(facts, debtor).filter(|(other, due)| *other == creditor && counted(due)).map(|(_, due)| due.amount))
}

/// A warning for whoever is about to pay `payee`, if by its snapshot `wallet` owes that account. A payment repays
/// nothing.
pub fn owed_to(wallet: &Wallet, payee: &AccountId) -> Result<Option<Warning>> {
    let snapshot = match wallet.snapshot_store().own_part() {
        Err(Error::NoSnapshot) => return Ok(None),
        snapshot => snapshot?,
    };
    Ok(match owed(snapshot.facts(), (wallet.account(), payee), |_| true) {
        0 => None,
        amount => Some(Warning::OwesPayee { who: wallet.contacts().names()?.who(payee), amount: Money::up(amount) }),
    })
}
