//! The depth-first search behind [`plan`](super::plan).
//!
//! It recurses only across a loan that it has read and not crossed before, so the depth and read limits bound it.
//! Every sum is of parts of `need`, so the saturating operations never saturate.

use super::{shuffle::shuffle, BoundTooLow, Debit, Draw, Ledger, Line, Order, Work};
use crate::Balance;
use alloc::{collections::BTreeMap, vec::Vec};
use rand_chacha::{rand_core::SeedableRng, ChaCha20Rng};

/// What a search collects for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Payment,
    Fee,
    /// The fee for the loans that collecting the fee has read and drawn.
    FeeOnFee,
}

struct Purse {
    left: Balance,
    taken: Balance,
}

/// A loan that has been read, with what has been taken across it so far.
struct Seen<L: Ledger> {
    line: Line<L::Account>,
    draw: Draw<L::Account, L::LoanId>,
    crossed_for: Option<Purpose>,
}

impl<L: Ledger> Seen<L> {
    fn taken(&self) -> Balance {
        self.draw.from_lock.saturating_add(self.draw.from_backstop)
    }

    fn room(&self) -> Balance {
        self.line.amount.saturating_sub(self.taken())
    }

    fn lock_room(&self) -> Balance {
        self.line.lock_left.saturating_sub(self.draw.from_lock).min(self.room())
    }

    fn backstop_room(&self) -> Balance {
        self.line.backstop_left.saturating_sub(self.draw.from_backstop).min(self.room())
    }
}

type Movements<L> = (Vec<Debit<<L as Ledger>::Account>>, Vec<Draw<<L as Ledger>::Account, <L as Ledger>::LoanId>>);

pub(super) struct Search<'a, L: Ledger> {
    ledger: &'a L,
    order: &'a Order<L::Account>,
    /// Seeded when it is first needed.
    rng: Option<ChaCha20Rng>,
    purses: BTreeMap<L::Account, Purse>,
    /// Each account's active loans, shuffled once, so that the fee follows the payment to the same lenders.
    shuffled: BTreeMap<L::Account, Vec<L::LoanId>>,
    seen: Vec<Seen<L>>,
    /// Every loan that has been read, with its place in `seen`.
    read: BTreeMap<L::LoanId, Option<usize>>,
}

impl<'a, L: Ledger> Search<'a, L> {
    pub fn new(ledger: &'a L, order: &'a Order<L::Account>) -> Self {
        Self {
            ledger,
            order,
            rng: None,
            purses: BTreeMap::new(),
            shuffled: BTreeMap::new(),
            seen: Vec::new(),
            read: BTreeMap::new(),
        }
    }

    /// Collects up to `need` from the payer and its loans, and returns how much that was.
    pub fn run(&mut self, purpose: Purpose, need: Balance) -> Result<Balance, BoundTooLow> {
        let order = self.order;
        self.collect(purpose, &order.payer, need, 0)
    }

    pub fn work(&self) -> Work {
        let draws = self.seen.iter().filter(|seen| seen.taken() > 0).count();
        Work { reads: self.reads(), draws: draws.try_into().unwrap_or(u32::MAX) }
    }

    pub fn into_movements(self) -> Movements<L> {
        let debits = self.purses.into_iter().map(|(account, purse)| Debit { account, amount: purse.taken });
        let draws = self.seen.into_iter().filter(|seen| seen.taken() > 0).map(|seen| seen.draw);
        (debits.filter(|debit| debit.amount > 0).collect(), draws.collect())
    }

    fn reads(&self) -> u32 {
        self.read.len().try_into().unwrap_or(u32::MAX)
    }

    fn collect(
        &mut self,
        purpose: Purpose,
        account: &L::Account,
        need: Balance,
        depth: u32,
    ) -> Result<Balance, BoundTooLow> {
        let mut left = need.saturating_sub(self.take_own(account, need));
        if left == 0 || depth >= self.order.limits.max_depth {
            return Ok(need.saturating_sub(left));
        }

        let order = self.order;
        let mut crossed = Vec::new();
        for id in self.loans_of(purpose, account) {
            let Some(place) = self.read_loan(purpose, account, id)? else { continue };
            let Some(loan) = self.seen.get_mut(place) else { continue };
            if loan.crossed_for == Some(purpose) || !may_draw(&loan.line, order, purpose, depth) {
                continue;
            }
            loan.crossed_for = Some(purpose);
            crossed.push(place);
            let part = left.min(loan.lock_room());
            loan.draw.from_lock = loan.draw.from_lock.saturating_add(part);
            left = left.saturating_sub(part);
            if left == 0 {
                return Ok(need);
            }
        }

        for place in crossed {
            let Some(loan) = self.seen.get(place) else { continue };
            let (lender, asked) = (loan.line.lender.clone(), left.min(loan.backstop_room()));
            if asked == 0 {
                continue;
            }
            let part = self.collect(purpose, &lender, asked, depth.saturating_add(1))?;
            if let Some(loan) = self.seen.get_mut(place) {
                loan.draw.from_backstop = loan.draw.from_backstop.saturating_add(part);
            }
            left = left.saturating_sub(part);
        }
        Ok(need.saturating_sub(left))
    }

    /// Takes up to `need` from the balance of `account`, and returns how much that was.
    pub fn take_own(&mut self, account: &L::Account, need: Balance) -> Balance {
        let ledger = self.ledger;
        let purse =
            self.purses.entry(account.clone()).or_insert_with(|| Purse { left: ledger.spendable(account), taken: 0 });
        let part = need.min(purse.left);
        purse.left = purse.left.saturating_sub(part);
        purse.taken = purse.taken.saturating_add(part);
        part
    }

    /// How many loans may have been read when the search stops looking. A payer can plant loans, so the search for the
    /// fee must never fail a payment that has been found.
    fn most_reads(&self, purpose: Purpose) -> u32 {
        let limits = &self.order.limits;
        match purpose {
            Purpose::Payment => limits.max_loans,
            Purpose::Fee | Purpose::FeeOnFee => limits.max_loans.min(limits.caller_max_loans),
        }
    }

    fn loans_of(&mut self, purpose: Purpose, borrower: &L::Account) -> Vec<L::LoanId> {
        if let Some(ids) = self.shuffled.get(borrower) {
            return ids.clone();
        }
        if self.reads() >= self.most_reads(purpose) {
            return Vec::new();
        }
        let mut ids = self.ledger.active_loans(borrower);
        if !ids.is_empty() {
            shuffle(&mut ids, self.rng.get_or_insert_with(|| ChaCha20Rng::from_seed(self.ledger.seed(self.order))));
        }
        self.shuffled.insert(borrower.clone(), ids.clone());
        ids
    }

    /// The loan's place in `seen`, reading it if the limits allow.
    fn read_loan(
        &mut self,
        purpose: Purpose,
        borrower: &L::Account,
        id: L::LoanId,
    ) -> Result<Option<usize>, BoundTooLow> {
        if let Some(place) = self.read.get(&id) {
            return Ok(*place);
        }
        if self.reads() >= self.most_reads(purpose) {
            return Ok(None);
        }
        if self.reads() >= self.order.limits.caller_max_loans {
            return Err(BoundTooLow);
        }
        let place = self.ledger.line(borrower, &id).map(|line| {
            let (borrower, lender) = (borrower.clone(), line.lender.clone());
            let draw = Draw { loan: id.clone(), borrower, lender, from_lock: 0, from_backstop: 0 };
            let place = self.seen.len();
            self.seen.push(Seen { line, draw, crossed_for: None });
            place
        });
        self.read.insert(id, place);
        Ok(place)
    }
}

fn may_draw<Account: Eq>(line: &Line<Account>, order: &Order<Account>, purpose: Purpose, depth: u32) -> bool {
    let earmark_fits = |payee: &Account| purpose == Purpose::Payment && depth == 0 && *payee == order.payee;
    line.lender != order.payer && line.lender != order.payee && line.only_payee.as_ref().is_none_or(earmark_fits)
}
