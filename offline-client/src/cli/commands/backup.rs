//! `backup`, `restore` and `key`

use crate::cli::{
    context::{Context, PASSWORD},
    output::Output,
};
use crate::{files, keys::KeyFile, text::address, wallet::Wallet, Error, Result};
use serde_json::json;
use std::{io::Write, path::PathBuf};

#[derive(clap::Args)]
pub struct Backup {
    /// A file that does not exist yet
    file: PathBuf,
}

#[derive(clap::Args)]
pub struct Restore {
    /// The backup
    file: PathBuf,
}

#[derive(clap::Subcommand)]
pub enum Key {
    /// Write the key, under the wallet's password, as a JSON file that polkadot-js imports
    Export {
        /// A file that does not exist yet
        file: PathBuf,
        /// Seal it afresh, so that polkadot-js before 13.5.3 opens it too. Guessing its password is four times cheaper
        #[arg(long)]
        compatible: bool,
    },
    /// Change the password. OVERDRAFT_NEW_PASSWORD gives the new one without a prompt
    Password,
}

fn done(wallet: &Wallet, line: String) -> Result<Output> {
    Ok(Output::saying(json!({ "address": address::show(wallet.account()) }), line))
}

impl Backup {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        wallet.back_up(&self.file)?;
        done(&wallet, format!("The backup is in {}. Its key opens with the wallet's password.", self.file.display()))
    }
}

impl Restore {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = Wallet::restore(&self.file, &context.home()?)?;
        context.warn(
            "a backup knows nothing of later vouchers; it guarantees no new sale until you sync. Use one copy only",
        );
        context.note("Its requests are closed. `overdraft cash` takes any voucher that you have been given since.");
        context
            .note("Any --id that was used after the backup is forgotten; check `overdraft history` before a repeat.");
        done(&wallet, format!("Restored the wallet of {}.", address::show(wallet.account())))
    }
}

pub fn repair(context: &Context) -> Result<Output> {
    let kept = Wallet::repair(&context.home()?)?;
    let line = kept.as_ref().map_or("This wallet is not damaged.".into(), |kept| {
        format!(
            "Repaired, with every record; it guarantees no new sale until you run `overdraft sync`. The damaged file is kept as {}.",
            kept.display()
        )
    });
    Ok(Output::saying(json!({ "repaired": kept.is_some(), "damaged_file": kept }), line))
}

/// The wallet's key for polkadot-js. Unless it must be `compatible`, no password is asked for.
fn exported(context: &Context, wallet: &Wallet, compatible: bool) -> Result<KeyFile> {
    let stored = wallet.key()?;
    if compatible {
        let password = context.secret(PASSWORD, "Password: ")?;
        return KeyFile::seal_compatibly(&stored.open(&password)?, &password);
    }
    context.note("If polkadot-js refuses this file or its password, export it again with --compatible.");
    let password = context.given_secret(PASSWORD);
    Ok(password.and_then(|password| stored.clone().for_polkadot_js(&password).ok()).unwrap_or(stored))
}

impl Key {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        match self {
            Self::Export { file, compatible } => {
                let sealed = exported(context, &wallet, compatible)?;
                let mut draft = files::draft(&file)?;
                writeln!(draft, "{}", sealed.to_json()).map_err(Error::file(&file))?;
                files::publish_new(draft, &file)?;
                done(&wallet, format!("The key is in {}, under the wallet's password.", file.display()))
            }
            Self::Password => {
                let key = context.unlock(&wallet)?;
                wallet.set_key(&context.host.seal(&key, &context.new_password("OVERDRAFT_NEW_PASSWORD")?)?)?;
                done(&wallet, "The password is changed. Earlier backups keep the old one.".into())
            }
        }
    }
}
