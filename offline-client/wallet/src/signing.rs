//! Reviewing a voucher, a loan or a membership, and then signing exactly what was shown.

use crate::{
    covers::{accept_invite, MembershipDraft},
    keys::Key,
    lending::{self, LoanDraft},
    message::{self, AnyInvite, AnyMessage, MessageError, Offer, Portable, Request},
    payments::{PaymentDraft, DEFAULT_VALIDITY},
    wallet::Wallet,
    Result,
};
use serde::Serialize;

/// Why a front end does not sign what it has drafted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum SigningError {
    #[error("this is no longer on the screen")]
    NoLongerShown,
}

/// Something that has been checked, and waits for the user's yes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Unsigned {
    /// A voucher.
    Voucher(PaymentDraft),
    /// A loan, with the lender's offer if this wallet is the one to countersign.
    Loan(LoanDraft, Option<Offer>),
    /// A membership, with the guarantor's invitation if this wallet is the one to countersign.
    Membership(MembershipDraft, Option<AnyInvite>),
}

impl Unsigned {
    /// The answer to the request, the offer or the invitation in `text`.
    pub fn answering(wallet: &Wallet, text: &str, reading_ms: u64) -> Result<Self> {
        match AnyMessage::decode(text, wallet.pin().genesis)? {
            AnyMessage::Request(request) => {
                PaymentDraft::new(wallet, &request, DEFAULT_VALIDITY, reading_ms).map(Self::Voucher)
            }
            AnyMessage::Offer(offer) => Ok(Self::Loan(LoanDraft::of_offer(wallet, &offer, reading_ms)?, Some(offer))),
            AnyMessage::Invite(invite) => {
                Ok(Self::Membership(MembershipDraft::of_invite(wallet, &invite, reading_ms)?, Some(invite)))
            }
            other => Err(MessageError::WrongMessage { kind: Request::NAME, found: other.name() }.into()),
        }
    }

    /// Signs and stores it. Returns the line to hand over, if there is one.
    pub fn sign(&self, wallet: &Wallet, key: &Key, now_ms: u64) -> Result<Option<String>> {
        let genesis = wallet.pin().genesis;
        match self {
            Self::Voucher(draft) => message::encode(&draft.sign(wallet, key, now_ms)?, genesis).map(Some),
            Self::Loan(draft, None) => message::encode(&draft.sign_as_lender(wallet, key, now_ms)?, genesis).map(Some),
            Self::Loan(_, Some(offer)) => lending::countersign(wallet, offer, key, now_ms).map(|()| None),
            Self::Membership(draft, None) => draft.sign_as_guarantor(wallet, key, now_ms)?.line(genesis).map(Some),
            Self::Membership(_, Some(invite)) => accept_invite(wallet, invite, key, now_ms).map(|()| None),
        }
    }
}
