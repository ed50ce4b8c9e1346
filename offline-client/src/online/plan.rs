//! Working out which transactions a request comes to. Nothing is sent.

use super::{Action, Kind};
use crate::{
    chain::calls::Call,
    proof::{read_network, Scope},
    sync::Session,
    text::{amount::show, safe::quoted},
    wallet::AgreementState,
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance, Identity, Loan, LoanId, Message};
use overdraft_risk::network::Network;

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
        return Err(Error::Input(format!(
            "{} is not the start of a loan's id; see `overdraft status`",
            quoted(prefix)
        )));
    }
    match matches {
        0 | 1 => Ok(()),
        count => Err(Error::Input(format!("the ids of {count} loans start with {digits}; give more digits"))),
    }
}

impl Session<'_> {
    /// The proven neighbourhood of `roots`, once all that the node has in its blocks now is final.
    fn latest(&self, roots: Vec<AccountId>) -> Result<Network> {
        let (mut state, finality) = self.finalized(self.node.header(None)?.number)?;
        read_network(&mut state, self.wallet.pin().genesis, finality.header.number, &Scope::Around(roots))
    }

    /// An online payment. The chain covers what the balance cannot from the wallet's loans.
    pub fn plan_send(&self, payee: AccountId, amount: Balance) -> Result<Action> {
        let max_loans = self.wallet.rules()?.max_loans_read;
        let pay = |max_loans| Call::Pay { payee: payee.clone(), amount, max_loans };
        // A bound of zero fails rather than borrow, and needs the smallest fee in advance.
        let call = match self.node.try_call(self.wallet.account(), &pay(0)) {
            Err(Error::Rejected(_)) => pay(max_loans),
            tried => tried.map(|()| pay(0))?,
        };
        self.node.try_call(self.wallet.account(), &call)?;
        Ok(Action { kind: Kind::Send, other: payee, amount, loan: None, call })
    }

    /// Repayments, earliest due date first, of all debts or the one whose loan's id starts with `loan`.
    pub fn plan_repayments(&self, repayment: Repayment, loan: Option<&str>) -> Result<Vec<Action>> {
        let network = self.latest(vec![self.wallet.account().clone()])?;
        let me = network.account(self.wallet.account());
        let mut debts: Vec<_> =
            me.loans.iter().filter(|(id, record)| record.debt() > 0 && is_chosen(id, loan)).collect();
        check_one(loan, debts.len())?;
        debts.sort_by_key(|(_, loan)| loan.dues.first().map(|due| due.by));
        let Some((id, _)) = debts.first() else {
            return match (repayment, loan) {
                (Repayment::All | Repayment::Affordable, None) => Ok(Vec::new()),
                _ => Err(Error::Refused("this wallet has no such debt; see `overdraft status`".into())),
            };
        };

        let sample =
            self.node.sign(&Call::Repay { loan: *id, amount: Some(1) }, self.key()?, self.wallet.pin().genesis)?;
        let fees = self.node.fee(&sample)?.saturating_mul(debts.len() as u128);
        let available = me.spendable(&network.rules).saturating_sub(fees);
        let owed = debts.iter().fold(0, |sum: Balance, (_, loan)| sum.saturating_add(loan.debt()));
        let mut left = match repayment {
            Repayment::All => owed,
            Repayment::Amount(amount) => amount,
            Repayment::Affordable => owed.min(available).max(1),
        };
        if left > owed {
            return Err(Error::Refused(format!(
                "only {} is owed; `overdraft repay --all` pays exactly that",
                show(owed)
            )));
        }
        if left > available {
            let (owed, available) = (show(owed), show(available));
            return Err(Error::Refused(format!(
                "the balance is too low: {owed} is owed, and {available} is free after fees"
            )));
        }
        let actions = debts.into_iter().map_while(|(id, loan)| {
            let amount = left.min(loan.debt());
            left -= amount;
            // The amount is always named, so that a voucher which settles meanwhile cannot raise it.
            let call = Call::Repay { loan: *id, amount: Some(amount) };
            (amount > 0).then(|| Action {
                kind: Kind::Repay,
                other: loan.lender.clone(),
                amount,
                loan: Some(*id),
                call,
            })
        });
        Ok(actions.collect())
    }

    /// Actions of `kind` on every loan that this wallet has made and on which one is possible now, or on the one whose
    /// id starts with `loan`.
    pub fn plan_as_lender(&self, kind: Kind, loan: Option<&str>) -> Result<Vec<Action>> {
        let me = self.wallet.account();
        let is_mine = |(id, record): &&(LoanId, Loan)| record.lender == *me && is_chosen(id, loan);
        let known = self.wallet.snapshot()?.network.accounts.into_iter();
        let known = known.filter(|(_, account)| account.loans.iter().any(|loan| is_mine(&loan))).map(|(id, _)| id);
        let offered = self.wallet.agreements()?.into_iter().filter(|record| record.state == AgreementState::Offered);
        let network = self.latest(known.chain(offered.map(|record| record.offer.agreement.borrower)).collect())?;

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
                    kind,
                    other: other.clone(),
                    amount,
                    loan: Some(loan),
                    call,
                }));
            }
        }
        check_one(loan, actions.len())?;
        Ok(actions)
    }

    /// Committing to `identity`. Its opening is stored first.
    pub fn plan_identity(&self, identity: &Identity) -> Result<Action> {
        let call = Call::SetIdentity { commitment: identity.id(self.wallet.pin().genesis) };
        self.node.try_call(self.wallet.account(), &call)?;
        self.wallet.add_identity(identity)?;
        let amount = self.wallet.rules()?.identity_deposit;
        Ok(Action { kind: Kind::Identity, other: identity.account.clone(), amount, loan: None, call })
    }
}
