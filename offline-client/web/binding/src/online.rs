//! Syncing, and the actions that need a node.

use crate::{
    host::{self, now_ms},
    socket, state,
};
use overdraft_snapshot::proof::Progress;
use overdraft_wallet::{
    online::OnlineAction,
    sync::{Changes, Route, Session},
    text::value::{Money, Who},
    wallet::Wallet,
    warning::Warning,
    Result,
};
use serde::Serialize;
use std::{cell::Cell, time::Duration};
use tsify::Tsify;

/// What a sync has done.
#[derive(Serialize, Tsify)]
pub struct Synced {
    cashed: Money,
    warnings: Vec<Warning>,
    /// Whether something is still waiting because the key is locked.
    needs_key: bool,
}

/// What to know before an action is confirmed.
#[derive(Serialize, Tsify)]
pub struct Spending {
    who: Option<Who>,
    /// What the chain holds for a new reserve or cover.
    deposit: Money,
    warnings: Vec<Warning>,
}

struct Page;

impl Progress for Page {
    fn step(&self, _: &str) {}

    fn downloaded(&self, share: f64, _: u64) {
        host::downloaded(share);
    }
}

fn go_online(wallet: &Wallet, work: impl Fn(&Session<'_>) -> Result<Changes>) -> Result<Changes> {
    let sleep = |pause: Duration| host::sleep(pause.as_millis() as f64);
    let route = Route { urls: &wallet.settings().urls()?, connect: &socket::connect, sleep: &sleep };
    route.run(wallet, &Page, &state::key, work)
}

pub fn sync(clock_is_right: bool) -> Result<Synced> {
    let wallet = state::wallet()?;
    let changes = go_online(&wallet, |session| {
        if clock_is_right {
            wallet.continuity().trust_clock()?;
        }
        session.cash_if_unlocked_and_refresh(now_ms)
    })?;
    Ok(Synced { cashed: Money::near(changes.cashed()), needs_key: changes.needs_key, warnings: changes.warnings })
}

pub fn check_action(action: OnlineAction) -> Result<Spending> {
    let wallet = state::wallet()?;
    let ((party, warnings), names) = (action.check(&wallet)?, wallet.contacts().names()?);
    Ok(Spending {
        who: party.map(|party| names.who(&party)),
        deposit: Money(wallet.snapshot_store().rules()?.loan_deposit),
        warnings,
    })
}

/// Does `action`, and returns how many transactions it took.
pub fn perform(action: OnlineAction, reference: String) -> Result<usize> {
    let count = Cell::new(0);
    go_online(&*state::wallet()?, |session| {
        let done = action.perform(session, &reference, now_ms)?;
        // An allowance has no sender, and so is on no record of actions.
        count.set(done.actions.len().max(matches!(action, OnlineAction::Allow { .. }).into()));
        Ok(done.changes)
    })?;
    Ok(count.get())
}

/// How many transactions the action with this reference took, if all of it is done.
pub fn performed(reference: String) -> Result<Option<usize>> {
    state::wallet()?.action_store().count_if_done(&reference)
}
