//! Who owes a wallet what, by its snapshot.

use super::People;
use crate::{
    covers::Overview,
    text::value::{Moment, Money, Who},
    wallet::{Snapshot, Wallet},
    Result,
};
use overdraft_primitives::{dues::Dues, AccountId, Balance, BlockNumber};
use overdraft_risk::sum;
use serde::Serialize;
use std::{cmp::Reverse, collections::BTreeMap};

/// One member or debtor, with all its accounts.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Owes {
    /// Who.
    pub who: Who,
    /// What it owes, rounded up to what cash can pay.
    pub owed: Money,
    /// The part that is overdue, rounded in the same way.
    pub overdue: Money,
    /// When the oldest part falls due, or fell due.
    pub due: Option<Moment>,
    /// Whether it has a running membership.
    pub is_member: bool,
    /// Whether that has a total or a limit of 0.
    pub is_suspended: bool,
}

/// A sale to a member that the chain has paid short.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Unpaid {
    /// The stall, which the wallet covers.
    pub stall: Who,
    /// The member, who owes the stall and not the wallet.
    pub member: Who,
    /// What the stall is still owed.
    pub amount: Money,
    /// The last moment at which it can be collected.
    pub until: Moment,
}

/// A wallet's members and debtors.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Debtors {
    /// The time of the snapshot.
    pub date: Moment,
    /// What they all owe, rounded up.
    pub owed: Money,
    /// The part that is overdue, rounded up.
    pub overdue: Money,
    /// Each of them, those that are most overdue first.
    pub people: Vec<Owes>,
    /// What they have left unpaid at the stalls.
    pub unpaid: Vec<Unpaid>,
}

/// Each debt to `creditor`, through a cover or a loan, with its debtor.
fn debts<'a>(snapshot: &'a Snapshot, creditor: &'a AccountId) -> impl Iterator<Item = (&'a AccountId, &'a Dues)> {
    let covers = snapshot.backing.payers.iter().flat_map(move |(member, own)| {
        own.debts.iter().filter(move |owing| owing.guarantor == *creditor).map(move |owing| (member, &owing.debt.dues))
    });
    let loans = snapshot.network.accounts.iter().flat_map(move |(borrower, own)| {
        own.loans.iter().filter(move |(_, loan)| loan.lender == *creditor).map(move |(_, loan)| (borrower, &loan.dues))
    });
    covers.chain(loans)
}

#[derive(Default)]
struct Sums {
    owed: Balance,
    overdue: Balance,
    due: Option<BlockNumber>,
}

impl Unpaid {
    /// Those of the members and the covers in `overview`.
    pub fn all(wallet: &Wallet, snapshot: &Snapshot, overview: &Overview) -> Result<Vec<Self>> {
        let (names, calendar, mut all) = (wallet.contacts().names()?, snapshot.network.calendar(), Vec::new());
        for member in &overview.members {
            let arrears = snapshot.network.account(&member.account).arrears.iter().map(|(_, arrear)| arrear);
            let covered = arrears.filter(|arrear| snapshot.backing.cover(wallet.account(), &arrear.payee).is_some());
            all.extend(covered.filter(|arrear| arrear.valid_until >= overview.block).map(|arrear| Self {
                stall: names.who(&arrear.payee),
                member: names.who(&member.account),
                amount: Money(arrear.owed),
                until: Moment(calendar.time_of(arrear.valid_until)),
            }));
        }
        all.sort_by(|one, other| one.stall.address.cmp(&other.stall.address));
        Ok(all)
    }
}

impl Debtors {
    /// Those of `wallet`.
    pub fn of(wallet: &Wallet) -> Result<Self> {
        let (me, snapshot, names) = (wallet.account(), wallet.snapshot_store().own_part()?, wallet.contacts().names()?);
        let (block, links) = (snapshot.network.block, People::signed_by(wallet)?);
        let overview = Overview::of(&snapshot, me, block);
        let mut sums: BTreeMap<_, Sums> =
            overview.members.iter().map(|own| (links.person(&own.account), Sums::default())).collect();
        for (debtor, due) in debts(&snapshot, me).flat_map(|(debtor, dues)| dues.iter().map(move |due| (debtor, due))) {
            let own = sums.entry(links.person(debtor)).or_default();
            own.owed = own.owed.saturating_add(due.amount);
            own.overdue = own.overdue.saturating_add(if due.by < block { due.amount } else { 0 });
            own.due = Some(own.due.unwrap_or(due.by).min(due.by));
        }
        let row = |(person, own): (&&AccountId, &Sums)| {
            let facts = snapshot.facts();
            let memberships = links.accounts_of(person).into_iter().filter_map(|account| facts.membership(&account));
            let membership =
                memberships.filter(|terms| terms.guarantor == *me && terms.end >= block).max_by_key(|terms| terms.end);
            Owes {
                who: links.who(person, &names),
                owed: Money(super::in_cash_up(own.owed)),
                overdue: Money(super::in_cash_up(own.overdue)),
                due: own.due.map(|by| Moment(snapshot.network.calendar().time_of(by))),
                is_member: membership.is_some(),
                is_suspended: membership.is_some_and(|terms| terms.limit_at(terms.end) == 0),
            }
        };
        let mut people: Vec<_> = sums.iter().map(row).collect();
        people.sort_by_key(|own| Reverse((own.overdue.0, own.owed.0)));
        Ok(Self {
            date: Moment(snapshot.network.time_ms),
            owed: Money::up(sum(sums.values().map(|own| own.owed))),
            overdue: Money::up(sum(sums.values().map(|own| own.overdue))),
            people,
            unpaid: Unpaid::all(wallet, &snapshot, &overview)?,
        })
    }

    /// Exactly what the person who has `account` owes `wallet`.
    pub(super) fn owed_by(wallet: &Wallet, account: &AccountId) -> Result<Balance> {
        let (snapshot, accounts) =
            (wallet.snapshot_store().own_part()?, People::signed_by(wallet)?.accounts_of(account));
        let own = debts(&snapshot, wallet.account()).filter(|(debtor, _)| accounts.contains(debtor));
        Ok(sum(own.flat_map(|(_, dues)| dues.iter().map(|due| due.amount))))
    }
}
