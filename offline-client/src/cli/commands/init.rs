//! `init`

use crate::cli::{
    connection::Connection,
    context::{Context, PASSWORD},
    error::CommandError,
    output::Output,
};
use crate::{
    files::{self, MIB},
    keys::{check_derivation, Key, KeyFile, Scheme},
    proof::{Pin, Scope},
    text::{address, encoding},
    view::WalletIdentity,
    wallet::Wallet,
    warning::sentences,
    Error, Result,
};
use serde_json::json;
use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};
use zeroize::Zeroizing;

const IMPORT_PASSWORD: &str = "OVERDRAFT_IMPORT_PASSWORD";
const ACCOUNT_PASSWORD: &str = "OVERDRAFT_ACCOUNT_PASSWORD";

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("chain").args(["url", "chain_spec"]).required(true).multiple(true))]
#[command(mut_arg("url", |url| url.help("The node, such as ws://127.0.0.1:9944. Give several to have them tried in turn")))]
pub struct Init {
    #[command(flatten)]
    connection: Connection,
    /// Pin the chain from its raw spec, and take no node's word for it
    #[arg(long, value_name = "FILE")]
    chain_spec: Option<PathBuf>,
    /// Stop unless the chain has this fingerprint
    #[arg(long)]
    fingerprint: Option<String>,
    /// Import a mnemonic or a secret URI. With -, it is asked for, and stays out of the shell's history
    #[arg(long, value_name = "SURI")]
    suri: Option<String>,
    /// The kind of key to make or import
    #[arg(long, value_enum, default_value_t)]
    scheme: Scheme,
    /// Import a polkadot-js JSON export. OVERDRAFT_IMPORT_PASSWORD opens it, or else OVERDRAFT_PASSWORD
    #[arg(long, value_name = "FILE", conflicts_with_all = ["suri", "scheme"])]
    key_file: Option<PathBuf>,
    /// Keep only the neighbourhood of this wallet's own business, not the whole network
    #[arg(long)]
    neighbourhood: bool,
}

pub(super) fn read_suri() -> Result<Zeroizing<String>> {
    if io::stdin().is_terminal() {
        let typed = rpassword::prompt_password("Mnemonic or secret URI: ");
        return typed.map(Zeroizing::new).map_err(Error::file("the terminal"));
    }
    let bytes = Zeroizing::new(files::read_at_most(io::stdin(), Path::new("standard input"), MIB)?);
    Ok(Zeroizing::new(encoding::decode(&bytes).into_owned()))
}

fn import(context: &Context, path: &Path) -> Result<Key> {
    let file = KeyFile::from_json(&encoding::decode(&files::read(path, MIB)?))?;
    let is_set = |variable: &str| context.host.variable(variable).is_some();
    let variable = if !is_set(IMPORT_PASSWORD) && is_set(PASSWORD) { PASSWORD } else { IMPORT_PASSWORD };
    let password = context.secret(variable, "The export's password: ")?;
    let wrong = |whose: &'static str, variable: &'static str| {
        move |error| match error {
            Error::WrongPassword => CommandError::WrongImportPassword { whose, variable }.into(),
            other => other,
        }
    };
    let Some(account) = file.unpack(&password).map_err(wrong("export's", IMPORT_PASSWORD))? else {
        return file.open(&password).map_err(wrong("export's", IMPORT_PASSWORD));
    };
    match account.open(&password) {
        Err(Error::WrongPassword) => {
            context.note("The export is open, and the account in it has a password of its own.");
            let own = context.secret(ACCOUNT_PASSWORD, "The account's password: ")?;
            account.open(&own).map_err(wrong("account's", ACCOUNT_PASSWORD))
        }
        opened => opened,
    }
}

/// A key, and what there is to say about where it came from.
struct Origin {
    key: Key,
    /// Its mnemonic, if it is new.
    phrase: Option<Zeroizing<String>>,
    warnings: Vec<String>,
}

impl Init {
    fn key(&self, context: &Context) -> Result<Origin> {
        let derive = |suri: &str| {
            Ok(Origin {
                key: Key::from_suri(suri, self.scheme)?,
                phrase: None,
                warnings: sentences(&check_derivation(suri)),
            })
        };
        let (key, phrase) = match (self.suri.as_deref(), &self.key_file) {
            (Some("-"), _) => return derive(&read_suri()?),
            (Some(suri), _) => return derive(suri),
            (None, Some(path)) => (import(context, path)?, None),
            (None, None) => Key::generate(self.scheme).map(|(key, phrase)| (key, Some(phrase)))?,
        };
        Ok(Origin { key, phrase, warnings: Vec::new() })
    }

    /// `pin`, unless it has another fingerprint than the one that was given.
    fn checked(&self, pin: Pin) -> Result<Pin> {
        self.fingerprint.iter().try_for_each(|expected| pin.check_fingerprint(expected))?;
        Ok(pin)
    }

    pub fn run(self, context: &Context) -> Result<Output> {
        let home = context.home()?;
        Wallet::check_absent(&home)?;
        let Origin { key, phrase, warnings } = self.key(context)?;
        warnings.iter().for_each(|warning| context.warn(warning));
        let (urls, given) = (&self.connection.url, self.chain_spec.as_deref().map(Pin::from_spec).transpose()?);
        let pin = match given {
            Some(pin) => self.checked(pin)?,
            None => self.connection.with_any(context, urls, |node| self.checked(Pin::first_use(&node)?))?,
        };
        let fingerprint = pin.fingerprint();

        let sealed = context.host.seal(&key, &context.new_password(PASSWORD)?)?;
        let wallet = Wallet::create(&home, key.account(), &sealed, pin, |wallet| {
            if self.neighbourhood {
                wallet.settings().set_scope(&Scope::Around(Vec::new()))?;
            }
            if !urls.is_empty() {
                wallet.settings().set_urls(urls)?;
                let report = self.connection.persist(context, wallet, |session| session.fetch_first_snapshot())?;
                context.warn_of(&report.warnings);
            }
            Ok(())
        })?;

        if self.chain_spec.is_none() && self.fingerprint.is_none() {
            context
                .note("The chain was pinned on this node's word. Compare its fingerprint with the network's operator.");
        }
        match phrase {
            // Only a person may see the words. Anything else that reads standard error may be a log.
            Some(phrase) if context.has_terminal() => {
                context.note("Write these words down. They are shown once, and whoever has them has the money:");
                context.note(&format!("  {}", *phrase));
            }
            Some(_) => context.note("This is a new key. Keep a copy of it with `overdraft backup FILE`."),
            None => {}
        }
        let (address, pin) = (address::show(wallet.account()), wallet.pin());
        let mut output = Output::new(json!({
            "genesis": pin.genesis,
            "validators": wallet.settings().lineage()?.present().1.len(),
            "snapshot_block": wallet.snapshot_store().block()?.map(|(block, _)| block),
            "warnings": warnings,
        }));
        output.include(WalletIdentity::from(&wallet));
        output.line(format!("Address      {address}"));
        output.line(format!("Fingerprint  {fingerprint}"));
        output.line(format!("Wallet       {}", home.display()));
        Ok(output)
    }
}
