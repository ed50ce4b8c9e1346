//! What cash does at the desk, and the cash-outs that wait for theirs.

use super::{fetch::Fetched, Debtors, DeskError, People};
use crate::{
    chain::storage::{self, AccountInfo},
    proof::{State, Want},
    sync::Session,
    text::{
        money,
        value::{Moment, Money, Who},
    },
    wallet::{ActionKind, ActionRecord, ActionState, Note, Wallet},
    Result,
};
use codec::Encode;
use overdraft_primitives::{
    journal::kind, AccountId, Balance, BlockNumber, DeskNote, Message, OnlinePayment, Receipt, Rules, TOKEN,
};
use overdraft_snapshot::journal::Posting;
use serde::Serialize;
use std::collections::BTreeMap;

const HOUR_MS: u64 = 3_600_000;

/// The smallest amount that cash can pay. A money with no name has hundredths.
fn least_cash() -> Balance {
    money::smallest().unwrap_or(TOKEN / 100)
}

/// The least cash that pays `amount`.
pub(crate) fn in_cash_up(amount: Balance) -> Balance {
    amount.checked_next_multiple_of(least_cash()).unwrap_or(amount)
}

/// The most cash that `amount` pays for.
pub(crate) fn in_cash_down(amount: Balance) -> Balance {
    amount - amount % least_cash()
}

/// Fails if the money has a name, and `amount` has more decimals than that money.
pub(crate) fn check_cash(amount: Balance) -> Result<()> {
    let is_payable = money::smallest().is_none_or(|smallest| amount.is_multiple_of(smallest));
    is_payable.then_some(()).ok_or(DeskError::NotCash { amount: Money(amount) }.into())
}

/// What some cash does for the person who brings it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct CashIn {
    /// Who brings it.
    pub who: Who,
    /// The cash.
    pub cash: Money,
    /// The part that repays its debts to the desk.
    pub repays: Money,
    /// The part that buys coins.
    pub buys: Money,
    /// The part that the desk keeps, since what a repayment leaves over can be too little for an account to hold.
    pub rounding: Money,
    /// What it owes the desk afterwards.
    pub still_owes: Money,
}

impl CashIn {
    pub(crate) fn of(who: Who, cash: Balance, (owed, buy): (Balance, bool), rules: &Rules) -> Self {
        let repays = if buy { 0 } else { cash.min(owed) };
        let rest = cash - repays;
        let rounding = if repays > 0 && rest < rules.existential_deposit { rest } else { 0 };
        let [cash, repays, buys, rounding, still_owes] =
            [cash, repays, rest - rounding, rounding, owed - repays].map(Money);
        Self { who, cash, repays, buys, rounding, still_owes }
    }

    /// When `wallet` last booked exactly this `cash` from `account`, if that was within the hour before `now_ms`.
    pub fn just_booked(wallet: &Wallet, (account, cash): (&AccountId, Balance), now_ms: u64) -> Result<Option<Moment>> {
        let mut all = wallet.action_store().of_kind(ActionKind::CashIn)?.into_iter();
        let same = all
            .rfind(|record| record.state == ActionState::Done && (record.other(), record.amount()) == (account, cash));
        Ok(same.map(|record| Moment(record.created_ms)).filter(|then| now_ms.saturating_sub(then.0) < HOUR_MS))
    }

    /// What `cash` from `account` would do, by the wallet's snapshot. If it is to `buy`, it repays nothing.
    pub fn preview(wallet: &Wallet, account: &AccountId, cash: Balance, buy: bool) -> Result<Self> {
        check_cash(cash)?;
        let (owed, who) =
            (Debtors::owed_by(wallet, account)?, People::signed_by(wallet)?.who(account, &wallet.contacts().names()?));
        Ok(Self::of(who, cash, (owed, buy), &wallet.snapshot_store().rules()?))
    }
}

/// Coins that a stall has sent to the desk for cash, which it has not been handed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct CashOut {
    /// The stall.
    pub who: Who,
    /// How much.
    pub amount: Money,
    /// When it sent them.
    pub date: Moment,
    /// Whether a final block proves that they came, which it can for at least 60 days, and no hand-over can be missing.
    pub is_proved: bool,
    /// The stall's account.
    #[serde(skip)]
    pub account: AccountId,
    #[serde(skip)]
    nonce: u32,
    #[serde(skip)]
    block: BlockNumber,
    /// The desk's next nonce in the block that it was read at.
    #[serde(skip)]
    pub(crate) desk_nonce: u32,
}

impl CashOut {
    /// When `wallet` last booked cash as handed to `stall`, and how much.
    pub fn last_handed(wallet: &Wallet, stall: &AccountId) -> Result<Option<(Moment, Money)>> {
        let mut all = wallet.action_store().of_kind(ActionKind::HandOver)?.into_iter();
        let last = all.rfind(|record| record.state == ActionState::Done && record.other() == stall);
        Ok(last.map(|record| (Moment(record.created_ms), Money(record.amount()))))
    }

    /// The note that books its cash.
    pub(crate) fn hand_over(&self) -> DeskNote {
        DeskNote::HandOver { to: self.account.clone(), amount: self.amount.0, nonce: self.nonce }
    }
}

/// The cash-outs in `postings` that no later entry hands over, oldest first. One receipt stands for one of them at most.
fn unanswered(postings: &[Posting]) -> Vec<CashOut> {
    let mut open = BTreeMap::new();
    for (posting, entry) in
        postings.iter().flat_map(|posting| posting.entries.iter().map(move |entry| (posting, entry)))
    {
        let Some((account, nonce)) = entry.other.clone().zip(entry.nonce) else { continue };
        match entry.kind.as_str() {
            kind::BOUGHT_BACK if entry.coins > 0 => open.insert((account, nonce, entry.coins.unsigned_abs()), posting),
            kind::HANDED_OVER => open.remove(&(account, nonce, entry.cash.unsigned_abs())),
            _ => None,
        };
    }
    let cash_out = |((account, nonce, amount), posting): ((AccountId, _, _), &Posting)| CashOut {
        who: Who::unnamed(&account),
        amount: Money(amount),
        date: Moment(posting.time_ms),
        is_proved: false,
        account,
        nonce,
        block: posting.block,
        desk_nonce: 0,
    };
    let mut all: Vec<_> = open.into_iter().map(cash_out).collect();
    all.sort_by_key(|own| own.block);
    all
}

impl Session<'_> {
    /// The cash-outs that wait for this wallet to hand their cash over, as of a final block.
    ///
    /// A node could leave a hand-over out of its journal, so those that the wallet has signed count too.
    pub fn waiting_for_cash(&self) -> Result<Vec<CashOut>> {
        let (mut state, finality) = self.finalized(self.node.header(None)?.number)?;
        let block = finality.header.number;
        if let Some(copy) = self.updated_copy(&mut state, block)? {
            match self.proved_waiting(&mut state, &copy) {
                // The false line may be in the copy, from another node.
                Err(error) if error.cause_as::<DeskError>() == Some(&DeskError::FalseCashOut) => {}
                other => return other,
            }
        }
        let (fetched, _) = self.whole_journal(&mut state, block, self.wallet.account())?;
        self.proved_waiting(&mut state, &fetched)
    }

    fn proved_waiting(&self, state: &mut impl State, Fetched { span, postings }: &Fetched) -> Result<Vec<CashOut>> {
        let (wallet, names) = (self.wallet, self.wallet.contacts().names()?);
        let mut signed = wallet.action_store().of_kind(ActionKind::HandOver)?;
        let undone: Vec<_> = signed.extract_if(.., |record| record.why() == Some(&Note::UndoneByRollback)).collect();
        signed.retain(|record| record.state != ActionState::Failed && record.state != ActionState::Refused);
        let is_among = |records: &[ActionRecord], own: &CashOut| {
            records.iter().any(|record| *record.other() == own.account && record.has(&own.hand_over().encode()))
        };
        let mut waiting = unanswered(postings);
        waiting.retain(|own| !is_among(&signed, own));

        let epoch = self.rules()?.epoch_length;
        let key = |own: &CashOut| {
            let (payer, payee) = (own.account.clone(), wallet.account().clone());
            let id = OnlinePayment { payer, payee, amount: own.amount.0, nonce: own.nonce }.id(wallet.pin().genesis);
            storage::receipt(OnlinePayment::kept_until(own.block, epoch), id)
        };
        let desk = storage::under(&storage::accounts(), wallet.account());
        state.prepare(&waiting.iter().map(key).chain([desk.clone()]).map(Want::Key).collect::<Vec<_>>())?;
        let [desk_nonce, ..] = state.value::<AccountInfo>(&desk)?.unwrap_or_default().counters;
        for own in &mut waiting {
            let has_receipt = state.value::<Receipt>(&key(own))?.is_some();
            // Its cash may have left in a gap of the journal, or in a block that a rollback has undone.
            own.is_proved = has_receipt && own.block >= span.since && !is_among(&undone, own);
            (own.who, own.desk_nonce) = (names.who(&own.account), desk_nonce);
            if !has_receipt && span.through <= OnlinePayment::kept_until(own.block, epoch) {
                return Err(DeskError::FalseCashOut.into());
            }
        }
        Ok(waiting)
    }
}
