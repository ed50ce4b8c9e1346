//! Planning a guarantor's dealings with its members. Nothing is sent.

use super::{Action, ActionError, AnyCall, Kind};
use crate::{
    chain::{
        calls::{Call, LaterCall},
        storage,
    },
    sync::Session,
    text::value::{Money, Period, Who},
    wallet::AgreementState,
    Result,
};
use overdraft_primitives::{AccountId, Balance, Membership};

impl Session<'_> {
    fn running_membership(&self, member: &AccountId) -> Result<Option<Membership>> {
        let stored = self.node.stored::<Membership>(storage::under(&storage::memberships(), member))?;
        let height = self.node.header(None)?.number;
        Ok(stored.filter(|own| own.end > height))
    }

    /// The running membership of `member`, if this wallet is a party to it.
    fn membership_of(&self, member: &AccountId) -> Result<Membership> {
        let is_ours = |own: &Membership| [&own.guarantor, member].contains(&self.wallet.account());
        let membership = self.running_membership(member)?.filter(is_ours);
        membership.ok_or_else(|| ActionError::NotAMember { who: Who::unnamed(member) }.into())
    }

    /// Giving notice to `member`, or as that member. Returns the membership too, as the node has it now.
    pub fn plan_notice(&self, member: AccountId) -> Result<(Action, Membership)> {
        let membership = self.membership_of(&member)?;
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
        Ok(was_member && self.running_membership(member)?.is_none_or(|own| own.guarantor != *me))
    }

    fn later_notice(&self, member: AccountId, amount: Balance, call: LaterCall) -> Result<Action> {
        let (me, genesis) = (self.wallet.account(), self.wallet.pin().genesis);
        if self.node.binding(me, genesis)?.spec_version < LaterCall::SINCE {
            return Err(ActionError::NeedsUpgrade.into());
        }
        self.node.try_encoded(me, &call.bytes())?;
        Ok(Action { kind: Kind::Notice, other: member, amount, loan: None, call: AnyCall::Later(call) })
    }

    /// Lowering the limit of `member`, without its consent. Returns the membership too, as the node has it now.
    pub fn plan_lower_limit(&self, member: AccountId, limit: Balance) -> Result<(Action, Membership)> {
        let (membership, next) = (self.membership_of(&member)?, self.node.header(None)?.number.saturating_add(1));
        let (in_force, block_ms) = (membership.limit_at(next), self.rules()?.block_ms);
        if member == *self.wallet.account() {
            return Err(ActionError::OwnLimit.into());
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

    /// Collecting the overdue debts of the wallet's members, or writing off those through covers that have ended. With
    /// `member`, only its own.
    pub fn plan_as_guarantor(&self, kind: Kind, member: Option<AccountId>) -> Result<Vec<Action>> {
        let me = self.wallet.account();
        let (network, backing) = self.latest_debtors(Vec::new())?;
        let mut actions = Vec::new();
        for (debtor, pledges) in backing.payers.iter().filter(|(id, _)| member.as_ref().is_none_or(|only| only == *id))
        {
            let mut spendable = network.account(debtor).spendable(&network.rules);
            for owing in pledges.debts.iter().filter(|owing| owing.guarantor == *me) {
                let (member, payee) = (debtor.clone(), owing.payee.clone());
                let has_ended = backing.cover(me, &payee).is_some_and(|cover| cover.end < network.block);
                let (amount, call) = match kind {
                    Kind::Collect => {
                        let amount = owing.debt.overdue(network.block).min(spendable);
                        spendable -= amount;
                        (amount, Call::CollectCover { member, guarantor: me.clone(), payee })
                    }
                    Kind::WriteOff if has_ended => (owing.debt.owed(), Call::WriteOffCover { member, payee }),
                    _ => continue,
                };
                actions.extend((amount > 0).then(|| Action::new(kind, debtor.clone(), amount, call)));
            }
        }
        Ok(actions)
    }
}
