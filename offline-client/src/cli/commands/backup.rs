//! `backup`, `restore` and `key`

use super::init::read_suri;
use crate::cli::{
    context::{Context, PASSWORD},
    output::Output,
};
use crate::{
    files,
    keys::{self, KeyFile},
    text::address,
    wallet::{Repaired, Wallet},
    Error, Result,
};
use serde_json::json;
use std::{
    io::Write,
    path::{Path, PathBuf},
};

#[derive(clap::Args)]
pub struct Backup {
    /// A folder, such as backups/, in which each backup is named by its time; or a file that does not exist yet
    file: PathBuf,
}

#[derive(clap::Args)]
pub struct Restore {
    /// The backup, or a folder of them, whose newest is taken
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
    /// Set a new password with the wallet's mnemonic, if the old one is forgotten. Every record stays
    Recover {
        /// The mnemonic or secret URI. With -, it is asked for, and stays out of the shell's history
        #[arg(long, value_name = "SURI", default_value = "-")]
        suri: String,
    },
}

fn done(wallet: &Wallet, line: String) -> Result<Output> {
    Ok(Output::saying(json!({ "address": address::show(wallet.account()) }), line))
}

fn about_backup(wallet: &Wallet, file: &Path, line: String) -> Output {
    Output::saying(json!({ "address": address::show(wallet.account()), "file": file.display().to_string() }), line)
}

impl Backup {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let file = if self.file.is_dir() || self.file.to_string_lossy().ends_with(std::path::is_separator) {
            wallet.back_up_into(&self.file, context.now_ms())?
        } else {
            wallet.back_up(&self.file).map(|()| self.file)?
        };
        let line = format!("The backup is in {}. Its key opens with the wallet's password.", file.display());
        Ok(about_backup(&wallet, &file, line))
    }
}

impl Restore {
    pub fn run(self, context: &Context) -> Result<Output> {
        let file = if self.file.is_dir() { Wallet::newest_backup(&self.file)? } else { self.file };
        let wallet = Wallet::restore(&file, &context.home()?)?;
        context.warn(
            "a backup knows nothing of later vouchers; it guarantees no new sale until you sync. Use one copy only",
        );
        context.note("Its requests are closed. `overdraft cash` takes any voucher that you have been given since.");
        context
            .note("Any --id that was used after the backup is forgotten; check `overdraft history` before a repeat.");
        let line = format!("Restored the wallet of {} from {}.", address::show(wallet.account()), file.display());
        Ok(about_backup(&wallet, &file, line))
    }
}

pub fn repair(context: &Context) -> Result<Output> {
    let Some(Repaired { kept, lost, .. }) = Wallet::mend(&context.home()?)? else {
        let json = json!({ "repaired": false, "damaged_file": null, "lost": [] });
        return Ok(Output::saying(json, "This wallet is not damaged."));
    };
    let what = match &lost[..] {
        [] => "with every record".into(),
        parts => format!("but some of its {} could not be read", parts.join(", ").replace('_', " ")),
    };
    let line = format!(
        "Repaired, {what}; it guarantees no new sale until you run `overdraft sync`. The damaged file is kept as {}.",
        kept.display()
    );
    Ok(Output::saying(json!({ "repaired": true, "damaged_file": kept, "lost": lost }), line))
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

fn protect_anew(context: &Context, wallet: &Wallet, key: &keys::Key) -> Result<Output> {
    wallet.set_key(&context.host.seal(key, &context.new_password("OVERDRAFT_NEW_PASSWORD")?)?)?;
    done(wallet, "The password is changed. Earlier backups keep the old one.".into())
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
            Self::Password => protect_anew(context, &wallet, &context.unlock(&wallet)?),
            Self::Recover { suri } => {
                let suri = if suri == "-" { read_suri()? } else { suri.into() };
                protect_anew(context, &wallet, &keys::Key::recover(&suri, wallet.account())?)
            }
        }
    }
}
