//! `cover`

mod allow;
mod invite;
mod lock;
mod notice;
mod own;
mod standing;
mod status;
mod terms;

pub use own::{debts_json, describe_own, membership_json, reserves_json};

use super::online::{Online, Plan};
use crate::cli::{context::Context, output::Output};
use crate::{
    covers::Exposure,
    online::Kind,
    text::{address, readable::up},
    view::ExposureView,
    Result,
};
use serde_json::{json, Value};

#[derive(clap::Subcommand)]
pub enum Cover {
    /// As the guarantor, lock coins behind your members' vouchers to one payee, or add to them (online)
    Lock(lock::Lock),
    /// As the guarantor, sign a membership, or new terms for one
    Invite(Box<invite::Invite>),
    /// As the member, countersign an invitation. The next sync registers it, with no balance
    Join {
        /// The invitation: a file, a picture of its code, its text, or -
        invitation: String,
    },
    /// As the member, keep a part of your total for one payee, which can then guarantee it (online)
    Allow(allow::Allow),
    /// End a membership after its notice period. A member gives its own address (online)
    Notice(notice::Notice),
    /// As the guarantor, lower a member's total or limit. The member need not agree (online)
    Lower(notice::Lower),
    /// As the guarantor, raise a total that you have lowered, up to the one that you both signed (online)
    Reinstate(standing::Reinstate),
    /// As the guarantor, stop a member's credit, or that of all who are overdue (online)
    Suspend(standing::Suspend),
    /// As the guarantor, forgive all or part of a debt (online)
    Forgive(standing::Forgive),
    /// As the guarantor, extend every member that is not under notice or overdue, on its present terms (online)
    Renew(notice::Renew),
    /// As the guarantor, void every invitation that you have given an account, member or not (online)
    Withdraw {
        /// The account that was invited
        member: String,
        #[command(flatten)]
        online: Online,
    },
    /// Show covers, members, what each owes, and the worst case
    Status,
    /// Collect overdue debts from the members' balances, and former members' debts from their savings (online)
    Collect {
        /// As a deputy, collect this guarantor's debts. The coins go to it, and you pay the fees
        #[arg(long = "for", value_name = "ADDRESS")]
        guarantor: Option<String>,
        #[command(flatten)]
        debts: AsGuarantor,
    },
    /// Give up the debts through covers that have ended (online)
    WriteOff(AsGuarantor),
}

#[derive(clap::Args)]
pub struct AsGuarantor {
    /// Only this member's
    #[arg(long, value_name = "ADDRESS")]
    member: Option<String>,
    #[command(flatten)]
    online: Online,
}

fn exposure_json(exposure: Exposure) -> Value {
    json!(ExposureView::from(exposure))
}

impl AsGuarantor {
    /// With a `guarantor`, this wallet collects as its deputy.
    fn run(self, context: &Context, kind: Kind, guarantor: Option<String>) -> Result<Output> {
        let wallet = context.wallet()?;
        let resolve = |typed: Option<String>| typed.map(|typed| wallet.contacts().resolve(&typed)).transpose();
        let (member, guarantor) = (resolve(self.member)?, resolve(guarantor)?);
        let whose = guarantor.as_ref().map(|guarantor| format!(" of {}", address::show(guarantor))).unwrap_or_default();
        let what = format!(
            "cover {} for {}{whose}",
            kind.name(),
            member.as_ref().map_or("every member".into(), address::show)
        );
        self.online.perform(context, &wallet, what, |session| {
            let actions = match &guarantor {
                Some(guarantor) => session.plan_as_deputy(guarantor, member.clone())?,
                None => session.plan_as_guarantor(kind, member.clone())?,
            };
            if kind != Kind::Collect || member.is_some() || !actions.is_empty() {
                return Ok(Plan::of_creditor(kind, actions));
            }
            let why = match session.overdue_to(guarantor.as_ref().unwrap_or(wallet.account()))? {
                (0, _) if guarantor.is_none() => {
                    "no debt is overdue to you. To collect for another guarantor, give --for".into()
                }
                (0, _) => "no debt is overdue".into(),
                (amount, members) => {
                    format!("{} is overdue (members: {members}), but there are no coins to collect", up(amount))
                }
            };
            Ok(Plan { if_empty: Some(format!("There is nothing to do: {why}.")), ..Plan::default() })
        })
    }
}

impl Cover {
    pub fn run(self, context: &Context) -> Result<Output> {
        match self {
            Self::Lock(command) => command.run(context),
            Self::Invite(command) => command.run(context),
            Self::Join { invitation } => invite::join(context, &invitation),
            Self::Allow(command) => command.run(context),
            Self::Notice(command) => command.run(context),
            Self::Reinstate(command) => command.run(context),
            Self::Suspend(command) => command.run(context),
            Self::Forgive(command) => command.run(context),
            Self::Renew(command) => command.run(context),
            Self::Lower(command) => command.run(context),
            Self::Withdraw { member, online } => notice::withdraw(context, &member, &online),
            Self::Status => status::run(context),
            Self::Collect { guarantor, debts } => debts.run(context, Kind::Collect, guarantor),
            Self::WriteOff(command) => command.run(context, Kind::WriteOff, None),
        }
    }
}
