//! `send`, `repay`, and a lender's online commands.

use super::{status::short, sync};
use crate::{
    context::{Connection, Context},
    output::{self, Output},
};
use offline_client::{
    clock::now_ms,
    online::{Action, Kind, Repayment},
    sync::Session,
    text::{
        address,
        amount::{self, show},
    },
    wallet::{Names, Wallet},
    Result,
};
use overdraft_primitives::Balance;
use serde_json::{json, Value};

#[derive(clap::Args)]
pub struct Send {
    /// The payee
    #[arg(long, value_name = "ADDRESS")]
    to: String,
    /// How much, in tokens
    #[arg(long, value_name = "N", value_parser = amount::parse, allow_hyphen_values = true)]
    amount: Balance,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Args)]
pub struct Repay {
    /// How much, earliest due date first [default: as much as the balance allows]
    #[arg(value_parser = amount::parse, allow_negative_numbers = true)]
    amount: Option<Balance>,
    /// Repay everything, down to exactly zero, or nothing if the balance is too low
    #[arg(long, conflicts_with = "amount")]
    all: bool,
    /// Only the loan whose id starts with this
    #[arg(long, value_name = "ID")]
    loan: Option<String>,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Args)]
pub struct AsLender {
    /// Only the loan whose id starts with this
    #[arg(long, value_name = "ID")]
    loan: Option<String>,
    #[command(flatten)]
    connection: Connection,
}

fn sentence(action: &Action, names: &Names) -> String {
    let (amount, other) = (show(action.amount), names.full(&action.other));
    let what = match action.kind {
        Kind::Send if action.borrows() => format!("pay {amount} to {other}, borrowing what your balance lacks"),
        Kind::Send => format!("pay {amount} to {other}"),
        Kind::Repay => format!("repay {amount} to {other}"),
        Kind::Interest => format!("take the interest accrued, {amount} so far, from {other}"),
        Kind::Collect => format!("collect {amount} that is overdue from {other}"),
        Kind::Close => format!("release {amount} that was locked behind {other}"),
        Kind::WriteOff => format!("give up, for good, {amount} that {other} owes"),
        Kind::Identity => format!("commit to this name for good, with a deposit of {amount} that stays held"),
    };
    what + &action.loan.map(|loan| format!(" on loan {}", short(&loan))).unwrap_or_default()
}

/// Plans actions, shows them, sends them, and refreshes the snapshot once they are final.
pub fn perform(
    context: &Context,
    wallet: &Wallet,
    connection: &Connection,
    plan: impl FnOnce(&Session<'_>) -> Result<Vec<Action>>,
) -> Result<Output> {
    let names = wallet.names()?;
    let (actions, report) = connection.session(wallet, |session, bar| {
        let actions = plan(session)?;
        if !actions.is_empty() {
            bar.clear();
            let sentences: Vec<_> = actions.iter().map(|action| sentence(action, &names)).collect();
            context.confirm("You are signing, and paying a transaction fee, to:", &sentences, &[])?;
        }
        let mut sent = Vec::new();
        let report =
            session.perform(&actions, |action| sent.push(sentence(action, &names)), now_ms).inspect_err(|_| {
                bar.clear();
                // Whoever sees only an error may well pay again.
                sent.iter().for_each(|what| output::warn(&format!("the node says that this went through: {what}")));
            })?;
        Ok((actions, report))
    })?;

    let action_json = |action: &Action| {
        let (kind, account) = (action.kind.name(), address::show(&action.other));
        json!({ "kind": kind, "account": account, "amount": show(action.amount), "loan": action.loan })
    };
    let mut output = Output::new(json!({ "actions": actions.iter().map(action_json).collect::<Value>() }));
    actions.iter().for_each(|action| output.line(format!("Done: {}.", sentence(action, &names))));
    if actions.is_empty() {
        output.line("There is nothing to do.");
    }
    sync::describe(wallet, &report, output)
}

impl Send {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let payee = wallet.resolve(&self.to)?;
        perform(context, &wallet, &self.connection, |session| Ok(vec![session.plan_send(payee, self.amount)?]))
    }
}

impl Repay {
    pub fn run(self, context: &Context) -> Result<Output> {
        let unnamed = if self.all { Repayment::All } else { Repayment::Affordable };
        let repayment = self.amount.map_or(unnamed, Repayment::Amount);
        perform(context, &context.wallet()?, &self.connection, |session| {
            session.plan_repayments(repayment, self.loan.as_deref())
        })
    }
}

impl AsLender {
    pub fn run(self, context: &Context, kind: Kind) -> Result<Output> {
        perform(context, &context.wallet()?, &self.connection, |session| {
            session.plan_as_lender(kind, self.loan.as_deref())
        })
    }
}
