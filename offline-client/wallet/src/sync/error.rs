//! Why a wallet cannot go online, or stops.

use crate::Error;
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
}
