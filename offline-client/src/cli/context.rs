//! The options that every command has, and its dealings with the person at the terminal.

use super::{error::CommandError, output::Output, Host, Stream};
use crate::{
    commitments::Parties,
    keys::{self, Key},
    message::{self, qr, Portable},
    text::{money, safe},
    wallet::Wallet,
    warning::sentences,
    Result,
};
use overdraft_primitives::AccountId;
use serde_json::Value;
use std::{
    cell::Cell,
    ffi::OsString,
    fs::File,
    io::{self, BufRead, BufReader, Write},
    path::{Path, PathBuf},
};
use zeroize::Zeroizing;

pub const PASSWORD: &str = "OVERDRAFT_PASSWORD";
const HOME: &str = "OVERDRAFT_HOME";

#[derive(clap::Args)]
#[command(next_help_heading = "Everywhere")]
pub struct Options {
    /// The wallet's folder [default: the platform's data folder]
    #[arg(long, global = true, env = HOME, value_name = "DIR")]
    home: Option<PathBuf>,
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    json: bool,
    /// Do not ask before signing
    #[arg(long, short, global = true)]
    yes: bool,
    /// Also show the salt, the challenge and the chain of what is about to be signed
    #[arg(long, global = true)]
    verbose: bool,
}

type Afterwards = Box<dyn FnOnce() -> Result<()>>;

/// One run of the command.
pub struct Context {
    options: Options,
    pub host: Box<dyn Host>,
    after_printing: Cell<Option<Afterwards>>,
}

/// Where a message goes.
#[derive(clap::Args)]
pub struct Destination {
    /// Write it to a file: a QR code if the name ends in .png or .svg, otherwise text
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Show the QR code even when the output is not a terminal
    #[arg(long)]
    qr: bool,
}

/// Reads a message for the wallet's chain from a file, a picture, the text itself or `-`.
pub fn read_message<M: Portable>(wallet: &Wallet, source: &str) -> Result<M> {
    message::read(source, wallet.pin().genesis)
}

/// The account that `typed` names, which is about to be paid or vouched for. Any warning about it joins `warnings`.
pub fn party(wallet: &Wallet, typed: &str, warnings: &mut Vec<String>) -> Result<AccountId> {
    let mut parties = Parties::of(wallet)?;
    let account = parties.read(typed)?;
    warnings.extend(sentences(&parties.into_warnings()));
    Ok(account)
}

fn usual_home() -> Option<PathBuf> {
    directories::ProjectDirs::from("", "", "overdraft").map(|dirs| dirs.data_dir().into())
}

fn open(home: &Path) -> Result<Wallet> {
    let wallet = Wallet::open(home)?;
    // A name that cannot be read must not stand in the way of a backup or a sync.
    money::put_in_force(wallet.settings().currency().unwrap_or_default());
    Ok(wallet)
}

/// Puts in force the money of the wallet that `arguments` are for, before they have been parsed. Returns whether it
/// has a name.
pub fn find_money(arguments: &[OsString], host: &impl Host) -> bool {
    let apart = arguments.windows(2).find(|pair| pair[0] == "--home").map(|pair| PathBuf::from(&pair[1]));
    let joined = || arguments.iter().find_map(|argument| argument.to_str()?.strip_prefix("--home=").map(PathBuf::from));
    let home = apart.or_else(joined).or_else(|| host.variable(HOME).map(PathBuf::from)).or_else(usual_home);
    home.is_some_and(|home| open(&home).is_ok()) && money::in_force().is_some()
}

impl Context {
    pub fn new(options: Options, host: impl Host + 'static) -> Self {
        Self { options, host: Box::new(host), after_printing: Cell::new(None) }
    }

    /// Has `record` run once the command's result has been printed.
    pub fn once_printed(&self, record: impl FnOnce() -> Result<()> + 'static) {
        self.after_printing.set(Some(Box::new(record)));
    }

    /// Runs that. The result is out by now, so a failure is only worth a warning.
    pub fn has_printed(&self) {
        if let Some(Err(error)) = self.after_printing.take().map(|record| record()) {
            self.warn(&format!("the wallet could not note that this was shown: {error}"));
        }
    }

    pub fn wants_json(&self) -> bool {
        self.options.json
    }

    pub fn now_ms(&self) -> u64 {
        self.host.now_ms()
    }

    /// Whether there is a person to ask, and to show a secret to.
    pub fn has_terminal(&self) -> bool {
        self.host.is_terminal(Stream::Error)
    }

    /// The secret in the environment variable `variable`, if that is set.
    pub fn given_secret(&self, variable: &str) -> Option<Zeroizing<String>> {
        self.host.variable(variable)?.into_string().ok().map(Zeroizing::new)
    }

    /// The secret in the environment variable `variable`, or else one typed unseen.
    pub fn secret(&self, variable: &str, prompt: &str) -> Result<Zeroizing<String>> {
        let typed = || self.has_terminal().then(|| rpassword::prompt_password(prompt).ok())?.map(Zeroizing::new);
        let missing = || CommandError::NoTerminal { variable: variable.into() }.into();
        self.given_secret(variable).or_else(typed).ok_or_else(missing)
    }

    /// A password that is about to protect a key, typed twice.
    pub fn new_password(&self, variable: &str) -> Result<Zeroizing<String>> {
        let password = self.secret(variable, "New password: ")?;
        if password != self.secret(variable, "The same again: ")? {
            return Err(CommandError::PasswordsDiffer.into());
        }
        if let Some(weakness) = keys::check_new_password(&password).err().filter(|_| !password.is_empty()) {
            self.warn(&weakness.to_string());
        }
        Ok(password)
    }

    pub fn unlock(&self, wallet: &Wallet) -> Result<Key> {
        wallet.key()?.open(&self.secret(PASSWORD, "Password: ")?)
    }

    pub fn home(&self) -> Result<PathBuf> {
        self.options.home.clone().or_else(usual_home).ok_or_else(|| CommandError::NoHome.into())
    }

    /// Opens the wallet. Amounts are written in its money from then on.
    pub fn wallet(&self) -> Result<Wallet> {
        open(&self.home()?)
    }

    /// The rows of `technical`, if the user has asked for such.
    pub fn details<const N: usize>(&self, technical: [(&'static str, String); N]) -> Vec<(&'static str, String)> {
        technical.into_iter().filter(|_| self.options.verbose).collect()
    }

    /// Shows exactly what is about to be signed, and asks unless `--yes` was given.
    pub fn confirm(&self, heading: &str, lines: &[String], warnings: &[impl ToString]) -> Result<()> {
        self.note(heading);
        lines.iter().for_each(|line| self.note(&format!("  {line}")));
        self.warn_of(warnings);
        match self.agrees("Sign this?") {
            Some(true) => Ok(()),
            Some(false) => Err(CommandError::NotConfirmed.into()),
            None => Err(CommandError::NeedsYes.into()),
        }
    }

    /// The user's answer to `question`, which is yes with `--yes`, or `None` if there is nobody to ask.
    pub fn agrees(&self, question: &str) -> Option<bool> {
        if self.options.yes {
            return Some(true);
        }
        // Standard input may have carried the message, so the answer comes from the terminal itself.
        let terminal = if cfg!(windows) { "CONIN$" } else { "/dev/tty" };
        let (terminal, mut answer) = (self.has_terminal().then(|| File::open(terminal).ok())??, String::new());
        let asked = write!(io::stderr(), "{} [y/N] ", safe::line(question))
            .and_then(|()| BufReader::new(terminal).read_line(&mut answer));
        Some(asked.is_ok() && matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
    }
}

impl Destination {
    /// Hands `message` over. Standard output gets its line and nothing else, so that it can be piped.
    pub fn deliver<M: Portable>(&self, context: &Context, wallet: &Wallet, message: &M, json: Value) -> Result<Output> {
        self.deliver_text(context, M::NAME, message::encode(message, wallet.pin().genesis)?, json)
    }

    /// Hands over any `line`, which people call `what`.
    pub fn deliver_text(&self, context: &Context, what: &str, line: String, mut json: Value) -> Result<Output> {
        if let Some(path) = &self.output {
            message::save(&line, path)?;
            context.note(&format!("The {what} is in {}.", path.display()));
        }
        if self.qr || self.output.is_none() && context.host.is_terminal(Stream::Output) {
            context.show_code(&qr::blocks(&line)?);
        }
        json["message"] = line.as_str().into();
        Ok(if self.output.is_some() { Output::new(json) } else { Output::saying(json, line) })
    }
}
