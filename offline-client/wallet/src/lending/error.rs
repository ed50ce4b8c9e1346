//! What can be wrong with the terms of a loan, or with an offer of one.

use crate::text::value::{Money, Period, Who};
use overdraft_primitives::{Rules, TermsError};
use serde::Serialize;

/// Why a loan cannot be offered or accepted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum LoanError {
    #[error("the lender and the borrower are the same account")]
    LenderIsBorrower,
    #[error("the only payee cannot be the lender or the borrower")]
    EarmarkNamesParty,
    #[error("a loan is at least {amount}")]
    LoanTooSmall { amount: Money },
    #[error("the backstop cannot be more than the amount")]
    BackstopAboveAmount,
    #[error("the amounts are too large to add up")]
    LoanTooLarge,
    #[error("a loan lasts at least one block, and it and its repayment time at most {span}")]
    BadLoanTerm { span: Period },
    #[error("the time for registering this agreement has passed")]
    OfferExpired,
    #[error("an agreement must be registered within {span} of the last sync")]
    OfferTooFarAhead { span: Period },
    #[error("the offer's signature is not its lender's, so it is forged or altered")]
    ForgedOffer,
    #[error("this offer is for {who}, not this wallet")]
    OfferForOther { who: Who },
    #[error("this offer was already accepted, and is {state}")]
    OfferAccepted { state: &'static str },
}

impl LoanError {
    /// The chain's objection to some terms, with the limit in its `rules` that they break.
    pub(super) fn of_terms(error: TermsError, rules: &Rules) -> Self {
        let span = |blocks| Period::of_blocks(blocks, rules.block_ms);
        match error {
            TermsError::LenderIsBorrower => Self::LenderIsBorrower,
            TermsError::EarmarkNamesParty => Self::EarmarkNamesParty,
            TermsError::AmountTooSmall => Self::LoanTooSmall { amount: Money(rules.existential_deposit) },
            TermsError::BackstopAboveAmount => Self::BackstopAboveAmount,
            TermsError::Overflow => Self::LoanTooLarge,
            TermsError::BadDuration => Self::BadLoanTerm { span: span(rules.max_duration) },
            TermsError::Expired => Self::OfferExpired,
            TermsError::TooFarAhead => Self::OfferTooFarAhead { span: span(rules.max_validity) },
        }
    }
}
