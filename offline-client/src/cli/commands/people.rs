//! `contact` and `trust`

use crate::cli::{
    context::Context,
    output::{table, Output, PLAIN},
};
use crate::{text::address, wallet::Names, Error, Result};
use overdraft_primitives::AccountId;
use serde_json::{json, Value};

#[derive(clap::Subcommand)]
pub enum Contact {
    /// Name an address. The name then works wherever an address does
    Add {
        /// The name
        #[arg(allow_hyphen_values = true)]
        name: String,
        /// SS58 of any prefix, hex, or substrate:ADDRESS:0xGENESIS as in an address's QR code
        address: String,
    },
    /// Forget a name
    Remove {
        /// The name or the address
        #[arg(allow_hyphen_values = true)]
        account: String,
    },
    /// List the contacts
    List,
}

#[derive(clap::Subcommand)]
pub enum Trust {
    /// Count this account's experience of others as your own
    Add {
        /// An address or a contact
        account: String,
    },
    /// Stop doing so
    Remove {
        /// An address or a contact
        account: String,
    },
    /// List the trusted accounts
    List,
}

fn list<'a>(field: &str, accounts: impl Iterator<Item = &'a AccountId>, names: &Names, if_empty: &str) -> Output {
    let rows: Vec<_> = accounts.map(|account| (address::show(account), names.name(account))).collect();
    let entries: Value = rows.iter().map(|(address, name)| json!({ "address": address, "name": name })).collect();
    let mut output = Output::new(json!({ field: entries }));
    if rows.is_empty() {
        output.line(if_empty);
    }
    let lines = table(rows.into_iter().map(|(address, name)| [address, name.unwrap_or_default().into()]));
    lines.into_iter().for_each(|line| output.line(line));
    output
}

impl Contact {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        match self {
            Self::Add { name, address } => {
                wallet.contacts().add(&name, &address::parse_on(&address, wallet.pin().genesis)?)?
            }
            Self::Remove { account } => wallet.contacts().remove(&wallet.contacts().resolve(&account)?)?,
            Self::List => {}
        }
        let names = wallet.contacts().names()?;
        Ok(list("contacts", names.0.keys(), &names, "This wallet has no contacts."))
    }
}

impl Trust {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let names = wallet.contacts().names()?;
        match self {
            Self::Add { account } => wallet.contacts().set_trusted(&wallet.contacts().resolve(&account)?, true)?,
            Self::Remove { account } => {
                let account = wallet.contacts().resolve(&account)?;
                if !wallet.contacts().trusted()?.contains(&account) {
                    return Err(Error::Input(format!("{} is not trusted", names.label(&account))));
                }
                wallet.contacts().set_trusted(&account, false)?;
            }
            Self::List => {}
        }
        let trusted = wallet.contacts().trusted()?;
        let mut output = list("trusted", trusted.iter(), &names, "This wallet trusts nobody.");
        output.prepend((!trusted.is_empty()).then(|| (PLAIN, "This wallet trusts:".into())));
        Ok(output)
    }
}
