//! What a wallet does with a connection, beyond syncing: paying, repaying, collecting and naming itself.
//!
//! Each is first planned as a list of [`Action`]s that the user can be shown, and then [performed](Session::perform).

use crate::{
    chain::calls::Call,
    proof::{read_network, Scope},
    sync::{Report, Session},
    text::amount::show,
    wallet::{AgreementState, Transfer},
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance, Identity, Loan, LoanId, Message};
use overdraft_risk::network::Network;

/// What an action does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An online payment, which may draw on the wallet's loans.
    Send,
    /// Repaying a debt.
    Repay,
    /// Taking accrued interest.
    Interest,
    /// Collecting an overdue debt.
    Collect,
    /// Closing a loan that has ended, which releases its lock.
    Close,
    /// Giving up a debt.
    WriteOff,
    /// Committing to an identity, which holds a deposit.
    Identity,
}

impl Kind {
    /// The word that is stored and shown.
    pub fn name(self) -> &'static str {
        match self {
            Self::Send => "send",
            Self::Repay => "repay",
            Self::Interest => "interest",
            Self::Collect => "collect",
            Self::Close => "close",
            Self::WriteOff => "write-off",
            Self::Identity => "identity",
        }
    }
}

/// One transaction, in terms that its sender can check.
#[derive(Clone, Debug)]
pub struct Action {
    /// What it does.
    pub kind: Kind,
    /// The other party.
    pub other: AccountId,
    /// How much, as of the block that it was planned on.
    pub amount: Balance,
    /// The loan that it is about.
    pub loan: Option<LoanId>,
    call: Call,
}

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

/// Whether `id` starts with the hex digits `prefix`.
fn is_chosen(id: &LoanId, prefix: Option<&str>) -> bool {
    prefix.is_none_or(|prefix| hex::encode(id).starts_with(&prefix.trim().trim_start_matches("0x").to_lowercase()))
}

impl Session<'_> {
    /// The proven neighbourhood of `roots`, once all that the node has in its blocks now is final.
    fn latest(&self, roots: Vec<AccountId>) -> Result<Network> {
        let (mut state, finality) = self.finalized(self.node.header(None)?.number)?;
        read_network(&mut state, self.wallet.pin().genesis, finality.header.number, &Scope::Around(roots))
    }

    /// An online payment. The chain covers what the balance cannot from the wallet's loans.
    pub fn plan_send(&self, payee: AccountId, amount: Balance) -> Result<Action> {
        let max_loans = self.wallet.snapshot()?.network.rules.max_loans_read;
        let pay = |max_loans| Call::Pay { payee: payee.clone(), amount, max_loans };
        // A bound of zero fails rather than borrow, and needs the smallest fee in advance.
        let call = match self.node.try_call(self.wallet.account(), &pay(0)) {
            Err(Error::Rejected(_)) => pay(max_loans),
            tried => tried.map(|()| pay(0))?,
        };
        self.node.try_call(self.wallet.account(), &call)?;
        Ok(Action { kind: Kind::Send, other: payee, amount, loan: None, call })
    }

    /// Repayments, earliest due date first, of all debts or those whose loan's id starts with `loan`.
    pub fn plan_repayments(&self, repayment: Repayment, loan: Option<&str>) -> Result<Vec<Action>> {
        let network = self.latest(vec![self.wallet.account().clone()])?;
        let me = network.account(self.wallet.account());
        let mut debts: Vec<_> =
            me.loans.iter().filter(|(id, record)| record.debt() > 0 && is_chosen(id, loan)).collect();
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

    /// Actions of `kind` on every loan that this wallet has made and on which one is possible now, or on those whose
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
        Ok(actions)
    }

    /// Committing to `identity`. Its opening is stored first.
    pub fn plan_identity(&self, identity: &Identity) -> Result<Action> {
        let call = Call::SetIdentity { commitment: identity.id(self.wallet.pin().genesis) };
        self.node.try_call(self.wallet.account(), &call)?;
        self.wallet.add_identity(identity)?;
        let amount = self.wallet.snapshot()?.network.rules.identity_deposit;
        Ok(Action { kind: Kind::Identity, other: identity.account.clone(), amount, loan: None, call })
    }

    /// Sends `actions` in order, tells `on_sent` of each that the node says has succeeded in a block, and refreshes the
    /// snapshot once those blocks are final.
    pub fn perform(&self, actions: &[Action], mut on_sent: impl FnMut(&Action), now_ms: fn() -> u64) -> Result<Report> {
        let mut blocks = Vec::new();
        for action in actions {
            self.progress.step("Sending");
            self.node.try_call(self.wallet.account(), &action.call)?;
            let transaction = self.node.sign(&action.call, self.key()?, self.wallet.pin().genesis)?;
            // Once a node has the transaction, its word that it failed proves nothing.
            let included = self.node.submit(transaction).map_err(|error| Error::Unconfirmed(error.into()))?;
            self.node.outcome(&included).map_err(|error| Error::Unconfirmed(error.into()))?;
            on_sent(action);
            self.record(action, now_ms())?;
            blocks.push((self.node.header(Some(included.block))?.number, included.block));
        }
        let height = blocks.last().map_or_else(|| self.node.header(None).map(|best| best.number), |last| Ok(last.0))?;
        let report = self.refresh_from(height, now_ms)?;
        for (number, hash) in blocks {
            if self.node.block_hash(number)? != hash {
                return Err(Error::Unconfirmed(
                    Error::Rejected(format!("block {number} was replaced by another")).into(),
                ));
            }
        }
        Ok(report)
    }

    fn record(&self, action: &Action, created_ms: u64) -> Result<()> {
        let incoming = match action.kind {
            Kind::Send | Kind::Repay => false,
            Kind::Interest | Kind::Collect => true,
            Kind::Close | Kind::WriteOff | Kind::Identity => return Ok(()),
        };
        let (kind, other) = (action.kind.name().into(), action.other.clone());
        self.wallet.add_transfer(&Transfer { kind, incoming, other, amount: action.amount, created_ms })
    }
}

impl Action {
    /// Whether it is a payment that the balance alone does not cover.
    pub fn borrows(&self) -> bool {
        matches!(self.call, Call::Pay { max_loans: 1.., .. })
    }
}
