//! Why something is not done at the desk.

use crate::text::{
    safe::quoted,
    value::{Money, Who},
};
use serde::Serialize;

/// Why cash is not taken or handed over, or the books cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum DeskError {
    #[error("this is the wallet's own account; name the other side")]
    OwnDesk,
    #[error("cash cannot pay exactly {amount}; give fewer decimals")]
    NotCash { amount: Money },
    #[error("the balance is too low; it can cash out {most} after fees")]
    CashOutTooLarge { most: Money },
    #[error("{who} has no cash-out that waits; hand nothing more over")]
    NoCashOut { who: Who },
    #[error("what waits for {who} is now {amount}; hand nothing over, and look again")]
    CashOutChanged { who: Who, amount: Money },
    #[error("{who} is suspended already")]
    SuspendedAlready { who: Who },
    #[error(
        "this node keeps no journal, so it cannot give the books; use another, or update it and leave out --no-journal"
    )]
    NoJournal,
    #[error("the node lists a cash-out that the chain has no receipt for; hand nothing over, and use another node")]
    FalseCashOut,
}

/// `lines` as people list them, cut short if they are many.
pub(super) fn line_numbers(lines: &[u64]) -> String {
    const MOST: usize = 50;
    let listed: Vec<_> = lines.iter().take(MOST).map(u64::to_string).collect();
    let more = if lines.len() > MOST { format!(" and {} more", lines.len() - MOST) } else { String::new() };
    format!("line{} {}{more}", if lines.len() == 1 { "" } else { "s" }, listed.join(", "))
}

/// Why a list is not paid.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum ListError {
    #[error(
        "nothing was sent: an account with no coins must be paid at least {least}, and is not on {}",
        line_numbers(lines)
    )]
    TooSmall { lines: Vec<u64>, least: Money },
}

/// Why a period cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum PeriodError {
    #[error("{} is not a day; write it like 2027-01-31", quoted(text))]
    NotADay { text: String },
    #[error("{} is not a month; write it like 2027-01, or write this or last", quoted(text))]
    NotAMonth { text: String },
    #[error("the period ends before it starts")]
    EndsBeforeStart,
    #[error("the period has not begun yet")]
    NotBegun,
}
