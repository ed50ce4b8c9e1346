//! Syncing, and the actions that need a node.

use crate::{
    host::{self, now_ms},
    shown::{Days, Money},
    socket, state,
};
use overdraft_risk::sum;
use overdraft_snapshot::proof::Progress;
use overdraft_wallet::{
    online::{Action, Intent, Kind, Repayment},
    sync::{Report, Route, Session},
    text::readable::near,
    wallet::{Rest, VoucherState, Wallet},
    Error, Result,
};
use serde::Deserialize;
use serde_json::{json, Value};
use std::{cell::Cell, time::Duration};

/// How long a reserve or a cover is to last.
#[derive(Deserialize)]
pub struct Term {
    /// With none, its end stays.
    days: Option<Days>,
    /// When the confirmation said that the running one ends, if there is one.
    ends: Option<u64>,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Deed {
    Send {
        to: String,
        amount: Money,
    },
    Reserve {
        to: String,
        amount: Money,
        #[serde(flatten)]
        term: Term,
    },
    Cover {
        to: String,
        amount: Money,
        #[serde(flatten)]
        term: Term,
    },
    Repay {
        amount: Money,
    },
    Notice {
        to: String,
    },
    /// The interest and the overdue debts of all borrowers and members.
    Collect,
}

#[derive(Deserialize)]
#[serde(tag = "what", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Ask {
    Sync {
        clock_is_right: bool,
    },
    /// The page makes one `reference` for each confirmation, so that no second tap or retry does a deed twice.
    Do {
        deed: Value,
        reference: String,
    },
}

struct Page;

impl Progress for Page {
    fn step(&self, _: &str) {}

    fn downloaded(&self, share: f64, _: u64) {
        host::downloaded(share);
    }
}

impl Deed {
    fn plan(&self, wallet: &Wallet, session: &Session<'_>, rest: Option<Rest>) -> Result<Vec<Action>> {
        let span = |kind, payee: &_, term: &Term| {
            session.term_as_shown((kind, payee), term.days.map(Into::into), term.ends, now_ms())
        };
        Ok(match self {
            Self::Send { to, amount } => vec![session.plan_send(wallet.resolve(to)?, amount.0)?],
            Self::Reserve { to, amount, term } => {
                let payee = wallet.resolve(to)?;
                vec![session.plan_reserve(payee.clone(), amount.0, span(Kind::Reserve, &payee, term)?)?]
            }
            Self::Cover { to, amount, term } => {
                let payee = wallet.resolve(to)?;
                session.plan_covers(vec![(payee.clone(), amount.0)], span(Kind::Cover, &payee, term)?)?.actions
            }
            Self::Repay { amount } => {
                session.plan_repayments(Repayment::Amount(rest.map_or(amount.0, |rest| rest.amount)), None)?
            }
            Self::Notice { to } => vec![session.plan_notice(wallet.resolve(to)?)?.0],
            Self::Collect => [
                session.plan_as_lender(Kind::Interest, None)?,
                session.plan_as_lender(Kind::Collect, None)?,
                session.plan_as_guarantor(Kind::Collect, None)?,
            ]
            .concat(),
        })
    }
}

fn travel(wallet: &Wallet, work: impl Fn(&Session<'_>) -> Result<Report>) -> Result<Value> {
    let sleep = |pause: Duration| host::sleep(pause.as_millis() as f64);
    let route = Route { urls: &wallet.urls()?, connect: &socket::connect, sleep: &sleep };
    let report = route.travel(wallet, &Page, &state::key, work)?;
    let cashed = report.vouchers.iter().filter(|record| record.incoming && record.state == VoucherState::Settled);
    Ok(json!({ "cashed": near(sum(cashed.map(|record| record.paid()))), "warnings": report.warnings }))
}

impl Ask {
    pub fn answer(self, wallet: &Wallet) -> Result<Value> {
        match self {
            Self::Sync { clock_is_right } => {
                let is_locked = Cell::new(false);
                let mut json = travel(wallet, |session| {
                    clock_is_right.then(|| wallet.set_last_seen_ms(0)).transpose()?;
                    // A till that is locked cannot cash its vouchers, but still gets a fresh snapshot.
                    session.sync(now_ms).or_else(|error| match error {
                        Error::WrongPassword => {
                            is_locked.set(true);
                            session.refresh(now_ms)
                        }
                        other => Err(other),
                    })
                })?;
                json["needsKey"] = is_locked.get().into();
                Ok(json)
            }
            Self::Do { deed, reference } => {
                let intent = Intent { what: deed.to_string(), reference: Some(reference) };
                let count = Cell::new(0);
                let deed = Deed::deserialize(deed).map_err(|error| Error::Input(error.to_string()))?;
                let mut json = travel(wallet, |session| {
                    let done = session.carry_out(&intent, |rest| deed.plan(wallet, session, rest), now_ms)?;
                    count.set(done.actions.len());
                    Ok(done.report)
                })?;
                json["actions"] = count.get().into();
                Ok(json)
            }
        }
    }
}
