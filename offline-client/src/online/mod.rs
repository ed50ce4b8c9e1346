//! What a wallet does with a connection, beyond syncing: paying, repaying, collecting and naming itself.
//!
//! Each is first planned as a list of [`Action`]s that the user can be shown, and then
//! [performed](crate::sync::Session::perform).

mod perform;
mod plan;

pub use plan::Repayment;

use crate::chain::calls::Call;
use overdraft_primitives::{AccountId, Balance, LoanId};

/// What an action does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An online payment, which may draw on the wallet's loans.
    Send,
    /// Repaying a debt.
    Repay,
    /// Taking accrued interest.
    Interest,
    /// Collecting an overdue debt.
    Collect,
    /// Closing a loan that has ended, which releases its lock.
    Close,
    /// Giving up a debt.
    WriteOff,
    /// Committing to an identity, which holds a deposit.
    Identity,
}

impl Kind {
    /// The word that is stored and shown.
    pub fn name(self) -> &'static str {
        match self {
            Self::Send => "send",
            Self::Repay => "repay",
            Self::Interest => "interest",
            Self::Collect => "collect",
            Self::Close => "close",
            Self::WriteOff => "write-off",
            Self::Identity => "identity",
        }
    }
}

/// One transaction, in terms that its sender can check.
#[derive(Clone, Debug)]
pub struct Action {
    /// What it does.
    pub kind: Kind,
    /// The other party.
    pub other: AccountId,
    /// How much, as of the block that it was planned on.
    pub amount: Balance,
    /// The loan that it is about.
    pub loan: Option<LoanId>,
    call: Call,
}

impl Action {
    /// Whether it is a payment that the balance alone does not cover.
    pub fn borrows(&self) -> bool {
        matches!(self.call, Call::Pay { max_loans: 1.., .. })
    }
}
