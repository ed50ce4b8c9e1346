//! What can be wrong with the terms of a membership, or with an invitation to one.

use crate::text::value::{Moment, Period, Who};
use overdraft_primitives::{InvitationError, Rules};
use serde::Serialize;

/// Why an invitation cannot be made or accepted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum MembershipError {
    #[error("the guarantor and the member are the same account")]
    GuarantorIsMember,
    #[error("the limit is zero; it must be more")]
    ZeroLimit,
    #[error("the limit is too large")]
    LimitTooLarge,
    #[error("a membership lasts at least one block, and it, its notice and its repayment time at most {span}")]
    BadMembershipTerm { span: Period },
    #[error("this invitation has expired; ask the guarantor for a new one")]
    InvitationExpired,
    #[error(
        "this invitation has expired by this device's clock; ask the guarantor for a new one, or sync if the chain \
        has been standing still"
    )]
    InvitationExpiredByClock,
    #[error("an invitation must be registered within {span} of the guarantor's last sync")]
    InvitationTooFarAhead { span: Period },
    #[error("the member has another guarantor, {who}, until {date}, and can have one guarantor at a time")]
    HasOtherGuarantor { who: Who, date: Moment },
    #[error("you have joined another guarantor, {who}, and can have one guarantor at a time")]
    JoinedOtherGuarantor { who: Who },
    #[error("the guarantor has given newer terms since this invitation")]
    NewerTerms,
    #[error("the invitation's signature is not its guarantor's, so it is forged or altered")]
    ForgedInvitation,
    #[error("this invitation is for {who}, not this wallet")]
    InvitationForOther { who: Who },
    #[error("this invitation was already accepted, and is {state}")]
    InvitationAccepted { state: &'static str },
}

impl MembershipError {
    /// The chain's objection to some terms, with the limit in its `rules` that they break.
    pub(super) fn of_terms(error: InvitationError, rules: &Rules) -> Self {
        let span = |blocks| Period::of_blocks(blocks, rules.block_ms);
        match error {
            InvitationError::GuarantorIsMember => Self::GuarantorIsMember,
            InvitationError::ZeroLimit => Self::ZeroLimit,
            InvitationError::Overflow => Self::LimitTooLarge,
            InvitationError::BadDuration => Self::BadMembershipTerm { span: span(rules.max_duration) },
            InvitationError::Expired => Self::InvitationExpired,
            InvitationError::TooFarAhead => Self::InvitationTooFarAhead { span: span(rules.max_validity) },
        }
    }
}
