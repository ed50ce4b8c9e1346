//! The treasurer's desk: enrolling, cash, and who owes.

use crate::{online, state};
use overdraft_primitives::AccountId;
use overdraft_wallet::{
    commitments::Parties,
    desk::{CashIn, CashOut, Debtors},
    sync::Changes,
    text::{
        address, safe,
        value::{Moment, Money, Who},
    },
    wallet::Wallet,
    Result,
};
use serde::Serialize;
use std::cell::Cell;
use tsify::Tsify;

/// Somebody who has shown a code.
#[derive(Serialize, Tsify)]
pub struct Newcomer {
    /// The account, with any name that it has among the contacts.
    who: Who,
    /// What the code calls it. Anybody can write anything there.
    own_name: Option<String>,
}

/// What one stall has cashed out, and has not been handed.
#[derive(Serialize, Tsify)]
pub struct PayOut {
    who: Who,
    amount: Money,
    /// When it sent the first of that.
    date: Moment,
    /// Whether the chain still proves it. Only then can the phone book its cash.
    is_proved: bool,
}

/// The code with the wallet's address and this name for it.
pub fn own_card(name: String) -> Result<String> {
    let wallet = state::wallet()?;
    Ok(address::card(wallet.account(), wallet.pin().genesis, &name))
}

pub fn read_card(text: String) -> Result<Newcomer> {
    let wallet = state::wallet()?;
    let who = wallet.contacts().names()?.who(&Parties::of(&wallet)?.read(&text)?);
    Ok(Newcomer { who, own_name: address::name_in(&text).map(|name| safe::line(&name)) })
}

/// Names an account, and leaves it as trusted as it was.
pub fn name_member(address: String, name: String) -> Result<()> {
    let wallet = state::wallet()?;
    wallet.contacts().add(&name, &address::parse_on(&address, wallet.pin().genesis)?)
}

pub fn debtors() -> Result<Debtors> {
    Debtors::of(&*state::wallet()?)
}

/// What `cash` from `account` would do, with its parts rounded for reading.
pub fn preview(wallet: &Wallet, account: &AccountId, cash: Money, buy: bool) -> Result<CashIn> {
    let mut parts = CashIn::preview(wallet, account, cash.0, buy)?;
    parts.repays = Money::part(parts.repays.0, cash.0, Money::up);
    parts.buys = Money::part(parts.buys.0, cash.0, Money::down);
    parts.rounding = Money::near(parts.rounding.0);
    parts.still_owes = Money::up(parts.still_owes.0);
    Ok(parts)
}

/// The stalls that wait for cash as of a final block, those that have waited longest first.
pub fn pay_outs() -> Result<Vec<PayOut>> {
    let waiting = Cell::new(Vec::new());
    online::go_online(&*state::wallet()?, |session| {
        waiting.set(session.waiting_for_cash()?);
        Ok(Changes::default())
    })?;
    let mut stalls: Vec<PayOut> = Vec::new();
    for CashOut { who, amount, date, is_proved, .. } in waiting.take() {
        match stalls.iter_mut().find(|stall| stall.who == who && stall.is_proved == is_proved) {
            Some(stall) => stall.amount.0 = stall.amount.0.saturating_add(amount.0),
            None => stalls.push(PayOut { who, amount, date, is_proved }),
        }
    }
    Ok(stalls)
}
