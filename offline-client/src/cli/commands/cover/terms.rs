//! A membership and a debt, as both a guarantor and a member are shown them.

use crate::{
    status::Status,
    text::{
        address,
        amount::{show, show_percent},
        money::written,
        readable::date_of,
    },
};
use overdraft_primitives::{AccountId, BlockNumber, Membership};
use overdraft_risk::backing::Owing;
use serde_json::{json, Value};

pub fn when(status: &Status, block: BlockNumber) -> String {
    date_of(status.snapshot.network.calendar(), block)
}

pub fn terms_json((member, membership): (&AccountId, &Membership), status: &Status) -> Value {
    let (block, total) = (status.overview.block, status.snapshot.facts().total(member));
    json!({
        "total": total.map(|own| show(own.total())),
        "signed_total": total.map(|own| show(own.signed_total)),
        "guarantor": address::show(&membership.guarantor),
        "limit": show(membership.limit_at(block)),
        "next_limit": membership.lower_limit.filter(|next| next.after >= block).map(|next| show(next.limit)),
        "end": membership.end,
        "notice": membership.notice,
        "under_notice": membership.under_notice,
        "fee": show_percent(membership.fee),
        "repayment_time": membership.repayment_time,
    })
}

pub fn terms_line((member, membership): (&AccountId, &Membership), status: &Status) -> String {
    let block = status.overview.block;
    let lower = membership.lower_limit.filter(|next| next.after >= block);
    let lower = lower.map(|next| format!(" ({} from {})", written(next.limit), when(status, next.after)));
    let end = if membership.under_notice { "under notice, ends" } else { "until" };
    let total = status.snapshot.facts().total(member);
    let lowered = total
        .filter(|own| own.total() < own.signed_total)
        .map(|own| format!(" (lowered from {})", written(own.signed_total)));
    format!(
        "{} {}{}, {end} {}",
        if total.is_some() { "total" } else { "limit" },
        written(membership.limit_at(block)),
        lower.or(lowered).unwrap_or_default(),
        when(status, membership.end)
    )
}

pub fn debt_json(Owing { guarantor, payee, debt }: &Owing, block: BlockNumber) -> Value {
    json!({
        "guarantor": address::show(guarantor),
        "payee": address::show(payee),
        "amount": show(debt.owed()),
        "fees": show(debt.fees),
        "overdue": show(debt.overdue(block)),
        "due": debt.dues.first().map(|due| due.by),
    })
}
