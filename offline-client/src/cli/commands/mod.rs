//! The subcommands.

mod accept;
mod assess;
mod backup;
mod council;
mod courier;
mod cover;
mod desk;
mod health;
mod history;
mod identity;
mod init;
mod loan;
mod online;
mod pay;
mod people;
mod policy;
mod records;
mod reputation;
mod requests;
mod send_list;
mod snapshot;
mod source;
mod status;
mod sync;
mod verdict;
mod vouchers;
mod web;

use crate::cli::{context::Context, output::Output, Cli};
use crate::Result;
use clap::CommandFactory;
use serde_json::json;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make or import a key, and pin the chain (online, unless given a chain spec)
    Init(init::Init),
    /// Submit what is waiting, wait for finality and refresh the snapshot (online)
    Sync(sync::Sync),
    /// Show balances, loans, debts and what is pending
    Status,
    /// Ask for a payment
    Request(requests::Request),
    /// List the requests that wait for a voucher, or cancel some
    Requests(requests::Requests),
    /// Answer a request with a signed voucher
    Pay(pay::Pay),
    /// Verify a voucher, judge it, and store it or decline
    Accept(accept::Accept),
    /// Store a voucher that answers no open request, for the next sync to cash. It is not a sale
    Cash(vouchers::Cash),
    /// Note that a payee has declined your voucher, so that you are told if it is cashed all the same
    Declined(vouchers::Declined),
    /// Stop counting vouchers that expired unpaid against the policy's limits
    WriteOff(vouchers::WriteOff),
    /// Lock your own coins for one payee, who is then guaranteed them (online)
    Reserve(online::Reserve),
    /// Vouch for members at the shops that you cover, or join a guarantor
    #[command(subcommand)]
    Cover(cover::Cover),
    /// Take cash, hand it over, and see who owes what
    #[command(subcommand)]
    Desk(desk::Desk),
    /// Show a guarantor's books for any period, held to proved balances (online)
    Books(desk::Books),
    /// Lend and borrow
    #[command(subcommand)]
    Loan(loan::Loan),
    /// Pay debts back, to lenders and guarantors (online)
    Repay(online::Repay),
    /// Pay at once, from the balance and then from loans; or pay a list (online)
    Send(online::Send),
    /// Sync, cashing every voucher out of its own proceeds; sync does this itself when it has no balance (online)
    Claim(sync::Claim),
    /// Cash vouchers through somebody who has a connection, or be that somebody
    #[command(subcommand)]
    Courier(courier::Courier),
    /// List all that has changed the balance, and what is pending
    History(history::History),
    /// Judge a payment without taking it
    Assess(assess::Assess),
    /// List reputations, or explain one
    Reputation(reputation::Reputation),
    /// Show or change what this wallet accepts
    Policy(policy::Change),
    /// Choose the accounts from which reputation is seen
    #[command(subcommand)]
    Trust(people::Trust),
    /// Give addresses names
    #[command(subcommand)]
    Contact(people::Contact),
    /// Commit to a name, and show it to payees
    #[command(subcommand)]
    Identity(identity::Identity),
    /// Move snapshots as files, or import CSV files for study
    #[command(subcommand)]
    Snapshot(snapshot::Snapshot),
    /// Copy the wallet, with its encrypted key and its vouchers, to a new file
    Backup(backup::Backup),
    /// Make a wallet from a backup
    Restore(backup::Restore),
    /// Rebuild a damaged wallet from what can still be read
    Repair,
    /// Export the key, or change its password
    #[command(subcommand)]
    Key(backup::Key),
    /// Serve or export the phone wallet, or make the link that starts one
    Web(web::Web),
    /// Approve an upgrade, a change of validators or a name for the money (online)
    Council(council::Council),
    /// Check a market's finality, validators, clocks, disks and certificates (online)
    Health(health::Health),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn run(self, context: &Context) -> Result<Output> {
        match self {
            Self::Init(command) => command.run(context),
            Self::Sync(command) => command.run(context),
            Self::Status => status::run(context),
            Self::Request(command) => command.run(context),
            Self::Pay(command) => command.run(context),
            Self::Accept(command) => command.run(context),
            Self::Requests(command) => command.run(context),
            Self::Cash(command) => command.run(context),
            Self::WriteOff(command) => command.run(context),
            Self::Reserve(command) => command.run(context),
            Self::Cover(command) => command.run(context),
            Self::Desk(command) => command.run(context),
            Self::Books(command) => command.run(context),
            Self::Declined(command) => command.run(context),
            Self::Repair => backup::repair(context),
            Self::Loan(command) => command.run(context),
            Self::Repay(command) => command.run(context),
            Self::Send(command) => command.run(context),
            Self::Claim(command) => command.run(context),
            Self::Courier(command) => command.run(context),
            Self::History(command) => command.run(context),
            Self::Assess(command) => command.run(context),
            Self::Reputation(command) => command.run(context),
            Self::Policy(command) => command.run(context),
            Self::Trust(command) => command.run(context),
            Self::Contact(command) => command.run(context),
            Self::Identity(command) => command.run(context),
            Self::Snapshot(command) => command.run(context),
            Self::Backup(command) => command.run(context),
            Self::Restore(command) => command.run(context),
            Self::Key(command) => command.run(context),
            Self::Web(command) => command.run(context),
            Self::Council(command) => command.run(context),
            Self::Health(command) => command.run(context),
            Self::Completions { shell } => Ok(completions(shell)),
        }
    }
}

fn completions(shell: clap_complete::Shell) -> Output {
    let mut output = Output::default();
    clap_complete::generate(shell, &mut Cli::command(), "overdraft", &mut output.raw);
    output.json = json!({ "script": String::from_utf8_lossy(&output.raw) });
    output
}
