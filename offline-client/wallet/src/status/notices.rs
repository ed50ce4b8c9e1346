//! What needs a user's attention between two syncs.

use super::{Position, Status};
use crate::{
    payments::VOUCHER_NOTICE_MS,
    text::value::{Money, Period, Who},
    wallet::{Names, VoucherRecord, VoucherState},
    warning::Warning,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber};
use overdraft_risk::{assess::Lock, network::DAY_MS};
use serde::Serialize;
use std::collections::BTreeMap;

/// How long before a loan, a reserve or a cover ends those that count on it are warned.
pub(crate) const LOCK_NOTICE_MS: u64 = 3 * DAY_MS;

fn runs_out(left: &Option<Period>) -> String {
    left.map_or("may have run out".into(), |left| format!("runs out in {left}"))
}

/// Nothing, for an action that moves no money.
fn of(amount: Money) -> String {
    if amount == Money(0) {
        String::new()
    } else {
        format!(" of {amount}")
    }
}

/// Something that needs attention. `left` is the time until it runs out, or `None` if it may have already.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum Notice {
    #[error("{fault}")]
    Clock { fault: Warning },
    #[error(
        "this wallet guarantees no new sale until it has synced and cashed its guaranteed ones, since it was restored \
        or repaired, or its clock or the chain went back"
    )]
    MustSync,
    #[error("the snapshot does not hold this wallet's own account, so its balance is unknown; sync")]
    OwnAccountMissing,
    #[error("the voucher for {amount} from {who} {}; sync soon", runs_out(left))]
    VoucherRunsOut { amount: Money, who: Who, left: Option<Period> },
    #[error("a loan behind the voucher for {amount} from {who} {}; sync soon", runs_out(left))]
    LoanRunsOut { amount: Money, who: Who, left: Option<Period> },
    #[error("the reserve or the cover behind the voucher for {amount} from {who} {}; sync soon", runs_out(left))]
    PledgeRunsOut { amount: Money, who: Who, left: Option<Period> },
    #[error("the voucher for {amount} from {who} is still pending: {detail}")]
    StillPending { amount: Money, who: Who, detail: String },
    #[error("the loan of {amount} is not registered: {detail}")]
    LoanNotRegistered { amount: Money, detail: String },
    #[error("the membership with {who} is not registered: {detail}")]
    MembershipNotRegistered { who: Who, detail: String },
    #[error("{amount} owed to {who} is overdue; `overdraft repay` pays it")]
    Overdue { amount: Money, who: Who },
    #[error(
        "a {noun}{} is unconfirmed: it may or may not have taken effect. `overdraft sync` finds out",
        of(*amount)
    )]
    ActionUnconfirmed {
        #[serde(skip)]
        noun: String,
        amount: Money,
    },
    #[error("your membership with {who} is under notice")]
    UnderNotice { who: Who },
    #[error("the cover for {who} is low: {amount} of {whole} is left")]
    CoverLow { who: Who, amount: Money, whole: Money },
    #[error("the cover for {who} {}", runs_out(left))]
    CoverRunsOut { who: Who, left: Option<Period> },
    #[error("members that are overdue: {count}; see `overdraft cover status`")]
    MembersOverdue { count: usize },
}

/// One notice for each creditor, with the sum of its `debts` that are overdue.
fn overdue<'a>(debts: impl Iterator<Item = (&'a AccountId, Balance)>, names: &Names) -> Vec<Notice> {
    let mut sums = BTreeMap::<_, Balance>::new();
    for (creditor, amount) in debts.filter(|(_, amount)| *amount > 0) {
        let sum = sums.entry(creditor).or_default();
        *sum = sum.saturating_add(amount);
    }
    let notice = |(creditor, sum)| Notice::Overdue { amount: Money::up(sum), who: names.who(creditor) };
    sums.into_iter().map(notice).collect()
}

impl Status {
    /// The time left until `block`, if that is within `notice_ms`. The inner `None` is for one that may have passed.
    fn soon(&self, block: BlockNumber, notice_ms: u64) -> Option<Option<Period>> {
        let left_ms = self.time_until(block);
        left_ms.is_none_or(|left_ms| left_ms <= notice_ms).then_some(left_ms.map(Period))
    }

    /// What needs the user's attention: a wrong clock, money that is about to lapse, and debts that are overdue.
    pub fn notices(&self, names: &Names) -> Vec<Notice> {
        let network = &self.snapshot.network;
        let mut notices = Vec::from_iter(self.clock.fault.map(|fault| Notice::Clock { fault: fault.into() }));
        notices.extend(self.snapshot.may_have_forgotten().then_some(Notice::MustSync));
        for record in self.vouchers.iter().filter(|record| record.incoming) {
            notices.extend(self.sale_notices(record, names));
        }
        for record in &self.agreements {
            let amount = Money(record.offer.agreement.amount);
            notices.extend(record.note.clone().map(|detail| Notice::LoanNotRegistered { amount, detail }));
        }
        let loans = self.positions.iter().filter(|position| position.borrower == self.account);
        let height = network.height_at(self.clock.now_ms);
        notices.extend(overdue(loans.map(|Position { loan, .. }| (&loan.lender, loan.overdue(height))), names));
        for record in &self.unconfirmed {
            notices.push(Notice::ActionUnconfirmed { noun: record.noun().into(), amount: Money(record.amount()) });
        }
        notices.extend(self.cover_notices(names));
        notices.extend((!network.covers(&self.account)).then_some(Notice::OwnAccountMissing));
        notices
    }

    /// What to know about a voucher to this wallet that has not been paid in full.
    fn sale_notices(&self, record: &VoucherRecord, names: &Names) -> Vec<Notice> {
        let voucher = &record.signed.voucher;
        let (amount, who) = (Money(voucher.amount), || names.who(&voucher.payer));
        let (loan_end, pledge_end) = match self.snapshot.promise_of(voucher) {
            Some(own) if own.promise.charges.iter().all(|(lock, _)| matches!(lock, Lock::Earmark(_))) => {
                (Some(own.sync_by), None)
            }
            Some(own) => (None, Some(own.sync_by)),
            None => (self.loan_end(&voucher.payer), self.pledge_end(&voucher.payer)),
        };
        let ending = |end: Option<BlockNumber>| self.soon(end?, LOCK_NOTICE_MS);
        let expiring = self.soon(voucher.valid_until, VOUCHER_NOTICE_MS);
        let stuck = record.note.clone().filter(|_| record.state == VoucherState::Pending);
        let notices = [
            expiring.map(|left| Notice::VoucherRunsOut { amount, who: who(), left }),
            ending(loan_end).map(|left| Notice::LoanRunsOut { amount, who: who(), left }),
            ending(pledge_end).map(|left| Notice::PledgeRunsOut { amount, who: who(), left }),
            stuck.map(|detail| Notice::StillPending { amount, who: who(), detail }),
        ];
        notices.into_iter().flatten().collect()
    }

    /// What needs the attention of a member or a guarantor.
    pub fn cover_notices(&self, names: &Names) -> Vec<Notice> {
        let (overview, height) = (&self.overview, self.snapshot.network.height_at(self.clock.now_ms));
        let mut notices = Vec::new();
        for record in &self.invitations {
            let who = names.who(&record.invite.invitation.guarantor);
            notices.extend(record.note.clone().map(|detail| Notice::MembershipNotRegistered { who, detail }));
        }
        let debts = overview.own.debts.iter().map(|owing| (&owing.guarantor, owing.debt.overdue(height)));
        notices.extend(overdue(debts, names));
        if let Some(own) = self.snapshot.facts().membership(&self.account).filter(|own| own.under_notice) {
            notices.push(Notice::UnderNotice { who: names.who(&own.guarantor) });
        }
        for (payee, cover) in overview.covers.iter().filter(|(_, cover)| cover.end >= overview.block) {
            let who = || names.who(payee);
            if overview.is_low(cover) {
                notices.push(Notice::CoverLow {
                    who: who(),
                    amount: Money::down(cover.left),
                    whole: Money(cover.amount),
                });
            }
            notices.extend(self.soon(cover.end, LOCK_NOTICE_MS).map(|left| Notice::CoverRunsOut { who: who(), left }));
        }
        let count = overview.members.iter().filter(|member| member.overdue > 0).count();
        notices.extend((count > 0).then_some(Notice::MembersOverdue { count }));
        notices
    }
}
