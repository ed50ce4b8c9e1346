//! The options that every command has, and its dealings with the person at the terminal.

use crate::output::{self, Output};
use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use offline_client::{
    chain::Node,
    commitments,
    keys::Key,
    message::{self, qr, Portable},
    proof::Progress,
    sync::Session,
    text::duration::Span,
    wallet::Wallet,
    Error, Result,
};
use overdraft_primitives::AccountId;
use serde_json::Value;
use std::{
    fs::File,
    io::{self, BufRead, BufReader, IsTerminal, Write},
    path::PathBuf,
    time::Duration,
};
use zeroize::Zeroizing;

pub const PASSWORD: &str = "OVERDRAFT_PASSWORD";

#[derive(clap::Args)]
#[command(next_help_heading = "Everywhere")]
pub struct Context {
    /// The wallet's folder [default: the platform's data folder]
    #[arg(long, global = true, env = "OVERDRAFT_HOME", value_name = "DIR")]
    home: Option<PathBuf>,
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    pub json: bool,
    /// Do not ask before signing
    #[arg(long, short, global = true)]
    yes: bool,
    /// Also show the salt, the challenge and the chain of what is about to be signed
    #[arg(long, global = true)]
    verbose: bool,
}

/// How to reach a node.
#[derive(clap::Args)]
pub struct Connection {
    /// The node, such as ws://127.0.0.1:9944 [default: the one that the wallet was made with]
    #[arg(long, value_name = "WS")]
    pub url: Option<String>,
    /// How long to wait for an answer or a block
    #[arg(long, value_name = "DURATION", default_value = "60s")]
    timeout: Span,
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

/// A progress bar on a terminal, and one line for each step elsewhere.
pub struct Bar(ProgressBar);

impl Bar {
    const LENGTH: u64 = 1_000;

    pub fn new() -> Self {
        Self(ProgressBar::new(Self::LENGTH).with_style(Self::style("")))
    }

    fn style(template: &str) -> ProgressStyle {
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
    }

    /// Takes the bar off the screen, before a prompt or a result.
    pub fn clear(&self) {
        self.0.disable_steady_tick();
        self.0.set_style(Self::style(""));
        self.0.force_draw();
    }
}

impl Progress for Bar {
    fn step(&self, what: &str) {
        if self.0.is_hidden() {
            return output::note(&format!("{what}…"));
        }
        self.0.set_style(Self::style("{spinner} {prefix}"));
        self.0.set_prefix(what.to_owned());
        self.0.enable_steady_tick(Duration::from_millis(120));
    }

    fn downloaded(&self, share: f64, bytes: u64) {
        self.0.set_style(Self::style("{spinner} {prefix} {bar:24} {percent}% {msg}"));
        self.0.set_message(HumanBytes(bytes).to_string());
        self.0.set_position((share * Self::LENGTH as f64) as u64);
    }
}

/// The secret in the environment variable `variable`, or else one typed unseen.
pub fn secret(variable: &str, prompt: &str) -> Result<Zeroizing<String>> {
    let typed = || {
        let missing = || Error::Input(format!("there is no terminal to ask on; set {variable}"));
        io::stderr().is_terminal().then(|| rpassword::prompt_password(prompt).ok()).flatten().ok_or_else(missing)
    };
    std::env::var(variable).or_else(|_| typed()).map(Zeroizing::new)
}

/// A password that is about to protect a key, typed twice.
pub fn new_password(variable: &str) -> Result<Zeroizing<String>> {
    let password = secret(variable, "New password: ")?;
    if password != secret(variable, "The same again: ")? {
        return Err(Error::Input("the two passwords differ".into()));
    }
    Ok(password)
}

pub fn unlock(wallet: &Wallet) -> Result<Key> {
    wallet.key()?.open(&secret(PASSWORD, "Password: ")?)
}

/// Reads a message for the wallet's chain from a file, a picture, the text itself or `-`.
pub fn read_message<M: Portable>(wallet: &Wallet, source: &str) -> Result<M> {
    message::read(source, wallet.pin().genesis)
}

/// The account that `typed` names, which is about to be paid or vouched for. Any warning about it joins `warnings`.
pub fn party(wallet: &Wallet, typed: &str, warnings: &mut Vec<String>) -> Result<AccountId> {
    let account = wallet.resolve(typed)?;
    warnings.extend(commitments::check_party(wallet, typed, &account)?);
    Ok(account)
}

impl Context {
    pub fn home(&self) -> Result<PathBuf> {
        let usual = || directories::ProjectDirs::from("", "", "overdraft").map(|dirs| dirs.data_dir().into());
        self.home.clone().or_else(usual).ok_or_else(|| Error::Input("this user has no home folder; give --home".into()))
    }

    pub fn wallet(&self) -> Result<Wallet> {
        Wallet::open(&self.home()?)
    }

    /// The rows of `technical`, if the user has asked for such.
    pub fn details<const N: usize>(&self, technical: [(&'static str, String); N]) -> Vec<(&'static str, String)> {
        technical.into_iter().filter(|_| self.verbose).collect()
    }

    /// Shows exactly what is about to be signed, and asks unless `--yes` was given.
    pub fn confirm(&self, heading: &str, lines: &[String], warnings: &[String]) -> Result<()> {
        output::note(heading);
        lines.iter().for_each(|line| output::note(&format!("  {line}")));
        warnings.iter().for_each(|warning| output::warn(warning));
        if self.yes {
            return Ok(());
        }
        // Standard input may have carried the message, so the answer comes from the terminal itself.
        let terminal = if cfg!(windows) { "CONIN$" } else { "/dev/tty" };
        let terminal = io::stderr().is_terminal().then(|| File::open(terminal).ok()).flatten();
        let terminal = terminal
            .ok_or_else(|| Error::Input("nothing was signed: there is no terminal to ask on; give --yes".into()))?;
        let mut answer = String::new();
        let asked =
            write!(io::stderr(), "Sign this? [y/N] ").and_then(|()| BufReader::new(terminal).read_line(&mut answer));
        match (asked, answer.trim().to_lowercase().as_str()) {
            (Ok(_), "y" | "yes") => Ok(()),
            _ => Err(Error::Refused("nothing was signed".into())),
        }
    }
}

impl Connection {
    pub fn connect(&self, url: &str) -> Result<Node> {
        // The chain's block time is not known before connecting; this is the usual one.
        Node::connect(url.trim(), Duration::from_millis(self.timeout.millis(2_000)))
    }

    /// Runs `work` with the wallet online.
    pub fn session<T>(&self, wallet: &Wallet, work: impl FnOnce(&Session<'_>, &Bar) -> Result<T>) -> Result<T> {
        let url = self.url.clone().or(wallet.url()?);
        let node = self.connect(&url.ok_or_else(|| Error::Input("this wallet knows no node; give --url".into()))?)?;
        let bar = Bar::new();
        let unlock = || {
            bar.clear();
            unlock(wallet)
        };
        let result = Session::new(wallet, &node, &bar, &unlock).and_then(|session| work(&session, &bar));
        bar.clear();
        result
    }
}

impl Destination {
    /// Hands `message` over. Standard output gets its line and nothing else, so that it can be piped.
    pub fn deliver<M: Portable>(&self, wallet: &Wallet, message: &M, mut json: Value) -> Result<Output> {
        let line = message::encode(message, wallet.pin().genesis)?;
        if let Some(path) = &self.output {
            message::save(&line, path)?;
            output::note(&format!("The {} is in {}.", M::NAME, path.display()));
        }
        if self.qr || self.output.is_none() && io::stdout().is_terminal() {
            output::show_code(&qr::blocks(&line)?);
        }
        json["message"] = line.as_str().into();
        Ok(if self.output.is_some() { Output::new(json) } else { Output::saying(json, line) })
    }
}
