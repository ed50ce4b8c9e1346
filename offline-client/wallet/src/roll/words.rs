//! What a row of the roll can be, and where it can stand. A front end has a word for each.

use serde::{de::DeserializeOwned, Deserialize, Serialize};

/// What a row of the history is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RowKind {
    /// A voucher that this wallet took for goods.
    Sale,
    /// A voucher that this wallet signed.
    Payment,
    /// A voucher that this wallet took only to cash it.
    Cashed,
    /// A voucher that pays a sale back.
    Refund,
    /// A loan agreement.
    Loan,
    /// An invitation.
    Membership,
    /// An online payment through the pallet.
    Send,
    /// A plain transfer of coins.
    Transfer,
    /// A repayment.
    Repay,
    /// The collection of an overdue debt.
    Collect,
    /// Interest.
    Interest,
    /// The part of a payment that lenders or a guarantor made.
    Borrowed,
    /// A draw on this wallet's loan or cover.
    Lent,
    /// Fees.
    Fee,
    /// Coins locked as a reserve.
    Reserve,
    /// Coins locked as a cover.
    Cover,
    /// A notice of the end of a membership.
    Notice,
    /// The lowering of a member's limit.
    #[serde(alias = "lower-limit")]
    LowerLimit,
    /// The voiding of an account's invitations.
    Withdraw,
    /// The lowering of a member's total.
    #[serde(alias = "lower-total")]
    LowerTotal,
    /// The raising of a member's total again.
    Reinstate,
    /// The extension of memberships.
    Renew,
    /// A repayment that one account has made for another.
    #[serde(alias = "repay-for")]
    RepayFor,
    /// The order to repay a former guarantor out of savings.
    #[serde(alias = "from-savings")]
    FromSavings,
    /// Coins that were bought, or a debt that was repaid, with cash at the desk.
    #[serde(alias = "cash-in")]
    CashIn,
    /// Coins that were given to the desk for cash.
    #[serde(alias = "cash-out")]
    CashOut,
    /// The desk's note that it has handed such cash over.
    #[serde(alias = "hand-over")]
    HandOver,
    /// The desk's note that two accounts are one person's.
    Link,
    /// A debt that its creditor has given up.
    Forgive,
    /// The collection of a debt that is owed to somebody else.
    #[serde(alias = "collect-for")]
    CollectFor,
    /// A guarantor's fee on a draw, which adds to the member's debt and moves no coins.
    #[serde(alias = "credit-fee")]
    CreditFee,
    /// A change in the balance that no node could itemise.
    Unitemised,
    /// The opposite of a row that a rollback of the chain has undone.
    Undone,
    /// Anything else.
    Other,
}

/// Where a row of the history stands. Unlike the states of the records themselves, this may gain variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RowState {
    /// A voucher that this wallet signed, or took for no goods, has not been settled.
    Pending,
    /// A sale is guaranteed in full, if it is cashed in time.
    Guaranteed,
    /// Some of a sale, or all, has no guarantee.
    AtRisk,
    /// A sale was not cashed in time for its guarantee. It may still be paid.
    Lapsed,
    /// A sale was paid, and all of it has been paid back.
    Refunded,
    /// The payee has turned a voucher down.
    Declined,
    /// A voucher was settled for less than its amount.
    Short,
    /// It has been paid in full.
    Settled,
    /// Its time passed first.
    Expired,
    /// This wallet has offered it, and has not seen it on the chain.
    Offered,
    /// This wallet has countersigned it, and registers it at its next sync.
    ToRegister,
    /// It has been registered.
    Registered,
    /// An action may or may not have reached the chain.
    Unconfirmed,
    /// A node has turned an action down.
    Refused,
    /// An action has taken effect.
    Done,
    /// An action has had no effect, and never will.
    Failed,
    /// Nobody can say any more how an action ended.
    Unknown,
}

/// The variant that has this stored `word` as its name.
pub(super) fn named<T: DeserializeOwned>(word: &str) -> Option<T> {
    serde_json::from_value(word.into()).ok()
}
