//! The network as the payee should expect to find it when it is back online.

use crate::{
    backing::{Backing, NO_BACKING},
    network::Network,
    FastMap,
};
use overdraft_primitives::{
    planner::{self, Instrument, Ledger, Limits, Line, Order, Plan, Settlement},
    AccountId, Balance, BlockNumber, FeeSchedule, Loan, LoanId,
};
use std::collections::BTreeSet;

type Pair = (AccountId, AccountId);

/// A network less what earlier payments take from it. The chain's own planner runs on this.
#[derive(Clone)]
pub struct Outlook<'a> {
    network: &'a Network,
    backing: &'a Backing,
    horizon: BlockNumber,
    spent: FastMap<AccountId, Balance>,
    /// What has been taken from each loan's lock and backstop.
    drawn: FastMap<LoanId, (Balance, Balance)>,
    /// What has been taken from the reserve and through the cover behind each payer and payee.
    pledged: FastMap<Pair, (Balance, Balance)>,
    /// What has been taken from each guarantor's cover for each payee.
    covered: FastMap<Pair, Balance>,
    /// The payers and payees whose tally these payments have paid for.
    tallied: BTreeSet<Pair>,
}

impl<'a> Outlook<'a> {
    /// An outlook in which a loan counts only if it is active from the next block through block `horizon`.
    pub fn new(network: &'a Network, horizon: BlockNumber) -> Self {
        Self::backed(network, &NO_BACKING, horizon)
    }

    /// An outlook that also counts the reserves and covers of `backing` that last until `horizon`.
    pub fn backed(network: &'a Network, backing: &'a Backing, horizon: BlockNumber) -> Self {
        let (spent, drawn, pledged, covered, tallied) = Default::default();
        Self { network, backing, horizon, spent, drawn, pledged, covered, tallied }
    }

    fn last_block(&self) -> BlockNumber {
        self.horizon.max(self.network.block.saturating_add(1))
    }

    /// What a payer is charged. The chain's rules give the most, which includes a new tally.
    fn fee(&self, payer: &AccountId, payee: &AccountId) -> FeeSchedule {
        let (rules, history) = (&self.network.rules, &self.network.account(payer).history);
        let epoch = rules.epoch(self.network.block.saturating_add(1));
        let has_tally = history.iter().any(|past| past.epoch == epoch && past.creditor == *payee)
            || self.tallied.contains(&(payer.clone(), payee.clone()));
        let saved = if has_tally { self.backing.record_fee() } else { 0 };
        FeeSchedule { base: rules.settle_fee.base.saturating_sub(saved), ..rules.settle_fee }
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
        self.settlement(payer, payee, amount, seed).plan
    }

    /// What the chain would give its planner for a voucher.
    pub(crate) fn order(
        &self,
        payer: &AccountId,
        payee: &AccountId,
        amount: Balance,
        seed: [u8; 32],
    ) -> Order<AccountId> {
        let rules = &self.network.rules;
        Order {
            payer: payer.clone(),
            payee: payee.clone(),
            amount,
            least: self.least_for(payee),
            fee: self.fee(payer, payee),
            seed,
            limits: Limits { max_depth: rules.max_depth, max_loans: rules.max_loans_read, caller_max_loans: u32::MAX },
        }
    }

    fn settlement(
        &self,
        payer: &AccountId,
        payee: &AccountId,
        amount: Balance,
        seed: [u8; 32],
    ) -> Settlement<AccountId, LoanId> {
        planner::settle(self, &self.order(payer, payee, amount, seed), Instrument::Voucher)
            .expect("only a caller's bound below the chain's can fail a plan")
    }

    /// Takes a payment off the outlook. What its payee receives is not counted on.
    pub fn settle(&mut self, payer: &AccountId, payee: &AccountId, amount: Balance, seed: [u8; 32]) {
        let Settlement { plan, from_reserve, from_cover } = self.settlement(payer, payee, amount, seed);
        self.tallied.insert((payer.clone(), payee.clone()));
        if from_reserve > 0 || from_cover > 0 {
            let (reserve, cover) = self.pledged.entry((payer.clone(), payee.clone())).or_default();
            (*reserve, *cover) = (*reserve + from_reserve, *cover + from_cover);
        }
        if let Some(membership) = self.backing.of(payer).membership.as_ref().filter(|_| from_cover > 0) {
            *self.covered.entry((membership.guarantor.clone(), payee.clone())).or_default() += from_cover;
        }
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

    fn reserve(&self, payer: &AccountId, payee: &AccountId) -> Balance {
        let Some(reserve) = self.backing.of(payer).reserve(payee) else { return 0 };
        let (taken, _) = self.pledged.get(&(payer.clone(), payee.clone())).copied().unwrap_or_default();
        reserve.left_at(self.last_block()).saturating_sub(taken)
    }

    fn cover(&self, payer: &AccountId, payee: &AccountId) -> Balance {
        let Some(membership) = self.backing.lasting_membership(payer, self.last_block()) else { return 0 };
        let Some(cover) = self.backing.cover(&membership.guarantor, payee) else { return 0 };
        let (_, by_payer) = self.pledged.get(&(payer.clone(), payee.clone())).copied().unwrap_or_default();
        let by_all = self.covered.get(&(membership.guarantor.clone(), payee.clone())).copied().unwrap_or_default();
        let drawn = self.backing.of(payer).drawn(&membership.guarantor, payee).saturating_add(by_payer);
        let within_limit = membership.limit_at(self.last_block()).saturating_sub(drawn);
        cover.left_at(self.last_block()).saturating_sub(by_all).min(within_limit)
    }
}
