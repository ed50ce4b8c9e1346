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
    #[error(
        "an earlier invitation to this member, with a total of {amount}, can still be registered until {date}. This \
        one does not cancel it"
    )]
    EarlierTotal { amount: Money, date: Moment },
    #[error(
        "the total is {amount} now. It falls only if the member signs this, and its allowances only after the notice \
        period of {span}. `overdraft cover lower` needs no consent"
    )]
    TotalFallsLater { amount: Money, span: Period },
    #[error("{who} needs {amount} for these savings, and could spare {has} at the last sync")]
    MemberLacksSavings { who: Who, amount: Money, has: Money },
    #[error(
        "this is of another kind than the member's present membership, so it starts at the member's first sync after \
        that has ended. No purchase is guaranteed by a cover from the notice until then"
    )]
    StartsAfterMembership,
    #[error(
        "the allowance of {amount} holds until {date}, since the shop may be counting on it. Only then is the \
        difference spare"
    )]
    AllowanceFallsLater { amount: Money, date: Moment },
    #[error("your guarantor has no cover for {who}, so this allowance guarantees nothing there until it has one")]
    PayeeNotCovered { who: Who },
    #[error(
        "this sale is not guaranteed in full, and nothing bounds what you risk. A cheat with a good record can buy \
        here again and again until you sync, and pay for none of it. `overdraft policy --max-risk-share 50%` risks \
        at most half of what a customer has paid you. This is said once only"
    )]
    NoBoundOnRisk,
    #[error(
        "a sale to {who} has paid {amount} less than its guarantee. If you synced in time, those coins have reached \
        you in another payment: another sale, a voucher that you did not accept, or an online payment. Hand over \
        nothing for the last two until this sale is paid"
    )]
    GuaranteePaidOtherwise { who: Who, amount: Money },
    #[error("{who} has cashed your voucher for {amount}, although you had marked it as declined")]
    DeclinedWasCashed { who: Who, amount: Money },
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
        "this is on credit: your own coins pay {own} of it, and your lenders or your guarantor {amount}, which you \
        would then owe them with any fee"
    )]
    OnCredit { own: Money, amount: Money },
    #[error(
        "this is on credit: your own coins pay {own} of it, and your credit {amount}. With your guarantor's fee of \
        {fee}, you would owe {owed} for it"
    )]
    OnCreditWithFee { own: Money, amount: Money, fee: Money, owed: Money },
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
        "this customer owes you {amount} with no guarantee, on the strength of what you are now paying back. Sync \
        first, and refund it once that is paid"
    )]
    RefundPastShare { amount: Money },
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
    #[error("this sale's deadline now goes for {amount} of this payer's earlier sales too, which had a later one")]
    EarlierDeadlineMoved { amount: Money },
    #[error(
        "this wallet now follows the chain as it is after its rollback. Vouchers that it had seen paid, and that are to \
        be cashed again: {count}. `overdraft history` shows what else was undone"
    )]
    WentOnAfterRollback { count: usize },
    #[error("you owe {who} {amount}, and a payment repays none of that. To repay instead, use `overdraft repay`")]
    OwesPayee { who: Who, amount: Money },
    #[error("a refund of a purchase on credit has repaid {amount} of your debts. You now owe {owed}")]
    RefundRepaid { amount: Money, owed: Money },
    #[error(
        "{amount} of a refund is for a purchase on credit, and is not known to have repaid that yet. The next sync \
        tries again"
    )]
    RefundNotRepaid { amount: Money },
    #[error("{who} owes you {amount}")]
    MemberOwes { who: Who, amount: Money },
    #[error("{who} owes you {amount}, of which {overdue} is overdue")]
    MemberOverdue { who: Who, amount: Money, overdue: Money },
    #[error(
        "{who} was your member, and has left. This takes it back, and its old vouchers can then draw on your covers too"
    )]
    MemberHasLeft { who: Who },
    #[error(
        "{who} is under notice, and leaves on {date}. This takes it back, and its old vouchers can then go on drawing \
        on your covers"
    )]
    MemberIsLeaving { who: Who, date: Moment },
    #[error("the guarantor's fee has been {before}, and this makes it {after}")]
    FeeChanges { before: String, after: String },
    #[error("the notice period has been {span}, and this makes it {after}")]
    NoticeChanges {
        span: Period,
        #[serde(skip)]
        after: Period,
    },
    #[error("the time to repay has been {span}, and this makes it {after}")]
    RepaymentTimeChanges {
        span: Period,
        #[serde(skip)]
        after: Period,
    },
    #[error("the member's credit has been {before}, and this raises it to {after}")]
    CreditRises { before: Money, after: Money },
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
