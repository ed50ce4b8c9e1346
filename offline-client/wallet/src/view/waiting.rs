//! Loans and memberships that have been signed, and have not started.

use crate::{
    roll::RowKind,
    status::Status,
    text::value::{Moment, Money, Who},
    wallet::{AgreementRecord, InvitationRecord, Names, Note, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{BlockNumber, Hash};
use serde::Serialize;

/// An offer that is still open, or an agreement that the wallet will try to start.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct WaitingView {
    /// Its id.
    pub id: Hash,
    /// Whether it is a loan or a membership.
    pub kind: RowKind,
    /// Whether this wallet has offered it, so that the other party can still take it up.
    pub is_mine: bool,
    /// The other party.
    pub who: Who,
    /// The loan's amount, or the member's total or limit.
    pub amount: Money,
    /// By when it must start.
    pub open_by: Moment,
    /// Why it may not start, by the snapshot and the clock.
    pub obstacle: Option<Warning>,
    /// Why the last sync could not start it.
    pub note: Option<Note>,
}

struct Viewer<'a> {
    wallet: &'a Wallet,
    status: &'a Status,
    names: &'a Names,
    height: BlockNumber,
}

impl Viewer<'_> {
    fn when(&self, block: BlockNumber) -> Moment {
        Moment(self.status.snapshot.network.calendar().time_of(block))
    }

    fn loan(&self, record: &AgreementRecord) -> Result<WaitingView> {
        let (terms, network) = (&record.offer.agreement, &self.status.snapshot.network);
        let (is_mine, has) =
            (record.borrower_signature.is_none(), network.account(&terms.lender).spendable(&network.rules));
        let lacks = (network.covers(&terms.lender) && has < terms.amount)
            .then(|| Warning::LenderCannotOpen { amount: Money::up(terms.amount), has: Money::down(has) });
        Ok(WaitingView {
            id: record.id,
            kind: RowKind::Loan,
            is_mine,
            who: self.names.who(if is_mine { &terms.borrower } else { &terms.lender }),
            amount: Money(terms.amount),
            open_by: self.when(terms.open_by),
            obstacle: (terms.open_by < self.height).then_some(Warning::OfferMayHaveExpired).or(lacks),
            note: self.wallet.note_on(record.id)?,
        })
    }

    fn membership(&self, record: &InvitationRecord) -> Result<WaitingView> {
        let (terms, snapshot) = (&record.invite.invitation, &self.status.snapshot);
        let (is_mine, rules) = (record.member_signature.is_none(), &snapshot.network.rules);
        let has = snapshot.network.account(&terms.guarantor).spendable(rules);
        let is_new = snapshot.facts().membership(&terms.member).is_none();
        let lacks = (is_new && snapshot.network.covers(&terms.guarantor) && has <= rules.loan_deposit)
            .then(|| Warning::GuarantorCannotRegister { amount: Money::up(rules.loan_deposit), has: Money::down(has) });
        Ok(WaitingView {
            id: record.id,
            kind: RowKind::Membership,
            is_mine,
            who: self.names.who(if is_mine { &terms.member } else { &terms.guarantor }),
            amount: Money(terms.limit),
            open_by: self.when(terms.open_by),
            obstacle: (terms.open_by < self.height).then_some(Warning::InvitationMayHaveExpired).or(lacks),
            note: self.wallet.note_on(record.id)?,
        })
    }
}

impl WaitingView {
    /// All that waits in `status` when the chain is at `height`.
    pub(super) fn all(wallet: &Wallet, status: &Status, names: &Names, height: BlockNumber) -> Result<Vec<Self>> {
        let viewer = Viewer { wallet, status, names, height };
        let loans = status.agreements.iter().map(|record| viewer.loan(record));
        loans.chain(status.invitations.iter().map(|record| viewer.membership(record))).collect()
    }
}
