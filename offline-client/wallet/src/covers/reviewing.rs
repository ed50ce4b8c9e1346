//! What a snapshot says about an invitation that is about to be signed: whether it can start, and what it can cost.

use super::{worst_case::under_limit, Exposure, MembershipError};
use crate::{
    clock::Clock,
    message::AnyInvite,
    text::{
        duration::Span,
        value::{Moment, Money, Period},
    },
    wallet::{Names, Snapshot},
    warning::Warning,
    Result,
};
use overdraft_primitives::{BlockNumber, Invitation, Membership, TotalInvitation};
use overdraft_risk::{network::DAY_MS, sum};

pub(super) struct Review<'a> {
    pub snapshot: &'a Snapshot,
    pub terms: &'a Invitation,
    pub with_total: Option<&'a TotalInvitation>,
    /// The guarantor's other invitations to this member that can still be registered.
    pub earlier: &'a [AnyInvite],
    /// The last invitation between the two that this wallet has seen registered.
    pub registered: Option<&'a AnyInvite>,
    pub names: &'a Names,
    pub clock: Clock,
    /// Whether the guarantor is the one who looks, and not the member.
    pub is_guarantor: bool,
}

impl Review<'_> {
    pub fn height(&self) -> BlockNumber {
        self.snapshot.network.height_at(self.clock.now_ms)
    }

    pub fn date(&self, block: BlockNumber) -> Moment {
        Moment(self.snapshot.network.calendar().time_of(block))
    }

    pub fn running(&self) -> Option<&Membership> {
        self.snapshot.facts().membership(&self.terms.member).filter(|own| own.end >= self.height())
    }

    pub fn changes_kind(&self) -> bool {
        self.snapshot.facts().total(&self.terms.member).is_some() != self.with_total.is_some()
    }

    /// Fails if the invitation cannot be registered, and otherwise says what to know first.
    pub fn check(&self) -> Result<Vec<Warning>> {
        let (network, Invitation { guarantor, issued, open_by, notice, .. }) = (&self.snapshot.network, self.terms);
        let rules = &network.rules;
        let of_total = self.with_total.map(|whole| self.check_total(whole)).transpose()?.flatten();
        // The guarantor may have synced later than this wallet.
        let next = network.block.saturating_add(1).max(*issued);
        self.terms.check(next, rules).map_err(|error| MembershipError::of_terms(error, rules))?;

        let mut warnings = Vec::from_iter(self.clock.fault.map(Warning::from));
        warnings.extend((*open_by < self.height()).then_some(Warning::InvitationMayHaveExpired));
        warnings.extend(self.running().map(|old| self.check_after(old)).transpose()?.flatten());
        let has = network.account(guarantor).spendable(rules);
        if self.running().is_none() && network.covers(guarantor) && has <= rules.loan_deposit {
            let (amount, has) = (Money::up(rules.loan_deposit), Money::down(has));
            warnings.push(Warning::GuarantorCannotRegister { amount, has });
        }
        warnings.extend((Span::Blocks(*notice).millis(rules.block_ms) < 2 * DAY_MS).then_some(Warning::ShortNotice));
        if let Some(old) = self.earlier.iter().max_by_key(|old| old.terms().limit) {
            let (amount, date) = (Money::down(old.terms().limit), self.date(old.terms().open_by));
            warnings.push(match old.with_total() {
                Some(_) => Warning::EarlierTotal { amount, date },
                None => Warning::EarlierInvitation { limit: amount, date },
            });
        }
        warnings.extend(of_total);
        if self.is_guarantor {
            warnings.extend(self.check_standing());
        }
        warnings.extend(self.check_changes());
        Ok(warnings)
    }

    fn check_total(&self, whole: &TotalInvitation) -> Result<Option<Warning>> {
        let (network, Invitation { member, guarantor, limit, .. }) = (&self.snapshot.network, self.terms);
        if *limit == 0 {
            return Err(MembershipError::ZeroTotal.into());
        }
        if !whole.has_sound_allowances() {
            return Err(MembershipError::BadFirstAllowances { amount: Money(*limit) }.into());
        }
        let lacking = whole.savings.saturating_sub(self.snapshot.totals.savings(member, guarantor));
        let spendable = network.account(member).spendable(&network.rules);
        let (amount, has) = (Money::up(lacking), Money::down(spendable));
        match lacking > spendable && network.covers(member) {
            // The guarantor may be about to pay the member out.
            true if self.is_guarantor => {
                Ok(Some(Warning::MemberLacksSavings { who: self.names.who(member), amount, has }))
            }
            true => Err(MembershipError::SavingsLacking { amount, has }.into()),
            false => Ok(None),
        }
    }

    /// Checks the invitation against the member's `running` membership.
    fn check_after(&self, running: &Membership) -> Result<Option<Warning>> {
        let (terms, date) = (self.terms, self.date(running.end));
        if running.guarantor != terms.guarantor {
            return Err(MembershipError::HasOtherGuarantor { who: self.names.who(&running.guarantor), date }.into());
        }
        if terms.issued < running.issued {
            return Err(MembershipError::NewerTerms.into());
        }
        let (old, span) =
            (Money::down(running.limit), Period::of_blocks(running.notice, self.snapshot.network.rules.block_ms));
        match () {
            // A member may not have heard of its notice yet.
            () if self.changes_kind() && self.is_guarantor && running.end >= terms.open_by => {
                Err(MembershipError::NoticeComesFirst { date }.into())
            }
            () if self.changes_kind() => Ok(Some(Warning::StartsAfterMembership)),
            () if terms.limit >= running.limit => Ok(None),
            () if self.with_total.is_some() => Ok(Some(Warning::TotalFallsLater { amount: old, span })),
            () => Ok(Some(Warning::LimitFallsLater { limit: old, span })),
        }
    }

    /// What the guarantor's known covers could lose to this member: on these terms, on its present ones, or on an earlier
    /// invitation.
    pub fn exposure(&self) -> Exposure {
        let (facts, Invitation { guarantor, member, .. }) = (self.snapshot.facts(), self.terms);
        let debts = facts.backing.of(member).debts.iter().filter(|owing| owing.guarantor == *guarantor);
        let drawn = sum(debts.map(|owing| owing.debt.drawn));
        let earlier = self.earlier.iter().map(|old| (old.terms(), old.with_total()));
        let (mut by_total, mut limits) = (0, Vec::new());
        for (terms, with_total) in earlier.chain([(self.terms, self.with_total)]) {
            match with_total {
                Some(whole) => by_total = terms.limit.max(drawn).saturating_sub(whole.savings).max(by_total),
                None => limits.push(terms.limit),
            }
        }
        let mut by_present_limit = 0;
        match (self.running(), facts.total(member)) {
            (None, _) => {}
            (Some(_), Some(own)) => {
                by_total = own.worst_case(facts.totals.savings(member, guarantor), facts.network.block).max(by_total)
            }
            (Some(old), None) => by_present_limit = under_limit(self.snapshot, self.terms, old.limit_at(self.height())),
        }
        // A total counts what was drawn before it. A limit that follows a total comes on top of that.
        let by_later_limit = limits.into_iter().max().map(|limit| under_limit(self.snapshot, self.terms, limit));
        let one_member = by_total.saturating_add(by_later_limit.unwrap_or(0)).max(by_present_limit);

        let covers = facts.backing.covers.get(guarantor).into_iter().flat_map(|covers| covers.values());
        let running = covers.filter(|cover| cover.end > facts.network.block).map(|cover| cover.amount);
        Exposure { one_member, ..Exposure::of(running, 0) }
    }
}
