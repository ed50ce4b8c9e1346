//! Syncing, and the actions that need a node.

use crate::{
    desk,
    host::{self, now_ms},
    socket, state,
};
use overdraft_primitives::Balance;
use overdraft_snapshot::proof::Progress;
use overdraft_wallet::{
    desk::CashIn,
    online::OnlineAction,
    sync::{Changes, Route, Session},
    text::value::{Money, Who},
    wallet::Wallet,
    warning::Warning,
    Result,
};
use serde::Serialize;
use std::{
    cell::{Cell, RefCell},
    time::Duration,
};
use tsify::Tsify;

thread_local! {
    /// What has come in that the user has not been told of yet.
    static RECEIVED: Cell<Balance> = const { Cell::new(0) };
    /// The warnings that say that money has moved otherwise than the user thinks, until the page takes them.
    static ALERTS: RefCell<Vec<Warning>> = const { RefCell::new(Vec::new()) };
}

/// What a sync has done.
#[derive(Serialize, Tsify)]
pub struct Synced {
    warnings: Vec<Warning>,
    /// Whether something is still waiting because the key is locked.
    needs_key: bool,
}

/// An action that is done.
#[derive(Serialize, Tsify)]
pub struct Performed {
    transactions: usize,
    /// What it has collected, if it is a collection.
    collected: Money,
}

/// What to know before an action is confirmed.
#[derive(Serialize, Tsify)]
pub struct Spending {
    who: Option<Who>,
    /// What the chain holds for a new reserve or cover.
    deposit: Money,
    /// What the cash does, if it is taken at the desk.
    cash_in: Option<CashIn>,
    warnings: Vec<Warning>,
}

struct Page;

impl Progress for Page {
    fn step(&self, _: &str) {}

    fn downloaded(&self, share: f64, _: u64) {
        host::downloaded(share);
    }
}

/// Adds what `changes` has found to what the user is to be told.
pub fn note_changes(changes: &Changes) {
    RECEIVED.set(RECEIVED.get().saturating_add(changes.received));
    note_alerts(changes);
}

pub fn note_alerts(changes: &Changes) {
    let is_alert = |warning: &&Warning| {
        matches!(
            warning,
            Warning::DeclinedWasCashed { .. } | Warning::GuaranteePaidOtherwise { .. } | Warning::RefundRepaid { .. }
        )
    };
    ALERTS.with_borrow_mut(|alerts| alerts.extend(changes.warnings.iter().filter(is_alert).cloned()));
}

pub fn take_alerts() -> Result<Vec<Warning>> {
    Ok(ALERTS.take())
}

pub fn newly_paid() -> Money {
    Money::down(RECEIVED.get())
}

pub fn note_paid_seen() -> Result<()> {
    RECEIVED.set(0);
    Ok(())
}

pub fn go_online(wallet: &Wallet, work: impl Fn(&Session<'_>) -> Result<Changes>) -> Result<Changes> {
    let sleep = |pause: Duration| host::sleep(pause.as_millis() as f64);
    let route = Route { urls: &wallet.settings().urls()?, connect: &socket::connect, sleep: &sleep };
    route.run(wallet, &Page, &state::key, work).inspect(note_changes)
}

pub fn sync() -> Result<Synced> {
    let changes = go_online(&*state::wallet()?, |session| session.cash_if_unlocked_and_refresh(now_ms))?;
    Ok(Synced { needs_key: changes.needs_key, warnings: changes.warnings })
}

pub fn accept_rollback(trusts_former_validators: bool) -> Result<Synced> {
    let changes = go_online(&*state::wallet()?, |session| {
        let earlier = session.accept_rollback(trusts_former_validators)?;
        Ok(session.cash_if_unlocked_and_refresh(now_ms)?.after(earlier))
    })?;
    Ok(Synced { needs_key: changes.needs_key, warnings: changes.warnings })
}

pub fn find_borrowers() -> Result<()> {
    go_online(&*state::wallet()?, |session| session.find_borrowers().and_then(|()| session.fetch_snapshot(now_ms)))
        .map(drop)
}

pub fn check_action(action: OnlineAction) -> Result<Spending> {
    let wallet = state::wallet()?;
    let ((party, warnings), names) = (action.check(&wallet)?, wallet.contacts().names()?);
    let cash_in = match (&action, &party) {
        (OnlineAction::CashIn { amount, buy, .. }, Some(party)) => Some(desk::preview(&wallet, party, *amount, *buy)?),
        _ => None,
    };
    Ok(Spending {
        cash_in,
        who: party.map(|party| names.who(&party)),
        deposit: Money(wallet.snapshot_store().rules()?.loan_deposit),
        warnings,
    })
}

pub fn perform(action: OnlineAction, reference: String) -> Result<Performed> {
    let (wallet, count) = (state::wallet()?, Cell::new(0));
    go_online(&wallet, |session| {
        let done = action.perform(session, &reference, now_ms)?;
        // An allowance has no sender, and so is on no record of actions.
        count.set(done.actions.len().max(matches!(action, OnlineAction::Allow { .. }).into()));
        Ok(done.changes)
    })?;
    Ok(Performed { transactions: count.get(), collected: OnlineAction::collected(&wallet, &reference)? })
}

/// The action with this reference, if all of it is done.
pub fn performed(reference: String) -> Result<Option<Performed>> {
    let wallet = state::wallet()?;
    let collected = OnlineAction::collected(&wallet, &reference)?;
    Ok(wallet.action_store().count_if_done(&reference)?.map(|transactions| Performed { transactions, collected }))
}
