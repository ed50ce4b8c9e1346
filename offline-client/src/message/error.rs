//! Why a file or a picture gave no text to look for a message in.

use crate::{text::safe::quoted, Error};
use serde::Serialize;

/// To a script, each of these is the same as text with no message in it.
#[derive(Debug, Serialize, thiserror::Error)]
#[serde(tag = "code")]
pub(super) enum NothingFound {
    #[error("{} is neither a file nor a message", quoted(text))]
    #[serde(rename = "no_message")]
    NoFile { text: String },
    #[error("no QR code could be read in this picture; try a sharper or closer one")]
    #[serde(rename = "no_message")]
    UnreadableCode,
    #[error(
        "no {wanted} was found: the only QR codes that could be read in this picture hold something else; try a \
        sharper or closer one"
    )]
    #[serde(rename = "no_message")]
    OtherCodes { wanted: &'static str },
    #[error("{} holds no address; the newcomer makes its code with `overdraft contact card`", quoted(text))]
    #[serde(rename = "no_message")]
    NoCard { text: String },
    #[error("{} holds the addresses of several people; give one at a time", quoted(text))]
    #[serde(rename = "no_message")]
    SeveralCards { text: String },
}

impl From<NothingFound> for Error {
    fn from(cause: NothingFound) -> Self {
        Self::typed(cause)
    }
}
