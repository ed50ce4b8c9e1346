//! What a wallet does with a connection, beyond syncing: paying, repaying, collecting, pledging and naming itself.
//!
//! Each is first planned as a list of [`Action`]s that the user can be shown, and then
//! [performed](crate::sync::Session::perform).

mod members;
mod perform;
mod plan;
mod pledges;
mod send;

pub use perform::{Intent, Performed};
pub use plan::Repayment;
pub use pledges::Locking;

use crate::chain::calls::{Call, LaterCall, Pledge};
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
    /// Locking the wallet's own coins for one payee.
    Reserve,
    /// Locking covers.
    Cover,
    /// Giving notice: of the end of a membership, of a lower limit, or that invitations are void.
    Notice,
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
            Self::Reserve => "reserve",
            Self::Cover => "cover",
            Self::Notice => "notice",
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
    call: AnyCall,
}

#[derive(Clone, Debug)]
enum AnyCall {
    First(Box<Call>),
    Later(LaterCall),
}

impl AnyCall {
    fn bytes(&self) -> Vec<u8> {
        match self {
            Self::First(call) => call.bytes(),
            Self::Later(call) => call.bytes(),
        }
    }
}

impl Action {
    /// An action that is about no loan.
    fn new(kind: Kind, other: AccountId, amount: Balance, call: Call) -> Self {
        Self { kind, other, amount, loan: None, call: AnyCall::First(call.into()) }
    }

    fn first_call(&self) -> Option<&Call> {
        match &self.call {
            AnyCall::First(call) => Some(call),
            AnyCall::Later(_) => None,
        }
    }

    /// Its call, if that is a notice of something else than the end of a membership.
    pub fn later_call(&self) -> Option<&LaterCall> {
        match &self.call {
            AnyCall::First(_) => None,
            AnyCall::Later(call) => Some(call),
        }
    }

    /// The covers or the reserve that it locks.
    pub fn pledges(&self) -> &[Pledge] {
        match self.first_call() {
            Some(Call::LockCovers { bundle }) => bundle,
            Some(Call::LockReserve { pledge }) => std::slice::from_ref(pledge),
            _ => &[],
        }
    }

    /// The payee whose cover the debt came through, if it is about a debt to a guarantor.
    pub fn through(&self) -> Option<&AccountId> {
        match self.first_call()? {
            Call::RepayCover { payee, .. } | Call::CollectCover { payee, .. } | Call::WriteOffCover { payee, .. } => {
                Some(payee)
            }
            _ => None,
        }
    }

    /// What it takes from the wallet's free balance, fees apart.
    pub fn spends(&self) -> Balance {
        match self.kind {
            Kind::Send | Kind::Repay | Kind::Identity | Kind::Reserve | Kind::Cover => self.amount,
            Kind::Interest | Kind::Collect | Kind::Close | Kind::WriteOff | Kind::Notice => 0,
        }
    }

    /// Whether it is a payment that the balance alone does not cover.
    pub fn borrows(&self) -> bool {
        matches!(self.first_call(), Some(Call::Pay { max_loans: 1.., .. }))
    }
}
