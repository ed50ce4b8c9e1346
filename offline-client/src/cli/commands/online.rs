//! `send`, `repay`, `reserve`, a lender's online commands, and the way in which every online action is carried out.

use super::{
    people::ListOptions,
    records::{action_json, action_words},
    send_list, sync,
};
use crate::cli::{
    connection::Connection,
    context::{party, Context},
    output::{Output, GOOD},
};
use crate::{
    commitments, covers,
    online::{Action, Done, Intent, Kind, Repayment},
    sync::Session,
    text::{
        address,
        amount::{self, show},
        duration::Span,
        money::written,
        readable::{date, near},
    },
    wallet::{ActionState, Names, Rest, Wallet},
    Result,
};
use overdraft_primitives::{AccountId, Balance};
use overdraft_risk::sum;
use serde_json::{json, Value};
use std::{collections::BTreeSet, path::PathBuf};

/// The options of every command that sends a transaction.
#[derive(clap::Args)]
pub struct Online {
    #[command(flatten)]
    pub connection: Connection,
    /// Your own name for this one action. Repeating the command with the same id never does it twice
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    id: Option<String>,
}

/// What a command is about to sign.
#[derive(Default)]
pub struct Plan {
    pub actions: Vec<Action>,
    /// Lines that follow the actions' own.
    pub details: Vec<String>,
    pub warnings: Vec<String>,
    /// What to say if there are no actions, in place of the usual words.
    pub if_empty: Option<String>,
    /// What to say once the actions are final.
    pub afterwards: Option<String>,
    /// Fields that join the result's JSON.
    pub fields: Vec<(&'static str, Value)>,
}

impl Plan {
    /// A lender's or a guarantor's `actions`, which are all of this `kind`.
    pub fn of_creditor(kind: Kind, actions: Vec<Action>) -> Self {
        let why = match kind {
            Kind::Collect => Some("no debt is overdue, or its debtor has no balance to collect from"),
            Kind::WriteOff => Some("a debt is written off only after its loan or its cover has ended. Under a total, the membership must have \
                ended too, and the savings have been collected. `overdraft cover forgive` ends a debt at any time"),
            _ => None,
        };
        let total = written(sum(actions.iter().map(|action| action.amount)));
        let details = Vec::from_iter((actions.len() > 1).then(|| format!("These {} come to {total}.", actions.len())));
        Self { details, if_empty: why.map(|why| format!("There is nothing to do: {why}.")), ..actions.into() }
    }
}

impl From<Vec<Action>> for Plan {
    fn from(actions: Vec<Action>) -> Self {
        Self { actions, ..Self::default() }
    }
}

#[derive(clap::Args)]
pub struct Send {
    /// The payee
    #[arg(long, value_name = "ADDRESS", required_unless_present = "csv")]
    to: Option<String>,
    /// How much
    #[arg(long, value_name = "N", value_parser = amount::parse, allow_hyphen_values = true, required_unless_present_any = ["all", "csv"])]
    amount: Option<Balance>,
    /// All of the free balance, less fees and the little that keeps the account alive
    #[arg(long, conflicts_with = "amount")]
    all: bool,
    /// Pay a list with the columns to and amount, out of the balance. The same --id again finishes it
    #[arg(long, value_name = "FILE", conflicts_with_all = ["to", "amount", "all"], requires = "id")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    list: ListOptions,
    #[command(flatten)]
    online: Online,
}

#[derive(clap::Args)]
pub struct Repay {
    /// How much, earliest due date first [default: as much as the balance allows]
    #[arg(value_parser = amount::parse, allow_negative_numbers = true, group = "how_much")]
    amount: Option<Balance>,
    /// Repay everything, down to exactly zero, or nothing if the balance is too low
    #[arg(long, group = "how_much")]
    all: bool,
    /// Only the loan whose id starts with this
    #[arg(long, value_name = "ID")]
    loan: Option<String>,
    /// Repay this account's debts out of your coins, those to you first
    #[arg(long, value_name = "ADDRESS", requires = "how_much")]
    member: Option<String>,
    /// Repay a former guarantor out of your savings with it. What is left of them then comes back
    #[arg(long, conflicts_with_all = ["how_much", "loan", "member"])]
    from_savings: bool,
    #[command(flatten)]
    online: Online,
}

#[derive(clap::Args)]
pub struct Reserve {
    /// The one account that it can pay
    #[arg(long, value_name = "ADDRESS")]
    payee: String,
    /// How much to add to it
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero, allow_hyphen_values = true)]
    amount: Balance,
    /// For how long from now. Nobody can end it early; what is left then comes back
    #[arg(long = "for", value_name = "DURATION")]
    term: Span,
    #[command(flatten)]
    online: Online,
}

#[derive(clap::Args)]
pub struct AsLender {
    /// Only the loan whose id starts with this
    #[arg(long, value_name = "ID")]
    loan: Option<String>,
    #[command(flatten)]
    online: Online,
}

/// A term, as part of a command's fixed form.
pub fn lasting(term: Span) -> String {
    match term {
        Span::Millis(millis) => format!("lasting {} s", millis / 1000),
        Span::Blocks(blocks) => format!("lasting {blocks} blocks"),
    }
}

impl Online {
    /// Plans actions, shows them, sends them, and refreshes the snapshot once they are final. `what` is the command in
    /// a fixed form, by which a repeat of it is known.
    pub fn perform(
        &self,
        context: &Context,
        wallet: &Wallet,
        what: String,
        plan: impl FnOnce(&Session<'_>) -> Result<Plan>,
    ) -> Result<Output> {
        self.perform_or_finish(context, wallet, what, |session, _| plan(session))
    }

    /// Does as [`Self::perform`] does, for a command whose plan does not shrink by itself as its actions take effect. If an earlier run was
    /// cut off, `plan` is told what that left.
    pub fn perform_or_finish(
        &self,
        context: &Context,
        wallet: &Wallet,
        what: String,
        plan: impl FnOnce(&Session<'_>, Option<Rest>) -> Result<Plan>,
    ) -> Result<Output> {
        let (names, intent) = (wallet.contacts().names()?, Intent { what, reference: self.id.clone() });
        let words = |actions: &[Action], written| -> Result<Vec<String>> {
            let block_ms = wallet.snapshot_store().rules()?.block_ms;
            Ok(actions.iter().map(|action| action.describe(&names, block_ms, written)).collect())
        };
        let mut planned = None;
        let Done { actions, changes: mut report, .. } = self.connection.session(context, wallet, |session, bar| {
            let plan_and_ask = |rest| {
                let plan = planned.insert(plan(session, rest)?);
                if !plan.actions.is_empty() {
                    bar.clear();
                    let warning = commitments::check_spending(wallet, sum(plan.actions.iter().map(Action::spends)))?;
                    plan.warnings.extend(warning.map(|warning| warning.to_string()));
                    let lines = [words(&plan.actions, written)?, plan.details.clone()].concat();
                    let heading = "You are signing, and paying a transaction fee, to:";
                    session.ask_user(|| context.confirm(heading, &lines, &plan.warnings))?;
                }
                Ok(plan.actions.clone())
            };
            session.do_once(&intent, plan_and_ask, || context.now_ms())
        })?;
        let plan = planned;

        let own: BTreeSet<_> = actions.iter().map(|record| record.number).collect();
        report.actions.retain(|resolved| !own.contains(&resolved.number));
        let listed: Value = actions.iter().map(action_json).collect();
        let mut output = Output::new(json!({ "actions": listed, "repeated": plan.is_none() }));
        let (earlier, now) = actions.split_at(actions.len() - plan.as_ref().map_or(0, |plan| plan.actions.len()));
        for record in earlier {
            output.line(format!("Already done: the {}, on {}.", action_words(record, &names), date(record.created_ms)));
        }
        let Some(plan) = plan else {
            context.note("Nothing was sent this time.");
            return sync::describe(context, wallet, &report, output);
        };
        for (words, record) in words(&plan.actions, near)?.into_iter().zip(now) {
            output.line(match record.state {
                ActionState::Done => format!("Done: {words}."),
                _ => format!("Not done: {words}: {}.", record.note.as_deref().unwrap_or_default()),
            });
        }
        if plan.actions.is_empty() {
            output.line(plan.if_empty.unwrap_or("There is nothing to do.".into()));
        }
        plan.fields.into_iter().for_each(|(name, value)| output.json[name] = value);
        let mut output = sync::describe(context, wallet, &report, output)?.after_warnings(plan.warnings);
        plan.afterwards.into_iter().for_each(|line| output.styled(GOOD, line));
        Ok(output)
    }
}

impl Send {
    pub fn run(self, context: &Context) -> Result<Output> {
        if let Some((path, id)) = self.csv.as_ref().zip(self.online.id.as_ref()) {
            return send_list::run(context, &self.online.connection, (path, &self.list), id);
        }
        let (wallet, mut warnings) = (context.wallet()?, Vec::new());
        let payee = party(&wallet, &self.to.unwrap_or_default(), &mut warnings)?;
        warnings.extend(covers::owed_to(&wallet, &payee)?.map(|warning| warning.to_string()));
        let what = format!("send {} to {}", self.amount.map_or("all".into(), show), address::show(&payee));
        self.online.perform(context, &wallet, what, |session| {
            let action = match self.amount {
                Some(amount) => session.plan_send(payee, amount)?,
                None => session.plan_send_all(payee)?,
            };
            Ok(Plan { warnings, ..vec![action].into() })
        })
    }
}

/// A line for each creditor of the repayments that this wallet, `me`, makes for somebody else.
fn where_it_goes(planned: &[(Action, AccountId)], me: &AccountId, names: &Names) -> Vec<String> {
    let creditors: BTreeSet<_> = planned.iter().map(|(_, creditor)| creditor).collect();
    let line = |creditor: &AccountId| {
        let amount =
            written(sum(planned.iter().filter(|(_, other)| other == creditor).map(|(action, _)| action.amount)));
        match creditor == me {
            true => format!("{amount} is owed to you, so you give that up. Its credit with you is then free again, also for shops that it \
                has left unpaid. To prevent that, suspend it first and wait for the notice period."),
            false => format!("{amount} goes to {}.", names.full(creditor)),
        }
    };
    creditors.into_iter().map(line).collect()
}

impl Repay {
    pub fn run(self, context: &Context) -> Result<Output> {
        let (repayment, how_much) = match self.amount {
            Some(amount) => (Repayment::Amount(amount), show(amount)),
            None if self.all => (Repayment::All, "all".into()),
            None => (Repayment::Affordable, "what the balance allows".into()),
        };
        let wallet = context.wallet()?;
        if self.from_savings {
            return self.online.perform(context, &wallet, "repay from savings".into(), |session| {
                Ok(session.plan_from_savings()?.into())
            });
        }
        let (names, me) = (wallet.contacts().names()?, wallet.account());
        let member =
            self.member.map(|typed| wallet.contacts().resolve(&typed)).transpose()?.filter(|member| member != me);
        let whose = member.as_ref().map(|member| format!(" of {}", address::show(member))).unwrap_or_default();
        let what = format!("repay {how_much} on {}{whose}", self.loan.as_deref().unwrap_or("any debt"));
        self.online.perform_or_finish(context, &wallet, what, |session, rest| {
            let repayment = self.amount.and(rest).map_or(repayment, |rest| Repayment::Amount(rest.amount));
            let planned =
                session.plan_repayments_for(member.as_ref().unwrap_or(me), repayment, self.loan.as_deref())?;
            let details = if member.is_some() { where_it_goes(&planned, me, &names) } else { Vec::new() };
            Ok(Plan { details, ..Vec::from_iter(planned.into_iter().map(|(action, _)| action)).into() })
        })
    }
}

impl Reserve {
    pub fn run(self, context: &Context) -> Result<Output> {
        let (wallet, mut warnings) = (context.wallet()?, Vec::new());
        let payee = party(&wallet, &self.payee, &mut warnings)?;
        let what = format!("reserve {} for {}, {}", show(self.amount), address::show(&payee), lasting(self.term));
        self.online.perform(context, &wallet, what, |session| {
            Ok(Plan { warnings, ..vec![session.plan_reserve(payee, self.amount, self.term)?].into() })
        })
    }
}

impl AsLender {
    pub fn run(self, context: &Context, kind: Kind) -> Result<Output> {
        let what = format!("loan {} on {}", kind.name(), self.loan.as_deref().unwrap_or("every loan"));
        self.online.perform(context, &context.wallet()?, what, |session| {
            Ok(Plan::of_creditor(kind, session.plan_as_lender(kind, self.loan.as_deref())?))
        })
    }
}
