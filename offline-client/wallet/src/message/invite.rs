//! The two kinds of invitation. They share a prefix, so a program that knows only the first says that it needs an update.

use super::{decode, encode, Portable};
use crate::{Error, Result};
use codec::{Decode, Encode};
use overdraft_primitives::{Hash, Invitation, Message, Payload, Signature, TotalInvitation};

/// The terms of a membership with a limit, which their guarantor has signed.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Invite {
    /// The terms.
    pub invitation: Invitation,
    /// The guarantor's signature of them.
    pub guarantor_signature: Signature,
}

/// The terms of a membership with a total, which their guarantor has signed.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct TotalInvite {
    /// The terms.
    pub invitation: TotalInvitation,
    /// The guarantor's signature of them.
    pub guarantor_signature: Signature,
}

impl Portable for Invite {
    const PREFIX: &'static str = "odinvite";
    const NAME: &'static str = "invitation";
}

impl Portable for TotalInvite {
    const PREFIX: &'static str = Invite::PREFIX;
    const NAME: &'static str = Invite::NAME;
    const VERSION: u8 = 2;
}

/// An invitation of either kind.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnyInvite {
    /// With a limit at each payee.
    Limit(Invite),
    /// With a total.
    Total(TotalInvite),
}

impl AnyInvite {
    /// The one invitation in `text`, for the chain `genesis`.
    pub fn decode(text: &str, genesis: Hash) -> Result<Self> {
        match decode(text, genesis) {
            Err(Error::Newer { .. }) => decode(text, genesis).map(Self::Total),
            first => first.map(Self::Limit),
        }
    }

    /// Its line, on the chain `genesis`.
    pub fn line(&self, genesis: Hash) -> Result<String> {
        match self {
            Self::Limit(invite) => encode(invite, genesis),
            Self::Total(invite) => encode(invite, genesis),
        }
    }

    /// The terms that both kinds have.
    pub fn terms(&self) -> &Invitation {
        match self {
            Self::Limit(invite) => &invite.invitation,
            Self::Total(invite) => &invite.invitation.terms,
        }
    }

    /// All its terms, if it has a total.
    pub fn with_total(&self) -> Option<&TotalInvitation> {
        match self {
            Self::Limit(_) => None,
            Self::Total(invite) => Some(&invite.invitation),
        }
    }

    /// The guarantor's signature.
    pub fn signature(&self) -> &Signature {
        let (Self::Limit(Invite { guarantor_signature, .. }) | Self::Total(TotalInvite { guarantor_signature, .. })) =
            self;
        guarantor_signature
    }

    /// What both parties sign, on the chain `genesis`.
    pub fn payload(&self, genesis: Hash) -> Payload {
        self.with_total().map_or_else(|| self.terms().payload(genesis), |whole| whole.payload(genesis))
    }
}
