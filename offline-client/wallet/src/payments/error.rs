//! Why a voucher is refused, by its payee or by the wallet that would sign it.

use crate::{
    text::value::{Moment, Money, Period, Who},
    warning::Asked,
};
use overdraft_primitives::VoucherId;
use serde::Serialize;
use std::fmt::{self, Display, Formatter};

const HOW_TO_CASH: &str = "To get whatever it still pays, without taking it as a sale, use `overdraft cash`";

/// A voucher that the wallet holds already, and that another one repeats.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Taken {
    /// Its id.
    pub id: VoucherId,
    /// What it is for.
    pub amount: Money,
    /// When it was taken.
    pub date: Moment,
    /// Where it stands.
    pub state: &'static str,
    /// Whether the new one is this very voucher, and not another answer to the same request.
    pub is_same: bool,
    /// Whether its verdict has ever reached the screen, if both were offered as sales.
    pub was_shown: Option<bool>,
}

impl Display for Taken {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { amount, date, state, .. } = self;
        let what = if self.is_same { "this voucher" } else { "another voucher for this request" };
        write!(f, "{what} was already taken on {date} and is {state}")?;
        match self.was_shown {
            None => write!(f, "; it is not new money"),
            Some(true) => write!(f, "; it is not new money. That sale was accepted, and its verdict was shown"),
            Some(false) => write!(
                f,
                ". That sale of {amount} was accepted, but the wallet was cut off before it could say so. Hand over \
                 the goods once, unless you have already"
            ),
        }
    }
}

/// Why a payee cannot make a request, or refuses a voucher whatever its policy.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum SaleError {
    #[error("a request must be valid for some time")]
    RequestWithoutLife,
    #[error("the voucher's signature is not its payer's for this chain, so it is forged or altered")]
    ForgedVoucher,
    #[error("this voucher pays {who}, not this wallet")]
    OtherPayee { who: Who },
    #[error("this voucher's payer is this wallet; nobody can pay themselves")]
    OwnVoucher,
    #[error("{taken}")]
    AlreadyTaken { taken: Taken },
    #[error("this voucher answers no request of this wallet's; ask with `overdraft request`. {HOW_TO_CASH}")]
    NoSuchRequest,
    #[error("this voucher answers {answered}, not the request that you named")]
    OtherRequest { answered: Asked },
    #[error("this voucher answers {answered}, which has expired. {HOW_TO_CASH}")]
    RequestExpired { answered: Asked },
    #[error("this voucher answers {answered}, which was cancelled. {HOW_TO_CASH}")]
    RequestCancelled { answered: Asked },
    #[error(
        "this voucher answers {answered}, from before this wallet was restored. It may have been cashed since, and \
        then is not new money. {HOW_TO_CASH}"
    )]
    RequestOfBackup { answered: Asked },
    #[error("this voucher is for {given}, but {asked} was requested")]
    OtherAmount { given: Money, asked: Money },
    #[error("this voucher expired by {date}")]
    VoucherExpired { date: Moment },
    #[error("this voucher's last block is further ahead than the chain allows, so it may not settle yet")]
    VoucherTooFarAhead,
    #[error("the proof is not of this voucher's payer")]
    ProofOfOtherPayer,
}

/// Why a wallet will not sign a voucher, or ask for a refund.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum PaymentError {
    #[error("this is this wallet's own request; nobody can pay themselves")]
    OwnRequest,
    #[error("this request is for nothing")]
    RequestForNothing,
    #[error("a voucher is valid for at least one block and at most {span}")]
    BadValidity { span: Period },
    #[error(
        "the voucher that you signed for this request expired by {date}, with {amount} that this wallet never saw \
        paid. If the payee is still owed that, ask it for a new request"
    )]
    AnswerExpired { date: Moment, amount: Money },
    #[error("this wallet made no such payment")]
    NoSuchPayment,
    #[error("this refund is for {asked}, and only {amount} of that sale is left to refund")]
    RefundTooLarge { asked: Money, amount: Money },
    #[error("this asks for the refund of a sale that this wallet never accepted")]
    NoSuchSale,
    #[error("this asks for the refund of a sale that somebody else paid for")]
    RefundOfOther,
}
