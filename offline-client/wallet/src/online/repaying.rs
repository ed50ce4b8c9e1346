//! Planning repayments, of the wallet's own debts or of somebody else's. Nothing is sent.

use super::{
    plan::{check_one, is_chosen},
    Action, ActionError, Kind,
};
use crate::{
    chain::calls::{Call, LaterCall},
    sync::Session,
    text::value::Money,
    wallet::ActionKind,
    Result,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, CoverDebt, Loan, LoanId};
use overdraft_risk::{
    backing::{Backing, Owing},
    network::Network,
    sum,
};
use std::collections::BTreeSet;

/// How much of its debts a wallet repays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repayment {
    /// Everything, or nothing if the balance does not allow it.
    All,
    /// This much.
    Amount(Balance),
    /// As much as the balance allows.
    Affordable,
}

/// Something that is owed.
pub(super) enum Debt<'a> {
    Loan(LoanId, &'a Loan),
    Cover(&'a Owing),
}

impl<'a> Debt<'a> {
    /// All that `debtor` owes anybody.
    pub fn all_of(
        debtor: &AccountId,
        network: &'a Network,
        backing: &'a Backing,
    ) -> impl Iterator<Item = Self> + use<'a> {
        let loans = network.account(debtor).loans.iter().filter(|(_, loan)| loan.debt() > 0);
        loans.map(|(id, loan)| Self::Loan(*id, loan)).chain(backing.of(debtor).debts.iter().map(Self::Cover))
    }

    pub fn owed(&self) -> Balance {
        match self {
            Self::Loan(_, loan) => loan.debt(),
            Self::Cover(owing) => owing.debt.owed(),
        }
    }

    pub fn due(&self) -> Option<BlockNumber> {
        let (Self::Loan(_, Loan { dues, .. }) | Self::Cover(Owing { debt: CoverDebt { dues, .. }, .. })) = self;
        dues.first().map(|due| due.by)
    }

    pub fn creditor(&self) -> &AccountId {
        let (Self::Loan(_, Loan { lender: creditor, .. }) | Self::Cover(Owing { guarantor: creditor, .. })) = self;
        creditor
    }

    pub fn repaying_for(&self, debtor: &AccountId, amount: Balance) -> Action {
        let action = |call| Action::later(Kind::Repay, debtor.clone(), amount, call);
        match self {
            Self::Loan(id, _) => {
                let call = LaterCall::RepayFor { borrower: debtor.clone(), loan: *id, amount: Some(amount) };
                Action { loan: Some(*id), ..action(call) }
            }
            Self::Cover(owing) => {
                let [member, guarantor, payee] = [debtor, &owing.guarantor, &owing.payee].map(Clone::clone);
                action(LaterCall::RepayCoverFor { member, guarantor, payee, amount: Some(amount) })
            }
        }
    }

    /// The amount is always named, so that a voucher which settles meanwhile cannot raise it.
    fn repaying(&self, amount: Balance) -> Action {
        match self {
            Self::Loan(id, loan) => {
                let call = Call::Repay { loan: *id, amount: Some(amount) };
                Action { loan: Some(*id), ..Action::new(Kind::Repay, loan.lender.clone(), amount, call) }
            }
            Self::Cover(Owing { guarantor, payee, .. }) => {
                let call =
                    Call::RepayCover { guarantor: guarantor.clone(), payee: payee.clone(), amount: Some(amount) };
                Action::new(Kind::Repay, guarantor.clone(), amount, call)
            }
        }
    }
}

impl Session<'_> {
    /// Repayments, earliest due date first, of all debts to lenders and guarantors, or of the one whose loan's id
    /// starts with `loan`.
    pub fn plan_repayments(&self, repayment: Repayment, loan: Option<&str>) -> Result<Vec<Action>> {
        Ok(self
            .plan_repayments_for(self.wallet.account(), repayment, loan)?
            .into_iter()
            .map(|(action, _)| action)
            .collect())
    }

    /// Such repayments of the debts of `debtor`, out of this wallet's coins, each with its creditor. Those that are owed
    /// to this wallet come first, so that a debtor cannot steer the coins to a friend by borrowing from it.
    pub fn plan_repayments_for(
        &self,
        debtor: &AccountId,
        repayment: Repayment,
        loan: Option<&str>,
    ) -> Result<Vec<(Action, AccountId)>> {
        self.plan_repaying(debtor, repayment, loan, None)
    }

    /// Forgiving `amount` of what `debtor` owes this wallet, earliest due date first, or with no amount all of it.
    pub fn plan_forgiving(&self, debtor: &AccountId, amount: Option<Balance>) -> Result<Vec<Action>> {
        let (me, repayment) = (self.wallet.account(), amount.map_or(Repayment::All, Repayment::Amount));
        let planned = self.plan_repaying(debtor, repayment, None, Some(me))?;
        if planned.is_empty() {
            return Err(ActionError::OwesNothing { who: self.wallet.contacts().names()?.who(debtor) }.into());
        }
        Ok(planned.into_iter().map(|(action, _)| Action { special: Some(ActionKind::Forgive), ..action }).collect())
    }

    fn plan_repaying(
        &self,
        debtor: &AccountId,
        repayment: Repayment,
        loan: Option<&str>,
        creditor: Option<&AccountId>,
    ) -> Result<Vec<(Action, AccountId)>> {
        let (me, (network, backing)) = (self.wallet.account(), self.latest(vec![debtor.clone()])?);
        let mut debts: Vec<_> = Debt::all_of(debtor, &network, &backing).collect();
        debts.retain(|debt| if let Debt::Loan(id, _) = debt { is_chosen(id, loan) } else { loan.is_none() });
        check_one(loan, debts.len())?;
        debts.retain(|debt| creditor.is_none_or(|only| only == debt.creditor()));
        debts.sort_by_key(|debt| (debt.creditor() != me, debt.due()));
        if debts.is_empty() {
            return match (repayment, loan) {
                (Repayment::All | Repayment::Affordable, None) => Ok(Vec::new()),
                _ if debtor == me => Err(ActionError::NoSuchDebt.into()),
                _ => Err(ActionError::OwesNothing { who: self.wallet.contacts().names()?.who(debtor) }.into()),
            };
        }
        let repaying = |debt: &Debt<'_>, amount| {
            if debtor == me {
                debt.repaying(amount)
            } else {
                debt.repaying_for(debtor, amount)
            }
        };

        // The first repayment to each creditor in an epoch makes a tally.
        let creditors: BTreeSet<_> = debts.iter().map(Debt::creditor).collect();
        let mut fees = backing.record_fee().saturating_mul(creditors.len() as u128);
        for action in debts.iter().map(|debt| repaying(debt, 0)) {
            action.later_call().map(|call| self.check_runtime(call)).transpose()?;
            fees = fees.saturating_add(self.upfront_fee_of(&action.call.bytes())?);
        }
        let own = if debtor == me { network.account(me).clone() } else { self.node.account(me)? };
        let available = own.spendable(&network.rules).saturating_sub(fees);
        let owed = sum(debts.iter().map(Debt::owed));
        let mut left = match repayment {
            Repayment::All => owed,
            Repayment::Amount(amount) => amount,
            Repayment::Affordable => owed.min(available).max(1),
        };
        if left > owed {
            return Err(ActionError::OwesLess { amount: Money::up(owed) }.into());
        }
        if left > available {
            let (amount, has) = (Money::up(owed), Money::down(available));
            return Err(ActionError::CannotAffordRepayment { amount, has }.into());
        }
        let actions = debts.iter().map_while(|debt| {
            let amount = left.min(debt.owed());
            left -= amount;
            (amount > 0).then(|| (repaying(debt, amount), debt.creditor().clone()))
        });
        Ok(actions.collect())
    }
}
