//! What can be wrong with a courier's file.

use serde::Serialize;

/// Why a courier's file is not taken.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum CourierError {
    #[error("this is not a courier's file")]
    NoCourierFile,
    #[error("this courier's file is damaged or cut short; ask for it again")]
    DamagedCourierFile,
    #[error("this courier's file is too large")]
    CourierFileTooLarge,
    #[error("this is a file for a courier to carry, and not the answer that one brings back")]
    NotAnAnswer,
    #[error("this is a courier's answer, and not a file to carry")]
    NotAnErrand,
    #[error("this courier's file is for another chain")]
    CourierOfOtherChain,
    #[error("this answer lacks what this wallet needs; send a new file with the courier")]
    AnswerForOthers,
    #[error("this answer is older than what this wallet knows, so nothing has changed")]
    OldAnswer,
    #[error("this is this wallet's own file; give it to the courier")]
    OwnErrand,
    #[error("a courier carries at most {count} files at a time")]
    TooManyErrands { count: usize },
}
