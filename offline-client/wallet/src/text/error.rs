//! What can be wrong with something that a user has typed.

use super::{amount::NumberError, safe::quoted, value::Who};
use overdraft_primitives::Hash;
use serde::Serialize;

/// Why an amount, an address, a name or a limit cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum InputError {
    #[error("{}", NumberError::Zero)]
    ZeroAmount,
    #[error("{problem}")]
    NotAnAmount {
        #[serde(skip)]
        problem: NumberError,
    },
    #[error("{problem}")]
    AmountTooPrecise {
        #[serde(skip)]
        problem: NumberError,
    },
    #[error("{problem}")]
    AmountTooLarge {
        #[serde(skip)]
        problem: NumberError,
    },
    #[error("a chance is a number from 0 to 1")]
    NotAChance,
    #[error("{} is not an address: {flaw}", quoted(text))]
    NotAnAddress {
        text: String,
        #[serde(skip)]
        flaw: &'static str,
    },
    #[error("{} after the address is not a genesis hash of 64 hex digits", quoted(text))]
    NotAGenesisHash { text: String },
    #[error("this address is for another chain: it names the genesis hash {named:#x}, and this chain's is {ours:#x}")]
    AddressOfOtherChain { named: Hash, ours: Hash },
    #[error("this address names a chain, which cannot be checked here; give it alone")]
    AddressNamesChain,
    #[error("{} is neither an address nor a contact; see `overdraft contact list`", quoted(text))]
    UnknownContact { text: String },
    #[error("{id:#x} is the id of {what}, not an address; nobody has its key")]
    IdAsAddress {
        id: Hash,
        #[serde(skip)]
        what: &'static str,
    },
    #[error("this address is all zeros, and nobody has its key")]
    ZeroAddress,
    #[error("{} cannot be a name: it is empty or looks like an address", quoted(text))]
    NotAName { text: String },
    #[error("this address is in the contacts already, as {who}")]
    NamedAlready { who: Who },
    #[error("{} is the name of {who}; remove it first", quoted(text))]
    NameTaken { text: String, who: Who },
    #[error("the {what} {} is {} bytes long; the limit is {limit}", quoted(text), text.len())]
    TextTooLong {
        #[serde(skip)]
        what: String,
        text: String,
        limit: usize,
    },
    #[error("a wallet needs a node")]
    NoNodeGiven,
    #[error("a phone cannot use {shown} as {what}; it must be like {scheme}s://market.example")]
    UnusableUrl {
        #[serde(skip)]
        shown: String,
        #[serde(skip)]
        what: &'static str,
        scheme: &'static str,
    },
}

impl From<NumberError> for InputError {
    fn from(problem: NumberError) -> Self {
        match problem {
            NumberError::Zero => Self::ZeroAmount,
            NumberError::TooPrecise(_) => Self::AmountTooPrecise { problem },
            NumberError::TooLarge(_) => Self::AmountTooLarge { problem },
            NumberError::Malformed(_) | NumberError::Ambiguous { .. } | NumberError::Negative(_) => {
                Self::NotAnAmount { problem }
            }
        }
    }
}
