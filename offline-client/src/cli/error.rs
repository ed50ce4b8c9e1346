//! Why the command itself stops, where the wallet has no objection.

use crate::{
    text::value::{Moment, Money},
    Error,
};
use serde::Serialize;

fn listed(names: &[String]) -> String {
    Some(names.join(", ")).filter(|all| !all.is_empty()).unwrap_or("none by the last sync".into())
}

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
    #[error("give the desk with --to, or name it as a contact. Your guarantors: {}", listed(guarantors))]
    NoUsualDesk { guarantors: Vec<String> },
    #[error(
        "its cash-out of {amount} on {date} cannot be proved to be waiting: it is too old, the journal has a gap since, or the \
        chain was rolled back. If you are sure of it, give --unproved"
    )]
    NotProved { amount: Money, date: Moment },
    #[error("the {whose} password is wrong; it can be set in {variable}")]
    #[serde(rename = "wrong_password")]
    WrongImportPassword { whose: &'static str, variable: &'static str },
}

impl From<CommandError> for Error {
    fn from(cause: CommandError) -> Self {
        Self::typed(cause)
    }
}
