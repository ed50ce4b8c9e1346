//! Planning what happens at a desk: cash in, cash out, and whose account is whose. Nothing is sent.
//!
//! Each is one transaction, with a [note](DeskNote) that tells anybody's books what its coins were for.

use super::{repaying::Debt, Action, ActionError, AnyCall, Kind};
use crate::{
    chain::calls::{Call, LaterCall},
    desk::{self, CashOut, DeskError},
    sync::Session,
    text::value::Money,
    wallet::ActionKind,
    Result,
};
use overdraft_primitives::{AccountId, Balance, DeskNote};
use overdraft_risk::sum;

fn note(note: DeskNote) -> AnyCall {
    AnyCall::Later(LaterCall::Note { note })
}

fn pay(payee: &AccountId, amount: Balance) -> AnyCall {
    AnyCall::First(Call::Pay { payee: payee.clone(), amount, max_loans: 0 }.into())
}

/// Cash that the desk is about to take.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TakingCash {
    /// The transaction. Its amount is the cash.
    pub action: Action,
    /// What the cash does.
    pub split: desk::CashIn,
}

impl Session<'_> {
    /// `calls` as one action of the desk's, which the wallet must be able to pay for beside `needs`.
    fn noted(
        &self,
        what: ActionKind,
        (other, amount): (&AccountId, Balance),
        calls: Vec<AnyCall>,
        needs: Balance,
    ) -> Result<Action> {
        if other == self.wallet.account() && what != ActionKind::Link {
            return Err(DeskError::OwnDesk.into());
        }
        self.check_runtime(&LaterCall::Note { note: DeskNote::CashOut { desk: other.clone() } })?;
        let kind = if needs > 0 { Kind::Send } else { Kind::Notice };
        let call = AnyCall::Together(calls);
        self.check_affordable_beside(needs, &call.bytes())?;
        Ok(Action { kind, other: other.clone(), amount, loan: None, call, special: Some(what), only_nonce: None })
    }

    /// Taking `cash` from `member`, or with no amount what clears its debts. It repays what the member's accounts owe this
    /// wallet, earliest due date first, and the rest buys coins. If the member is to `buy`, all of it does.
    pub fn plan_cash_in(&self, member: &AccountId, cash: Option<Balance>, buy: bool) -> Result<TakingCash> {
        cash.map(desk::check_cash).transpose()?;
        let people = desk::People::signed_by(self.wallet)?;
        let (accounts, who) = (people.accounts_of(member), people.who(member, &self.wallet.contacts().names()?));
        let (me, (network, backing)) = (self.wallet.account(), self.latest(accounts.clone())?);
        let of = |account| {
            Debt::all_of(account, &network, &backing)
                .filter(|debt| debt.creditor() == me)
                .map(move |debt| (account, debt))
        };
        let mut debts: Vec<_> = accounts.iter().flat_map(of).collect();
        debts.sort_by_key(|(_, debt)| debt.due());
        let owed = sum(debts.iter().map(|(_, debt)| debt.owed()));
        let cash = match cash.unwrap_or(desk::in_cash_up(owed)) {
            0 => return Err(ActionError::OwesNothing { who }.into()),
            cash => cash,
        };
        let split = desk::CashIn::of(who, cash, (owed, buy), &network.rules);

        let (mut left, mut calls) = (split.repays.0, Vec::new());
        for (debtor, debt) in &debts {
            let amount = left.min(debt.owed());
            left -= amount;
            if amount > 0 {
                calls.extend([
                    note(DeskNote::CashIn { from: (*debtor).clone(), amount }),
                    debt.repaying_for(debtor, amount).call,
                ]);
            }
        }
        let rest = cash - split.repays.0;
        calls.extend((rest > 0).then(|| note(DeskNote::CashIn { from: member.clone(), amount: rest })));
        calls.extend((split.buys.0 > 0).then(|| pay(member, split.buys.0)));
        // Each debtor's repayment may make a tally, and so may the payment.
        let records = backing.record_fee().saturating_mul(accounts.len() as u128 + 1);
        let action = self.noted(ActionKind::CashIn, (member, cash), calls, cash.saturating_add(records))?;
        Ok(TakingCash { action, split })
    }

    /// Sending `amount` to `desk` for cash, or with none all that the balance allows and cash can pay.
    pub fn plan_cash_out(&self, desk: &AccountId, amount: Option<Balance>) -> Result<Action> {
        amount.map(desk::check_cash).transpose()?;
        let calls = |amount| vec![note(DeskNote::CashOut { desk: desk.clone() }), pay(desk, amount)];
        let (record_fee, spendable) = (self.record_fee()?, self.spendable()?);
        let most = || -> Result<Balance> {
            let fees = self.upfront_fee_of(&AnyCall::Together(calls(spendable)).bytes())?.saturating_add(record_fee);
            Ok(desk::in_cash_down(spendable.saturating_sub(fees)))
        };
        match amount.map_or_else(most, Ok)? {
            0 => Err(ActionError::NothingToSend.into()),
            amount if amount.saturating_add(record_fee) > spendable => {
                Err(DeskError::CashOutTooLarge { most: Money(most()?) }.into())
            }
            amount => self.noted(ActionKind::CashOut, (desk, amount), calls(amount), amount.saturating_add(record_fee)),
        }
    }

    /// Booking that this wallet hands `stall` the cash for `cash_outs`, which are [waiting](Self::waiting_for_cash).
    pub fn plan_hand_over(&self, stall: &AccountId, cash_outs: &[CashOut]) -> Result<Action> {
        if cash_outs.is_empty() {
            return Err(DeskError::NoCashOut { who: self.wallet.contacts().names()?.who(stall) }.into());
        }
        let calls = cash_outs.iter().map(|own| note(own.hand_over())).collect();
        let action =
            self.noted(ActionKind::HandOver, (stall, sum(cash_outs.iter().map(|own| own.amount.0))), calls, 0)?;
        // Another device with this key may have handed them over since they were read.
        Ok(Action { only_nonce: cash_outs.iter().map(|own| own.desk_nonce).min(), ..action })
    }

    /// Booking `account` under `person` from now on, for all periods. To name the account itself parts it again.
    pub fn plan_link(&self, account: &AccountId, person: &AccountId) -> Result<Action> {
        let link = note(DeskNote::Link { account: account.clone(), person: person.clone() });
        self.noted(ActionKind::Link, (account, 0), vec![link], 0)
    }
}
