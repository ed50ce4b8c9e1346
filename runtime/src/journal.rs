//! What one block did to everybody's books, read from that block's events in one pass. This runs off-chain only.

use crate::{
    statement::{is_plain, payment, transactions, Payment},
    *,
};
use alloc::collections::BTreeMap;
use frame_support::traits::fungible::Inspect;
use overdraft_primitives::journal::{change, kind, DeskNote, Entry, Journal, Page};

type Event = pallet_overdraft::Event<Runtime>;
type Coins = pallet_balances::Event<Runtime>;

/// A note about cash, which holds for the later calls of its transaction.
enum Cash<'a> {
    /// `left` is what those calls have not accounted for yet.
    In {
        desk: &'a AccountId,
        from: &'a AccountId,
        left: i128,
    },
    Out {
        stall: &'a AccountId,
        desk: &'a AccountId,
        nonce: u32,
    },
}

#[derive(Default)]
struct Books<'a> {
    entries: BTreeMap<&'a AccountId, Vec<Entry>>,
    cash: Option<Cash<'a>>,
    /// Who pays the next repayment in its debtor's place.
    stand_in: Option<&'a AccountId>,
}

fn less(amount: Balance) -> i128 {
    change(amount).saturating_neg()
}

impl<'a> Books<'a> {
    fn page(&mut self, account: &'a AccountId) -> &mut Vec<Entry> {
        self.entries.entry(account).or_default()
    }

    fn coins(&mut self, account: &'a AccountId, kind: &str, other: &AccountId, coins: i128) {
        self.page(account).extend((coins != 0).then(|| Entry { coins, ..Entry::of(kind, Some(other)) }));
    }

    fn transfer(&mut self, from: &'a AccountId, to: &'a AccountId, amount: Balance) {
        self.coins(from, kind::PAID, to, less(amount));
        self.coins(to, kind::RECEIVED, from, change(amount));
    }

    /// Whether `sender` has taken cash from `account` for `amount`, which is then accounted for.
    fn is_for_cash(&mut self, sender: &AccountId, account: &AccountId, amount: Balance) -> bool {
        match &mut self.cash {
            Some(Cash::In { desk, from, left }) if (*desk, *from) == (sender, account) => {
                *left = left.saturating_sub(change(amount));
                true
            }
            _ => false,
        }
    }

    fn enter_payment(&mut self, Payment { payer, payee, from_balance, from_loans, voucher }: Payment<'a>) {
        let amount = from_balance.saturating_add(from_loans);
        let (mut sent, mut received) = (Entry::of(kind::PAID, Some(payee)), Entry::of(kind::RECEIVED, Some(payer)));
        if voucher.is_none() && self.is_for_cash(payer, payee, amount) {
            sent = Entry { cash: change(amount), ..Entry::of(kind::SOLD, Some(payee)) };
        }
        match self.cash {
            _ if amount == 0 => return,
            Some(Cash::Out { stall, desk, nonce }) if voucher.is_none() && (stall, desk) == (payer, payee) => {
                received = Entry { nonce: Some(nonce), ..Entry::of(kind::BOUGHT_BACK, Some(payer)) };
            }
            _ => {}
        }
        self.page(payer).push(Entry { coins: less(amount), ..sent });
        self.page(payee).push(Entry { coins: change(amount), ..received });
    }

    fn enter_draw(&mut self, creditor: &'a AccountId, debtor: &'a AccountId, amount: Balance, entry: Entry) {
        self.page(creditor).push(Entry { coins: less(amount), debt: change(amount), ..entry });
        self.coins(debtor, kind::BORROWED, creditor, change(amount));
    }

    fn enter_repayment(
        &mut self,
        (creditor, debtor): (&'a AccountId, &'a AccountId),
        through: Option<&AccountId>,
        amount: Balance,
    ) {
        let of = |kind| Entry { debt: less(amount), through: through.cloned(), ..Entry::of(kind, Some(debtor)) };
        let sender = self.stand_in.take().unwrap_or(debtor);
        let entry = if sender != creditor {
            self.coins(sender, kind::PAID, creditor, less(amount));
            Entry { coins: change(amount), ..of(kind::REPAID) }
        } else if self.is_for_cash(sender, debtor, amount) {
            Entry { cash: change(amount), ..of(kind::REPAID_IN_CASH) }
        } else {
            of(kind::FORGIVEN)
        };
        if sender != debtor {
            let kind = if entry.cash > 0 { kind::PAID_IN_CASH } else { kind::PAID_FOR };
            self.coins(debtor, kind, sender, change(amount));
            self.coins(debtor, kind::PAID, creditor, less(amount));
        }
        self.page(creditor).push(entry);
    }

    /// Ends the note about cash, and enters what its calls left over.
    fn close_cash(&mut self) {
        if let Some(Cash::In { desk, from, left }) = self.cash.take() {
            self.page(desk).extend((left != 0).then(|| Entry { cash: left, ..Entry::of(kind::ROUNDING, Some(from)) }));
        }
    }

    fn enter_note(&mut self, sender: &'a AccountId, nonce: u32, note: &'a DeskNote) {
        self.close_cash();
        match note {
            DeskNote::CashIn { from, amount } => {
                self.cash = Some(Cash::In { desk: sender, from, left: change(*amount) })
            }
            DeskNote::CashOut { desk } => self.cash = Some(Cash::Out { stall: sender, desk, nonce }),
            DeskNote::HandOver { to, amount, nonce } => {
                let entry =
                    Entry { cash: less(*amount), nonce: Some(*nonce), ..Entry::of(kind::HANDED_OVER, Some(to)) };
                self.page(sender).push(entry);
            }
            DeskNote::Link { account, person } => {
                self.page(sender).push(Entry { through: Some(person.clone()), ..Entry::of(kind::LINK, Some(account)) });
            }
            _ => {}
        }
    }

    fn enter(&mut self, event: &'a Event) {
        let through =
            |kind, member, payee: &AccountId| Entry { through: Some(payee.clone()), ..Entry::of(kind, Some(member)) };
        match event {
            Event::Drawn { lender, borrower, from_lock, from_backstop, .. } => {
                let amount = from_lock.saturating_add(*from_backstop);
                self.enter_draw(lender, borrower, amount, Entry::of(kind::LENT, Some(borrower)));
            }
            Event::CoverDrawn { guarantor, member, payee, amount, fee } => {
                self.enter_draw(guarantor, member, *amount, through(kind::DRAW, member, payee));
                let fee = (*fee > 0).then(|| Entry { debt: change(*fee), ..through(kind::DRAW_FEE, member, payee) });
                self.page(guarantor).extend(fee);
            }
            Event::RepaidFor { sender, .. } => self.stand_in = Some(sender),
            Event::Repaid { lender, borrower, amount, .. } => self.enter_repayment((lender, borrower), None, *amount),
            Event::CoverRepaid { guarantor, member, payee, amount, .. } => {
                self.enter_repayment((guarantor, member), Some(payee), *amount);
            }
            Event::WrittenOff { lender, borrower, amount, .. } => {
                self.page(lender).push(Entry { debt: less(*amount), ..Entry::of(kind::WRITTEN_OFF, Some(borrower)) });
            }
            Event::CoverWrittenOff { guarantor, member, payee, amount } => {
                self.page(guarantor).push(Entry { debt: less(*amount), ..through(kind::WRITTEN_OFF, member, payee) });
            }
            Event::InterestPaid { lender, amount, .. } => {
                self.page(lender).push(Entry { coins: change(*amount), ..Entry::of(kind::INTEREST, None) });
            }
            Event::LoanClosed { borrower, .. } => {
                self.page(borrower);
            }
            Event::Noted { sender, nonce, note } => self.enter_note(sender, *nonce, note),
            _ => {}
        }
    }

    /// Gives a page to each account whose coins `event` has changed, so that its fees are booked too.
    fn touch(&mut self, event: &'a Coins) {
        let accounts = match event {
            Coins::Transfer { from, to, .. } | Coins::ReserveRepatriated { from, to, .. } => [from, to],
            Coins::TransferOnHold { source, dest, .. } | Coins::TransferAndHold { source, dest, .. } => [source, dest],
            Coins::DustLost { account: who, .. }
            | Coins::Endowed { account: who, .. }
            | Coins::BalanceSet { who, .. }
            | Coins::Deposit { who, .. }
            | Coins::Withdraw { who, .. }
            | Coins::Slashed { who, .. }
            | Coins::Minted { who, .. }
            | Coins::Burned { who, .. }
            | Coins::BurnedHeld { who, .. } => [who, who],
            _ => return,
        };
        for account in accounts {
            self.page(account);
        }
    }

    fn enter_call(&mut self, events: &'a [RuntimeEvent]) {
        let is_plain = is_plain(events);
        for event in events {
            match (payment(event), event) {
                (Some(payment), _) => self.enter_payment(payment),
                (_, RuntimeEvent::Overdraft(event)) => self.enter(event),
                (_, RuntimeEvent::Balances(Coins::Transfer { from, to, amount })) if is_plain => {
                    self.transfer(from, to, *amount);
                }
                (_, RuntimeEvent::Balances(event)) => self.touch(event),
                _ => {}
            }
        }
    }
}

/// What the current block did to everybody's books.
pub fn of_block() -> Journal {
    let (transactions, mut books) = (transactions(), Books::default());
    for transaction in &transactions {
        statement::calls(transaction).for_each(|call| books.enter_call(call));
        books.close_cash();
    }
    let page = |(account, entries): (&AccountId, _)| Page {
        account: account.clone(),
        total: Balances::total_balance(account),
        entries,
    };
    Journal {
        time_ms: pallet_timestamp::Now::<Runtime>::get(),
        rest_is_fees: !statement::has_root_acted(&transactions),
        pages: books.entries.into_iter().map(page).collect(),
    }
}
