//! Working out which transactions a request comes to. Nothing is sent.

use super::{Action, ActionError, Kind};
use crate::{
    chain::calls::Call,
    identity::IdentityError,
    proof::{read_backing, read_debtors, read_network, read_own_members, Scope},
    sync::Session,
    text::value::Money,
    wallet::AgreementState,
    Result,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, CoverDebt, Identity, Loan, LoanId, Message};
use overdraft_risk::{
    backing::{Backing, Owing},
    network::Network,
};
use overdraft_snapshot::rpc::Complaint;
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

/// Something that the wallet owes.
enum Debt<'a> {
    Loan(LoanId, &'a Loan),
    Cover(&'a Owing),
}

impl Debt<'_> {
    fn owed(&self) -> Balance {
        match self {
            Self::Loan(_, loan) => loan.debt(),
            Self::Cover(owing) => owing.debt.owed(),
        }
    }

    fn due(&self) -> Option<BlockNumber> {
        let (Self::Loan(_, Loan { dues, .. }) | Self::Cover(Owing { debt: CoverDebt { dues, .. }, .. })) = self;
        dues.first().map(|due| due.by)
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

fn id_digits(typed: &str) -> String {
    typed.trim().to_lowercase().trim_start_matches("0x").into()
}

/// Whether `id` starts with the hex digits `prefix`.
fn is_chosen(id: &LoanId, prefix: Option<&str>) -> bool {
    prefix.is_none_or(|prefix| hex::encode(id).starts_with(&id_digits(prefix)))
}

/// Fails if `prefix` was given, and `matches` more than one loan. An empty one, as from a script's unset variable,
/// must not stand for them all either.
fn check_one(prefix: Option<&str>, matches: usize) -> Result<()> {
    let Some(prefix) = prefix else { return Ok(()) };
    let digits = id_digits(prefix);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err(ActionError::NotALoanId { text: prefix.into() }.into());
    }
    match matches {
        0 | 1 => Ok(()),
        count => Err(ActionError::SeveralLoans { count, text: digits }.into()),
    }
}

impl Session<'_> {
    /// The wallet's own records, with the balances and loans of `borrowers` and of all its members, once all that the
    /// node has in its blocks now is final. No debtor is left out, however many records it has.
    pub(super) fn latest_debtors(&self, mut borrowers: Vec<AccountId>) -> Result<(Network, Backing)> {
        let (me, (mut state, finality)) = (self.wallet.account(), self.finalized(self.node.header(None)?.number)?);
        let scope = Scope::Around(vec![me.clone()]);
        let mut network = read_network(&mut state, self.wallet.pin().genesis, finality.header.number, &scope)?;
        let mut backing = read_backing(&mut state, &network, scope.roots())?;
        read_own_members(&mut state, &network, &mut backing, me)?;
        borrowers.extend(backing.payers.keys().cloned());
        read_debtors(&mut state, &mut network, &borrowers)?;
        Ok((network, backing))
    }

    /// The proven neighbourhood of `roots`, once all that the node has in its blocks now is final.
    pub(super) fn latest(&self, roots: Vec<AccountId>) -> Result<(Network, Backing)> {
        let (mut state, finality) = self.finalized(self.node.header(None)?.number)?;
        let scope = Scope::Around(roots);
        let network = read_network(&mut state, self.wallet.pin().genesis, finality.header.number, &scope)?;
        let backing = read_backing(&mut state, &network, scope.roots())?;
        Ok((network, backing))
    }

    /// Repayments, earliest due date first, of all debts to lenders and guarantors, or of the one whose loan's id
    /// starts with `loan`.
    pub fn plan_repayments(&self, repayment: Repayment, loan: Option<&str>) -> Result<Vec<Action>> {
        let (network, backing) = self.latest(vec![self.wallet.account().clone()])?;
        let me = network.account(self.wallet.account());
        let loans = me.loans.iter().filter(|(id, record)| record.debt() > 0 && is_chosen(id, loan));
        let mut debts: Vec<_> = loans.map(|(id, record)| Debt::Loan(*id, record)).collect();
        check_one(loan, debts.len())?;
        debts.extend(backing.of(self.wallet.account()).debts.iter().filter(|_| loan.is_none()).map(Debt::Cover));
        debts.sort_by_key(Debt::due);
        if debts.is_empty() {
            return match (repayment, loan) {
                (Repayment::All | Repayment::Affordable, None) => Ok(Vec::new()),
                _ => Err(ActionError::NoSuchDebt.into()),
            };
        }

        // The first repayment to each creditor in an epoch makes a tally.
        let creditors: BTreeSet<_> = debts.iter().map(|debt| debt.repaying(0).other).collect();
        let mut fees = backing.record_fee().saturating_mul(creditors.len() as u128);
        for debt in &debts {
            fees = fees.saturating_add(self.upfront_fee_of(&debt.repaying(0).call.bytes())?);
        }
        let available = me.spendable(&network.rules).saturating_sub(fees);
        let owed = debts.iter().fold(0, |sum: Balance, debt| sum.saturating_add(debt.owed()));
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
        let actions = debts.into_iter().map_while(|debt| {
            let amount = left.min(debt.owed());
            left -= amount;
            (amount > 0).then(|| debt.repaying(amount))
        });
        Ok(actions.collect())
    }

    /// Actions of `kind` on every loan that this wallet has made and on which one is possible now, or on the one whose
    /// id starts with `loan`.
    pub fn plan_as_lender(&self, kind: Kind, loan: Option<&str>) -> Result<Vec<Action>> {
        let me = self.wallet.account();
        let is_mine = |(id, record): &&(LoanId, Loan)| record.lender == *me && is_chosen(id, loan);
        let known = self.wallet.snapshot_store().latest()?.network.accounts.into_iter();
        let known = known.filter(|(_, account)| account.loans.iter().any(|loan| is_mine(&loan))).map(|(id, _)| id);
        let signed =
            self.wallet.agreement_store().all()?.into_iter().filter(|record| record.state != AgreementState::Expired);
        let signed = signed.map(|record| record.offer.agreement).filter(|terms| terms.lender == *me);
        let (network, _) = self.latest_debtors(known.chain(signed.map(|terms| terms.borrower)).collect())?;

        let (next, mut actions) = (network.block.saturating_add(1), Vec::new());
        for (other, account) in &network.accounts {
            for (id, record) in account.loans.iter().filter(is_mine) {
                let (borrower, loan, has_ended) = (other.clone(), *id, record.end < network.block);
                let planned = match kind {
                    Kind::Interest => Some((record.interest_claimable(next), Call::ClaimInterest { borrower, loan })),
                    Kind::Collect => {
                        let amount = record.overdue(network.block).min(account.spendable(&network.rules));
                        Some((amount, Call::CollectOverdue { borrower, loan }))
                    }
                    Kind::Close if has_ended && !record.closed => {
                        Some((record.lock_left(), Call::CloseLoan { borrower, loan }))
                    }
                    Kind::WriteOff if has_ended => Some((record.debt(), Call::WriteOff { borrower, loan })),
                    _ => None,
                };
                let planned = planned.filter(|(amount, _)| *amount > 0 || kind == Kind::Close);
                actions.extend(planned.map(|(amount, call)| Action {
                    loan: Some(loan),
                    ..Action::new(kind, other.clone(), amount, call)
                }));
            }
        }
        check_one(loan, actions.len())?;
        Ok(actions)
    }

    /// Committing to `identity`. Its opening is stored first.
    pub fn plan_identity(&self, identity: &Identity) -> Result<Action> {
        let call = Call::SetIdentity { commitment: identity.id(self.wallet.pin().genesis) };
        self.node.try_call(self.wallet.account(), &call).map_err(|error| match error.complaint() {
            Some(Complaint::IdentityTooLate) => IdentityError::IdentityTooLate.into(),
            _ => error,
        })?;
        self.wallet.settings().add_identity(identity)?;
        let amount = self.rules()?.identity_deposit;
        self.check_affordable(amount, &call)?;
        Ok(Action::new(Kind::Identity, identity.account.clone(), amount, call))
    }
}
