//! Where the wallet stands, and what it has done.

use crate::{
    host::{now_ms, ZONE},
    online, state,
};
use overdraft_primitives::Hash;
use overdraft_wallet::{
    roll::{self, Layout},
    text::{
        money,
        value::{Moment, Money},
    },
    view::{HistoryQuery, HistoryRow, HistoryView, RecordDetails, StatusView},
    Error, Result,
};
use serde::Serialize;
use tsify::Tsify;

/// The wallet's status, and what is only in memory.
#[derive(Serialize, Tsify)]
pub struct Standing {
    #[serde(flatten)]
    status: StatusView,
    /// What has come in that the user has not been told of yet.
    newly_paid: Money,
}

/// What the key can do with no password.
#[derive(Serialize, Tsify)]
pub struct KeyState {
    /// Whether it signs anything.
    is_unlocked: bool,
    /// What it can still sign in small payments.
    small_left: Option<Money>,
    /// When it can next do less.
    changes_at: Option<Moment>,
}

/// What the market calls its money.
#[derive(Serialize, Tsify)]
pub struct MoneyName {
    code: String,
    symbol: String,
    /// How many decimals every amount is shown with.
    decimals: u8,
}

pub fn money_name() -> Result<Option<MoneyName>> {
    Ok(money::in_force().map(|own| MoneyName { code: own.code, symbol: own.symbol, decimals: own.decimals }))
}

/// `None` until the first sync has finished.
pub fn status() -> Result<Option<Standing>> {
    match StatusView::of(&*state::wallet()?, ZONE, now_ms()) {
        Err(Error::NoSnapshot) => Ok(None),
        status => Ok(Some(Standing { status: status?, newly_paid: online::newly_paid() })),
    }
}

/// How many uncashed sales are in no backup. That takes no snapshot.
pub fn unsaved() -> Result<usize> {
    Ok(state::wallet()?.continuity().backup_state()?.1)
}

pub fn key_state() -> Result<KeyState> {
    let now_ms = now_ms();
    Ok(state::with_keyring(|keyring| KeyState {
        is_unlocked: keyring.key(now_ms).is_ok(),
        small_left: keyring.small_left(now_ms).map(Money::down),
        changes_at: keyring.changes_at(now_ms).map(Moment),
    }))
}

pub fn history(query: HistoryQuery) -> Result<HistoryView> {
    HistoryView::of(&*state::wallet()?, &query, ZONE, now_ms())
}

pub fn row(id: Hash, time: Moment) -> Result<Option<HistoryRow>> {
    HistoryRow::find(&*state::wallet()?, id, time, now_ms())
}

pub fn details(id: Hash) -> Result<RecordDetails> {
    RecordDetails::of(&*state::wallet()?, id)
}

pub fn csv(layout: Layout) -> Result<String> {
    Ok(String::from_utf8_lossy(&roll::csv(&*state::wallet()?, &layout, ZONE, now_ms())?).into())
}
