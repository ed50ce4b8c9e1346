//! Why the command itself stops, where the wallet has no objection.

use crate::{cause, Error};
use serde::{Serialize, Serializer};

/// What the command cannot get from the person at the terminal, or from its arguments.
#[derive(Debug, Serialize, thiserror::Error)]
#[serde(tag = "code", rename_all = "snake_case")]
pub enum CommandError {
    #[error("there is no terminal to ask on; set {variable}")]
    NoTerminal { variable: String },
    #[error("nothing was signed: there is no terminal to ask on; give --yes")]
    NeedsYes,
    #[error("nothing was signed")]
    NotConfirmed,
    #[error("the two passwords differ")]
    PasswordsDiffer,
    #[error("this user has no home folder; give --home")]
    NoHome,
    #[error("the {whose} password is wrong; it can be set in {variable}")]
    #[serde(rename = "wrong_password")]
    WrongImportPassword { whose: &'static str, variable: &'static str },
}

impl From<CommandError> for Error {
    fn from(cause: CommandError) -> Self {
        Self::typed(cause)
    }
}

/// An error about one of the people in a list. It has the code of the error itself.
#[derive(Debug, thiserror::Error)]
#[error("{who}: {error}")]
pub struct About {
    pub who: String,
    pub error: Error,
}

impl Serialize for About {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        cause::json(&self.error).serialize(serializer)
    }
}
