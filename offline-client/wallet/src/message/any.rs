//! Reading a line whose kind is not known in advance.

use super::{decode, find::Haystack, AnyInvite, Invite, MessageError, Offer, Portable, Request, Welcome, MAX_INPUT};
use crate::Result;
use overdraft_primitives::{Hash, Identity, SignedVoucher};

/// A message of any kind.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnyMessage {
    /// A lender's offer.
    Offer(Offer),
    /// A guarantor's invitation.
    Invite(AnyInvite),
    /// A payee's request.
    Request(Request),
    /// A payer's voucher.
    Voucher(SignedVoucher),
    /// The name that an account has committed to.
    Identity(Identity),
    /// A link to a market.
    Welcome(Welcome),
}

impl AnyMessage {
    /// The message in `text`, for the chain `genesis`. If it mentions several kinds, the first of this enum counts.
    pub fn decode(text: &str, genesis: Hash) -> Result<Self> {
        // A text with no message at all was most likely meant as a request.
        let kind = Request::NAME;
        if text.len() > MAX_INPUT {
            return Err(MessageError::TooMuchText { kind }.into());
        }
        let found = Haystack::new(text);
        match () {
            () if found.mentions(Offer::PREFIX) => decode(text, genesis).map(Self::Offer),
            () if found.mentions(Invite::PREFIX) => AnyInvite::decode(text, genesis).map(Self::Invite),
            () if found.mentions(Request::PREFIX) => decode(text, genesis).map(Self::Request),
            () if found.mentions(SignedVoucher::PREFIX) => decode(text, genesis).map(Self::Voucher),
            () if found.mentions(Identity::PREFIX) => decode(text, genesis).map(Self::Identity),
            () if found.mentions(Welcome::PREFIX) => decode(text, genesis).map(Self::Welcome),
            () => Err(MessageError::NoMessage { kind, prefix: Request::PREFIX }.into()),
        }
    }

    /// What people call it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Offer(_) => Offer::NAME,
            Self::Invite(_) => Invite::NAME,
            Self::Request(_) => Request::NAME,
            Self::Voucher(_) => SignedVoucher::NAME,
            Self::Identity(_) => Identity::NAME,
            Self::Welcome(_) => Welcome::NAME,
        }
    }
}
