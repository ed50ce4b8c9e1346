//! `cover status`

use super::{
    exposure_json,
    own::{debts_json, describe_own, membership_json, reserves_json, rooms},
    terms::{debt_json, terms_json, terms_line, when},
};
use crate::cli::{
    commands::{
        desk::unpaid_lines,
        records::{credit_words, invitation_json},
    },
    context::Context,
    output::{table, Output},
};
use crate::{
    covers::{Member, Overview},
    desk::Unpaid,
    status::Status,
    text::{
        address,
        amount::show,
        duration::describe,
        money::written,
        readable::{date, down, part, up},
    },
    view::TotalView,
    wallet::Names,
    warning::sentences,
    Result,
};
use overdraft_primitives::{AccountId, Cover};
use serde_json::{json, Value};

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
    let left = format!("{} of {} left", part(cover.left, cover.amount, down), written(cover.amount));
    let (left, end) = match () {
        () if cover.end < status.overview.block => ("debts remain".into(), "ended"),
        () if status.overview.is_low(cover) => (format!("{left}: low"), "until"),
        () => (left, "until"),
    };
    [names.label(account), left, format!("{end} {}", when(status, cover.end))]
}

fn member_json(member: &Member, status: &Status) -> Value {
    let (block, savings) = (status.overview.block, status.snapshot.totals.savings(&member.account, &status.account));
    let mut json =
        member.membership.as_ref().map_or(json!({ "limit": "0" }), |own| terms_json((&member.account, own), status));
    let fields = [
        ("member", json!(address::show(&member.account))),
        ("ended", json!(member.membership.is_none())),
        ("owed", json!(show(member.owed))),
        ("overdue", json!(show(member.overdue))),
        ("savings", json!(show(savings))),
        ("worst_case", json!(show(member.worst_case))),
        ("debts", member.debts.iter().map(|owing| debt_json(owing, block)).collect()),
    ];
    fields.into_iter().for_each(|(name, value)| json[name] = value);
    json
}

fn member_row(member: &Member, status: &Status, names: &Names) -> [String; 3] {
    let overdue = if member.overdue > 0 { format!(", {} overdue", up(member.overdue)) } else { String::new() };
    let terms = member
        .membership
        .as_ref()
        .map_or("no longer a member".into(), |own| terms_line((&member.account, own), status));
    let savings = match status.snapshot.totals.savings(&member.account, &status.account) {
        0 => String::new(),
        savings if member.membership.is_some() => format!("; savings {}", down(savings)),
        savings => format!("; savings {}, which `overdraft cover collect` draws on", down(savings)),
    };
    [names.label(&member.account), format!("owes {}{overdue}", up(member.owed)), terms + &savings]
}

pub fn run(context: &Context) -> Result<Output> {
    let wallet = context.wallet()?;
    let (status, names) = (Status::own(&wallet, context.now_ms())?, wallet.contacts().names()?);
    let (overview, snapshot, warnings) = (&status.overview, &status.snapshot, sentences(&status.cover_notices(&names)));
    warnings.iter().for_each(|warning| context.warn(warning));
    let covers = |role: &str, covers: &[(AccountId, Cover)]| -> Value {
        covers.iter().map(|(account, cover)| cover_json((role, account), cover, &status)).collect()
    };
    let (with_totals, total) = (wallet.invitation_store().with_totals()?, TotalView::of(&wallet, &status, &names)?);
    let (worst, unpaid) = (status.exposure(&with_totals), Unpaid::all(&wallet, snapshot, overview)?);
    let mut output = Output::new(json!({
        "covers": covers("payee", &overview.covers),
        "members": overview.members.iter().map(|member| member_json(member, &status)).collect::<Value>(),
        "invitations": status.invitations.iter().map(|record| invitation_json(record, &with_totals)).collect::<Value>(),
        "worst_case": exposure_json(worst),
        "unpaid": unpaid,
        "covered_by": covers("guarantor", &overview.covered_by),
        "membership": membership_json(&status, total.as_ref()),
        "reserves": reserves_json(&status),
        "debts": debts_json(&status),
        "snapshot_block": snapshot.block,
        "warnings": warnings,
    }));

    let age = snapshot.age_ms(status.clock).map_or("age unknown".into(), |age| format!("{} old", describe(age)));
    output.line(format!("As of {}, {age}.", date(snapshot.time_ms)));
    let Overview { covers, members, own, covered_by, .. } = overview;
    let has_own = snapshot.facts().membership(&status.account).is_some() || own.reserves.len() + own.debts.len() > 0;
    if !has_own && covers.len() + members.len() + covered_by.len() + status.invitations.len() == 0 {
        output.line("No covers, memberships or reserves.");
        output.line("To see another guarantor's, run `overdraft books --of ADDRESS`.");
    }
    let worst = (worst.all_members > 0 || !covers.is_empty()).then(|| {
        [
            format!("{} to one member", up(worst.one_member)),
            format!("{} to all members together", up(worst.all_members)),
        ]
    });
    output.section("The most that you can lose, with what is drawn already", worst.into_iter().flatten());
    output.section("Your covers", table(overview.covers.iter().map(|cover| cover_row(cover, &status, &names))));
    output.section("Your members", table(overview.members.iter().map(|member| member_row(member, &status, &names))));
    output.section("Stalls that your members have left unpaid", unpaid_lines(&unpaid));
    let invitations = status.invitations.iter().map(|record| {
        let terms = &record.invite.invitation;
        let (guarantor, member) = (names.label(&terms.guarantor), names.label(&terms.member));
        format!(
            "{guarantor} to {member}, with {}; lapses {}",
            credit_words(record, &with_totals),
            when(&status, terms.open_by)
        )
    });
    output.section("Invitations that are not registered", invitations);
    output.section("Covers for you", table(overview.covered_by.iter().map(|cover| cover_row(cover, &status, &names))));
    describe_own(&status, total.as_ref(), &names, &mut output);
    output.section(
        if total.is_some() {
            "What its covers can pay for you, with the spare"
        } else {
            "What its covers can pay for you"
        },
        table(rooms(&status).into_iter().map(|(payee, room)| [names.label(payee), down(room)])),
    );
    Ok(output)
}
