//! `council`: what the holders of the upgrade key approve, each with its own wallet.
//!
//! Each member runs the same command. It shows the change in words, against a state that it has proved, and the approval
//! that reaches the threshold carries the change out.

mod approve;
mod error;
mod proposal;
mod runtime_file;
mod standing;

use crate::{
    cli::{connection::Connection, context::Context, output::Output},
    proof::Flaw,
    text::address,
    wallet::Wallet,
    Error, Result,
};
use approve::Sitting;
use error::CouncilError;
use overdraft_market::{council, currency, validator::resilience};
use proposal::Proposal;
use runtime_file::RuntimeFile;
use serde_json::json;
use standing::Standing;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Council {
    #[command(subcommand)]
    business: Business,
}

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    connection: Connection,
    /// The present council, if the chain does not record it
    #[arg(long, value_name = "ACCOUNT,…", value_delimiter = ',')]
    members: Vec<String>,
    /// How many of --members must agree [default: more than half]
    #[arg(long, value_name = "N", requires = "members")]
    threshold: Option<u16>,
}

#[derive(clap::Subcommand)]
enum Business {
    /// Show the council, the validators, the money and the runtime
    Status(Common),
    /// Drop the open approvals that you were the first to give
    Withdraw(Common),
    /// Approve a runtime, and install it if that was the last approval
    Upgrade {
        /// The runtime, which a release has in its folder `runtime`
        file: PathBuf,
        #[command(flatten)]
        common: Common,
    },
    /// Approve a change of validators
    #[command(group = clap::ArgGroup::new("change").args(["add", "remove"]).required(true).multiple(true))]
    Validators {
        /// The line of a new validator, from `overdraft-node market keys`
        #[arg(long, value_name = "LINE")]
        add: Vec<String>,
        /// The address of a validator that leaves, as `council status` shows it
        #[arg(long, value_name = "ADDRESS")]
        remove: Vec<String>,
        /// Go on although this node does not see enough of the new validators running
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Approve a name for the money. No amount changes
    Money {
        /// Its code, such as KES
        #[arg(long, value_name = "CODE")]
        currency: String,
        /// Its symbol [default: the usual one of that code]
        #[arg(long)]
        symbol: Option<String>,
        /// How many decimals to show [default: the usual number for that code]
        #[arg(long, value_name = "N")]
        decimals: Option<u8>,
        #[command(flatten)]
        common: Common,
    },
    /// Approve handing the upgrade key to another council
    HandOver {
        /// The whole new council
        #[arg(long, value_name = "ACCOUNT,…", value_delimiter = ',', required = true)]
        to: Vec<String>,
        /// How many of them must agree [default: more than half]
        #[arg(long, value_name = "N")]
        new_threshold: Option<u16>,
        #[command(flatten)]
        common: Common,
    },
}

fn council_of(wallet: &Wallet, members: &[String], threshold: Option<u16>) -> Result<council::Council> {
    let members = members.iter().map(|text| wallet.contacts().resolve(text)).collect::<Result<_>>()?;
    council::Council::new(members, threshold).map_err(Error::typed)
}

impl Common {
    fn sit<'a>(&self, context: &'a Context, wallet: &'a Wallet) -> Result<Sitting<'a>> {
        let given =
            (!self.members.is_empty()).then(|| council_of(wallet, &self.members, self.threshold)).transpose()?;
        let node = self.connection.with_any(context, &self.connection.urls(wallet)?, |node| {
            (node.genesis()? == wallet.pin().genesis).then_some(node).ok_or(Flaw::OtherChain.into())
        })?;
        Ok(Sitting { context, wallet, node, given })
    }
}

fn status(sitting: &Sitting<'_>) -> Result<Output> {
    let (standing, names) = (sitting.standing(0)?, sitting.wallet.contacts().names()?);
    let council = sitting.council(&standing);
    let validators: Vec<_> = standing.validators.iter().map(|(aura, _)| address::show(&(*aura).into())).collect();
    let mut output = Output::new(json!({
        "upgrade_key": standing.upgrade_key.as_ref().map(address::show),
        "members": council.as_ref().ok().map(|known| known.members().iter().map(address::show).collect::<Vec<_>>()),
        "threshold": council.as_ref().ok().map(|known| known.threshold()),
        "validators": validators,
        "currency": standing.currency,
        "runtime_version": standing.version,
        "allowed_upgrade": standing.allowed_upgrade,
    }));
    output.line(format!("Runtime  version {}", standing.version));
    standing
        .allowed_upgrade
        .iter()
        .for_each(|runtime| output.line(format!("         {}", proposal::allowed_words(runtime))));
    output.line(format!("Money    {}", standing.currency.as_ref().map_or("has no name".into(), proposal::money_words)));
    output.section(&format!("Validators. {}", resilience(validators.len())), validators);
    match council {
        Ok(council) => {
            let heading = format!("Council. {}", proposal::threshold_words(&council));
            output.section(&heading, council.members().iter().map(|member| proposal::member_words(member, &names)));
            let open = standing.approvals(&sitting.node, &council)?;
            output.json["open"] = json!(open.keys().collect::<Vec<_>>());
            let lines = open.iter().map(|(call, approvals)| sitting.open_words(call, approvals, &names));
            output.section(
                "Approvals that wait. Their first member drops them with `overdraft council withdraw`.",
                lines,
            );
        }
        Err(error) => output.section("Council", [error.to_string()]),
    }
    Ok(output)
}

impl Council {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let decide = |common: Common, propose: &dyn Fn(&Sitting<'_>, &Standing) -> Result<Proposal>| {
            let sitting = common.sit(context, &wallet)?;
            let standing = sitting.standing(0)?;
            sitting.approve(&propose(&sitting, &standing)?, &standing)
        };
        match self.business {
            Business::Status(common) => status(&common.sit(context, &wallet)?),
            Business::Withdraw(common) => common.sit(context, &wallet)?.withdraw(),
            Business::Upgrade { file, common } => {
                let file = RuntimeFile::read(&file)?;
                decide(common, &|_, standing| file.check_follows(standing).map(|()| Proposal::Upgrade(file.clone())))
            }
            Business::Validators { add, remove, force, common } => {
                let add = add.iter().map(|line| line.parse().map_err(Error::typed)).collect::<Result<Vec<_>>>()?;
                let remove = remove.iter().map(|text| address::parse(text)).collect::<Result<Vec<_>>>()?;
                decide(common, &|sitting, standing| {
                    let (set, unseen) =
                        (proposal::changed_set(standing, &add, &remove)?, sitting.unseen(standing, &add));
                    let away = unseen.len() + sitting.away(&set);
                    if !force && set != standing.validators && away > overdraft_market::validator::spare(set.len()) {
                        return Err(CouncilError::ValidatorsUnseen { count: away, total: set.len(), unseen }.into());
                    }
                    Ok(Proposal::Validators { set, unseen })
                })
            }
            Business::Money { currency, symbol, decimals, common } => {
                let currency = currency::find(&currency, symbol.as_deref(), decimals).map_err(Error::typed)?;
                decide(common, &|_, _| Ok(Proposal::Money(currency.clone())))
            }
            Business::HandOver { to, new_threshold, common } => {
                let council = council_of(&wallet, &to, new_threshold)?;
                decide(common, &|_, _| Ok(Proposal::HandOver(council.clone())))
            }
        }
    }
}
