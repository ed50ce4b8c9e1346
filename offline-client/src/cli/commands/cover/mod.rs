//! `cover`

mod allow;
mod invite;
mod lock;
mod notice;
mod own;
mod status;
mod terms;

pub use own::{debts_json, describe_own, membership_json, reserves_json};

use super::online::{Online, Plan};
use crate::cli::{context::Context, output::Output};
use crate::{
    commitments::Parties,
    covers::Exposure,
    online::Kind,
    study::Conventions,
    text::{address, amount::Mark},
    view::ExposureView,
    wallet::Wallet,
    warning::sentences,
    Result,
};
use overdraft_primitives::AccountId;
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
    Reinstate(notice::Reinstate),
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
    Collect(AsGuarantor),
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

/// What `read` makes of a CSV file, given the user's conventions and a reader of accounts. Any warnings about those join
/// `warnings`.
fn read_list<T>(
    wallet: &Wallet,
    decimal: Option<Mark>,
    warnings: &mut Vec<String>,
    read: impl FnOnce(Conventions, &mut dyn FnMut(&str) -> Result<AccountId>) -> Result<T>,
) -> Result<T> {
    let mut parties = Parties::of(wallet)?;
    let list = read(Conventions { decimal, ..Conventions::default() }, &mut |typed| parties.read(typed))?;
    warnings.extend(sentences(&parties.into_warnings()));
    Ok(list)
}

fn exposure_json(exposure: Exposure) -> Value {
    json!(ExposureView::from(exposure))
}

impl AsGuarantor {
    fn run(self, context: &Context, kind: Kind) -> Result<Output> {
        let wallet = context.wallet()?;
        let member = self.member.map(|typed| wallet.contacts().resolve(&typed)).transpose()?;
        let what =
            format!("cover {} for {}", kind.name(), member.as_ref().map_or("every member".into(), address::show));
        self.online.perform(context, &wallet, what, |session| {
            Ok(Plan::of_creditor(kind, session.plan_as_guarantor(kind, member)?))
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
            Self::Renew(command) => command.run(context),
            Self::Lower(command) => command.run(context),
            Self::Withdraw { member, online } => notice::withdraw(context, &member, &online),
            Self::Status => status::run(context),
            Self::Collect(command) => command.run(context, Kind::Collect),
            Self::WriteOff(command) => command.run(context, Kind::WriteOff),
        }
    }
}
