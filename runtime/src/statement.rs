//! One account's movements in one block, read from that block's events. This runs off-chain only.

use crate::*;
use codec::Encode;
use frame_support::traits::fungible::Inspect;
use overdraft_primitives::{DeskNote, LoanId, Movement, Statement, VoucherId};
use pallet_overdraft::Loans;

type Event = pallet_overdraft::Event<Runtime>;

struct Books<'a> {
    account: &'a AccountId,
    movements: Vec<Movement>,
    /// If this transaction is for cash: the kind of its payment, and who pays whom.
    cash: Option<(&'static str, AccountId, AccountId)>,
}

/// A payment's parties and sources.
pub(crate) struct Payment<'a> {
    pub payer: &'a AccountId,
    pub payee: &'a AccountId,
    pub from_balance: Balance,
    pub from_loans: Balance,
    pub voucher: Option<VoucherId>,
}

pub(crate) fn payment(event: &RuntimeEvent) -> Option<Payment<'_>> {
    match *event {
        RuntimeEvent::Overdraft(Event::Settled { voucher, ref payer, ref payee, from_balance, from_loans, .. }) => {
            Some(Payment { payer, payee, from_balance, from_loans, voucher: Some(voucher) })
        }
        RuntimeEvent::Overdraft(Event::Paid { ref payer, ref payee, from_balance, from_loans }) => {
            Some(Payment { payer, payee, from_balance, from_loans, voucher: None })
        }
        _ => None,
    }
}

/// The current block's events, for each transaction or hook.
pub(crate) fn transactions() -> Vec<Vec<RuntimeEvent>> {
    let records: Vec<_> = System::read_events_no_consensus().collect();
    let phases = records.chunk_by(|a, b| a.phase.encode() == b.phase.encode());
    phases.map(|phase| phase.iter().map(|record| record.event.clone()).collect()).collect()
}

/// The events of each call in `transaction`. Each call of a batch ends with an event of that pallet's.
pub(crate) fn calls(transaction: &[RuntimeEvent]) -> impl Iterator<Item = &[RuntimeEvent]> {
    transaction.split(|event| matches!(event, RuntimeEvent::Utility(_)))
}

/// Whether the transfers of a call are plain ones. The pallet's own are repayments and opening fees.
pub(crate) fn is_plain(call: &[RuntimeEvent]) -> bool {
    !call.iter().any(|event| matches!(event, RuntimeEvent::Overdraft(_)))
}

pub(crate) fn has_root_acted(transactions: &[Vec<RuntimeEvent>]) -> bool {
    transactions.iter().flatten().any(|event| matches!(event, RuntimeEvent::Sudo(_)))
}

impl Books<'_> {
    /// The kind of a payment `from` one account `to` another, which is `usual` unless it is for cash.
    fn kind(&self, usual: &'static str, from: &AccountId, to: &AccountId) -> &'static str {
        self.cash.as_ref().filter(|(_, payer, payee)| (payer, payee) == (from, to)).map_or(usual, |(kind, ..)| kind)
    }

    fn add(&mut self, kind: &str, incoming: bool, other: Option<&AccountId>, amount: Balance, id: Option<VoucherId>) {
        if amount > 0 {
            self.movements.push(Movement { kind: kind.into(), incoming, other: other.cloned(), amount, voucher: id });
        }
    }

    fn between(&mut self, kind: &str, from: &AccountId, to: &AccountId, amount: Balance, voucher: Option<VoucherId>) {
        if from == self.account {
            self.add(kind, false, Some(to), amount, voucher);
        }
        if to == self.account {
            self.add(kind, true, Some(from), amount, voucher);
        }
    }

    /// Whether the account is the borrower of `loan`, which may have been removed by the events that follow.
    fn has_borrowed(&self, loan: &LoanId, later: &[RuntimeEvent]) -> bool {
        Loans::<Runtime>::contains_key(self.account, loan)
            || later.iter().any(|event| {
                matches!(event, RuntimeEvent::Overdraft(Event::LoanClosed { loan: id, borrower, .. })
                    if id == loan && borrower == self.account)
            })
    }

    fn enter_payment(&mut self, Payment { payer, payee, from_balance, from_loans, voucher }: Payment<'_>) {
        let kind = if voucher.is_some() { "voucher" } else { self.kind("send", payer, payee) };
        self.between(kind, payer, payee, from_balance.saturating_add(from_loans), voucher);
        if payer == self.account {
            self.add("borrowed", true, None, from_loans, voucher);
        }
    }

    /// Enters one of the pallet's events other than a payment. `later` are those that follow it in its call.
    fn enter(&mut self, event: &Event, later: &[RuntimeEvent]) {
        match event {
            Event::Drawn { lender, borrower, from_lock, from_backstop, .. } => {
                let amount = from_lock.saturating_add(*from_backstop);
                if lender == self.account {
                    self.add("lent", false, Some(borrower), amount, None);
                }
                // What a payer itself borrows is entered with its payment.
                if borrower == self.account && later.iter().find_map(payment).is_some_and(|p| p.payer != borrower) {
                    self.add("borrowed", true, Some(lender), amount, None);
                }
            }
            Event::CoverDrawn { guarantor, member, amount, fee, .. } if guarantor == self.account => {
                self.add("lent", false, Some(member), *amount, None);
                // The fee is earned and lent at once, so it moves no coins.
                self.add("credit-fee", true, Some(member), *fee, None);
                self.add("credit-fee", false, Some(member), *fee, None);
            }
            Event::Repaid { lender, borrower, amount, .. }
            | Event::CoverRepaid { guarantor: lender, member: borrower, amount, .. } => {
                self.between("repay", borrower, lender, *amount, None);
            }
            // The repayment itself is entered as the debtor's.
            Event::RepaidFor { sender, debtor, amount, .. } => {
                self.between(self.kind("repay-for", sender, debtor), sender, debtor, *amount, None);
            }
            Event::Noted { sender, note, .. } => {
                self.cash = match note {
                    DeskNote::CashIn { from, .. } => Some(("cash-in", sender.clone(), from.clone())),
                    DeskNote::CashOut { desk } => Some(("cash-out", sender.clone(), desk.clone())),
                    _ => None,
                };
            }
            Event::InterestPaid { lender, amount, .. } if lender == self.account => {
                self.add("interest", true, None, *amount, None);
            }
            Event::InterestPaid { loan, lender, amount } if self.has_borrowed(loan, later) => {
                self.add("interest", false, Some(lender), *amount, None);
            }
            _ => {}
        }
    }

    /// Enters the events of one call or hook.
    fn enter_call(&mut self, events: &[RuntimeEvent]) {
        let is_plain = is_plain(events);
        let mut rest = events;
        while let Some((event, later)) = rest.split_first() {
            match (payment(event), event) {
                (Some(payment), _) => self.enter_payment(payment),
                (_, RuntimeEvent::Overdraft(event)) => self.enter(event, later),
                (_, RuntimeEvent::Balances(pallet_balances::Event::Transfer { from, to, amount })) if is_plain => {
                    self.between("transfer", from, to, *amount, None);
                }
                _ => {}
            }
            rest = later;
        }
    }
}

/// What the current block did to the coins of `account`.
pub fn of(account: &AccountId) -> Statement {
    let (transactions, mut books) = (transactions(), Books { account, movements: Vec::new(), cash: None });
    for transaction in &transactions {
        books.cash = None;
        calls(transaction).for_each(|call| books.enter_call(call));
    }
    Statement {
        time_ms: pallet_timestamp::Now::<Runtime>::get(),
        nonce: System::account_nonce(account),
        total: Balances::total_balance(account),
        movements: books.movements,
        rest_is_fees: !has_root_acted(&transactions),
    }
}
