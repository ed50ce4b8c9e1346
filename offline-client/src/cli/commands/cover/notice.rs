//! What a guarantor does alone: `cover notice`, `lower`, `renew` and `withdraw`

use crate::cli::{
    commands::online::{lasting, Online, Plan},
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
pub struct Notice {
    /// The member
    #[arg(required_unless_present = "all_with_limits")]
    member: Option<String>,
    /// Every member that has a limit, so that you can invite each again with a total
    #[arg(long, conflicts_with = "member")]
    all_with_limits: bool,
    #[command(flatten)]
    online: Online,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("kind").required(true))]
pub struct Lower {
    /// The member
    member: String,
    /// Its new total. 0 suspends it
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero, group = "kind")]
    total: Option<Balance>,
    /// Its new limit through each payee, if it has no total. 0 suspends it
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero, group = "kind")]
    limit: Option<Balance>,
    #[command(flatten)]
    online: Online,
}

#[derive(clap::Args)]
pub struct Renew {
    /// For how long from now
    #[arg(long = "for", value_name = "DURATION")]
    term: Span,
    #[command(flatten)]
    online: Online,
}

pub(super) fn period(wallet: &Wallet, membership: &Membership) -> Result<String> {
    Ok(describe(Span::Blocks(membership.notice).millis(wallet.snapshot_store().rules()?.block_ms)))
}

fn end(context: &Context, member: &str, online: &Online) -> Result<Output> {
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

impl Notice {
    pub fn run(self, context: &Context) -> Result<Output> {
        if let Some(member) = &self.member {
            return end(context, member, &self.online);
        }
        self.online.perform(context, &context.wallet()?, "cover notice to all with limits".into(), |session| {
            let details = vec![
                "No cover guarantees their purchases from now until their next membership starts.".into(),
                "Invite each with a total after this. It starts at its first sync after its notice period.".into(),
            ];
            let if_empty = Some("No member has a limit and is not under notice.".into());
            Ok(Plan { details, if_empty, ..session.plan_notice_to_limits()?.into() })
        })
    }
}

impl Lower {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let (member, amount) = (wallet.contacts().resolve(&self.member)?, self.total.or(self.limit).unwrap_or(0));
        let kind = if self.total.is_some() { "a total of " } else { "" };
        let what = format!("cover lower {} to {kind}{}", address::show(&member), show(amount));
        self.online.perform(context, &wallet, what, |session| {
            let ((action, membership), what_holds) = match self.total {
                Some(_) => (session.plan_lower_total(member, amount)?, "The spare falls at once. The allowances hold"),
                None => (session.plan_lower_limit(member, amount)?, "The old limit holds"),
            };
            let details = vec![
                format!("{what_holds} for the notice period of {}.", period(&wallet, &membership)?),
                "Your earlier invitations to this member become void.".into(),
            ];
            Ok(Plan { details, ..vec![action].into() })
        })
    }
}

impl Renew {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let names = wallet.contacts().names()?;
        self.online.perform(context, &wallet, format!("cover renew, {}", lasting(self.term)), |session| {
            let (actions, left_out) = session.plan_renewals(self.term)?;
            let details =
                left_out.iter().map(|member| format!("Left out, as under notice or overdue: {}", names.full(member)));
            Ok(Plan {
                details: details.collect(),
                if_empty: Some(
                    "There is nothing to do: each member runs for longer already, is under notice or is overdue."
                        .into(),
                ),
                fields: vec![("left_out", left_out.iter().map(address::show).collect())],
                ..actions.into()
            })
        })
    }
}
