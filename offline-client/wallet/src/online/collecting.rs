//! Planning the end of debts to a guarantor: from savings, from a balance, or by giving them up. Nothing is sent.

use super::{Action, ActionError, Kind};
use crate::{
    chain::calls::{Call, LaterCall},
    sync::Session,
    wallet::ActionKind,
    Result,
};
use overdraft_primitives::{AccountId, Balance};
use overdraft_risk::{
    backing::{Owing, Pledges},
    facts::Facts,
    sum,
};

fn belongs(facts: Facts<'_>, member: &AccountId, guarantor: &AccountId) -> bool {
    facts.membership(member).is_some_and(|own| own.guarantor == *guarantor && own.end > facts.network.block)
}

/// Each debt of `member` to `guarantor`, with what its savings can pay of it now.
fn debts<'a>(facts: Facts<'a>, member: &AccountId, guarantor: &AccountId) -> Vec<(&'a Owing, Balance)> {
    let mut savings = if belongs(facts, member, guarantor) { 0 } else { facts.totals.savings(member, guarantor) };
    let with_savings = |owing: &'a Owing| {
        let part = savings.min(owing.debt.owed());
        savings -= part;
        (owing, part)
    };
    facts.backing.of(member).debts.iter().filter(|owing| owing.guarantor == *guarantor).map(with_savings).collect()
}

fn from_savings(member: &AccountId, Owing { guarantor, payee, .. }: &Owing) -> LaterCall {
    LaterCall::CollectSavings { member: member.clone(), guarantor: guarantor.clone(), payee: payee.clone() }
}

/// Collecting all that the savings of `member` can pay, and then what is overdue from its balance.
fn collections(facts: Facts<'_>, member: &AccountId, guarantor: &AccountId) -> Vec<Action> {
    let (network, mut actions) = (facts.network, Vec::new());
    let mut spendable = network.account(member).spendable(&network.rules);
    for (owing, saved) in debts(facts, member, guarantor) {
        actions.push(Action::later(Kind::Collect, member.clone(), saved, from_savings(member, owing)));
        let amount = owing.debt.overdue(network.block).saturating_sub(saved).min(spendable);
        spendable -= amount;
        let call =
            Call::CollectCover { member: member.clone(), guarantor: guarantor.clone(), payee: owing.payee.clone() };
        actions.push(Action::new(Kind::Collect, member.clone(), amount, call));
    }
    actions
}

/// Writing off the debts of `member` through covers that have ended. Under a total, that waits for the end of the
/// membership and of the savings.
fn write_offs(facts: Facts<'_>, member: &AccountId, guarantor: &AccountId) -> Vec<Action> {
    let has_total = belongs(facts, member, guarantor) && facts.total(member).is_some();
    let is_possible = |owing: &&Owing| {
        let has_ended =
            facts.backing.cover(guarantor, &owing.payee).is_some_and(|cover| cover.end < facts.network.block);
        has_ended && !has_total && facts.totals.savings(member, guarantor) == 0
    };
    let write_off = |owing: &Owing| {
        let call = Call::WriteOffCover { member: member.clone(), payee: owing.payee.clone() };
        Action::new(Kind::WriteOff, member.clone(), owing.debt.owed(), call)
    };
    debts(facts, member, guarantor).into_iter().map(|(owing, _)| owing).filter(is_possible).map(write_off).collect()
}

impl Session<'_> {
    /// Collecting the debts of the wallet's members that are overdue, and those of former members from their savings.
    /// Or else writing off those through covers that have ended. With `member`, only its own.
    pub fn plan_as_guarantor(&self, kind: Kind, member: Option<AccountId>) -> Result<Vec<Action>> {
        self.plan_for_guarantor(self.wallet.account(), kind, member)
    }

    /// Collecting for `guarantor`, as its deputy. The coins go to the guarantor, and this wallet pays the fees.
    pub fn plan_as_deputy(&self, guarantor: &AccountId, member: Option<AccountId>) -> Result<Vec<Action>> {
        let special = (guarantor != self.wallet.account()).then_some(ActionKind::CollectFor);
        let actions = self.plan_for_guarantor(guarantor, Kind::Collect, member)?;
        Ok(actions.into_iter().map(|action| Action { special, ..action }).collect())
    }

    /// What is overdue to `guarantor`, and from how many members.
    pub fn overdue_to(&self, guarantor: &AccountId) -> Result<(Balance, usize)> {
        let (network, backing, _) = self.latest_debtors_of(guarantor, Vec::new())?;
        let overdue = |pledges: &Pledges| {
            let own = pledges.debts.iter().filter(|owing| owing.guarantor == *guarantor);
            sum(own.map(|owing| owing.debt.overdue(network.block)))
        };
        let amounts: Vec<_> = backing.payers.values().map(overdue).filter(|amount| *amount > 0).collect();
        Ok((sum(amounts.iter().copied()), amounts.len()))
    }

    fn plan_for_guarantor(&self, guarantor: &AccountId, kind: Kind, member: Option<AccountId>) -> Result<Vec<Action>> {
        let (network, backing, totals) = self.latest_debtors_of(guarantor, Vec::new())?;
        let facts = Facts::new(&network, &backing, &totals);
        let debtors = backing.payers.keys().filter(|id| member.as_ref().is_none_or(|only| only == *id));
        let actions = debtors.flat_map(|debtor| match kind {
            Kind::Collect => collections(facts, debtor, guarantor),
            Kind::WriteOff => write_offs(facts, debtor, guarantor),
            _ => Vec::new(),
        });
        Ok(actions.filter(|action| action.amount > 0).collect())
    }

    /// Repaying the wallet's former guarantors out of the savings that it has with them. What is left then comes back.
    pub fn plan_from_savings(&self) -> Result<Vec<Action>> {
        let (network, backing, totals) = self.latest_debtors(Vec::new())?;
        let (facts, me) = (Facts::new(&network, &backing, &totals), self.wallet.account());
        let guarantors = totals.savings.get(me).into_iter().flat_map(|all| all.keys());
        let paid = guarantors.flat_map(|guarantor| debts(facts, me, guarantor)).filter(|(_, saved)| *saved > 0);
        let actions: Vec<_> = paid
            .map(|(owing, saved)| Action::later(Kind::Repay, owing.guarantor.clone(), saved, from_savings(me, owing)))
            .collect();
        if actions.is_empty() {
            return Err(ActionError::NoSavingsToSpend.into());
        }
        Ok(actions)
    }
}
