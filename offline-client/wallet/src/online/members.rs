//! Planning a guarantor's dealings with its members. Nothing is sent.

use super::{suspending::is_overdue, Action, ActionError, Kind};
use crate::{
    chain::calls::{Call, LaterCall},
    sync::Session,
    text::{
        duration::Span,
        value::{Money, Period, Who},
    },
    wallet::{AgreementState, NOBODY},
    Result,
};
use overdraft_primitives::{AccountId, Balance, Membership, TotalMembership};
use overdraft_risk::facts::Facts;

impl Session<'_> {
    /// The running membership of `member` and any total of it, if this wallet is a party to it.
    pub(super) fn membership_of(&self, member: &AccountId) -> Result<(Membership, Option<TotalMembership>)> {
        let is_ours = |(own, _): &(Membership, _)| [&own.guarantor, member].contains(&self.wallet.account());
        let membership = self.node.running_membership(member)?.filter(is_ours);
        membership.ok_or_else(|| ActionError::NotAMember { who: Who::unnamed(member) }.into())
    }

    /// The total that this wallet has given `member`.
    fn total_of(&self, member: &AccountId) -> Result<TotalMembership> {
        let (terms, total) = self.membership_of(member)?;
        if member == self.wallet.account() {
            return Err(ActionError::OwnLimit.into());
        }
        total.ok_or(ActionError::HasALimit { limit: Money(terms.limit) }.into())
    }

    /// Giving notice to `member`, or as that member. Returns the membership too, as the node has it now.
    pub fn plan_notice(&self, member: AccountId) -> Result<(Action, Membership)> {
        let (membership, _) = self.membership_of(&member)?;
        // A guarantor's notice also voids its earlier invitations, so it is worth giving after the member's.
        if membership.under_notice && member == *self.wallet.account() {
            return Err(ActionError::UnderNoticeAlready.into());
        }
        let call = Call::GiveNotice { member: member.clone() };
        self.node.try_call(self.wallet.account(), &call)?;
        Ok((Action::new(Kind::Notice, member, 0, call), membership))
    }

    /// Whether `member` was this wallet's member, and its membership has ended.
    pub fn has_left(&self, member: &AccountId) -> Result<bool> {
        let (me, invitations) = (self.wallet.account(), self.wallet.invitation_store().all()?);
        let registered = invitations.iter().filter(|record| record.state == AgreementState::Registered);
        let was_member = registered
            .map(|record| &record.invite.invitation)
            .any(|terms| (&terms.guarantor, &terms.member) == (me, member));
        Ok(was_member && self.node.running_membership(member)?.is_none_or(|(own, _)| own.guarantor != *me))
    }

    /// Giving notice to every member that has a limit and is not under notice, so that each can move to a total.
    pub fn plan_notice_to_limits(&self) -> Result<Vec<Action>> {
        let (network, backing, _) = self.latest_debtors(Vec::new())?;
        let is_staying =
            |own: &Membership| own.guarantor == *self.wallet.account() && own.end > network.block && !own.under_notice;
        let members =
            backing.payers.into_iter().filter(|(_, pledges)| pledges.membership.as_ref().is_some_and(is_staying));
        Ok(members
            .map(|(member, _)| Action::new(Kind::Notice, member.clone(), 0, Call::GiveNotice { member }))
            .collect())
    }

    pub(super) fn check_runtime(&self, call: &LaterCall) -> Result<()> {
        self.node.has_call(call)?.then_some(()).ok_or(ActionError::NeedsUpgrade { version: call.since() }.into())
    }

    fn later_notice(&self, member: AccountId, amount: Balance, call: LaterCall) -> Result<Action> {
        self.check_runtime(&call)?;
        self.node.try_encoded(self.wallet.account(), &call.bytes())?;
        Ok(Action::later(Kind::Notice, member, amount, call))
    }

    /// Lowering the limit of `member`, without its consent. Returns the membership too, as the node has it now.
    pub fn plan_lower_limit(&self, member: AccountId, limit: Balance) -> Result<(Action, Membership)> {
        let ((membership, total), next) =
            (self.membership_of(&member)?, self.node.header(None)?.number.saturating_add(1));
        let (in_force, block_ms) = (membership.limit_at(next), self.rules()?.block_ms);
        if member == *self.wallet.account() {
            return Err(ActionError::OwnLimit.into());
        }
        if total.is_some() {
            return Err(ActionError::HasATotal { amount: Money(in_force) }.into());
        }
        if let Some(lower) = membership.lower_limit.filter(|lower| lower.after >= next) {
            let span = Period::of_blocks(lower.after - next, block_ms);
            return Err(ActionError::LimitIsFalling { limit: Money(lower.limit), span }.into());
        }
        if limit >= in_force {
            return Err(ActionError::LimitNotLower { limit: Money(in_force) }.into());
        }
        Ok((self.later_notice(member.clone(), limit, LaterCall::LowerLimit { member, limit })?, membership))
    }

    /// Voiding every invitation that this wallet's account has given `member` so far.
    pub fn plan_void_invitations(&self, member: AccountId) -> Result<Action> {
        self.later_notice(member.clone(), 0, LaterCall::VoidInvitations { member })
    }

    /// Lowering the total of `member`, without its consent. Returns the membership too, as the node has it now.
    pub fn plan_lower_total(&self, member: AccountId, total: Balance) -> Result<(Action, Membership)> {
        let own = self.total_of(&member)?;
        if total >= own.total() {
            return Err(ActionError::TotalNotLower { amount: Money(own.total()) }.into());
        }
        Ok((self.later_notice(member.clone(), total, LaterCall::LowerTotal { member, total })?, own.terms))
    }

    /// Raising the total of `member` again, to `total` or else to the one that both have signed.
    pub fn plan_reinstate(&self, member: AccountId, total: Option<Balance>) -> Result<Action> {
        let own = self.total_of(&member)?;
        match total.unwrap_or(own.signed_total) {
            total if total > own.signed_total => {
                Err(ActionError::AboveSignedTotal { amount: Money(own.signed_total) }.into())
            }
            total if total <= own.total() => Err(ActionError::TotalNotHigher { amount: Money(own.total()) }.into()),
            total => self.later_notice(member.clone(), total, LaterCall::RaiseTotal { member, total }),
        }
    }

    /// Extending to `term` from now every membership of this wallet's that ends sooner, unless it is under notice or its
    /// member is overdue. Returns the members that are left out for those two reasons too.
    pub fn plan_renewals(&self, term: Span) -> Result<(Vec<Action>, Vec<AccountId>)> {
        let (network, backing, totals) = self.latest_debtors(Vec::new())?;
        let (facts, me, rules) = (Facts::new(&network, &backing, &totals), self.wallet.account(), &network.rules);
        let duration = term.blocks(rules.block_ms);
        if !(1..=rules.max_duration).contains(&duration) {
            let span = Period::of_blocks(rules.max_duration, rules.block_ms);
            return Err(ActionError::BadLockTerm { lock: "membership", span }.into());
        }
        let (mut members, mut left_out) = (Vec::new(), Vec::new());
        for member in backing.payers.keys() {
            let Some(own) = facts.membership(member).filter(|own| own.guarantor == *me && own.end > network.block)
            else {
                continue;
            };
            if own.under_notice || is_overdue(facts, member, me) {
                left_out.push(member.clone());
            } else if own.end < network.block.saturating_add(duration) {
                members.push(member.clone());
            }
        }
        let renewal = |bundle: &[AccountId]| {
            let other = if let [only] = bundle { only.clone() } else { NOBODY };
            self.later_notice(other, 0, LaterCall::RenewMemberships { members: bundle.into(), duration })
        };
        Ok((members.chunks(rules.max_bundle.max(1) as usize).map(renewal).collect::<Result<_>>()?, left_out))
    }
}
