//! The phone's confirmation of a voucher, a loan or a membership: its terms, with names, dates and warnings.

use super::{terms::fraction, LoanTerms, MembershipTerms, PaymentTerms, SaleSummary};
use crate::{
    covers::MembershipDraft,
    lending::LoanDraft,
    message,
    payments::PaymentDraft,
    signing::Unsigned,
    text::{
        safe,
        value::{Moment, Money, Period, Who},
    },
    wallet::{Names, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::Hash;
use serde::Serialize;

/// A voucher that has answered the same request already.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct GivenView {
    /// Its line of text.
    pub line: String,
    /// When it was signed.
    pub date: Moment,
}

/// A voucher that is about to be signed.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct PaymentReview {
    /// What it says.
    pub terms: PaymentTerms,
    /// The payee.
    pub other: Who,
    /// The request's memo, with any control characters spelled out.
    pub memo: String,
    /// How much of it the payee can be guaranteed, rounded down.
    pub guaranteed: Money,
    /// The sale that it pays back, if it is a refund.
    pub refunds: Option<SaleSummary>,
    /// The voucher that signing would give again.
    pub given: Option<GivenView>,
    /// What to know first.
    pub warnings: Vec<Warning>,
}

/// A loan agreement that is about to be signed.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct LoanReview {
    /// What it says.
    pub terms: LoanTerms,
    /// Whether this wallet is the lender.
    pub is_mine: bool,
    /// The other party.
    pub other: Who,
    /// The one payee that it can pay, if it is earmarked.
    pub only_payee: Option<Who>,
    /// When it starts at the earliest, unless that is whenever it is registered.
    pub starts: Option<Moment>,
    /// How long it runs.
    pub term: Period,
    /// The time from a draw to its due date.
    pub repay_within: Period,
    /// What the chain holds of the borrower's until it ends.
    pub deposit: Money,
    /// By when it must be registered.
    pub open_by: Moment,
    /// What to know first.
    pub warnings: Vec<Warning>,
}

/// An invitation that is about to be signed.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct MembershipReview {
    /// What it says.
    pub terms: MembershipTerms,
    /// Whether this wallet is the guarantor.
    pub is_mine: bool,
    /// The other party.
    pub other: Who,
    /// How long it runs.
    pub term: Period,
    /// The time from a notice to its end.
    pub notice: Period,
    /// The guarantor's fee on each draw, as a fraction.
    pub fee: f64,
    /// The time from a draw to its due date.
    pub repay_within: Period,
    /// What the chain holds of the guarantor's until it ends.
    pub deposit: Money,
    /// By when it must be registered.
    pub open_by: Moment,
    /// What to know first.
    pub warnings: Vec<Warning>,
}

/// Whatever is about to be signed.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Review {
    /// A voucher.
    Voucher(PaymentReview),
    /// A loan agreement.
    Loan(LoanReview),
    /// An invitation.
    Membership(MembershipReview),
}

fn payment(wallet: &Wallet, draft: &PaymentDraft, names: &Names) -> Result<PaymentReview> {
    let (voucher, genesis) = (&draft.voucher, wallet.pin().genesis);
    let given = match draft.signed_before(wallet)? {
        Some(record) => {
            Some(GivenView { line: message::encode(&record.signed, genesis)?, date: Moment(record.created_ms) })
        }
        None => None,
    };
    Ok(PaymentReview {
        terms: PaymentTerms::of(draft, genesis),
        other: names.who(&voucher.payee),
        memo: safe::line(&draft.memo),
        guaranteed: Money::part(draft.guarantee.amount, voucher.amount, Money::down),
        refunds: SaleSummary::behind(wallet, voucher)?,
        given,
        warnings: draft.warnings.clone(),
    })
}

fn loan(draft: &LoanDraft, is_mine: bool, names: &Names, genesis: Hash) -> LoanReview {
    let (terms, block_ms) = (&draft.agreement, draft.rules.block_ms);
    LoanReview {
        terms: LoanTerms::of(draft, genesis),
        is_mine,
        other: names.who(if is_mine { &terms.borrower } else { &terms.lender }),
        only_payee: terms.only_payee.as_ref().map(|payee| names.who(payee)),
        starts: (terms.start > 0).then(|| Moment(draft.calendar.time_of(terms.start))),
        term: Period::of_blocks(terms.duration, block_ms),
        repay_within: Period::of_blocks(terms.repayment_time, block_ms),
        deposit: Money(draft.rules.loan_deposit),
        open_by: Moment(draft.calendar.time_of(terms.open_by)),
        warnings: draft.warnings.clone(),
    }
}

fn membership(draft: &MembershipDraft, is_mine: bool, names: &Names, genesis: Hash) -> MembershipReview {
    let (terms, block_ms) = (&draft.invitation, draft.rules.block_ms);
    MembershipReview {
        terms: MembershipTerms::of(draft, genesis),
        is_mine,
        other: names.who(if is_mine { &terms.member } else { &terms.guarantor }),
        term: Period::of_blocks(terms.duration, block_ms),
        notice: Period::of_blocks(terms.notice, block_ms),
        fee: fraction(terms.fee),
        repay_within: Period::of_blocks(terms.repayment_time, block_ms),
        deposit: Money(draft.rules.loan_deposit),
        open_by: Moment(draft.calendar.time_of(terms.open_by)),
        warnings: draft.warnings.clone(),
    }
}

impl Review {
    /// The confirmation of `unsigned`, which `wallet` has drafted.
    pub fn of(wallet: &Wallet, unsigned: &Unsigned) -> Result<Self> {
        let (names, genesis) = (wallet.contacts().names()?, wallet.pin().genesis);
        Ok(match unsigned {
            Unsigned::Voucher(draft) => Self::Voucher(payment(wallet, draft, &names)?),
            Unsigned::Loan(draft, offer) => Self::Loan(loan(draft, offer.is_none(), &names, genesis)),
            Unsigned::Membership(draft, invite) => {
                Self::Membership(membership(draft, invite.is_none(), &names, genesis))
            }
        })
    }
}
