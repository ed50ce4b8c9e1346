//! Planning the suspension of members, and its end. Nothing is sent.

use super::{Action, Kind};
use crate::{chain::calls::LaterCall, desk::DeskError, sync::Session, Result};
use overdraft_primitives::{AccountId, Membership};
use overdraft_risk::facts::Facts;

/// Whether `member` is late with any debt to `guarantor`.
pub(super) fn is_overdue(facts: Facts<'_>, member: &AccountId, guarantor: &AccountId) -> bool {
    let debts = &facts.backing.of(member).debts;
    debts.iter().any(|owing| owing.guarantor == *guarantor && owing.debt.overdue(facts.network.block) > 0)
}

/// The running memberships that `guarantor` has given.
fn members<'a>(facts: Facts<'a>, guarantor: &'a AccountId) -> impl Iterator<Item = (&'a AccountId, &'a Membership)> {
    let all = facts.backing.payers.keys().filter_map(move |member| Some((member, facts.membership(member)?)));
    all.filter(move |(_, own)| own.guarantor == *guarantor && own.end > facts.network.block)
}

impl Session<'_> {
    /// Taking the total or the limit of `member` to 0. Returns the membership too, as the node has it now.
    pub fn plan_suspension(&self, member: AccountId) -> Result<(Action, Membership)> {
        match self.membership_of(&member)? {
            (terms, _) if terms.limit == 0 => {
                Err(DeskError::SuspendedAlready { who: self.wallet.contacts().names()?.who(&member) }.into())
            }
            (_, Some(_)) => self.plan_lower_total(member, 0),
            (_, None) => self.plan_lower_limit(member, 0),
        }
    }

    /// Suspending every member that is overdue. One whose limit is falling already must wait for that.
    pub fn plan_suspensions(&self) -> Result<Vec<Action>> {
        let (network, backing, totals) = self.latest_debtors(Vec::new())?;
        let (facts, me) = (Facts::new(&network, &backing, &totals), self.wallet.account());
        let suspend = |(member, own): (&AccountId, &Membership)| {
            let is_falling = own.lower_limit.is_some_and(|lower| lower.after > network.block);
            let call = match facts.total(member) {
                Some(total) if total.total() > 0 => LaterCall::LowerTotal { member: member.clone(), total: 0 },
                None if !is_falling && own.limit_at(network.block.saturating_add(1)) > 0 => {
                    LaterCall::LowerLimit { member: member.clone(), limit: 0 }
                }
                _ => return None,
            };
            Some(Action::later(Kind::Notice, member.clone(), 0, call))
        };
        let actions: Vec<_> =
            members(facts, me).filter(|(member, _)| is_overdue(facts, member, me)).filter_map(suspend).collect();
        actions.first().and_then(Action::later_call).map(|call| self.check_runtime(call)).transpose()?;
        Ok(actions)
    }

    /// Giving back its signed total to every suspended member that is neither overdue nor under notice.
    pub fn plan_reinstatements(&self) -> Result<Vec<Action>> {
        let (network, backing, totals) = self.latest_debtors(Vec::new())?;
        let (facts, me) = (Facts::new(&network, &backing, &totals), self.wallet.account());
        let reinstate = |(member, _): (&AccountId, &Membership)| {
            let total = facts.total(member).filter(|own| own.total() == 0 && own.signed_total > 0)?.signed_total;
            Some(Action::later(
                Kind::Notice,
                member.clone(),
                total,
                LaterCall::RaiseTotal { member: member.clone(), total },
            ))
        };
        let in_good_standing =
            members(facts, me).filter(|(member, own)| !own.under_notice && !is_overdue(facts, member, me));
        Ok(in_good_standing.filter_map(reinstate).collect())
    }
}
