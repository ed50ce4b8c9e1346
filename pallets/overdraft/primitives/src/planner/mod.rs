//! Who pays what: one pure function from a view of the ledger to a list of movements.
//!
//! The pallet applies the [`Plan`], the runtime API shows it, and the client runs the same code on its snapshot.
//!
//! ```text
//! collect(account, need, depth):
//!     take what the account can spend and stay alive
//!     stop at the greatest depth
//!     shuffle its active loans; skip those already crossed, those lent by the payer or the payee,
//!         and earmarked ones unless depth is 0 and they name this payee
//!     first pass:  take from each loan's lock
//!     second pass: collect(lender, up to the backstop that is left, depth + 1)
//! ```
//!
//! The payee is served first. If it is paid in full, the fee is collected by a second search that may go back to the
//! same loans, but to no earmarked one. Over all searches a loan gives at most its `amount` and is read once.

mod search;
mod shuffle;

use crate::{Balance, FeeSchedule};
use alloc::vec::Vec;
use codec::{Decode, Encode};
use scale_info::TypeInfo;
use search::{Purpose, Search};

/// The state that a settlement reads.
pub trait Ledger {
    /// Names an account.
    type Account: Clone + Ord;
    /// Names a loan.
    type LoanId: Clone + Ord;

    /// What `account` can spend and stay alive.
    fn spendable(&self, account: &Self::Account) -> Balance;
    /// The loans to `borrower` that can be drawn in this block, in the order of their ids on the chain.
    fn active_loans(&self, borrower: &Self::Account) -> Vec<Self::LoanId>;
    /// One of those loans.
    fn line(&self, borrower: &Self::Account, id: &Self::LoanId) -> Option<Line<Self::Account>>;
}

/// A loan, as far as a settlement is concerned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line<Account> {
    /// Who lends.
    pub lender: Account,
    /// The most that one settlement takes across it.
    pub amount: Balance,
    /// What its lock still holds.
    pub lock_left: Balance,
    /// What the lender still covers past the lock.
    pub backstop_left: Balance,
    /// Its earmark.
    pub only_payee: Option<Account>,
}

/// A payment to plan.
#[derive(Clone, Debug)]
pub struct Order<Account> {
    /// Who pays.
    pub payer: Account,
    /// Who is paid.
    pub payee: Account,
    /// What is owed.
    pub amount: Balance,
    /// The least that the payee can receive: what it lacks of the existential deposit. Less than this is not moved.
    pub least: Balance,
    /// The fee to collect after the payment.
    pub fee: FeeSchedule,
    /// Decides the order of lenders.
    pub seed: [u8; 32],
    /// The bounds on the search.
    pub limits: Limits,
}

/// The bounds on one settlement.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// How many loans deep it goes.
    pub max_depth: u32,
    /// How many loans the chain lets it read. Past this it pays what it has found.
    pub max_loans: u32,
    /// How many loans the caller has paid for. If that is fewer, and is not enough, it fails with [`BoundTooLow`].
    pub caller_max_loans: u32,
}

/// The caller's bound would have cut the search short of what the chain allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BoundTooLow;

/// The work that a settlement does, from which its weight and fee follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Work {
    /// Loans read.
    pub reads: u32,
    /// Those of them that are drawn.
    pub draws: u32,
}

/// Coins that leave an account's free balance.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Debit<Account> {
    /// The payer, or a lender that honours a backstop.
    pub account: Account,
    /// How much.
    pub amount: Balance,
}

/// Coins that cross a loan, and become a debt of its borrower.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Draw<Account, LoanId> {
    /// The loan.
    pub loan: LoanId,
    /// Its borrower.
    pub borrower: Account,
    /// Its lender.
    pub lender: Account,
    /// Taken from the lock.
    pub from_lock: Balance,
    /// Collected from the lender's balance and the lender's own loans.
    pub from_backstop: Balance,
}

/// The movements of one settlement. Debits and locks together give exactly `from_balance + from_loans + fee`.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Plan<Account, LoanId> {
    /// For the payee, from the payer's balance.
    pub from_balance: Balance,
    /// For the payee, through loans.
    pub from_loans: Balance,
    /// What the payee is still owed.
    pub short: Balance,
    /// What is collected towards the fee.
    pub fee: Balance,
    /// At most one for each account.
    pub debits: Vec<Debit<Account>>,
    /// At most one for each loan, in the order in which the loans were read.
    pub draws: Vec<Draw<Account, LoanId>>,
    /// The work of collecting both the payment and the fee.
    pub work: Work,
}

impl<Account, LoanId> Plan<Account, LoanId> {
    /// What the payee gets.
    pub fn paid(&self) -> Balance {
        self.from_balance.saturating_add(self.from_loans)
    }
}

/// Plans `order` on `ledger`.
pub fn plan<L: Ledger>(ledger: &L, order: &Order<L::Account>) -> Result<Plan<L::Account, L::LoanId>, BoundTooLow> {
    let mut search = Search::new(ledger, order);
    let paid = search.run(Purpose::Payment, order.amount)?;
    if paid < order.least {
        let work = Work { reads: search.work().reads, draws: 0 };
        let (debits, draws) = (Vec::new(), Vec::new());
        return Ok(Plan { from_balance: 0, from_loans: 0, short: order.amount, fee: 0, debits, draws, work });
    }
    let from_balance = search.taken_from(&order.payer);
    let short = order.amount.saturating_sub(paid);
    let fee = if short == 0 { collect_fee(&mut search, &order.fee)? } else { 0 };
    let work = search.work();
    let (debits, draws) = search.into_movements();
    Ok(Plan { from_balance, from_loans: paid.saturating_sub(from_balance), short, fee, debits, draws, work })
}

/// Collecting the fee can be work too, so that is charged as well. The second round goes back to the same loans and
/// seldom adds any; what it does add stays with the submitter.
fn collect_fee<L: Ledger>(search: &mut Search<'_, L>, schedule: &FeeSchedule) -> Result<Balance, BoundTooLow> {
    let due = schedule.fee(search.work());
    let collected = search.run(Purpose::Fee, due)?;
    if collected < due {
        return Ok(collected);
    }
    let more = search.run(Purpose::FeeOnFee, schedule.fee(search.work()).saturating_sub(due))?;
    Ok(collected.saturating_add(more))
}
