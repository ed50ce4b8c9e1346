//! The options that every command has, and its dealings with the person at the terminal.

use crate::output::{self, Output};
use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use offline_client::{
    chain::Node,
    keys::Key,
    message::{self, qr, Portable},
    proof::Progress,
    sync::{Report, Route, Session},
    text::duration::Span,
    wallet::Wallet,
    Error, Result,
};
use serde_json::Value;
use std::{
    cell::Cell,
    fs::File,
    io::{self, BufRead, BufReader, IsTerminal, Write},
    path::PathBuf,
    time::{Duration, Instant},
};
use zeroize::Zeroizing;

pub use offline_client::commitments::party;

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
    /// The node, such as ws://127.0.0.1:9944. Give several to have them tried in turn [default: the wallet's own]
    #[arg(long, value_name = "WS")]
    pub url: Vec<String>,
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

/// A progress bar on a terminal, and elsewhere a line for each step and for every few seconds of a download.
pub struct Bar {
    bar: ProgressBar,
    /// When a download was last told of in a line.
    told: Cell<Instant>,
}

impl Bar {
    const LENGTH: u64 = 1_000;
    const BETWEEN_LINES: Duration = Duration::from_secs(5);

    pub fn new() -> Self {
        Self { bar: ProgressBar::new(Self::LENGTH).with_style(Self::style("")), told: Cell::new(Instant::now()) }
    }

    fn style(template: &str) -> ProgressStyle {
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
    }

    /// Takes the bar off the screen, before a prompt or a result.
    pub fn clear(&self) {
        self.bar.disable_steady_tick();
        self.bar.set_style(Self::style(""));
        self.bar.force_draw();
    }
}

impl Progress for Bar {
    fn step(&self, what: &str) {
        if self.bar.is_hidden() {
            return output::note(&format!("{what}…"));
        }
        self.bar.set_style(Self::style("{spinner} {prefix}"));
        self.bar.set_prefix(what.to_owned());
        self.bar.enable_steady_tick(Duration::from_millis(120));
    }

    fn downloaded(&self, share: f64, bytes: u64) {
        if self.bar.is_hidden() && self.told.get().elapsed() >= Self::BETWEEN_LINES {
            self.told.set(Instant::now());
            output::note(&format!("About {:.0}% fetched, {} over this connection…", share * 100.0, HumanBytes(bytes)));
        }
        self.bar.set_style(Self::style("{spinner} {prefix} {bar:24} {percent}% {msg}"));
        self.bar.set_message(HumanBytes(bytes).to_string());
        self.bar.set_position((share * Self::LENGTH as f64) as u64);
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

    fn urls(&self, wallet: &Wallet) -> Result<Vec<String>> {
        if self.url.is_empty() {
            wallet.urls()
        } else {
            Ok(self.url.clone())
        }
    }

    /// What `first` makes of the first of `urls` that it succeeds with.
    pub fn with_any<T>(&self, urls: &[String], first: impl Fn(Node) -> Result<T>) -> Result<T> {
        let (last, earlier) = urls.split_last().ok_or(Error::Input("this wallet knows no node; give --url".into()))?;
        for url in earlier {
            match self.connect(url).and_then(&first) {
                Err(error @ (Error::Node { .. } | Error::Proof(_))) => {
                    output::warn(&format!("trying the next node: {error}"))
                }
                other => return other,
            }
        }
        self.connect(last).and_then(first)
    }

    /// Runs `work` with the wallet online, once.
    pub fn session<T>(&self, wallet: &Wallet, work: impl FnOnce(&Session<'_>, &Bar) -> Result<T>) -> Result<T> {
        let node = self.with_any(&self.urls(wallet)?, Ok)?;
        with_bar(wallet, |bar, unlock| work(&Session::new(wallet, &node, bar, unlock)?, bar))
    }

    /// Runs `work` with the wallet online, again and again over new connections and other nodes until it is done.
    pub fn persist(&self, wallet: &Wallet, work: impl Fn(&Session<'_>) -> Result<Report>) -> Result<Report> {
        let connect = |url: &str| self.connect(url).map(Into::into);
        let route = Route { urls: &self.urls(wallet)?, connect: &connect, sleep: &std::thread::sleep };
        with_bar(wallet, |bar, unlock| route.travel(wallet, bar, unlock, work))
    }
}

/// Runs `work` with a bar, and a way to ask for the password that takes the bar off the screen.
fn with_bar<T>(wallet: &Wallet, work: impl FnOnce(&Bar, &dyn Fn() -> Result<Key>) -> T) -> T {
    let bar = Bar::new();
    let result = work(&bar, &|| {
        bar.clear();
        unlock(wallet)
    });
    bar.clear();
    result
}

impl Destination {
    /// Hands `message` over. Standard output gets its line and nothing else, so that it can be piped.
    pub fn deliver<M: Portable>(&self, wallet: &Wallet, message: &M, json: Value) -> Result<Output> {
        self.deliver_text(M::NAME, message::encode(message, wallet.pin().genesis)?, json)
    }

    /// The same for any `line`, which people call `what`.
    pub fn deliver_text(&self, what: &str, line: String, mut json: Value) -> Result<Output> {
        if let Some(path) = &self.output {
            message::save(&line, path)?;
            output::note(&format!("The {what} is in {}.", path.display()));
        }
        if self.qr || self.output.is_none() && io::stdout().is_terminal() {
            output::show_code(&qr::blocks(&line)?);
        }
        json["message"] = line.as_str().into();
        Ok(if self.output.is_some() { Output::new(json) } else { Output::saying(json, line) })
    }
}
