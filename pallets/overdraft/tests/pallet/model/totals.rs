//! The state machine's moves and checks for totals, allowances and savings.

use super::{pledges::who, Machine};
use crate::sharing::*;
use rand::{seq::IteratorRandom, Rng};
use std::collections::BTreeMap;

pub const KINDS: [&str; 7] = [
    "joined with a total",
    "allowance set",
    "total lowered",
    "total raised",
    "renewed",
    "savings collected",
    "repaid for",
];

/// Each membership with a total, and the last block that it vouches for.
pub type Vouched = BTreeMap<AccountId, (TotalMembership, BlockNumber)>;

pub fn vouched() -> Vouched {
    Totals::<Test>::iter().map(|(member, own)| (member, (own.clone(), own.terms.vouched_until(now())))).collect()
}

pub fn name(event: &Event<Test>) -> &'static str {
    match event {
        Event::JoinedWithTotal { .. } => "joined with a total",
        Event::AllowanceSet { .. } => "allowance set",
        Event::TotalLowered { .. } => "total lowered",
        Event::TotalRaised { .. } => "total raised",
        Event::MembershipRenewed { .. } => "renewed",
        Event::SavingsCollected { .. } => "savings collected",
        Event::RepaidFor { .. } => "repaid for",
        _ => "other",
    }
}

/// Holds each total to what it promised its payees and its guarantor before this step.
pub fn check(before: Vouched) {
    let was_raised = |event: &Event<Test>| matches!(event, Event::JoinedWithTotal { .. } | Event::TotalRaised { .. });
    for (member, (old, until)) in before.into_iter().filter(|(_, (_, until))| *until >= now()) {
        let new = Totals::<Test>::get(member).unwrap();
        assert!(new.terms.vouched_until(now()) >= until, "a membership was cut short");
        for kept in &old.allowances {
            let in_force = |block| new.allowance(&kept.payee).map_or(0, |own| own.at(block));
            assert!((now()..=until).all(|block| in_force(block) >= kept.at(until)), "an allowance fell early");
        }
        let has_grown = new.worst_case(0, now()) > old.worst_case(0, now());
        assert!(!has_grown || events().iter().any(was_raised), "a worst case grew without the guarantor");
    }
}

impl Machine {
    fn shares(&mut self) -> Vec<(Who, Balance)> {
        (0..self.rng.gen_range(0..3)).map(|_| (self.who(), self.amount() / 4)).collect()
    }

    fn member(&mut self) -> (Who, Who) {
        let known = Totals::<Test>::iter().choose(&mut self.rng);
        known.map_or_else(|| (self.who(), self.who()), |(member, own)| (who(&member), who(&own.terms.guarantor)))
    }

    /// Sends a call that has no sender, whose fee the guarantor pays.
    pub(super) fn share_out(&mut self) {
        let call = if self.rng.gen_bool(0.6) {
            let (terms, savings) = (self.invitation(), self.amount() / 8 * self.rng.gen_range(0..2));
            let (guarantor, member) = (who(&terms.guarantor), who(&terms.member));
            join_with_total(guarantor, member, TotalInvitation { terms, savings, allowances: shares(&self.shares()) })
        } else {
            self.member().0.allow(&self.shares())
        };
        let issuance = Balances::total_issuance();
        let _ = include(call);
        self.books.burnt += issuance - Balances::total_issuance();
    }

    pub(super) fn total_call(&mut self) -> (Who, Call) {
        let (anyone, (member, guarantor), amount) = (self.who(), self.member(), self.amount() / 2);
        let debt = CoverDebts::<Test>::iter_keys().choose(&mut self.rng);
        let part = self.rng.gen_bool(0.5).then_some(amount / 4);
        match (self.rng.gen_range(0..8), debt) {
            (0, _) => (guarantor, Call::lower_total { member: member.id(), total: amount }),
            (1, _) => (guarantor, Call::raise_total { member: member.id(), total: amount }),
            (2, _) => {
                let members = vec![member.id()].try_into().unwrap();
                (guarantor, Call::renew_memberships { members, duration: self.rng.gen_range(0..60) })
            }
            (3 | 4, Some((member, guarantor, payee))) => (anyone, Call::collect_savings { member, guarantor, payee }),
            (5, Some((member, guarantor, payee))) => {
                (anyone, Call::repay_cover_for { member, guarantor, payee, amount: part })
            }
            (6, _) => {
                let old = self.old_deal();
                (anyone, Call::repay_for { borrower: old.borrower.id(), loan: old.id(), amount: part })
            }
            _ => (anyone, settle(&self.voucher_by(member))),
        }
    }

    fn voucher_by(&mut self, payer: Who) -> SignedVoucher {
        let payee = self.who();
        let signed = voucher_until(payer, payee, self.amount(), now() + 40);
        self.vouchers.push((payee, signed.clone()));
        signed
    }
}
