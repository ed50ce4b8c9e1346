//! What can be wrong with the terms of a membership, with an invitation to one, or with an allowance.

use crate::text::value::{Moment, Money, Period, Who};
use overdraft_primitives::{InvitationError, Rules};
use serde::Serialize;

/// Why an invitation cannot be made or accepted, or an allowance cannot be set.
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
    #[error("the total is zero; it must be more. `overdraft cover lower MEMBER --total 0` suspends a member")]
    ZeroTotal,
    #[error(
        "the first allowances must each be above zero and for another payee, and come to at most the total of \
        {amount}"
    )]
    BadFirstAllowances { amount: Money },
    #[error(
        "this invitation takes {amount} of your coins as savings, and at the last sync you could spare {has}, since a \
        little must stay in an account. Get the rest and sync, or ask for an invitation with lower savings"
    )]
    SavingsLacking { amount: Money, has: Money },
    #[error(
        "the member's present membership is of the other kind, and runs until {date}. Give notice with `overdraft \
        cover notice`, and then invite it again"
    )]
    NoticeComesFirst { date: Moment },
    #[error("this wallet has no running membership with a total, and so no allowances; see `overdraft cover status`")]
    NoTotal,
    #[error(
        "that is more than your total has spare; this allowance can be {amount} at most now. To make room, repay your \
        guarantor, lower another allowance and wait for its notice period, or ask for a higher total"
    )]
    BeyondSpare { amount: Money },
    #[error("this allowance falls to {amount} on {date}, and can be lowered again after that")]
    AllowanceIsFalling { amount: Money, date: Moment },
    #[error("a member has {count} allowances at most. One that is set to 0 makes room after its notice period")]
    TooManyAllowances { count: u32 },
    #[error("allowances change {count} times a day at most, and today's changes are used up; try again tomorrow")]
    TooManyChanges { count: u32 },
    #[error("the allowance was sent, but no finalized block shows it yet. It is safe to set it again")]
    AllowanceNotSeen,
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
