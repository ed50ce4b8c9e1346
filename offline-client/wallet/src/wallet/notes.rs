//! Why a voucher, an agreement or an action has not gone through. A record keeps its note as JSON.

use super::{Scale, Wallet};
use crate::{text::value::Money, Result};
use overdraft_primitives::Hash;
use rusqlite::{
    types::{Assign, FromSql, FromSqlResult, ValueRef},
    ToSql,
};
use serde::{Deserialize, Serialize};

/// What a sync has noted on a record. The codes are stored, so none is ever renamed.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum Note {
    #[error("{detail}")]
    RefusedByNode { detail: String },
    #[error("{detail}")]
    NodeFailed { detail: String },
    #[error("the node kept failing; try another with `sync --url`")]
    NodeKeptFailing,
    #[error("it was sent {count} times, and there is still something to collect")]
    SentTooOften { count: u32 },
    #[error("the payer has nothing to collect yet")]
    NothingToCollect,
    #[error("the shop cannot pay all of this refund yet, so it waits for the shop to cash its sales")]
    RefundWaits,
    #[error(
        "what can be collected of {amount} does not cover the fee of a claim, and this wallet has too little to pay \
        one"
    )]
    ClaimTooSmall { amount: Money },
    #[error("the node said that it was in a block, but no finalized block has it")]
    BlockNotFinalized,
    #[error("it may have settled before the snapshot that was loaded, and be in the balance")]
    MayHaveSettled,
    #[error("no finalized block has it yet")]
    NotInBlockYet,
    #[error("it never reached a block")]
    NeverInBlock,
    #[error("the node cannot show the blocks that it may be in; see `overdraft status` for its effect")]
    BlocksUnavailable,
    #[error("it is in a block whose outcome the node has pruned; see `overdraft status` for its effect")]
    OutcomePruned,
    #[error("the chain was upgraded before it reached a block")]
    UpgradedMeanwhile,
    #[error("a later action took its place")]
    Displaced,
    #[error("the chain has no receipt for it")]
    NoReceipt,
    #[error("it starts at the first sync after the member's present membership has ended")]
    WaitsForMembership,
    #[error("the guarantor has withdrawn it, or has since given notice, lowered the terms or written a debt off; it takes a new one")]
    InvitationWithdrawn,
    #[error("this wallet has too few coins for the transaction's fee, which is mostly under 0.01")]
    NoCoinsForFee,
    #[error("the chain must be upgraded before it has memberships with a total")]
    ChainLacksTotals,
    #[error("a rollback of the chain has undone it")]
    UndoneByRollback,
    #[error("{detail}")]
    OtherNote { detail: String },
}

impl ToSql for Note {
    fn to_sql(&self, parameter: Assign<'_>) -> rusqlite::Result<()> {
        serde_json::json!(self).to_string().to_sql(parameter)
    }
}

impl FromSql for Note {
    /// No money hangs on a note, so one that cannot be read is kept as it is.
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let text = value.as_str()?;
        Ok(serde_json::from_str(text).unwrap_or_else(|_| Self::OtherNote { detail: text.into() }))
    }
}

/// The English sentence for the note in `row`.
pub(super) fn sentence(row: &rusqlite::Row<'_>) -> rusqlite::Result<Option<String>> {
    Ok(row.get::<_, Option<Note>>("note")?.map(|note| note.to_string()))
}

impl Wallet {
    /// The note on the voucher, the agreement or the invitation `id`. A record's own `note` is its English sentence.
    pub fn note_on(&self, id: Hash) -> Result<Option<Note>> {
        let sql = "SELECT note FROM vouchers WHERE id = ?1 UNION ALL SELECT note FROM agreements WHERE id = ?1 \
            UNION ALL SELECT note FROM invitations WHERE id = ?1";
        Ok(self.rows(sql, [Scale(id)], |row| row.get("note"))?.pop().flatten())
    }
}
