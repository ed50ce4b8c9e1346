//! A wallet's loans, covers, members and debts, as the page lists them.

use crate::shown::who;
use overdraft_primitives::{AccountId, BlockNumber, Cover};
use overdraft_risk::sum;
use overdraft_wallet::{
    status::{Position, Status},
    text::{
        amount::show,
        readable::{down, up},
    },
    wallet::Names,
};
use serde_json::{json, Value};

pub fn describe(status: &Status, names: &Names) -> Value {
    let (network, overview) = (&status.snapshot.network, &status.overview);
    let (height, when) =
        (network.height_at(status.clock.now_ms), |block: BlockNumber| network.calendar().time_of(block));
    let (borrowed, lent): (Vec<_>, Vec<_>) = status.positions.iter().partition(|own| own.borrower == status.account);
    let loan = |other: &AccountId, Position { loan, .. }: &Position| {
        json!({
            "who": who(other, names),
            "amount": show(loan.amount),
            "left": down(if loan.end < height { 0 } else { loan.lock_left() }),
            "owed": up(loan.debt()),
            "overdue": up(loan.overdue(height)),
            "onlyPayee": loan.only_payee.as_ref().map(|payee| who(payee, names)),
            "ends": when(loan.end),
        })
    };
    let cover = |(other, cover): &(AccountId, Cover)| json!({ "who": who(other, names), "left": down(cover.left_at(height)), "ends": when(cover.end) });
    let reserves = overview.own.reserves.iter().map(|(payee, reserve)| {
        json!({ "who": who(payee, names), "left": down(reserve.left_at(height)), "ends": when(reserve.end) })
    });
    let members = overview.members.iter().map(|member| {
        json!({
            "who": who(&member.account, names),
            "limit": show(member.membership.as_ref().map_or(0, |own| own.limit_at(height))),
            "owed": up(member.owed),
            "overdue": up(member.overdue),
            "isStaying": member.membership.as_ref().is_some_and(|own| !own.under_notice),
        })
    });
    let membership = overview.own.membership.as_ref().filter(|own| own.end >= height).map(|own| {
        json!({
            "who": who(&own.guarantor, names),
            "limit": show(own.limit_at(height)),
            "ends": when(own.end),
            "isStaying": !own.under_notice,
        })
    });
    let (loans, debts) = (borrowed.iter().map(|own| &own.loan), overview.own.debts.iter().map(|owing| &owing.debt));
    let owed = sum(loans.clone().map(|loan| loan.debt()).chain(debts.clone().map(|debt| debt.owed())));
    json!({
        "owed": up(owed),
        "owedExactly": show(owed),
        "overdue": up(sum(loans.map(|loan| loan.overdue(height)).chain(debts.map(|debt| debt.overdue(height))))),
        "borrowed": borrowed.iter().map(|own| loan(&own.loan.lender, own)).collect::<Value>(),
        "lent": lent.iter().map(|own| loan(&own.borrower, own)).collect::<Value>(),
        "membership": membership,
        "reserves": reserves.collect::<Value>(),
        "covers": overview.covers.iter().map(cover).collect::<Value>(),
        "coveredBy": overview.covered_by.iter().map(cover).collect::<Value>(),
        "members": members.collect::<Value>(),
        "worstCase": up(status.worst_case().all_members),
    })
}
