//! What a payer can still spend where, what it owes, and when that is due.

use crate::{
    payments::guaranteed_room,
    status::Status,
    text::value::{Moment, Money, Who},
    wallet::Names,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Due};
use overdraft_risk::{assess::Outlook, sum};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

/// The snapshot as it will be once the wallet's own vouchers are cashed, and what those will then have borrowed.
pub(super) fn after_vouchers(status: &Status, height: BlockNumber) -> (Outlook<'_>, Balance) {
    let (mut outlook, mut borrowed) = (Outlook::for_payer(status.snapshot.facts(), height), Vec::new());
    for record in status.vouchers.iter().filter(|record| !record.incoming) {
        let (payee, owed) = (&record.signed.voucher.payee, record.owed());
        borrowed.push(outlook.plan(&status.account, payee, owed, [0; 32]).from_loans);
        outlook.settle(&status.account, payee, owed, [0; 32]);
    }
    (outlook, sum(borrowed))
}

/// A payee for which something stands behind the wallet's vouchers.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct PlaceView {
    /// The payee.
    pub who: Who,
    /// The largest payment there that can be guaranteed now, rounded down.
    pub guaranteed_up_to: Money,
}

impl PlaceView {
    /// The payees that the wallet's guarantor covers, or that it has a reserve or an earmark for. The best come first.
    pub(super) fn all(status: &Status, names: &Names, height: BlockNumber) -> Vec<Self> {
        let (snapshot, me) = (&status.snapshot, &status.account);
        let covers = status.membership().and_then(|own| snapshot.backing.covers.get(&own.guarantor));
        let covered = covers.into_iter().flatten().filter(|(_, cover)| cover.end >= height).map(|(payee, _)| payee);
        let reserved = status.overview.own.reserves.iter().filter(|(_, own)| own.end >= height).map(|(payee, _)| payee);
        let loans = snapshot.network.account(me).loans.iter().filter(|(_, loan)| loan.end >= height);
        let earmarked = loans.filter_map(|(_, loan)| loan.only_payee.as_ref());
        let payees: BTreeSet<_> = covered.chain(reserved).chain(earmarked).filter(|payee| *payee != me).collect();
        let place = |payee| Self {
            who: names.who(payee),
            guaranteed_up_to: Money::down(guaranteed_room(snapshot, (me, payee), &status.vouchers, status.clock)),
        };
        let mut places: Vec<_> = payees.into_iter().map(place).collect();
        places.sort_by_key(|place| (std::cmp::Reverse(place.guaranteed_up_to.0), place.who.name.is_none()));
        places
    }
}

/// What the wallet owes one creditor.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct DebtView {
    /// The creditor.
    pub who: Who,
    /// All of it, rounded up.
    pub owed: Money,
    /// The part that is late, or else the part that is due next, rounded up.
    pub next: Money,
    /// When that is due, or was.
    pub due: Moment,
    /// Whether it is late.
    pub is_late: bool,
}

impl DebtView {
    /// The debts in `status`, those that are due first at the top.
    pub(super) fn all(status: &Status, names: &Names, height: BlockNumber) -> Vec<Self> {
        let mut dues = BTreeMap::<&AccountId, Vec<&Due>>::new();
        for position in status.positions.iter().filter(|own| own.borrower == status.account) {
            dues.entry(&position.loan.lender).or_default().extend(&position.loan.dues);
        }
        for owing in &status.overview.own.debts {
            dues.entry(&owing.guarantor).or_default().extend(&owing.debt.dues);
        }
        let debt = |(creditor, dues): (&AccountId, Vec<&Due>)| {
            let first = dues.iter().map(|due| due.by).min()?;
            let is_next = |due: &&&Due| due.by == first || due.by < height;
            Some(Self {
                who: names.who(creditor),
                owed: Money::up(sum(dues.iter().map(|due| due.amount))),
                next: Money::up(sum(dues.iter().filter(is_next).map(|due| due.amount))),
                due: Moment(status.snapshot.network.calendar().time_of(first)),
                is_late: first < height,
            })
        };
        let mut debts: Vec<_> = dues.into_iter().filter_map(debt).collect();
        debts.sort_by_key(|debt| debt.due);
        debts
    }
}
