//! What every plan is made on, and the plans of a lender and for a name. Nothing is sent.

use super::{Action, ActionError, Kind};
use crate::{
    chain::calls::Call,
    identity::IdentityError,
    proof::{read_backing, read_debtors, read_network, read_own_members, read_totals, Scope, State},
    sync::Session,
    wallet::AgreementState,
    Result,
};
use overdraft_primitives::{AccountId, BlockNumber, Identity, Loan, LoanId, Message};
use overdraft_risk::{backing::Backing, network::Network, totals::Totals};
use overdraft_snapshot::rpc::Complaint;

fn id_digits(typed: &str) -> String {
    typed.trim().to_lowercase().trim_start_matches("0x").into()
}

/// Whether `id` starts with the hex digits `prefix`.
pub(super) fn is_chosen(id: &LoanId, prefix: Option<&str>) -> bool {
    prefix.is_none_or(|prefix| hex::encode(id).starts_with(&id_digits(prefix)))
}

/// Fails if `prefix` was given, and `matches` more than one loan. An empty one, as from a script's unset variable,
/// must not stand for them all either.
pub(super) fn check_one(prefix: Option<&str>, matches: usize) -> Result<()> {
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
    pub(super) fn latest_debtors(&self, borrowers: Vec<AccountId>) -> Result<(Network, Backing, Totals)> {
        self.latest_debtors_of(self.wallet.account(), borrowers)
    }

    /// As [`Self::latest_debtors`], for any `creditor`.
    pub(super) fn latest_debtors_of(
        &self,
        creditor: &AccountId,
        borrowers: Vec<AccountId>,
    ) -> Result<(Network, Backing, Totals)> {
        let (mut state, finality) = self.finalized(self.node.header(None)?.number)?;
        self.debtors_of(&mut state, finality.header.number, creditor, borrowers)
    }

    /// The records of `creditor`, of `borrowers` and of all its members, in the `state` of `block`.
    pub(crate) fn debtors_of(
        &self,
        state: &mut impl State,
        block: BlockNumber,
        creditor: &AccountId,
        mut borrowers: Vec<AccountId>,
    ) -> Result<(Network, Backing, Totals)> {
        let scope = Scope::Around(vec![creditor.clone()]);
        let mut network = read_network(state, self.wallet.pin().genesis, block, &scope)?;
        let mut backing = read_backing(state, &network, scope.roots())?;
        read_own_members(state, &network, &mut backing, creditor)?;
        borrowers.extend(backing.payers.keys().cloned());
        let totals = read_totals(state, &network, &mut backing)?;
        read_debtors(state, &mut network, &borrowers)?;
        Ok((network, backing, totals))
    }

    /// The proven neighbourhood of `roots`, once all that the node has in its blocks now is final.
    pub(super) fn latest(&self, roots: Vec<AccountId>) -> Result<(Network, Backing)> {
        let (mut state, finality) = self.finalized(self.node.header(None)?.number)?;
        let scope = Scope::Around(roots);
        let network = read_network(&mut state, self.wallet.pin().genesis, finality.header.number, &scope)?;
        let backing = read_backing(&mut state, &network, scope.roots())?;
        Ok((network, backing))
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
        let (network, ..) = self.latest_debtors(known.chain(signed.map(|terms| terms.borrower)).collect())?;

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
        let amount = self.rules()?.identity_deposit;
        let affordable = || self.check_affordable(amount, &call);
        self.node.try_call(self.wallet.account(), &call).map_err(|error| match error.complaint() {
            Some(Complaint::IdentityTooLate) => IdentityError::IdentityTooLate.into(),
            _ => affordable().err().unwrap_or(error),
        })?;
        affordable()?;
        self.wallet.settings().add_identity(identity)?;
        Ok(Action::new(Kind::Identity, identity.account.clone(), amount, call))
    }
}
