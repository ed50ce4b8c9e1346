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
//! A voucher has two more sources, which belong to its payee alone and count as no loan read: the payer's reserve comes
//! between its balance and its loans, and its guarantor's cover comes last.
//!
//! The payee is served first. If it is paid in full, the fee is collected by a second search that may go back to the
//! same loans, but to no earmarked one, reserve or cover. Over all searches a loan gives at most its `amount` and is read once.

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

    /// What the reserve of `payer` for `payee` can pay in this block.
    fn reserve(&self, _payer: &Self::Account, _payee: &Self::Account) -> Balance {
        0
    }

    /// What the guarantor of `payer` can pay `payee` in this block, within both its cover and the payer's limit. Under
    /// a total, that limit is the payee's allowance and the spare.
    fn cover(&self, _payer: &Self::Account, _payee: &Self::Account) -> Balance {
        0
    }

    /// What decides the order of lenders for `order`. It is asked only once an account has loans, so a ledger for which
    /// it is work can put that off.
    fn seed(&self, order: &Order<Self::Account>) -> [u8; 32] {
        order.seed
    }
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
    /// Decides the order of lenders, unless [the ledger](Ledger::seed) does.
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
    /// How many loans the caller has paid for. If that is fewer, and is not enough for the payment, it fails with
    /// [`BoundTooLow`]. The search for the fee just stops there.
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

/// The movements of one settlement. Debits and locks, with what a [`Settlement`] takes from a reserve and a cover, give
/// exactly `from_balance + from_loans + fee`.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Plan<Account, LoanId> {
    /// For the payee, from the payer's own coins: its balance and its reserve.
    pub from_balance: Balance,
    /// For the payee, from other people's coins: loans and a cover.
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

/// A plan, and the parts of it that a reserve and a cover give.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Settlement<Account, LoanId> {
    /// The plan, whose totals include both parts.
    pub plan: Plan<Account, LoanId>,
    /// The part of `from_balance` that the payer's reserve gives.
    pub from_reserve: Balance,
    /// The part of `from_loans` that the guarantor's cover gives.
    pub from_cover: Balance,
}

/// What kind of payment an order is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instrument {
    /// A voucher or its arrears.
    Voucher,
    /// An online payment, which draws on no reserve or cover.
    Online,
}

/// Plans `order` on the balances and loans of `ledger`.
pub fn plan<L: Ledger>(ledger: &L, order: &Order<L::Account>) -> Result<Plan<L::Account, L::LoanId>, BoundTooLow> {
    settle(ledger, order, Instrument::Online).map(|settlement| settlement.plan)
}

/// Plans `order` on all of `ledger` that `instrument` may draw on.
pub fn settle<L: Ledger>(
    ledger: &L,
    order: &Order<L::Account>,
    instrument: Instrument,
) -> Result<Settlement<L::Account, L::LoanId>, BoundTooLow> {
    let pledged = |need: Balance, source: fn(&L, &L::Account, &L::Account) -> Balance| match instrument {
        Instrument::Voucher if need > 0 => need.min(source(ledger, &order.payer, &order.payee)),
        _ => 0,
    };
    let mut search = Search::new(ledger, order);
    let mut short = order.amount.saturating_sub(search.take_own(&order.payer, order.amount));
    let from_reserve = pledged(short, L::reserve);
    short = short.saturating_sub(from_reserve);
    let from_balance = order.amount.saturating_sub(short);
    short = short.saturating_sub(search.run(Purpose::Payment, short)?);
    let from_cover = pledged(short, L::cover);
    short = short.saturating_sub(from_cover);

    let paid = order.amount.saturating_sub(short);
    if paid < order.least {
        let work = Work { reads: search.work().reads, draws: 0 };
        let (debits, draws) = (Vec::new(), Vec::new());
        let plan = Plan { from_balance: 0, from_loans: 0, short: order.amount, fee: 0, debits, draws, work };
        return Ok(Settlement { plan, from_reserve: 0, from_cover: 0 });
    }
    let fee = if short == 0 { collect_fee(&mut search, &order.fee)? } else { 0 };
    let work = search.work();
    let (debits, draws) = search.into_movements();
    let plan = Plan { from_balance, from_loans: paid.saturating_sub(from_balance), short, fee, debits, draws, work };
    Ok(Settlement { plan, from_reserve, from_cover })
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
