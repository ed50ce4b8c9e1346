//! The wallet's own records, one by one.

use crate::{
    payments::NEVER_MS,
    text::{address, time, value::Money},
    wallet::{ActionRecord, AgreementRecord, InvitationRecord, RequestRecord, VoucherRecord, WithTotals, NOBODY},
};
use overdraft_primitives::{BlockNumber, Hash, LoanId, VoucherId};
use serde::Serialize;

/// A voucher that the wallet has accepted or signed.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct VoucherView {
    /// Always `voucher`.
    pub kind: &'static str,
    /// Its id.
    pub id: VoucherId,
    /// The payer's address.
    pub payer: String,
    /// The payee's address.
    pub payee: String,
    /// What it is for.
    pub amount: Money,
    /// What it has paid out of the payer's own coins.
    pub from_balance: Money,
    /// What lenders or a guarantor have paid of it.
    pub from_loans: Money,
    /// What it has not paid.
    pub owed: Money,
    /// What was guaranteed when it was accepted.
    pub guaranteed: Money,
    /// Its last block.
    pub valid_until: BlockNumber,
    /// The memo of its request.
    pub memo: String,
    /// Where it stands.
    pub state: &'static str,
    /// Why the last sync could not collect on it, in English.
    pub note: Option<String>,
}

impl From<&VoucherRecord> for VoucherView {
    fn from(record: &VoucherRecord) -> Self {
        let (voucher, receipt) = (&record.signed.voucher, record.receipt.as_ref());
        Self {
            kind: "voucher",
            id: record.id,
            payer: address::show(&voucher.payer),
            payee: address::show(&voucher.payee),
            amount: Money(voucher.amount),
            from_balance: Money(receipt.map_or(0, |receipt| receipt.from_balance)),
            from_loans: Money(receipt.map_or(0, |receipt| receipt.from_loans)),
            owed: Money(record.owed()),
            guaranteed: Money(record.guaranteed),
            valid_until: voucher.valid_until,
            memo: record.memo.clone(),
            state: record.state.name(),
            note: record.note.clone(),
        }
    }
}

/// A loan agreement that the wallet has signed.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct AgreementView {
    /// Always `loan`.
    pub kind: &'static str,
    /// The loan's id.
    pub id: LoanId,
    /// The lender's address.
    pub lender: String,
    /// The borrower's address.
    pub borrower: String,
    /// What it locks.
    pub amount: Money,
    /// The last block at which it can be registered.
    pub open_by: BlockNumber,
    /// Where it stands.
    pub state: &'static str,
    /// Why the last sync could not register it, in English.
    pub note: Option<String>,
}

impl From<&AgreementRecord> for AgreementView {
    fn from(record: &AgreementRecord) -> Self {
        let terms = &record.offer.agreement;
        Self {
            kind: "loan",
            id: record.id,
            lender: address::show(&terms.lender),
            borrower: address::show(&terms.borrower),
            amount: Money(terms.amount),
            open_by: terms.open_by,
            state: record.state.name(),
            note: record.note.clone(),
        }
    }
}

/// An invitation that the wallet has signed.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct InvitationView {
    /// Always `membership`.
    pub kind: &'static str,
    /// Its id.
    pub id: Hash,
    /// The guarantor's address.
    pub guarantor: String,
    /// The member's address.
    pub member: String,
    /// The member's total, or else its limit.
    pub amount: Money,
    /// Whether that is a total.
    pub has_total: bool,
    /// The last block at which it can be registered.
    pub open_by: BlockNumber,
    /// Where it stands.
    pub state: &'static str,
    /// Why the last sync could not register it, in English.
    pub note: Option<String>,
}

impl InvitationView {
    /// `record`, which has a total if it is among `with_totals`.
    pub fn of(record: &InvitationRecord, with_totals: &WithTotals) -> Self {
        let terms = &record.invite.invitation;
        Self {
            kind: "membership",
            id: record.id,
            guarantor: address::show(&terms.guarantor),
            member: address::show(&terms.member),
            amount: Money(terms.limit),
            has_total: with_totals.of(record).is_some(),
            open_by: terms.open_by,
            state: record.state.name(),
            note: record.note.clone(),
        }
    }
}

/// An online action that the wallet has signed.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ActionView {
    /// What it does, in one word.
    pub kind: String,
    /// The other party's address, unless there are several.
    pub account: Option<String>,
    /// How much.
    pub amount: Money,
    /// The loan that it is about.
    pub loan: Option<LoanId>,
    /// The name that a script gave its command.
    pub id: Option<String>,
    /// When it was signed, in ISO 8601.
    pub time: String,
    /// What is known of it.
    pub state: &'static str,
    /// Why it failed, in English.
    pub note: Option<String>,
}

impl From<&ActionRecord> for ActionView {
    fn from(record: &ActionRecord) -> Self {
        Self {
            kind: record.kind().into(),
            account: Some(record.other()).filter(|other| **other != NOBODY).map(address::show),
            amount: Money(record.amount()),
            loan: record.loan(),
            id: record.reference.clone(),
            time: time::show(record.created_ms),
            state: record.state.name(),
            note: record.note.clone(),
        }
    }
}

/// A request that the wallet has made.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct RequestView {
    /// Its challenge, in hex.
    pub id: String,
    /// What it asks for.
    pub amount: Money,
    /// What that is for.
    pub memo: String,
    /// When it was made, in ISO 8601, unless that was before wallets kept the time.
    pub time: Option<String>,
    /// When it stops taking a voucher, in ISO 8601, if ever.
    pub expires: Option<String>,
}

impl From<&RequestRecord> for RequestView {
    fn from(record: &RequestRecord) -> Self {
        Self {
            id: record.id(),
            amount: Money(record.request.amount),
            memo: record.request.memo.clone(),
            time: record.created_ms.map(time::show),
            expires: (record.expires_ms < NEVER_MS).then(|| time::show(record.expires_ms)),
        }
    }
}
