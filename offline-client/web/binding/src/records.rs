//! Where the wallet stands, and what it has done.

use crate::{
    credit,
    host::now_ms,
    reasons,
    shown::{self, who},
    state,
};
use overdraft_primitives::Hash;
use overdraft_risk::sum;
use overdraft_wallet::{
    history::{self, Entry},
    message,
    payments::{is_refund, refundable, sale_behind},
    status::Status,
    text::{
        amount::show,
        readable::{down, near, up},
        safe,
    },
    wallet::{ActionState, AgreementState, VoucherRecord, Wallet},
    Error, Result,
};
use serde::Deserialize;
use serde_json::{json, Value};

#[derive(Deserialize)]
#[serde(tag = "what", rename_all = "camelCase")]
pub enum Ask {
    /// `midnight` is when the user's day began.
    Status {
        midnight: u64,
    },
    History {
        most: usize,
    },
    Details {
        id: String,
    },
    /// How many actions the deed with this reference took, if all of it is done.
    Done {
        reference: String,
    },
    Csv,
}

fn status(wallet: &Wallet, midnight_ms: u64) -> Result<Value> {
    let (status, names) = match Status::of(wallet, now_ms()) {
        Err(Error::NoSnapshot) => return Ok(Value::Null),
        status => (status?, wallet.names()?),
    };
    let (network, takings) = (&status.snapshot.network, history::takings(wallet, midnight_ms)?);
    let (uncashed, promised): (Vec<_>, Vec<_>) = status.vouchers.iter().partition(|record| record.incoming);
    let owed = |records: &[&VoucherRecord]| sum(records.iter().map(|record| record.owed()));
    let listed = uncashed.iter().map(|record| {
        json!({
            "id": record.id,
            "who": who(&record.signed.voucher.payer, &names),
            "owed": up(record.owed()),
            "time": record.created_ms,
            "isShort": record.receipt.is_some(),
            "cashBy": network.calendar().time_of(status.cash_by(&record.signed.voucher)),
        })
    });
    let agreed = status.agreements.iter().map(|record| record.state).chain(status.invitations.iter().map(|r| r.state));
    Ok(json!({
        "balance": down(network.account(wallet.account()).free),
        "snapshotTime": status.snapshot.time_ms,
        "clock": status.clock.fault.map(reasons::clock),
        "isUnlocked": state::key().is_ok(),
        "mustSync": status.snapshot.may_have_forgotten(),
        "uncashed": listed.collect::<Value>(),
        "uncashedTotal": up(owed(&uncashed)),
        "promised": up(owed(&promised)),
        "toRegister": agreed.filter(|state| *state == AgreementState::Pending).count(),
        "unconfirmed": status.unconfirmed.len(),
        "takings": { "sales": takings.sales, "amount": show(takings.amount), "refunded": show(takings.refunded) },
        "credit": credit::describe(&status, &names),
    }))
}

fn latest(wallet: &Wallet, most: usize) -> Result<Value> {
    let (entries, vouchers, names) = (history::entries(wallet)?, wallet.vouchers()?, wallet.names()?);
    let only_cashed = wallet.only_cashed()?;
    let row = |entry: &Entry| {
        let own = vouchers.iter().find(|record| entry.kind == "voucher" && Some(record.id) == entry.id);
        let kind = match own {
            Some(record) if is_refund(&record.signed.voucher) => "refund",
            Some(record) if only_cashed.contains(&record.id) => "cashed",
            _ => &entry.kind,
        };
        json!({
            "time": entry.time_ms,
            "kind": kind,
            "incoming": entry.incoming,
            "who": who(&entry.other, &names),
            "amount": if own.is_some() { show(entry.amount) } else { near(entry.amount) },
            "paid": entry.paid.map(near),
            "state": entry.state,
            "memo": own.map(|record| safe::line(&record.memo)),
            "id": entry.id,
        })
    };
    Ok(json!({ "rows": entries.iter().rev().take(most).map(row).collect::<Value>(), "total": entries.len() }))
}

/// The line that this wallet has handed over under `id`, and for a voucher how it stands with refunds.
fn details(wallet: &Wallet, id: Hash) -> Result<Value> {
    let (genesis, vouchers) = (wallet.pin().genesis, wallet.vouchers()?);
    if let Some(record) = vouchers.iter().find(|record| record.id == id) {
        let sale = sale_behind(&vouchers, &record.signed.voucher);
        return Ok(json!({
            "line": (!record.incoming).then(|| message::encode(&record.signed, genesis)).transpose()?,
            "refundable": (!is_refund(&record.signed.voucher)).then(|| show(refundable(&vouchers, record))),
            "refunds": sale.map(shown::sale),
            "note": record.note,
        }));
    }
    let offers = wallet.agreements()?.into_iter().map(|r| (r.id, r.state, message::encode(&r.offer, genesis), r.note));
    let invites =
        wallet.invitations()?.into_iter().map(|r| (r.id, r.state, message::encode(&r.invite, genesis), r.note));
    let Some((_, state, line, note)) = offers.chain(invites).find(|own| own.0 == id) else { return Ok(json!({})) };
    Ok(json!({ "line": (state == AgreementState::Offered).then_some(line?), "note": note }))
}

fn done(wallet: &Wallet, reference: &str) -> Result<Value> {
    let mut actions = wallet.actions()?;
    actions.retain(|record| record.reference.as_deref() == Some(reference) && record.state == ActionState::Done);
    Ok(actions.last().is_some_and(|last| last.rest().is_none()).then_some(actions.len()).into())
}

impl Ask {
    pub fn answer(self, wallet: &Wallet) -> Result<Value> {
        match self {
            Self::Status { midnight } => status(wallet, midnight),
            Self::History { most } => latest(wallet, most),
            Self::Details { id } => details(wallet, shown::hash(&id)?),
            Self::Done { reference } => done(wallet, &reference),
            Self::Csv => {
                Ok(String::from_utf8_lossy(&history::csv(&history::entries(wallet)?, &wallet.names()?)?).into())
            }
        }
    }
}
