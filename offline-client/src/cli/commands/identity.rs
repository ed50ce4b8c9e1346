//! `identity`

use super::online::Online;
use crate::cli::{
    context::{read_message, Context, Destination},
    output::Output,
};
use crate::{identity, text::address, Result};
use serde_json::json;

#[derive(clap::Subcommand)]
pub enum Identity {
    /// Commit to a name, once and for good, before the first loan or payment (online)
    Set {
        /// Who owns this account. Only a salted hash goes on the chain
        #[arg(allow_hyphen_values = true)]
        name: String,
        #[command(flatten)]
        online: Online,
    },
    /// Make the message that shows the name to a payee
    Show {
        #[command(flatten)]
        destination: Destination,
    },
    /// Check such a message against the snapshot
    Check {
        /// A file, a picture of its code, its text, or -
        message: String,
    },
}

impl Identity {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        match self {
            Self::Set { name, online } => {
                let opening = identity::new(&wallet, &name)?;
                context.note(&format!("Name: {}", name.trim()));
                let what = format!("identity set {}", name.trim());
                online.perform(context, &wallet, what, |session| Ok(vec![session.plan_identity(&opening)?].into()))
            }
            Self::Show { destination } => {
                let opening = identity::own(&wallet)?;
                destination.deliver(
                    context,
                    &wallet,
                    &opening,
                    json!({ "name": String::from_utf8_lossy(&opening.name) }),
                )
            }
            Self::Check { message } => {
                let shown: overdraft_primitives::Identity = read_message(&wallet, &message)?;
                let name = identity::check(
                    &shown,
                    &shown.account,
                    &wallet.snapshot_store().latest()?.network,
                    wallet.pin().genesis,
                )?;
                let account = address::show(&shown.account);
                Ok(Output::saying(
                    json!({ "account": account, "name": name }),
                    format!("{account} has committed to the name: {name}"),
                ))
            }
        }
    }
}
