//! `cover notice`, `cover lower` and `cover withdraw`

use crate::cli::{
    commands::online::{Online, Plan},
    context::Context,
    output::Output,
};
use crate::{
    text::{
        address,
        amount::{self, show},
        duration::{describe, Span},
    },
    wallet::Wallet,
    Result,
};
use overdraft_primitives::{Balance, Membership};

#[derive(clap::Args)]
pub struct Lower {
    /// The member
    member: String,
    /// Its new limit through each payee. 0 suspends it
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero)]
    limit: Balance,
    #[command(flatten)]
    online: Online,
}

fn period(wallet: &Wallet, membership: &Membership) -> Result<String> {
    Ok(describe(Span::Blocks(membership.notice).millis(wallet.snapshot_store().rules()?.block_ms)))
}

pub fn end(context: &Context, member: &str, online: &Online) -> Result<Output> {
    let wallet = context.wallet()?;
    let member = wallet.contacts().resolve(member)?;
    online.perform(context, &wallet, format!("cover notice {}", address::show(&member)), |session| {
        if session.has_left(&member)? {
            let details =
                vec!["Its membership has ended already. An invitation that it has kept could start a new one.".into()];
            return Ok(Plan { details, ..vec![session.plan_void_invitations(member)?].into() });
        }
        let (action, membership) = session.plan_notice(member)?;
        let period = period(&wallet, &membership)?;
        let details =
            vec![format!("Its notice period is {period}. Until that is over, its vouchers still draw on the covers.")];
        Ok(Plan { details, ..vec![action].into() })
    })
}

pub fn withdraw(context: &Context, member: &str, online: &Online) -> Result<Output> {
    let wallet = context.wallet()?;
    let member = wallet.contacts().resolve(member)?;
    online.perform(context, &wallet, format!("cover withdraw {}", address::show(&member)), |session| {
        let details = vec!["A membership that is running stays as it is.".into()];
        Ok(Plan { details, ..vec![session.plan_void_invitations(member)?].into() })
    })
}

impl Lower {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let member = wallet.contacts().resolve(&self.member)?;
        let what = format!("cover lower {} to {}", address::show(&member), show(self.limit));
        self.online.perform(context, &wallet, what, |session| {
            let (action, membership) = session.plan_lower_limit(member, self.limit)?;
            let details = vec![
                format!("The old limit holds for the notice period of {}.", period(&wallet, &membership)?),
                "Your earlier invitations to this member become void.".into(),
            ];
            Ok(Plan { details, ..vec![action].into() })
        })
    }
}
