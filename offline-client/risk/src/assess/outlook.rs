//! The network as the payee should expect to find it when it is back online.

use crate::{network::Network, FastMap};
use overdraft_primitives::{
    planner::{self, Ledger, Limits, Line, Order, Plan},
    AccountId, Balance, BlockNumber, Loan, LoanId,
};

/// A network less what earlier payments take from it. The chain's own planner runs on this.
#[derive(Clone)]
pub struct Outlook<'a> {
    network: &'a Network,
    horizon: BlockNumber,
    spent: FastMap<AccountId, Balance>,
    /// What has been taken from each loan's lock and backstop.
    drawn: FastMap<LoanId, (Balance, Balance)>,
}

impl<'a> Outlook<'a> {
    /// An outlook in which a loan counts only if it is active from the next block through block `horizon`.
    pub fn new(network: &'a Network, horizon: BlockNumber) -> Self {
        Self { network, horizon, spent: FastMap::default(), drawn: FastMap::default() }
    }

    /// The loans to `borrower` that count.
    pub fn lasting_loans(&self, borrower: &AccountId) -> impl Iterator<Item = &'a (LoanId, Loan)> + use<'a> {
        let (first, last) = (self.network.block.saturating_add(1), self.horizon);
        let lasts = move |loan: &Loan| !loan.closed && loan.start <= first && loan.end >= last.max(first);
        self.network.account(borrower).loans.iter().filter(move |(_, loan)| lasts(loan))
    }

    /// What is left of a loan.
    pub fn left_of(&self, id: &LoanId, loan: &Loan) -> Line<AccountId> {
        let (from_lock, from_backstop) = self.drawn.get(id).copied().unwrap_or_default();
        let (lock_left, backstop_left) = (loan.lock_left() - from_lock, loan.backstop_left() - from_backstop);
        Line { lock_left, backstop_left, ..loan.line() }
    }

    /// The least that `payee` can be sent.
    pub fn least_for(&self, payee: &AccountId) -> Balance {
        self.network.rules.existential_deposit.saturating_sub(self.network.account(payee).free)
    }

    /// What the chain would do with a voucher, if its order of lenders came from `seed`.
    pub fn plan(
        &self,
        payer: &AccountId,
        payee: &AccountId,
        amount: Balance,
        seed: [u8; 32],
    ) -> Plan<AccountId, LoanId> {
        let rules = &self.network.rules;
        let order = Order {
            payer: payer.clone(),
            payee: payee.clone(),
            amount,
            least: self.least_for(payee),
            fee: rules.settle_fee,
            seed,
            limits: Limits { max_depth: rules.max_depth, max_loans: rules.max_loans_read, caller_max_loans: u32::MAX },
        };
        planner::plan(self, &order).expect("only a caller's bound below the chain's can fail a plan")
    }

    /// Takes a payment off the outlook. What its payee receives is not counted on.
    pub fn settle(&mut self, payer: &AccountId, payee: &AccountId, amount: Balance, seed: [u8; 32]) {
        let plan = self.plan(payer, payee, amount, seed);
        for debit in plan.debits {
            self.spend(debit.account, debit.amount);
        }
        for draw in plan.draws {
            let (from_lock, from_backstop) = self.drawn.entry(draw.loan).or_default();
            (*from_lock, *from_backstop) = (*from_lock + draw.from_lock, *from_backstop + draw.from_backstop);
        }
    }

    /// Takes up to `amount` off the balance of `account`.
    pub fn spend(&mut self, account: AccountId, amount: Balance) {
        let spent = self.spent.entry(account).or_default();
        *spent = spent.saturating_add(amount);
    }
}

impl Ledger for Outlook<'_> {
    type Account = AccountId;
    type LoanId = LoanId;

    fn spendable(&self, account: &AccountId) -> Balance {
        let spent = self.spent.get(account).copied().unwrap_or_default();
        self.network.account(account).spendable(&self.network.rules).saturating_sub(spent)
    }

    fn active_loans(&self, borrower: &AccountId) -> Vec<LoanId> {
        self.lasting_loans(borrower).map(|(id, _)| *id).collect()
    }

    fn line(&self, borrower: &AccountId, id: &LoanId) -> Option<Line<AccountId>> {
        self.lasting_loans(borrower).find(|(other, _)| other == id).map(|(id, loan)| self.left_of(id, loan))
    }
}
