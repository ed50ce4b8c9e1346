//! `desk cash-in`, `cash-out`, `waiting` and `hand-over`

use crate::cli::{
    commands::online::{Online, Plan},
    connection::Connection,
    context::{party, Context},
    error::CommandError,
    output::{table, Output},
};
use crate::{
    covers::Overview,
    desk::{self, DeskError},
    online::TakingCash,
    text::{
        address,
        amount::{self, show},
        money::written,
        readable::{near, up},
    },
    wallet::Wallet,
    Result,
};
use overdraft_primitives::{AccountId, Balance};
use serde_json::json;
use std::collections::BTreeSet;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("how_much").required(true))]
pub struct CashIn {
    /// Who brings the cash
    member: String,
    /// How much cash
    #[arg(value_parser = amount::parse, allow_negative_numbers = true, group = "how_much")]
    amount: Option<Balance>,
    /// The cash that clears all that they owe you
    #[arg(long, group = "how_much")]
    all: bool,
    /// All of it buys coins, and none repays
    #[arg(long, conflicts_with = "all")]
    buy: bool,
    #[command(flatten)]
    online: Online,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("how_much").required(true))]
pub struct CashOut {
    /// How much
    #[arg(value_parser = amount::parse, allow_negative_numbers = true, group = "how_much")]
    amount: Option<Balance>,
    /// All of the free balance that cash can pay, less fees
    #[arg(long, group = "how_much")]
    all: bool,
    /// The desk [default: the guarantor that covers this stall]
    #[arg(long, value_name = "ADDRESS")]
    to: Option<String>,
    #[command(flatten)]
    online: Online,
}

#[derive(clap::Args)]
pub struct HandOver {
    /// The stall
    stall: String,
    /// Also its cash-outs that cannot be proved to be waiting
    #[arg(long)]
    unproved: bool,
    #[command(flatten)]
    online: Online,
}

/// What the cash does, a sentence for each part.
fn split_lines(split: &desk::CashIn) -> Vec<String> {
    let desk::CashIn { who, repays, buys, rounding, still_owes, .. } = split;
    let parts = [
        (repays, format!("{} repays what {who} owes you.", near(repays.0))),
        (buys, format!("{} buys coins, which go from your balance to {who}.", near(buys.0))),
        (rounding, format!("{} is left over, and is booked as rounding.", near(rounding.0))),
    ];
    let left = if still_owes.0 > 0 { up(still_owes.0) } else { "nothing".into() };
    let parts = parts.into_iter().filter(|(amount, _)| amount.0 > 0).map(|(_, line)| line);
    parts.chain([format!("{who} then owes you {left}.")]).collect()
}

impl CashIn {
    pub fn run(self, context: &Context) -> Result<Output> {
        let (wallet, mut warnings) = (context.wallet()?, Vec::new());
        let member = party(&wallet, &self.member, &mut warnings)?;
        let (how_much, purpose) = (self.amount.map_or("all".into(), show), if self.buy { ", to buy" } else { "" });
        let what = format!("desk cash-in of {how_much} from {}{purpose}", address::show(&member));
        let mut output = self.online.perform(context, &wallet, what, |session| {
            let TakingCash { action, split, .. } = session.plan_cash_in(&member, self.amount, self.buy)?;
            let before = desk::CashIn::just_booked(&wallet, (&member, action.amount), context.now_ms())?;
            warnings
                .extend(before.map(|date| format!("the same cash was booked on {date}; go on only if this is more")));
            let owed = if split.still_owes.0 > 0 { up(split.still_owes.0) } else { "nothing".into() };
            Ok(Plan {
                details: split_lines(&split),
                warnings,
                afterwards: Some(format!("It is final. Put {} in the box. {} owes you {owed}.", split.cash, split.who)),
                fields: vec![("cash_in", json!(split))],
                ..vec![action].into()
            })
        })?;
        if output.json["repeated"] == true {
            output.line("It is final, and that cash belongs in the box.");
        }
        Ok(output)
    }
}

/// The guarantors that have a cover for this wallet, or whose member it is.
fn desks(wallet: &Wallet) -> Result<Vec<AccountId>> {
    let snapshot = wallet.snapshot_store().own_part()?;
    let covers = Overview::of(&snapshot, wallet.account(), snapshot.network.block).covered_by;
    let own = snapshot.facts().membership(wallet.account()).map(|terms| terms.guarantor.clone());
    Ok(Vec::from_iter(covers.into_iter().map(|(guarantor, _)| guarantor).chain(own).collect::<BTreeSet<_>>()))
}

/// The one of `desks` that the wallet has named or trusts. Anybody can lock a cover.
fn usual_desk(wallet: &Wallet, desks: &[AccountId]) -> Result<AccountId> {
    let (names, trusted) = (wallet.contacts().names()?, wallet.contacts().trusted()?);
    let known: Vec<_> = desks.iter().filter(|desk| names.name(desk).is_some() || trusted.contains(desk)).collect();
    match known[..] {
        [only] => Ok(only.clone()),
        _ => Err(CommandError::NoUsualDesk { guarantors: desks.iter().take(3).map(|desk| names.full(desk)).collect() }
            .into()),
    }
}

impl CashOut {
    pub fn run(self, context: &Context) -> Result<Output> {
        let (wallet, mut warnings) = (context.wallet()?, Vec::new());
        let desks = desks(&wallet)?;
        let desk = self
            .to
            .as_ref()
            .map_or_else(|| usual_desk(&wallet, &desks), |typed| party(&wallet, typed, &mut warnings))?;
        warnings.extend((!desks.contains(&desk)).then(|| {
            "by the last sync that account is no guarantor of yours, so make sure that it keeps a desk".into()
        }));
        let what = format!("desk cash-out of {} to {}", self.amount.map_or("all".into(), show), address::show(&desk));
        let name = wallet.contacts().names()?.label(&desk);
        self.online.perform(context, &wallet, what, |session| {
            let action = session.plan_cash_out(&desk, self.amount)?;
            let afterwards = Some(format!("It is final. {name} now owes you {} in cash.", written(action.amount)));
            Ok(Plan { warnings, afterwards, ..vec![action].into() })
        })
    }
}

pub fn waiting(context: &Context, connection: &Connection) -> Result<Output> {
    let wallet = context.wallet()?;
    let waiting = connection.session(context, &wallet, |session, _| session.waiting_for_cash())?;
    let mut output = Output::new(json!({ "waiting": waiting }));
    if waiting.is_empty() {
        output.line("No cash-out waits for its cash.");
    }
    let row = |own: &desk::CashOut| {
        let doubt = if own.is_proved { "" } else { "not proved" };
        [own.who.to_string(), own.amount.to_string(), own.date.to_string(), doubt.into()]
    };
    output.section(
        "Waiting. Run `overdraft desk hand-over STALL` before you hand any cash over",
        table(waiting.iter().map(row)),
    );
    Ok(output)
}

impl HandOver {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let stall = wallet.contacts().resolve(&self.stall)?;
        let name = wallet.contacts().names()?.label(&stall);
        let what = format!("desk hand-over to {}", address::show(&stall));
        let outcome = self.online.perform(context, &wallet, what, |session| {
            let own = session.waiting_for_cash()?.into_iter().filter(|own| own.account == stall);
            let (taken, left): (Vec<_>, Vec<_>) = own.partition(|own| own.is_proved || self.unproved);
            if let (true, Some(oldest)) = (taken.is_empty(), left.first()) {
                return Err(CommandError::NotProved { amount: oldest.amount, date: oldest.date }.into());
            }
            let action = session.plan_hand_over(&stall, &taken)?;
            let line = |own: &desk::CashOut| {
                let proof = if own.is_proved { "as a final block proves" } else { "by the node's word alone" };
                format!("It sent {} on {}, {proof}.", own.amount, own.date)
            };
            let left_out =
                |own: &desk::CashOut| CommandError::NotProved { amount: own.amount, date: own.date }.to_string();
            let unless = if taken.iter().all(|own| own.is_proved) { "" } else { ", unless you have already" };
            Ok(Plan {
                details: taken.iter().map(line).collect(),
                warnings: left.iter().map(left_out).collect(),
                afterwards: Some(format!("It is final. Now hand {name} {} in cash{unless}.", written(action.amount))),
                ..vec![action].into()
            })
        });
        // A hand-over that was cut off may have been booked without ever saying so.
        let has_booked_none = match &outcome {
            Ok(output) => output.json["repeated"] == true,
            Err(error) => matches!(error.cause_as(), Some(DeskError::NoCashOut { .. })),
        };
        if let Some((date, amount)) = desk::CashOut::last_handed(&wallet, &stall)?.filter(|_| has_booked_none) {
            context.note(&format!("The last hand-over to {name} was booked on {date}. Its {amount} is due only if you have not handed that over yet."));
        }
        outcome
    }
}
