//! Someone at a terminal, with the real `overdraft` command and a folder of their own.

use crate::{chain::Device, program, Chain};
use offline_client::{
    keys::Key,
    message::Request,
    payments,
    wallet::{Wallet, FILE_NAME},
};
use overdraft_primitives::{Balance, SignedVoucher, Voucher};
use serde_json::Value;
use std::{
    path::{Path, PathBuf},
    process::{Command, Stdio},
};
use tempfile::TempDir;

/// Every test wallet's password.
pub const PASSWORD: &str = "correct horse";

const FOR_SCRIPTS: [&str; 2] = ["--json", "--yes"];

/// How a command ended.
#[derive(Debug)]
pub struct Run {
    /// Its exit status, unless a signal ended it.
    pub status: Option<i32>,
    /// Its standard output.
    pub stdout: String,
    /// Its standard error.
    pub stderr: String,
}

impl Run {
    /// Runs `command` to its end.
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().expect("the command starts");
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into();
        Self { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    /// The one JSON object that it printed, given that it ended with `status`.
    #[track_caller]
    pub fn json(&self, status: i32) -> Value {
        assert_eq!(self.status, Some(status), "{self:#?}");
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:#?}"))
    }
}

/// A user, who may not have a wallet yet. By default, each of its commands is a process.
pub struct User {
    folder: TempDir,
    /// The chain on which its commands run in this process. They then need whole paths, which [`Self::path`] gives.
    chain: Option<Chain>,
    /// The program that it runs as `overdraft`, if not today's.
    release: Option<PathBuf>,
    /// How far its clock is ahead of that chain's, in milliseconds.
    pub clock_ahead_ms: i64,
}

impl Default for User {
    fn default() -> Self {
        Self { folder: TempDir::new().expect("a folder can be made"), chain: None, release: None, clock_ahead_ms: 0 }
    }
}

impl User {
    pub(crate) fn on(chain: &Chain) -> Self {
        Self { chain: Some(chain.clone()), ..Self::default() }
    }

    /// A user with a wallet for the key `//name` on the real node at `url`.
    #[track_caller]
    pub fn init(name: &str, url: &str) -> Self {
        Self::default().with_wallet(name, url)
    }

    /// The same, with the command of an earlier release.
    #[track_caller]
    pub fn init_with(release: &Path, name: &str, url: &str) -> Self {
        Self { release: Some(release.into()), ..Self::default() }.with_wallet(name, url)
    }

    #[track_caller]
    pub(crate) fn with_wallet(self, name: &str, url: &str) -> Self {
        self.ok(&["init", "--url", url, "--suri", &format!("//{name}")]);
        self
    }

    /// Another user with a copy of this one's wallet.
    pub fn copy(&self) -> Self {
        let copy = Self { chain: self.chain.clone(), ..Self::default() };
        std::fs::create_dir(copy.home()).expect("a folder can be made");
        std::fs::copy(self.home().join(FILE_NAME), copy.home().join(FILE_NAME)).expect("there is a wallet");
        copy
    }

    /// The folder in which its processes run.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// The folder of its wallet.
    pub fn home(&self) -> PathBuf {
        self.folder().join("wallet")
    }

    /// A path in its folder, as an argument.
    pub fn path(&self, name: &str) -> String {
        self.folder().join(name).display().to_string()
    }

    /// Its wallet, through the library.
    pub fn wallet(&self) -> Wallet {
        Wallet::open(&self.home()).expect("the wallet opens")
    }

    /// Its address.
    pub fn address(&self) -> String {
        offline_client::text::address::show(self.wallet().account())
    }

    /// `overdraft` with `arguments`, started through `launcher` if that is not empty.
    pub fn command_through(&self, launcher: &[&str], arguments: &[&str]) -> Command {
        assert!(self.chain.is_none(), "no other process can reach a chain in this one");
        let client = self.release.clone().unwrap_or_else(|| program("overdraft")).display().to_string();
        let words = [launcher, &[&client], arguments].concat();
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(self.folder()).stdin(Stdio::null());
        command.env("OVERDRAFT_HOME", self.home()).env("OVERDRAFT_PASSWORD", PASSWORD);
        command
    }

    /// `overdraft --json --yes` with `arguments`.
    pub fn command(&self, arguments: &[&str]) -> Command {
        self.command_through(&[], &[&FOR_SCRIPTS, arguments].concat())
    }

    fn run_with(&self, password: Option<&'static str>, arguments: &[&str]) -> Run {
        let Some(chain) = &self.chain else {
            let mut command = self.command_through(&[], arguments);
            command.env_remove("OVERDRAFT_PASSWORD").envs(password.map(|password| ("OVERDRAFT_PASSWORD", password)));
            return Run::of(&mut command);
        };
        Device::run(
            chain,
            self.clock_ahead_ms,
            password,
            &[&["--home", &self.home().display().to_string()], arguments].concat(),
        )
    }

    /// Runs `overdraft --json --yes` with `arguments`.
    pub fn run(&self, arguments: &[&str]) -> Run {
        self.run_with(Some(PASSWORD), &[&FOR_SCRIPTS, arguments].concat())
    }

    /// Runs `overdraft --json --yes` with `arguments`, and does not give it the password.
    pub fn run_locked(&self, arguments: &[&str]) -> Run {
        self.run_with(None, &[&FOR_SCRIPTS, arguments].concat())
    }

    /// Runs `overdraft` with `arguments` alone, so that it answers in words.
    pub fn run_in_words(&self, arguments: &[&str]) -> Run {
        self.run_with(Some(PASSWORD), arguments)
    }

    /// The JSON of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> Value {
        self.run(arguments).json(0)
    }

    /// Checks that a command fails with an error that has `cause` in it.
    #[track_caller]
    pub fn fails(&self, arguments: &[&str], cause: &str) {
        let run = self.run(arguments);
        assert!(
            run.json(1)["error"].as_str().is_some_and(|error| error.contains(cause)),
            "expected {cause:?} in {run:#?}"
        );
    }

    /// The message that a command makes.
    #[track_caller]
    pub fn message(&self, arguments: &[&str]) -> String {
        self.ok(arguments)["message"].as_str().expect("the command makes a message").into()
    }

    /// The answer of `payer` to a new request by this user, as `change` alters it before it is signed.
    pub fn answer_from(&self, payer: &Key, amount: Balance, change: impl FnOnce(&mut Voucher)) -> SignedVoucher {
        let wallet = self.wallet();
        let Request { payee, challenge, .. } =
            payments::request(&wallet, amount, "").expect("the wallet makes a request");
        let mut voucher = Voucher { payer: payer.account(), payee, amount, challenge, valid_until: 4_000_000 };
        change(&mut voucher);
        SignedVoucher { signature: payer.sign(&voucher, wallet.pin().genesis), voucher }
    }

    /// A voucher from this user in answer to a new request by `payee`.
    #[track_caller]
    pub fn pay(&self, payee: &Self, amount: &str) -> String {
        self.message(&["pay", &payee.message(&["request", amount])])
    }

    /// This user offers `borrower` a loan on `terms`, which the borrower accepts. Its next sync registers that.
    #[track_caller]
    pub fn lend(&self, borrower: &Self, terms: &[&str]) {
        let offer = self.message(&[&["loan", "offer", "--to", &borrower.address()], terms].concat());
        borrower.ok(&["loan", "accept", &offer]);
    }
}

/// Fills the first page of one of the indexes in the user's wallet with zeros.
pub fn damage_index(user: &User, index: &str) {
    let path = user.home().join(FILE_NAME);
    let sql = "SELECT (rootpage - 1) * page_size, page_size FROM sqlite_schema, pragma_page_size WHERE name = ?";
    let place = rusqlite::Connection::open(&path).and_then(|db| db.query_row(sql, [index], |row| row.try_into()));
    let ((start, size), mut bytes): ((usize, usize), _) =
        (place.expect("the index is there"), std::fs::read(&path).expect("so is the file"));
    bytes[start..start + size].fill(0);
    std::fs::write(&path, bytes).expect("the disk has room");
}
