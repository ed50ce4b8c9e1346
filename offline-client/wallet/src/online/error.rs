//! Why an online action is not planned, or not sent.

use crate::text::{
    safe::quoted,
    value::{Money, Period, Who},
};
use serde::Serialize;

fn what_the_balance_can_pay(most: &Option<Money>) -> String {
    most.map(|most| format!(". The balance alone can pay {most}, which `overdraft send --all` does"))
        .unwrap_or_default()
}

/// Why an online action is not planned, or not sent. `lock` is "reserve" or "cover".
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum ActionError {
    #[error("the balance is too low: this takes {amount} with deposits and fees, and {has} is free")]
    BalanceTooLow { amount: Money, has: Money },
    #[error("insufficient funds for {amount} and its fees, so nothing was sent{}", what_the_balance_can_pay(most))]
    InsufficientFunds { amount: Money, most: Option<Money> },
    #[error("the balance has nothing left to send after fees")]
    NothingToSend,
    #[error("{} is not the start of a loan's id; see `overdraft status`", quoted(text))]
    NotALoanId { text: String },
    #[error("the ids of {count} loans start with {text}; give more digits")]
    SeveralLoans { count: usize, text: String },
    #[error("this wallet has no such debt; see `overdraft status`")]
    NoSuchDebt,
    #[error("only {amount} is owed; --all in the place of an amount takes exactly that")]
    OwesLess { amount: Money },
    #[error("the balance is too low: {amount} is owed, and {has} is free after fees")]
    CannotAffordRepayment { amount: Money, has: Money },
    #[error("a {lock} cannot be for its own account")]
    LockForSelf { lock: &'static str },
    #[error("a {lock} lasts at least one block and at most {span}")]
    BadLockTerm { lock: &'static str, span: Period },
    #[error("the {lock} for {who} runs for {span} more, and can never shrink or end early; give a longer --for")]
    LockRunsLonger { lock: &'static str, who: Who, span: Period },
    #[error("the amount is zero, and there is no {lock} to extend")]
    NoLockToExtend { lock: &'static str },
    #[error("what is locked for this payee has changed or ended since the last sync; sync, and look again")]
    LockChanged,
    #[error(
        "{who} is not a member of this wallet's; see `overdraft cover status`. `overdraft cover withdraw` voids any \
        invitation that it has from you"
    )]
    NotAMember { who: Who },
    #[error("this membership is under notice already; see `overdraft cover status`")]
    UnderNoticeAlready,
    #[error("this needs runtime {version} or later, so the chain must be upgraded first")]
    NeedsUpgrade { version: u32 },
    #[error("only its guarantor changes a member's total or limit")]
    OwnLimit,
    #[error("this member's limit falls to {limit} in {span}, and can be lowered again after that")]
    LimitIsFalling { limit: Money, span: Period },
    #[error("this member's limit is {limit}; to raise it, invite the member again")]
    LimitNotLower { limit: Money },
    #[error("this member has a total of {amount}, and no limit; give --total")]
    HasATotal { amount: Money },
    #[error(
        "this member has a limit of {limit} at each payee, and no total; `overdraft cover lower` changes that with \
        --limit"
    )]
    HasALimit { limit: Money },
    #[error(
        "this member's total is {amount}; to raise it, use `overdraft cover reinstate` or invite the member again"
    )]
    TotalNotLower { amount: Money },
    #[error("this member's total is {amount} already; for more than you both signed, invite the member again")]
    TotalNotHigher { amount: Money },
    #[error("you can raise this total to the {amount} that you both signed; for more, invite the member again")]
    AboveSignedTotal { amount: Money },
    #[error("{who} has no such debt")]
    OwesNothing { who: Who },
    #[error(
        "this wallet has no debt that its savings can pay. They pay a guarantor's debts only once that membership has \
        ended"
    )]
    NoSavingsToSpend,
    #[error("the id is empty")]
    EmptyId,
    #[error("the id {} was used for: {intent}", quoted(text))]
    IdUsed {
        text: String,
        #[serde(skip)]
        intent: String,
    },
    #[error("nothing new is sent while an earlier action is unconfirmed, which lapses within {span}")]
    EarlierUnconfirmed { span: Period },
    #[error(
        "a node refused this before, and the nonce has moved since, so both tries could take effect. Nothing was \
        sent. Try again shortly, or through another node; the first try lapses within {span}"
    )]
    TriedBefore { span: Period },
    #[error("the node reported a failure that did not happen")]
    FalseFailure,
}
