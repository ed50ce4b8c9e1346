//! What can be wrong with a secret, a key's file or a new password. No cause repeats any of them.

use serde::Serialize;

/// Why a key cannot be read or sealed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum KeyError {
    #[error("the secret is empty")]
    EmptySecret,
    #[error("the secret cannot be read: {flaw}")]
    BadSecret {
        #[serde(skip)]
        flaw: &'static str,
    },
    #[error("this is not a polkadot-js account export that can be read: {flaw}")]
    BadKeyFile {
        #[serde(skip)]
        flaw: &'static str,
    },
    #[error("this secret is another account's, and not this wallet's")]
    OtherAccount,
    #[error("there is not enough memory to check the password")]
    NoMemoryForKey,
    #[error("the password is empty")]
    EmptyPassword,
    #[error("a password of fewer than {count} characters is easy to guess for anyone who gets a copy of the wallet")]
    ShortPassword { count: usize },
}
