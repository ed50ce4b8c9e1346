//! What stands behind the wallet's own vouchers, for `status` and `cover status`.

use super::terms::{debt_json, terms_json, terms_line, when};
use crate::cli::output::{table, Output};
use crate::{
    status::Status,
    text::{
        address,
        amount::show,
        readable::{down, up},
        value::Money,
    },
    view::{AllowanceView, TotalView},
    wallet::Names,
};
use overdraft_primitives::{AccountId, Balance};
use overdraft_risk::backing::Owing;
use serde_json::{json, Value};

/// What the wallet's guarantor can still pay for it at each payee that it covers. Under a total, the spare is in each.
pub fn rooms(status: &Status) -> Vec<(&AccountId, Balance)> {
    let (Some(own), block) = (status.membership(), status.overview.block) else { return Vec::new() };
    let covers = status.snapshot.backing.covers.get(&own.guarantor).into_iter().flatten();
    let within_limit = |payee| match status.snapshot.facts().total(&status.account) {
        Some(whole) => whole.room(payee, block),
        None => own.limit_at(block).saturating_sub(status.overview.own.drawn(&own.guarantor, payee)),
    };
    let running = covers.filter(|(payee, cover)| cover.end >= block && **payee != status.account);
    running.map(|(payee, cover)| (payee, cover.left.min(within_limit(payee)))).collect()
}

pub fn membership_json(status: &Status, total: Option<&TotalView>) -> Value {
    let Some(own) = status.membership() else { return Value::Null };
    let mut output = Output::new(terms_json((&status.account, own), status));
    let room = |(payee, room): (&AccountId, Balance)| json!({ "payee": address::show(payee), "room": show(room) });
    output.json["payees"] = rooms(status).into_iter().map(room).collect();
    total.into_iter().for_each(|total| output.include(total));
    output.json
}

pub fn reserves_json(status: &Status) -> Value {
    let reserves = status.overview.own.reserves.iter();
    reserves
        .map(|(payee, own)| json!({ "payee": address::show(payee), "left": show(own.left), "end": own.end }))
        .collect()
}

pub fn debts_json(status: &Status) -> Value {
    status.overview.own.debts.iter().map(|owing| debt_json(owing, status.overview.block)).collect()
}

fn allowance_row(kept: &AllowanceView) -> [String; 3] {
    let falls = kept.falls.as_ref().map(|fall| format!(", falling to {} on {}", down(fall.amount.0), fall.date));
    let pinned = if kept.is_pinned { ", set by you" } else { "" };
    let allowance = format!("allowance {}{}{pinned}", down(kept.amount.0), falls.unwrap_or_default());
    [kept.name.clone().unwrap_or(kept.payee.clone()), format!("up to {}", kept.guaranteed_up_to), allowance]
}

fn describe_total(total: &TotalView, output: &mut Output) {
    let mut lines = table(total.allowances.iter().map(allowance_row));
    if total.allowances.iter().any(|kept| kept.guaranteed_up_to.0 < Money::down(kept.amount.0).0) {
        lines.push("What you owe at a shop, or have signed for it, comes off its allowance. A cover that is low, or a membership \
            that may end within a day, guarantees less too.".into());
    }
    lines.push(match total.allowances.is_empty() {
        true if total.total.0 == 0 => "Nowhere, since your guarantor has suspended you.".into(),
        true => "Nowhere yet. `overdraft cover allow` keeps a part of your total for a shop.".into(),
        false => format!(
            "{} of your total is spare. Any covered shop can draw that, so none can count on it.",
            down(total.spare.0)
        ),
    });
    lines.extend(total.follows_habits.then(|| "Each sync sets your allowances by where you have been buying.".into()));
    output.section("Where you can spend with a guarantee", lines);
}

/// Adds what stands behind the wallet's own vouchers, and what it owes for that.
pub fn describe_own(status: &Status, total: Option<&TotalView>, names: &Names, output: &mut Output) {
    let own = &status.overview.own;
    let terms = status
        .membership()
        .map(|own| format!("{}: {}", names.label(&own.guarantor), terms_line((&status.account, own), status)));
    output.section("Your guarantor", terms);
    total.into_iter().for_each(|total| describe_total(total, output));
    let savings =
        status.snapshot.totals.savings.get(&status.account).into_iter().flatten().filter(|(_, amount)| **amount > 0);
    output.section(
        "Your savings, held until you have left and owe nothing",
        savings.map(|(guarantor, amount)| format!("{} with {}", down(*amount), names.label(guarantor))),
    );
    let reserves = own.reserves.iter().map(|(payee, reserve)| {
        format!("{} for {}, until {}", down(reserve.left), names.label(payee), when(status, reserve.end))
    });
    output.section("Your reserves", reserves);
    let debts = own.debts.iter().map(|Owing { guarantor, payee, debt }| {
        let due = debt.dues.first().map(|due| when(status, due.by)).unwrap_or_default();
        format!("{} to {}, for purchases at {}; due {due}", up(debt.owed()), names.label(guarantor), names.label(payee))
    });
    output.section("You owe through covers", debts);
}
