//! The wallet's records as several commands show them, and as users name them.

use crate::cli::context::read_message;
use crate::{
    payments::NEVER_MS,
    text::{money::written, readable, safe::quoted},
    view::{ActionView, AgreementView, InvitationView, RequestView, VoucherView},
    wallet::{
        ActionKind, ActionRecord, AgreementRecord, InvitationRecord, Names, RequestRecord, VoucherRecord, Wallet,
        WithTotals, NOBODY,
    },
    Error, Result,
};
use overdraft_primitives::{Hash, Message, SignedVoucher};
use serde_json::{json, Value};

pub fn voucher_json(record: &VoucherRecord) -> Value {
    json!(VoucherView::from(record))
}

pub fn agreement_json(record: &AgreementRecord) -> Value {
    json!(AgreementView::from(record))
}

pub fn invitation_json(record: &InvitationRecord, with_totals: &WithTotals) -> Value {
    json!(InvitationView::of(record, with_totals))
}

/// What `record` gives its member, such as `a total of 120`.
pub fn credit_words(record: &InvitationRecord, with_totals: &WithTotals) -> String {
    let kind = if with_totals.of(record).is_some() { "total" } else { "limit" };
    format!("a {kind} of {}", written(record.invite.invitation.limit))
}

pub fn action_json(record: &ActionRecord) -> Value {
    json!(ActionView::from(record))
}

pub fn request_json(record: &RequestRecord) -> Value {
    json!(RequestView::from(record))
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
    let (amount, memo) = (written(record.request.amount), for_memo(&record.request.memo));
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

/// The one of `records` that `typed` names: by the start of its id, or as the voucher itself.
pub fn choose_voucher(wallet: &Wallet, records: Vec<VoucherRecord>, typed: &str, what: &str) -> Result<VoucherRecord> {
    let is_hex = typed.trim().trim_start_matches("0x").bytes().all(|byte| byte.is_ascii_hexdigit());
    let id = match is_hex && !std::path::Path::new(typed).exists() {
        true => typed.into(),
        false => hex::encode(read_message::<SignedVoucher>(wallet, typed)?.voucher.id(wallet.pin().genesis)),
    };
    choose(records, |record| hex::encode(record.id), &id, what)
}

/// What `record` is, for how much and with whom.
pub fn action_words(record: &ActionRecord, names: &Names) -> String {
    let several = if record.what() == Some(ActionKind::Renew) { "several members" } else { "several payees" };
    let other = if *record.other() == NOBODY { several.into() } else { names.label(record.other()) };
    match record.what() {
        Some(ActionKind::Notice | ActionKind::VoidInvitations | ActionKind::Renew | ActionKind::Link) => {
            format!("{} ({other})", record.noun())
        }
        _ => format!("{} of {} ({other})", record.noun(), written(record.amount())),
    }
}
