//! The wallet's records as several commands show them, and as users name them.

use crate::{
    payments::NEVER_MS,
    text::{address, amount::show, readable, safe::quoted, time},
    wallet::{ActionRecord, AgreementRecord, InvitationRecord, Names, RequestRecord, VoucherRecord, NOBODY},
    Error, Result,
};
use overdraft_primitives::Hash;
use serde_json::{json, Value};

pub fn voucher_json(record: &VoucherRecord) -> Value {
    let (voucher, receipt) = (&record.signed.voucher, record.receipt.as_ref());
    json!({
        "kind": "voucher",
        "id": record.id,
        "payer": address::show(&voucher.payer),
        "payee": address::show(&voucher.payee),
        "amount": show(voucher.amount),
        "from_balance": show(receipt.map_or(0, |receipt| receipt.from_balance)),
        "from_loans": show(receipt.map_or(0, |receipt| receipt.from_loans)),
        "owed": show(record.owed()),
        "guaranteed": show(record.guaranteed),
        "valid_until": voucher.valid_until,
        "memo": record.memo,
        "state": record.state.name(),
        "note": record.note,
    })
}

pub fn agreement_json(record: &AgreementRecord) -> Value {
    let terms = &record.offer.agreement;
    json!({
        "kind": "loan",
        "id": record.id,
        "lender": address::show(&terms.lender),
        "borrower": address::show(&terms.borrower),
        "amount": show(terms.amount),
        "open_by": terms.open_by,
        "state": record.state.name(),
        "note": record.note,
    })
}

pub fn invitation_json(record: &InvitationRecord) -> Value {
    let terms = &record.invite.invitation;
    json!({
        "kind": "membership",
        "id": record.id,
        "guarantor": address::show(&terms.guarantor),
        "member": address::show(&terms.member),
        "amount": show(terms.limit),
        "open_by": terms.open_by,
        "state": record.state.name(),
        "note": record.note,
    })
}

pub fn action_json(record: &ActionRecord) -> Value {
    json!({
        "kind": record.kind(),
        "account": Some(record.other()).filter(|other| **other != NOBODY).map(address::show),
        "amount": show(record.amount()),
        "loan": record.loan(),
        "id": record.reference,
        "time": time::show(record.created_ms),
        "state": record.state.name(),
        "note": record.note,
    })
}

pub fn request_json(record: &RequestRecord) -> Value {
    json!({
        "id": record.id(),
        "amount": show(record.request.amount),
        "memo": record.request.memo,
        "time": record.created_ms.map(time::show),
        "expires": (record.expires_ms < NEVER_MS).then(|| time::show(record.expires_ms)),
    })
}

/// ` for "memo"`, if there is one.
pub fn for_memo(memo: &str) -> String {
    if memo.is_empty() {
        String::new()
    } else {
        format!(" for \"{memo}\"")
    }
}

pub fn request_line(record: &RequestRecord) -> String {
    let until = (record.expires_ms < NEVER_MS).then(|| format!("; until {}", readable::date(record.expires_ms)));
    let (amount, memo) = (show(record.request.amount), for_memo(&record.request.memo));
    format!("{}  {amount}{memo}{}", &record.id()[..8], until.unwrap_or_default())
}

/// Enough of an id to name it in a command.
pub fn short(id: &Hash) -> String {
    hex::encode(&id[..4])
}

/// The one of `records` whose id, in hex, starts with `typed`. An empty text, as from an unset variable, names none.
pub fn choose<T>(mut records: Vec<T>, id: impl Fn(&T) -> String, typed: &str, what: &str) -> Result<T> {
    let digits = typed.trim().trim_start_matches("0x").to_lowercase();
    records.retain(|record| !digits.is_empty() && id(record).starts_with(&digits));
    match records.len() {
        0 => Err(Error::Input(format!("{} names no {what}; see `overdraft status`", quoted(typed)))),
        1 => Ok(records.remove(0)),
        count => Err(Error::Input(format!("the ids of {count} start with {digits}; give more digits"))),
    }
}

/// What `record` is, for how much and with whom.
pub fn action_words(record: &ActionRecord, names: &Names) -> String {
    let other = if *record.other() == NOBODY { "several payees".into() } else { names.label(record.other()) };
    format!("{} of {} ({other})", record.noun(), show(record.amount()))
}
