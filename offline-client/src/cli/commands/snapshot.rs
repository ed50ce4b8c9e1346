//! `snapshot`

use crate::cli::{context::Context, output::Output};
use crate::{
    files,
    proof::Proof,
    study::{self, Conventions, Sources, Summary},
    text::{amount::Mark, encoding::CodePage, time::DateOrder},
    Result,
};
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Snapshot {
    /// Make a snapshot for study from CSV files. It needs no wallet, and `accept` never uses it
    Import(Import),
    /// Write the wallet's snapshot with its proof, for a wallet that has no connection
    Export {
        /// The file to write
        #[arg(long, short, value_name = "FILE")]
        output: PathBuf,
        /// Only this wallet's own loans and record, to hand to a payee
        #[arg(long)]
        mine: bool,
    },
    /// Verify an exported snapshot against the pinned validators, and use it
    Load {
        /// The file
        file: PathBuf,
    },
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("files").args(["loans", "accounts", "history"]).required(true).multiple(true))]
pub struct Import {
    /// Columns: lender, borrower, amount, and optionally backstop, which is otherwise the amount
    #[arg(long, value_name = "CSV")]
    loans: Option<PathBuf>,
    /// Columns: account, reputation. A given reputation overrides a computed one
    #[arg(long, value_name = "CSV")]
    accounts: Option<PathBuf>,
    /// Columns: payer, payee, amount, outcome (paid, covered or defaulted), time
    #[arg(long, value_name = "CSV")]
    history: Option<PathBuf>,
    /// The file to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// The decimal mark, where the files leave it ambiguous
    #[arg(long, value_enum)]
    decimal: Option<Mark>,
    /// The order in a date such as 01/02/2024, where the files leave it ambiguous
    #[arg(long, value_enum)]
    dates: Option<DateOrder>,
    /// The encoding of files that are not Unicode, such as windows-1251 [default: a guess, with a warning]
    #[arg(long, value_name = "NAME")]
    encoding: Option<CodePage>,
}

impl Import {
    fn run(self, context: &Context) -> Result<Output> {
        let sources = Sources {
            loans: self.loans.as_deref(),
            accounts: self.accounts.as_deref(),
            history: self.history.as_deref(),
            conventions: Conventions { decimal: self.decimal, dates: self.dates },
        };
        let Summary { accounts, loans, history, warnings } =
            study::import_with_encoding(sources, self.encoding, &self.output)?;
        warnings.iter().for_each(|warning| context.warn(warning));
        let line = format!("Imported (accounts: {accounts}, loans: {loans}, rows of history: {history}).");
        let json = json!({ "accounts": accounts, "loans": loans, "history": history, "warnings": warnings });
        Ok(Output::saying(json, line))
    }
}

fn export(context: &Context, path: &Path, mine: bool) -> Result<Output> {
    let wallet = context.wallet()?;
    let proof = if mine { wallet.snapshot_store().own_proof()? } else { wallet.snapshot_store().proof()? };
    let (block, bytes) = (proof.finality.header.number, proof.to_bytes());
    files::write(path, &bytes)?;
    let line = format!("The proof of block {block} is in {} ({} bytes).", path.display(), bytes.len());
    Ok(Output::saying(json!({ "snapshot_block": block, "bytes": bytes.len() }), line))
}

fn load(context: &Context, path: &Path) -> Result<Output> {
    let network = context.wallet()?.snapshot_store().load_proof(&Proof::load(path)?)?;
    let (block, accounts) = (network.block, network.accounts.len());
    let json = json!({ "snapshot_block": block, "accounts": accounts, "whole": network.whole });
    Ok(Output::saying(json, format!("Snapshot of block {block} verified and stored (accounts: {accounts}).")))
}

impl Snapshot {
    pub fn run(self, context: &Context) -> Result<Output> {
        match self {
            Self::Import(import) => import.run(context),
            Self::Export { output, mine } => export(context, &output, mine),
            Self::Load { file } => load(context, &file),
        }
    }
}
