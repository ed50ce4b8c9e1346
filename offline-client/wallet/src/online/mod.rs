//! What a wallet does with a connection, beyond syncing: paying, repaying, collecting, pledging and naming itself.
//!
//! Each is first planned as a list of [`Action`]s that the user can be shown, and then
//! [done, once only](crate::sync::Session::do_once).

mod bundles;
mod cash;
mod collecting;
mod error;
mod list;
mod members;
mod online_action;
mod perform;
mod plan;
mod pledges;
mod repaying;
mod send;
mod suspending;
mod words;

#[allow(deprecated)]
pub use crate::released::online::*;
pub use cash::TakingCash;
pub use error::ActionError;
pub use list::ListPlan;
pub use online_action::{LockTerms, OnlineAction};
pub use perform::{Done, Intent};
pub use pledges::{CoverChange, CoverGoal, CoverPlan, Locking};
pub use repaying::Repayment;

use crate::{
    chain::calls::{self, Batch, Call, LaterCall, Pledge},
    wallet::ActionKind,
};
use overdraft_primitives::{AccountId, Balance, LoanId};

/// The family that an action belongs to. It gains no variant, so [`ActionKind`] says exactly what an action does.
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
    /// Changing a membership: giving notice, lowering or raising it, renewing it, or voiding invitations.
    Notice,
}

impl From<Kind> for ActionKind {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Send => Self::Send,
            Kind::Repay => Self::Repay,
            Kind::Interest => Self::Interest,
            Kind::Collect => Self::Collect,
            Kind::Close => Self::Close,
            Kind::WriteOff => Self::WriteOff,
            Kind::Identity => Self::Identity,
            Kind::Reserve => Self::Reserve,
            Kind::Cover => Self::Cover,
            Kind::Notice => Self::Notice,
        }
    }
}

impl Kind {
    /// The word that is stored and shown.
    pub fn name(self) -> &'static str {
        ActionKind::from(self).name()
    }
}

/// One thing that a transaction does, in terms that its sender can check.
#[derive(Clone, Debug)]
pub struct Action {
    /// Its family.
    pub kind: Kind,
    /// The other party.
    pub other: AccountId,
    /// How much, as of the block that it was planned on.
    pub amount: Balance,
    /// The loan that it is about.
    pub loan: Option<LoanId>,
    call: AnyCall,
    /// What it does, where its call alone does not tell.
    special: Option<ActionKind>,
    /// The nonce that it must have, if it is sound only while the account has sent nothing else.
    only_nonce: Option<u32>,
}

#[derive(Clone, Debug)]
enum AnyCall {
    First(Box<Call>),
    Later(LaterCall),
    /// Calls of which all take effect, or none.
    Together(Vec<AnyCall>),
}

impl AnyCall {
    fn bytes(&self) -> Vec<u8> {
        match self {
            Self::First(call) => call.bytes(),
            Self::Later(call) => call.bytes(),
            Self::Together(all) => calls::batch(Batch::AllOrNone, &all.iter().map(Self::bytes).collect::<Vec<_>>()),
        }
    }

    /// The calls in it, each of which a node can try.
    fn parts(&self) -> &[Self] {
        match self {
            Self::Together(all) => all,
            one => std::slice::from_ref(one),
        }
    }
}

impl Action {
    /// An action that is about no loan.
    fn new(kind: Kind, other: AccountId, amount: Balance, call: Call) -> Self {
        Self { kind, other, amount, loan: None, call: AnyCall::First(call.into()), special: None, only_nonce: None }
    }

    fn later(kind: Kind, other: AccountId, amount: Balance, call: LaterCall) -> Self {
        Self { kind, other, amount, loan: None, call: AnyCall::Later(call), special: None, only_nonce: None }
    }

    fn later_call(&self) -> Option<&LaterCall> {
        match &self.call {
            AnyCall::Later(call) => Some(call),
            _ => None,
        }
    }

    fn first_call(&self) -> Option<&Call> {
        match &self.call {
            AnyCall::First(call) => Some(call),
            _ => None,
        }
    }

    /// What it does.
    pub fn what(&self) -> ActionKind {
        if let Some(what) = self.special {
            return what;
        }
        match self.later_call() {
            Some(LaterCall::LowerLimit { .. }) => ActionKind::LowerLimit,
            Some(LaterCall::VoidInvitations { .. }) => ActionKind::VoidInvitations,
            Some(LaterCall::LowerTotal { .. }) => ActionKind::LowerTotal,
            Some(LaterCall::RaiseTotal { .. }) => ActionKind::RaiseTotal,
            Some(LaterCall::RenewMemberships { .. }) => ActionKind::Renew,
            Some(LaterCall::RepayFor { .. } | LaterCall::RepayCoverFor { .. }) => ActionKind::RepayFor,
            Some(LaterCall::CollectSavings { .. }) if self.kind == Kind::Repay => ActionKind::SpendSavings,
            _ => self.kind.into(),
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
        if let Some(LaterCall::CollectSavings { payee, .. } | LaterCall::RepayCoverFor { payee, .. }) =
            self.later_call()
        {
            return Some(payee);
        }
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
            _ if self.what() == ActionKind::SpendSavings => 0,
            Kind::Send | Kind::Repay | Kind::Identity | Kind::Reserve | Kind::Cover => self.amount,
            Kind::Interest | Kind::Collect | Kind::Close | Kind::WriteOff | Kind::Notice => 0,
        }
    }

    /// Whether it is a payment that the balance alone does not cover.
    pub fn borrows(&self) -> bool {
        matches!(self.first_call(), Some(Call::Pay { max_loans: 1.., .. }))
    }
}
