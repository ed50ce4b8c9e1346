//! The network as the payee should expect to find it when it is back online.

use crate::{
    backing::{Backing, NO_BACKING},
    facts::Facts,
    network::Network,
    FastMap,
};
use overdraft_primitives::{
    planner::{self, Instrument, Ledger, Limits, Line, Order, Plan, Settlement},
    AccountId, Balance, BlockNumber, FeeSchedule, Loan, LoanId, TotalMembership,
};
use std::collections::BTreeSet;

type Pair = (AccountId, AccountId);

/// A network less what earlier payments take from it. The chain's own planner runs on this.
#[derive(Clone)]
pub struct Outlook<'a> {
    facts: Facts<'a>,
    horizon: BlockNumber,
    spent: FastMap<AccountId, Balance>,
    /// What has been taken from each loan's lock and backstop.
    drawn: FastMap<LoanId, (Balance, Balance)>,
    /// What has been taken from the reserve and through the cover behind each payer and payee.
    pledged: FastMap<Pair, (Balance, Balance)>,
    /// What has been taken from each guarantor's cover for each payee.
    covered: FastMap<Pair, Balance>,
    /// The totals that these payments have drawn on, as they then stand.
    totals: FastMap<AccountId, TotalMembership>,
    /// The payers and payees whose tally these payments have paid for.
    tallied: BTreeSet<Pair>,
    /// Whether a membership counts until its end, and not only for as long as a payee can be sure of it.
    counts_until_the_end: bool,
}

impl<'a> Outlook<'a> {
    /// An outlook in which a loan counts only if it is active from the next block through block `horizon`.
    pub fn new(network: &'a Network, horizon: BlockNumber) -> Self {
        Self::backed(network, &NO_BACKING, horizon)
    }

    /// An outlook that also counts the reserves and covers of `backing` that last until `horizon`.
    pub fn backed(network: &'a Network, backing: &'a Backing, horizon: BlockNumber) -> Self {
        Self::of(Facts::without_totals(network, backing), horizon)
    }

    /// An outlook that counts totals too. Their spare is counted like an ordinary loan, which others may draw first.
    pub fn of(facts: Facts<'a>, horizon: BlockNumber) -> Self {
        let (spent, drawn, pledged, covered, totals, tallied) = Default::default();
        Self { facts, horizon, spent, drawn, pledged, covered, totals, tallied, counts_until_the_end: false }
    }

    /// An outlook for a payer, who wants to know what will happen: a guarantor pays for a member under notice too.
    pub fn for_payer(facts: Facts<'a>, horizon: BlockNumber) -> Self {
        Self { counts_until_the_end: true, ..Self::of(facts, horizon) }
    }

    fn total(&self, payer: &AccountId) -> Option<&TotalMembership> {
        self.totals.get(payer).or(self.facts.total(payer))
    }

    fn draw_total(&mut self, payer: &AccountId, payee: &AccountId, amount: Balance) {
        if let Some(mut own) = self.total(payer).filter(|_| amount > 0).cloned() {
            own.draw(payee, amount);
            self.totals.insert(payer.clone(), own);
        }
    }

    /// Takes a payment to a `rival` off the outlook, as if the payer's guarantor covered that too.
    pub(crate) fn settle_with_spare(&mut self, payer: &AccountId, rival: &AccountId, amount: Balance, seed: [u8; 32]) {
        let spare = self.total(payer).map_or(0, |own| own.spare(self.last_block()));
        let taken = if spare > 0 { self.plan(payer, rival, amount, seed).short.min(spare) } else { 0 };
        self.settle(payer, rival, amount, seed);
        self.draw_total(payer, rival, taken);
    }

    fn last_block(&self) -> BlockNumber {
        self.horizon.max(self.facts.network.block.saturating_add(1))
    }

    /// What a payer is charged. The chain's rules give the most, which includes a new tally.
    fn fee(&self, payer: &AccountId, payee: &AccountId) -> FeeSchedule {
        let (rules, history) = (&self.facts.network.rules, &self.facts.network.account(payer).history);
        let epoch = rules.epoch(self.facts.network.block.saturating_add(1));
        let has_tally = history.iter().any(|past| past.epoch == epoch && past.creditor == *payee)
            || self.tallied.contains(&(payer.clone(), payee.clone()));
        let saved = if has_tally { self.facts.backing.record_fee() } else { 0 };
        FeeSchedule { base: rules.settle_fee.base.saturating_sub(saved), ..rules.settle_fee }
    }

    /// The loans to `borrower` that count.
    pub fn lasting_loans(&self, borrower: &AccountId) -> impl Iterator<Item = &'a (LoanId, Loan)> + use<'a> {
        let (first, last) = (self.facts.network.block.saturating_add(1), self.horizon);
        let lasts = move |loan: &Loan| !loan.closed && loan.start <= first && loan.end >= last.max(first);
        self.facts.network.account(borrower).loans.iter().filter(move |(_, loan)| lasts(loan))
    }

    /// What is left of a loan.
    pub fn left_of(&self, id: &LoanId, loan: &Loan) -> Line<AccountId> {
        let (from_lock, from_backstop) = self.drawn.get(id).copied().unwrap_or_default();
        let (lock_left, backstop_left) = (loan.lock_left() - from_lock, loan.backstop_left() - from_backstop);
        Line { lock_left, backstop_left, ..loan.line() }
    }

    /// The least that `payee` can be sent.
    pub fn least_for(&self, payee: &AccountId) -> Balance {
        self.facts.network.rules.existential_deposit.saturating_sub(self.facts.network.account(payee).free)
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

    /// The fee that the payer's guarantor would add to its debt for a voucher.
    pub fn credit_fee(&self, payer: &AccountId, payee: &AccountId, amount: Balance, seed: [u8; 32]) -> Balance {
        let drawn = self.settlement(payer, payee, amount, seed).from_cover;
        self.facts.membership(payer).map_or(0, |own| own.fee.mul_ceil(drawn))
    }

    /// What `payer` is overdue with, to its lenders and its guarantors.
    pub(crate) fn overdue(&self, payer: &AccountId) -> Balance {
        let Facts { network, backing, .. } = self.facts;
        let loans = network.account(payer).loans.iter().map(|(_, loan)| loan.overdue(network.block));
        crate::sum(loans.chain(backing.of(payer).debts.iter().map(|owing| owing.debt.overdue(network.block))))
    }

    /// What the chain would give its planner for a voucher.
    pub(crate) fn order(
        &self,
        payer: &AccountId,
        payee: &AccountId,
        amount: Balance,
        seed: [u8; 32],
    ) -> Order<AccountId> {
        let rules = &self.facts.network.rules;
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
        if let Some(membership) = self.facts.membership(payer).filter(|_| from_cover > 0) {
            *self.covered.entry((membership.guarantor.clone(), payee.clone())).or_default() += from_cover;
        }
        self.draw_total(payer, payee, from_cover);
        for debit in plan.debits {
            self.spend(debit.account, debit.amount);
        }
        for draw in plan.draws {
            let (from_lock, from_backstop) = self.drawn.entry(draw.loan).or_default();
            (*from_lock, *from_backstop) = (*from_lock + draw.from_lock, *from_backstop + draw.from_backstop);
        }
    }

    /// Takes `count` payments that come to `amount` off the outlook as one. The balance pays the other ones' fees first.
    pub(crate) fn settle_together(&mut self, payer: &AccountId, payee: &AccountId, amount: Balance, count: u32) {
        let fee = self.facts.network.rules.settle_fee.base.saturating_sub(self.facts.backing.record_fee());
        self.spend(payer.clone(), fee.saturating_mul(count.saturating_sub(1).into()));
        self.settle(payer, payee, amount, [0; 32]);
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
        self.facts.network.account(account).spendable(&self.facts.network.rules).saturating_sub(spent)
    }

    fn active_loans(&self, borrower: &AccountId) -> Vec<LoanId> {
        self.lasting_loans(borrower).map(|(id, _)| *id).collect()
    }

    fn line(&self, borrower: &AccountId, id: &LoanId) -> Option<Line<AccountId>> {
        self.lasting_loans(borrower).find(|(other, _)| other == id).map(|(id, loan)| self.left_of(id, loan))
    }

    fn reserve(&self, payer: &AccountId, payee: &AccountId) -> Balance {
        let Some(reserve) = self.facts.backing.of(payer).reserve(payee) else { return 0 };
        let (taken, _) = self.pledged.get(&(payer.clone(), payee.clone())).copied().unwrap_or_default();
        reserve.left_at(self.last_block()).saturating_sub(taken)
    }

    fn cover(&self, payer: &AccountId, payee: &AccountId) -> Balance {
        let running =
            self.facts.membership(payer).filter(|own| self.counts_until_the_end && own.end >= self.last_block());
        let Some(membership) = running.or(self.facts.lasting_membership(payer, self.last_block())) else { return 0 };
        let Some(cover) = self.facts.backing.cover(&membership.guarantor, payee) else { return 0 };
        let (_, by_payer) = self.pledged.get(&(payer.clone(), payee.clone())).copied().unwrap_or_default();
        let by_all = self.covered.get(&(membership.guarantor.clone(), payee.clone())).copied().unwrap_or_default();
        let drawn = self.facts.backing.of(payer).drawn(&membership.guarantor, payee).saturating_add(by_payer);
        let within_limit = match self.total(payer) {
            Some(own) => own.room(payee, self.last_block()),
            None => membership.limit_at(self.last_block()).saturating_sub(drawn),
        };
        cover.left_at(self.last_block()).saturating_sub(by_all).min(within_limit)
    }
}
