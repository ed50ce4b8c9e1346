//! `cover status`, and the part of `status` that is about reserves and membership.

use super::exposure_json;
use crate::cli::{
    commands::records::invitation_json,
    context::Context,
    output::{table, Output},
};
use crate::{
    covers::{Member, Overview},
    status::Status,
    text::{
        address,
        amount::{show, show_percent},
        duration::describe,
        readable::{date, date_of, down, part, up},
    },
    wallet::Names,
    warning::sentences,
    Result,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Cover, Membership};
use overdraft_risk::backing::Owing;
use serde_json::{json, Value};

fn when(status: &Status, block: BlockNumber) -> String {
    date_of(status.snapshot.network.calendar(), block)
}

fn terms_json(membership: &Membership, block: BlockNumber) -> Value {
    json!({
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

fn terms_line(membership: &Membership, status: &Status) -> String {
    let block = status.overview.block;
    let lower = membership.lower_limit.filter(|next| next.after >= block);
    let lower = lower.map(|next| format!(" ({} from {})", show(next.limit), when(status, next.after)));
    let end = if membership.under_notice { "under notice, ends" } else { "until" };
    format!(
        "limit {}{}, {end} {}",
        show(membership.limit_at(block)),
        lower.unwrap_or_default(),
        when(status, membership.end)
    )
}

fn debt_json(Owing { guarantor, payee, debt }: &Owing, block: BlockNumber) -> Value {
    json!({
        "guarantor": address::show(guarantor),
        "payee": address::show(payee),
        "amount": show(debt.owed()),
        "fees": show(debt.fees),
        "overdue": show(debt.overdue(block)),
        "due": debt.dues.first().map(|due| due.by),
    })
}

fn own_membership(status: &Status) -> Option<&Membership> {
    status.overview.own.membership.as_ref().filter(|own| own.end >= status.overview.block)
}

/// What the wallet's guarantor can still pay for it at each payee that it covers.
fn rooms(status: &Status) -> Vec<(&AccountId, Balance)> {
    let (Some(own), block) = (own_membership(status), status.overview.block) else { return Vec::new() };
    let covers = status.snapshot.backing.covers.get(&own.guarantor).into_iter().flatten();
    let within_limit = |payee| own.limit_at(block).saturating_sub(status.overview.own.drawn(&own.guarantor, payee));
    let running = covers.filter(|(payee, cover)| cover.end >= block && **payee != status.account);
    running.map(|(payee, cover)| (payee, cover.left.min(within_limit(payee)))).collect()
}

pub fn membership_json(status: &Status) -> Value {
    let Some(own) = own_membership(status) else { return Value::Null };
    let mut json = terms_json(own, status.overview.block);
    let room = |(payee, room): (&AccountId, Balance)| json!({ "payee": address::show(payee), "room": show(room) });
    json["payees"] = rooms(status).into_iter().map(room).collect();
    json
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

/// Adds what stands behind the wallet's own vouchers, and what it owes for that.
pub fn describe_own(status: &Status, names: &Names, output: &mut Output) {
    let own = &status.overview.own;
    let terms =
        own_membership(status).map(|own| format!("{}: {}", names.label(&own.guarantor), terms_line(own, status)));
    output.section("Your guarantor", terms);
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

fn cover_json((role, account): (&str, &AccountId), cover: &Cover, status: &Status) -> Value {
    json!({
        role: address::show(account),
        "amount": show(cover.amount),
        "left": show(cover.left),
        "end": cover.end,
        "ended": cover.end < status.overview.block,
        "low": status.overview.is_low(cover),
    })
}

fn cover_row((account, cover): &(AccountId, Cover), status: &Status, names: &Names) -> [String; 3] {
    let left = format!("{} of {} left", part(cover.left, cover.amount, down), show(cover.amount));
    let (left, end) = match () {
        () if cover.end < status.overview.block => ("debts remain".into(), "ended"),
        () if status.overview.is_low(cover) => (format!("{left}: low"), "until"),
        () => (left, "until"),
    };
    [names.label(account), left, format!("{end} {}", when(status, cover.end))]
}

fn member_json(member: &Member, block: BlockNumber) -> Value {
    let mut json = member.membership.as_ref().map_or(json!({ "limit": "0" }), |own| terms_json(own, block));
    let fields = [
        ("member", json!(address::show(&member.account))),
        ("ended", json!(member.membership.is_none())),
        ("owed", json!(show(member.owed))),
        ("overdue", json!(show(member.overdue))),
        ("worst_case", json!(show(member.worst_case))),
        ("debts", member.debts.iter().map(|owing| debt_json(owing, block)).collect()),
    ];
    fields.into_iter().for_each(|(name, value)| json[name] = value);
    json
}

fn member_row(member: &Member, status: &Status, names: &Names) -> [String; 3] {
    let overdue = if member.overdue > 0 { format!(", {} overdue", up(member.overdue)) } else { String::new() };
    let terms = member.membership.as_ref().map_or("no longer a member".into(), |own| terms_line(own, status));
    [names.label(&member.account), format!("owes {}{overdue}", up(member.owed)), terms]
}

pub fn run(context: &Context) -> Result<Output> {
    let wallet = context.wallet()?;
    let (status, names) = (Status::of(&wallet, context.now_ms())?, wallet.contacts().names()?);
    let (overview, snapshot, warnings) = (&status.overview, &status.snapshot, sentences(&status.cover_notices(&names)));
    warnings.iter().for_each(|warning| context.warn(warning));
    let covers = |role: &str, covers: &[(AccountId, Cover)]| -> Value {
        covers.iter().map(|(account, cover)| cover_json((role, account), cover, &status)).collect()
    };
    let worst = status.worst_case();
    let mut output = Output::new(json!({
        "covers": covers("payee", &overview.covers),
        "members": overview.members.iter().map(|member| member_json(member, overview.block)).collect::<Value>(),
        "invitations": status.invitations.iter().map(invitation_json).collect::<Value>(),
        "worst_case": exposure_json(worst),
        "covered_by": covers("guarantor", &overview.covered_by),
        "membership": membership_json(&status),
        "reserves": reserves_json(&status),
        "debts": debts_json(&status),
        "snapshot_block": snapshot.block,
        "warnings": warnings,
    }));

    let age = snapshot.age_ms(status.clock).map_or("age unknown".into(), |age| format!("{} old", describe(age)));
    output.line(format!("As of {}, {age}.", date(snapshot.time_ms)));
    let Overview { covers, members, own, covered_by, .. } = overview;
    let has_own = own.membership.is_some() || own.reserves.len() + own.debts.len() > 0;
    if !has_own && covers.len() + members.len() + covered_by.len() + status.invitations.len() == 0 {
        output.line("No covers, memberships or reserves.");
    }
    let worst = (worst.all_members > 0).then(|| {
        [
            format!("{} to one member", up(worst.one_member)),
            format!("{} to all members together", up(worst.all_members)),
        ]
    });
    output.section("The most that you can lose, with what is drawn already", worst.into_iter().flatten());
    output.section("Your covers", table(overview.covers.iter().map(|cover| cover_row(cover, &status, &names))));
    output.section("Your members", table(overview.members.iter().map(|member| member_row(member, &status, &names))));
    let invitations = status.invitations.iter().map(|record| {
        let terms = &record.invite.invitation;
        let (guarantor, member) = (names.label(&terms.guarantor), names.label(&terms.member));
        format!("{guarantor} to {member}, limit {}; lapses {}", show(terms.limit), when(&status, terms.open_by))
    });
    output.section("Invitations that are not registered", invitations);
    output.section("Covers for you", table(overview.covered_by.iter().map(|cover| cover_row(cover, &status, &names))));
    describe_own(&status, &names, &mut output);
    output.section(
        "What its covers can pay for you",
        table(rooms(&status).into_iter().map(|(payee, room)| [names.label(payee), down(room)])),
    );
    Ok(output)
}
