//! The stored record of a loan, and the arithmetic of drawing, repaying and accruing.

pub use crate::dues::{Due, MAX_DUE_DATES};

use crate::{
    dues::{self, Dues},
    planner::Line,
    AccountId, Agreement, Balance, BlockNumber,
};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_runtime::{helpers_128bit::multiply_by_rational_with_rounding, Rounding};

/// A loan, from its opening until it has closed and its debt is gone. Its borrower is in its storage key.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Loan {
    /// Whose coins are locked.
    pub lender: AccountId,
    /// The size of the lock when nothing is drawn.
    #[codec(compact)]
    pub amount: Balance,
    /// How much the lender covers past the lock.
    #[codec(compact)]
    pub backstop: Balance,
    /// If set, the one account that it may pay.
    pub only_payee: Option<AccountId>,
    /// The first block in which it can be drawn.
    pub start: BlockNumber,
    /// The last block in which it can be drawn.
    pub end: BlockNumber,
    /// Blocks from a draw to its due date.
    pub repayment_time: BlockNumber,
    /// Drawn from the lock and not repaid.
    #[codec(compact)]
    pub lock_used: Balance,
    /// Drawn through the backstop and not repaid.
    #[codec(compact)]
    pub backstop_used: Balance,
    /// The debt by due date, oldest first.
    pub dues: Dues,
    /// The interest for the whole term.
    #[codec(compact)]
    pub interest: Balance,
    /// The part of it that the lender has received.
    #[codec(compact)]
    pub interest_paid: Balance,
    /// Held on the borrower until closing.
    #[codec(compact)]
    pub closing_fee: Balance,
    /// Held on the borrower while this record exists.
    #[codec(compact)]
    pub deposit: Balance,
    /// Whether it has ever been drawn, which decides the closing fee.
    pub ever_drawn: bool,
    /// Whether its lock has been released. A closed loan is a debt only.
    pub closed: bool,
}

/// Where a repayment goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refill {
    /// To the lender's free balance.
    pub to_lender: Balance,
    /// Back into the lock.
    pub to_lock: Balance,
    /// How much of the two together was overdue.
    pub late: Balance,
}

impl Loan {
    /// The loan that `terms` open in block `now`, or `None` if its last block does not fit a block number.
    pub fn open(terms: &Agreement, now: BlockNumber, deposit: Balance) -> Option<Self> {
        let start = terms.start.max(now);
        Some(Self {
            lender: terms.lender.clone(),
            amount: terms.amount,
            backstop: terms.backstop,
            only_payee: terms.only_payee.clone(),
            start,
            end: start.checked_add(terms.duration.checked_sub(1)?)?,
            repayment_time: terms.repayment_time,
            lock_used: 0,
            backstop_used: 0,
            dues: Dues::new(),
            interest: terms.interest,
            interest_paid: 0,
            closing_fee: terms.closing_fee,
            deposit,
            ever_drawn: false,
            closed: false,
        })
    }

    /// What is held on the lender now.
    pub fn lock_left(&self) -> Balance {
        if self.closed {
            return 0;
        }
        self.amount.saturating_sub(self.lock_used)
    }

    /// What the lender still covers past the lock.
    pub fn backstop_left(&self) -> Balance {
        if self.closed {
            return 0;
        }
        self.backstop.saturating_sub(self.backstop_used)
    }

    /// What the borrower owes. It cannot overflow: `amount + backstop` is checked at opening.
    pub fn debt(&self) -> Balance {
        self.lock_used.saturating_add(self.backstop_used)
    }

    /// The part of the debt whose due date is before `now`.
    pub fn overdue(&self, now: BlockNumber) -> Balance {
        dues::overdue(&self.dues, now)
    }

    /// What the planner needs to know of this loan.
    pub fn line(&self) -> Line<AccountId> {
        Line {
            lender: self.lender.clone(),
            amount: self.amount,
            lock_left: self.lock_left(),
            backstop_left: self.backstop_left(),
            only_payee: self.only_payee.clone(),
        }
    }

    /// Interest earned in the blocks before `now` and not yet paid. It rounds down, and is exact once the term is over.
    pub fn interest_claimable(&self, now: BlockNumber) -> Balance {
        let term = self.end.saturating_sub(self.start).saturating_add(1);
        let elapsed = now.saturating_sub(self.start).min(term);
        multiply_by_rational_with_rounding(self.interest, elapsed.into(), term.into(), Rounding::Down)
            .unwrap_or(self.interest)
            .saturating_sub(self.interest_paid)
    }

    /// Records a draw in block `now`. Returns `None`, with no change, if it exceeds what is left.
    pub fn draw(&mut self, from_lock: Balance, from_backstop: Balance, now: BlockNumber) -> Option<()> {
        if from_lock > self.lock_left() || from_backstop > self.backstop_left() {
            return None;
        }
        let amount = from_lock.checked_add(from_backstop)?;
        let by = now.saturating_add(self.repayment_time);
        self.dues = dues::with_due(&self.dues, Due { amount, by }, now)?;
        self.lock_used = self.lock_used.saturating_add(from_lock);
        self.backstop_used = self.backstop_used.saturating_add(from_backstop);
        self.ever_drawn = true;
        Some(())
    }

    /// Records a repayment in block `now`: oldest due date first, and the backstop before the lock.
    /// Returns `None`, with no change, if it exceeds the debt.
    pub fn repay(&mut self, amount: Balance, now: BlockNumber) -> Option<Refill> {
        let for_backstop = amount.min(self.backstop_used);
        let for_lock = amount.checked_sub(for_backstop)?;
        self.lock_used = self.lock_used.checked_sub(for_lock)?;
        self.backstop_used = self.backstop_used.saturating_sub(for_backstop);

        let late = dues::pay_off(&mut self.dues, amount, now);
        let (to_lender, to_lock) = if self.closed { (amount, 0) } else { (for_backstop, for_lock) };
        Some(Refill { to_lender, to_lock, late })
    }
}
