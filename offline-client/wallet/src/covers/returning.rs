//! What to know before inviting somebody who is a member or has been one: what it owes, whether it has left, and which
//! of its terms change.

use super::{owing::owed, reviewing::Review};
use crate::{
    text::{
        amount::show_percent,
        value::{Money, Period},
    },
    warning::Warning,
};
use overdraft_primitives::{Balance, BlockNumber, Membership};
use sp_runtime::Permill;

/// The terms that a member has had until now.
struct Former {
    /// Its total or its limit, if that is of the kind that it is now offered.
    credit: Option<Balance>,
    fee: Permill,
    notice: BlockNumber,
    repayment_time: BlockNumber,
}

impl Review<'_> {
    /// The chain's record of the membership with this guarantor, which it keeps for a while after the end.
    fn on_record(&self) -> Option<&Membership> {
        self.snapshot.facts().membership(&self.terms.member).filter(|own| own.guarantor == self.terms.guarantor)
    }

    fn former(&self) -> Option<Former> {
        let on_record = self.on_record().map(|own| Former {
            credit: (!self.changes_kind()).then(|| own.lower_limit.map_or(own.limit, |lower| lower.limit)),
            fee: own.fee,
            notice: own.notice,
            repayment_time: own.repayment_time,
        });
        on_record.or_else(|| {
            let (old, has_total) = self.registered.map(|old| (old.terms(), old.with_total().is_some()))?;
            let credit = (has_total == self.with_total.is_some()).then_some(old.limit);
            Some(Former { credit, fee: old.fee, notice: old.notice, repayment_time: old.repayment_time })
        })
    }

    /// What the member owes the guarantor, and whether it has left or is leaving.
    pub(super) fn check_standing(&self) -> Vec<Warning> {
        let (facts, member, guarantor) = (self.snapshot.facts(), &self.terms.member, &self.terms.guarantor);
        let (who, height) = (|| self.names.who(member), self.height());
        let amount = Money::up(owed(facts, (member, guarantor), |_| true));
        let debt = match Money::up(owed(facts, (member, guarantor), |due| due.by < height)) {
            Money(0) => (amount.0 > 0).then(|| Warning::MemberOwes { who: who(), amount }),
            overdue => Some(Warning::MemberOverdue { who: who(), amount, overdue }),
        };
        let has_drawn = facts.backing.of(member).debts.iter().any(|owing| owing.guarantor == *guarantor);
        let leaving = match self.running() {
            // Notice is also the way to the other kind of membership, and that has its own warning.
            Some(own) => (own.under_notice && !self.changes_kind())
                .then(|| Warning::MemberIsLeaving { who: who(), date: self.date(own.end) }),
            None => (has_drawn || self.former().is_some()).then(|| Warning::MemberHasLeft { who: who() }),
        };
        debt.into_iter().chain(leaving).collect()
    }

    /// Each term that differs from the member's last ones. Credit that falls has a warning of its own.
    pub(super) fn check_changes(&self) -> Vec<Warning> {
        let (Some(old), new) = (self.former(), self.terms) else { return Vec::new() };
        let span = |blocks| Period::of_blocks(blocks, self.snapshot.network.rules.block_ms);
        let lower_credit = old.credit.filter(|credit| self.is_guarantor && *credit < new.limit);
        let changes = [
            lower_credit.map(|before| Warning::CreditRises { before: Money(before), after: Money(new.limit) }),
            (old.fee != new.fee)
                .then(|| Warning::FeeChanges { before: show_percent(old.fee), after: show_percent(new.fee) }),
            (old.notice != new.notice)
                .then(|| Warning::NoticeChanges { span: span(old.notice), after: span(new.notice) }),
            (old.repayment_time != new.repayment_time).then(|| Warning::RepaymentTimeChanges {
                span: span(old.repayment_time),
                after: span(new.repayment_time),
            }),
        ];
        changes.into_iter().flatten().collect()
    }
}
