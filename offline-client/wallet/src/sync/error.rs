//! Why a wallet cannot go online, or stops.

use crate::{text::value::Moment, Error};
use serde::Serialize;

/// Why a sync or an online action stops, where no one node is at fault.
#[derive(Debug, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum SyncError {
    #[error("this wallet knows no node; give --url")]
    NoNodeKnown,
    #[error("no node would do: {}", crate::warning::sentences(failures).join("; "))]
    NoNodeWouldDo {
        #[serde(skip)]
        failures: Vec<Error>,
    },
    #[error(
        "another command has signed something with this wallet while this one waited, so this one stops here. See \
        `overdraft history`, and run it again if it is still wanted"
    )]
    Overtaken,
    #[error(
        "the chain has been rolled back, as from a backup, or started afresh: it no longer has the block of {date} that \
        this wallet saw finalized. Ask the market's operator. If that is so, `overdraft sync --rolled-back` goes on with \
        the chain as it is, keeps the history, and cashes the vouchers again"
    )]
    RolledBack { date: Moment },
    #[error(
        "the chain no longer has the block of {date} that this wallet saw finalized, and is signed by validators who had \
        been replaced. Either it was rolled back past that change, or they are cheating. Only if the council itself says \
        that it was, go on with `overdraft sync --rolled-back --trust-former-validators`"
    )]
    RolledBackPastHandover { date: Moment },
}
