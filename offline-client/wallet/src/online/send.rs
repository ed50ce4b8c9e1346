//! What the balance can pay after fees, and planning an online payment. A dry run comes before fees, so it is tried
//! with the fee added to the amount.

use super::{Action, ActionError, Kind};
use crate::{
    chain::{
        calls::{self, Call},
        storage,
    },
    keys::{Key, Scheme},
    sync::Session,
    text::value::Money,
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance, Tariff};
use overdraft_snapshot::rpc::Complaint;

impl Session<'_> {
    /// What the wallet must put up for `call`, with a margin for the fee multiplier moving before the block is made.
    pub(super) fn upfront_fee(&self, call: &Call) -> Result<Balance> {
        self.upfront_fee_of(&call.bytes())
    }

    /// What the wallet must put up for a `call` that is encoded already.
    pub(super) fn upfront_fee_of(&self, call: &[u8]) -> Result<Balance> {
        let fee = self.node.fee(&self.signed_by_anyone(call)?)?;
        Ok(fee.saturating_add(fee / 50))
    }

    /// `call` as a transaction to be priced. Any key will do, so no password is asked for before the user has seen the plan.
    pub(super) fn signed_by_anyone(&self, call: &[u8]) -> Result<Vec<u8>> {
        let binding = self.node.binding(self.wallet.account(), self.wallet.pin().genesis)?;
        Ok(calls::signed(call, &Key::from_suri("//Fee", Scheme::Ecdsa)?, &binding))
    }

    /// What the node says that the wallet can spend now.
    pub(super) fn spendable(&self) -> Result<Balance> {
        Ok(self.node.account(self.wallet.account())?.spendable(&self.rules()?))
    }

    pub(super) fn record_fee(&self) -> Result<Balance> {
        Ok(self.node.stored::<Tariff>(storage::tariff())?.unwrap_or_default().record_fee)
    }

    /// Fails unless the wallet can spend `amount` beside the fee for `call`.
    pub(super) fn check_affordable(&self, amount: Balance, call: &Call) -> Result<()> {
        self.check_affordable_beside(amount, &call.bytes())
    }

    /// The same, for a `call` that is encoded already.
    pub(super) fn check_affordable_beside(&self, amount: Balance, call: &[u8]) -> Result<()> {
        self.check_spendable(amount.saturating_add(self.upfront_fee_of(call)?))
    }

    /// Fails unless the wallet can spend what is `needed`.
    pub(super) fn check_spendable(&self, needed: Balance) -> Result<()> {
        let has = self.spendable()?;
        match needed <= has {
            true => Ok(()),
            false => Err(ActionError::BalanceTooLow { amount: Money::up(needed), has: Money::down(has) }.into()),
        }
    }

    /// Whether the wallet could pay `amount` to `payee` after putting up the fee, reading `max_loans` loans.
    fn can_pay(&self, payee: &AccountId, amount: Balance, max_loans: u32) -> Result<bool> {
        let pay = |amount: Balance| Call::Pay { payee: payee.clone(), amount, max_loans };
        let fee = self.upfront_fee(&pay(amount))?;
        match self.node.try_call(self.wallet.account(), &pay(amount.saturating_add(fee))) {
            Err(Error::Rejected(_)) => Ok(false),
            tried => tried.and_then(|()| {
                // Loans pay for neither the transaction nor its tally.
                let tally = if max_loans > 0 { self.record_fee()? } else { 0 };
                Ok(fee.saturating_add(tally) <= self.spendable()?)
            }),
        }
    }

    /// The most that the balance alone can pay `payee`.
    fn most_payable(&self, payee: &AccountId) -> Result<Balance> {
        let fee = self.upfront_fee(&Call::Pay { payee: payee.clone(), amount: 0, max_loans: 0 })?;
        let most = self.spendable()?.saturating_sub(fee);
        // The chain knows whether this payment makes a new tally.
        Ok(if self.can_pay(payee, most, 0)? { most } else { most.saturating_sub(self.record_fee()?) })
    }

    fn checked_send(&self, payee: AccountId, amount: Balance, max_loans: u32) -> Result<Action> {
        let call = Call::Pay { payee: payee.clone(), amount, max_loans };
        self.node.try_call(self.wallet.account(), &call)?;
        Ok(Action::new(Kind::Send, payee, amount, call))
    }

    /// An online payment. The chain covers what the balance cannot from the wallet's loans.
    pub fn plan_send(&self, payee: AccountId, amount: Balance) -> Result<Action> {
        let most_loans = self.rules()?.max_loans_read;
        // A bound of zero fails rather than borrow, and needs the smallest fee in advance.
        for max_loans in [0, most_loans] {
            if self.can_pay(&payee, amount, max_loans)? {
                return self.checked_send(payee, amount, max_loans);
            }
        }
        match self.checked_send(payee.clone(), amount, most_loans) {
            Err(error) if error.complaint() != Some(Complaint::InsufficientFunds) => Err(error),
            _ => {
                let most = Some(self.most_payable(&payee)?).filter(|most| *most > 0).map(Money::down);
                Err(ActionError::InsufficientFunds { amount: Money(amount), most }.into())
            }
        }
    }

    /// An online payment of all that the wallet can spend after fees, with no borrowing.
    pub fn plan_send_all(&self, payee: AccountId) -> Result<Action> {
        match self.most_payable(&payee)? {
            0 => Err(ActionError::NothingToSend.into()),
            amount => self.checked_send(payee, amount, 0),
        }
    }
}
