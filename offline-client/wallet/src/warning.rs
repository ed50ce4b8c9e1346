//! What a user should know before signing, or after a sale or a sync. None of it stops anything.

use crate::{
    clock::Fault,
    proof::Flaw,
    text::value::{Moment, Money, Period, Who},
};
use serde::Serialize;

/// A request, as its payee would know it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Asked {
    /// What it was for.
    pub amount: Money,
    /// When it was made, unless that was before wallets kept the time.
    pub date: Option<Moment>,
}

impl std::fmt::Display for Asked {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "the request for {}", self.amount)?;
        self.date.map_or(Ok(()), |date| write!(f, " of {date}"))
    }
}

fn leaves(left: &Option<Money>) -> String {
    left.map_or("the balance is unknown".into(), |left| format!("by the last sync this leaves {left}"))
}

/// Something to know that does not stop what was asked for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum Warning {
    #[error("{}", Fault::Behind(span.0))]
    ClockBehind { span: Period },
    #[error("{}", Fault::FarAhead(span.0))]
    ClockFarAhead { span: Period },
    #[error(
        "step {step} of the derivation path {oddity}, from which polkadot-js derives another account; if the account \
        was made there, import its JSON export with --key-file instead"
    )]
    DisputedDerivation {
        step: u32,
        #[serde(skip)]
        oddity: &'static str,
    },
    #[error("the derivation path or its password has an invisible character, without which the account is another")]
    InvisibleInDerivation,
    #[error(
        "vouchers that you have signed still promise {amount}, and {}. What they lack is borrowed, or left unpaid on \
        your record",
        leaves(left)
    )]
    VouchersUncovered { amount: Money, left: Option<Money> },
    #[error("you have offered loans of {amount} that are not registered yet, and {}", leaves(left))]
    OffersUncovered { amount: Money, left: Option<Money> },
    #[error(
        "no account {who} is known to exist, and it was given in hex, which has no checksum. If that is an id or a \
        typo, nobody has its key"
    )]
    UnknownHexAccount { who: Who },
    #[error("by this device's clock, the time for registering this agreement may have passed")]
    OfferMayHaveExpired,
    #[error("the lender needs {amount} to open this loan, and had {has} at the last sync")]
    LenderCannotOpen { amount: Money, has: Money },
    #[error("the borrower needs {amount} to open this loan, and had {has} at the last sync")]
    BorrowerCannotOpen { amount: Money, has: Money },
    #[error("by this device's clock, this invitation may have expired")]
    InvitationMayHaveExpired,
    #[error(
        "the limit is {limit} now, and falls only after the notice period of {span}, and only if the member signs \
        this. `overdraft cover lower` needs no consent"
    )]
    LimitFallsLater { limit: Money, span: Period },
    #[error("the guarantor needs over {amount} to register this, and had {has} at the last sync")]
    GuarantorCannotRegister { amount: Money, has: Money },
    #[error(
        "a payee counts on a membership only for the notice period after its own last sync, so with so short a notice \
        few sales will be guaranteed"
    )]
    ShortNotice,
    #[error(
        "an earlier invitation to this member, with a limit of {limit}, can still be registered until {date}. This \
        one does not cancel it"
    )]
    EarlierInvitation { limit: Money, date: Moment },
    #[error("this answers {answered}, not your latest, which is for {amount}")]
    EarlierRequest { answered: Asked, amount: Money },
    #[error("this voucher expires in {span}, on {date}. Sync before then, or it pays nothing")]
    ExpiresSoon { span: Period, date: Moment },
    #[error("the payer's proof is not used: {flaw}")]
    ProofNotUsed {
        #[serde(skip)]
        flaw: Flaw,
    },
    #[error(
        "the payer's proof is not used: it is another wallet's neighbourhood, which lacks some of the payer's \
        lenders. The payer can make its own with `overdraft snapshot export --mine`"
    )]
    ProofOfOtherWallet,
    #[error("this request has been paid; this is the same voucher again, and it pays no more")]
    PaidAlready,
    #[error(
        "the voucher that you signed for this request was valid until {date}, and may have expired unpaid; this is \
        the same one again. If the payee refuses it, ask for a new request"
    )]
    AnswerMayHaveExpired { date: Moment },
    #[error("you have answered this request; this is the same voucher again, and it can be cashed once only")]
    AnsweredAlready,
    #[error("your balance is unknown, since the snapshot does not hold this account; sync")]
    BalanceUnknown,
    #[error(
        "this exceeds your known funds: after your earlier vouchers your own coins cover {own}; your lenders or your \
        guarantor would cover {amount}, which you would then owe them with any fee"
    )]
    OnCredit { own: Money, amount: Money },
    #[error(
        "this exceeds your known funds: after your earlier vouchers your own coins cover {own}; your credit covers \
        {lent}, and {amount} would be left unpaid, on your record"
    )]
    FallsShort { own: Money, lent: Money, amount: Money },
    #[error("you have refunded {amount} of this sale already, and this would be a further refund")]
    RefundedBefore { amount: Money },
    #[error("this sale is from before the wallet was restored, so it may have been refunded already")]
    RefundOfRestoredSale,
    #[error("this refunds a sale of which {amount} has not been paid to you. If it never is, you lose the refund too")]
    RefundOfUnpaidSale { amount: Money },
    #[error(
        "this refund can take up to {amount} off your guarantees: the sale may have been paid out of coins that \
        guaranteed sales have not had. Sync first, and refund it once those are paid"
    )]
    RefundUndoesGuarantees { amount: Money },
    #[error(
        "some accounts are left out of the neighbourhood, which is too large or has crowded records; such a payer can \
        give you a proof of its own"
    )]
    NeighbourhoodCut,
    #[error("the whole network is too large for a snapshot, so this wallet now keeps its neighbourhood")]
    NetworkTooLarge,
    #[error("the new snapshot is already {span} old: the node is behind, or this device's clock is ahead")]
    StaleSnapshot { span: Period },
    #[error("another node was used: {failure}")]
    OtherNodeUsed {
        #[serde(skip)]
        failure: String,
    },
    #[error(
        "vouchers that somebody else has settled, and that are not on their payers' records yet: {count}. The next \
        sync tries again to acknowledge them, which takes the password and costs nothing"
    )]
    NotAcknowledged { count: usize },
}

impl From<Fault> for Warning {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Behind(ms) => Self::ClockBehind { span: Period(ms) },
            Fault::FarAhead(ms) => Self::ClockFarAhead { span: Period(ms) },
        }
    }
}

/// The English sentence of each warning or notice.
pub fn sentences(all: &[impl ToString]) -> Vec<String> {
    all.iter().map(ToString::to_string).collect()
}
