//! A member's standing: `cover suspend`, `reinstate` and `forgive`

use super::notice::period;
use crate::cli::{
    commands::online::{Online, Plan},
    context::Context,
    output::Output,
};
use crate::{
    text::{
        address,
        amount::{self, show},
    },
    Result,
};
use overdraft_primitives::Balance;

#[derive(clap::Args)]
pub struct Suspend {
    /// The member
    #[arg(required_unless_present = "overdue")]
    member: Option<String>,
    /// Every member that is overdue
    #[arg(long, conflicts_with = "member")]
    overdue: bool,
    #[command(flatten)]
    online: Online,
}

#[derive(clap::Args)]
pub struct Reinstate {
    /// The member
    #[arg(required_unless_present = "all")]
    member: Option<String>,
    /// Its new total [default: the one that you both signed]
    #[arg(long, value_name = "N", value_parser = amount::parse)]
    total: Option<Balance>,
    /// Every suspended member that is no longer overdue
    #[arg(long, conflicts_with_all = ["member", "total"])]
    all: bool,
    #[command(flatten)]
    online: Online,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("how_much").required(true))]
pub struct Forgive {
    /// Who owes you, member or not
    member: String,
    /// How much, earliest due date first
    #[arg(value_parser = amount::parse, allow_negative_numbers = true, group = "how_much")]
    amount: Option<Balance>,
    /// All that it owes you
    #[arg(long, group = "how_much")]
    all: bool,
    #[command(flatten)]
    online: Online,
}

impl Suspend {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let member = self.member.map(|typed| wallet.contacts().resolve(&typed)).transpose()?;
        let what = format!("cover suspend {}", member.as_ref().map_or("all who are overdue".into(), address::show));
        self.online.perform(context, &wallet, what, |session| {
            let (actions, notice) = match member {
                Some(member) => {
                    let (action, membership) = session.plan_suspension(member)?;
                    (vec![action], format!(" of {}", period(&wallet, &membership)?))
                }
                None => (session.plan_suspensions()?, String::new()),
            };
            let details = vec![
                format!("Stalls may be counting on a member's allowances, so it can spend those for its notice period{notice}."),
                "`overdraft cover reinstate` gives a total back with no new invitation. A limit takes a new one.".into(),
            ];
            Ok(Plan { details, if_empty: Some("No member is overdue and not yet suspended.".into()), ..actions.into() })
        })
    }
}

impl Reinstate {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let member = self.member.map(|typed| wallet.contacts().resolve(&typed)).transpose()?;
        let (whom, total) =
            (member.as_ref().map_or("all".into(), address::show), self.total.map_or("its signed total".into(), show));
        self.online.perform(context, &wallet, format!("cover reinstate {whom} to {total}"), |session| {
            let actions = match member {
                Some(member) => vec![session.plan_reinstate(member, self.total)?],
                None => session.plan_reinstatements()?,
            };
            let details = vec!["Its allowances stay as they were lowered, until it or its wallet raises them.".into()];
            let if_empty = Some("No suspended member has a total, is up to date and is not under notice.".into());
            Ok(Plan { details, if_empty, ..actions.into() })
        })
    }
}

impl Forgive {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let member = wallet.contacts().resolve(&self.member)?;
        let what = format!("cover forgive {} of {}", self.amount.map_or("all".into(), show), address::show(&member));
        self.online.perform_or_finish(context, &wallet, what, |session, rest| {
            let actions =
                session.plan_forgiving(&member, self.amount.and(rest).map(|rest| rest.amount).or(self.amount))?;
            let details = vec![
                "Your own coins refill the covers, and the books show it as forgiven.".into(),
                "If it is still a member, that much of its credit is free again. To prevent that, suspend it first."
                    .into(),
            ];
            Ok(Plan { details, ..actions.into() })
        })
    }
}
