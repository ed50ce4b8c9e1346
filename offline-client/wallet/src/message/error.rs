//! What can be wrong with a scanned or pasted message.

use super::MAX_INPUT;
use serde::Serialize;

/// Why a text gives no message. `kind` is what people call the one that was wanted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum MessageError {
    #[error("no {kind} was found; one starts with {prefix}1")]
    NoMessage {
        #[serde(skip)]
        kind: &'static str,
        #[serde(skip)]
        prefix: &'static str,
    },
    #[error("this is the wrong kind of message: expected {kind}, found {found}")]
    WrongMessage {
        #[serde(skip)]
        kind: &'static str,
        #[serde(skip)]
        found: &'static str,
    },
    #[error("this {kind} is damaged or cut short: its checksum does not match")]
    DamagedMessage {
        #[serde(skip)]
        kind: &'static str,
    },
    #[error("this {kind} is malformed")]
    MalformedMessage {
        #[serde(skip)]
        kind: &'static str,
    },
    #[error("this holds more than one {kind}; give them one at a time")]
    SeveralMessages {
        #[serde(skip)]
        kind: &'static str,
    },
    #[error("this is over {} KiB of text, far more than any {kind}", MAX_INPUT / 1024)]
    TooMuchText {
        #[serde(skip)]
        kind: &'static str,
    },
    #[error("this {kind} is for another chain")]
    MessageOfOtherChain {
        #[serde(skip)]
        kind: &'static str,
    },
    #[error("this is too long to show as a moving code")]
    TooLongToShow,
    #[error("this {kind} is too long to send")]
    MessageTooLong {
        #[serde(skip)]
        kind: &'static str,
    },
}
