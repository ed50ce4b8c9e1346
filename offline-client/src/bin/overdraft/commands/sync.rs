//! `sync` and `claim`

use super::status::{agreement_json, voucher_json};
use crate::{
    context::{Connection, Context},
    output::{self, Output},
};
use offline_client::{
    clock::now_ms,
    proof::Scope,
    status::Status,
    sync::Report,
    text::amount::show,
    wallet::{AgreementState, Names, VoucherRecord, VoucherState, Wallet},
    Result,
};
use serde_json::{json, Value};

#[derive(clap::Args)]
pub struct Sync {
    #[command(flatten)]
    connection: Connection,
    /// Use this --url from now on
    #[arg(long, requires = "url")]
    save_url: bool,
    /// From now on keep only the neighbourhood of this wallet, its contacts, its business, and these accounts
    #[arg(long, value_name = "ACCOUNT,…", value_delimiter = ',', num_args = 0..)]
    neighbourhood: Option<Vec<String>>,
    /// From now on keep the whole network, which is the default
    #[arg(long, conflicts_with = "neighbourhood")]
    whole: bool,
    /// Forget this device's earlier clock readings, which were ahead
    #[arg(long)]
    clock_is_right: bool,
}

#[derive(clap::Args)]
pub struct Claim {
    #[command(flatten)]
    connection: Connection,
}

impl Sync {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let roots =
            self.neighbourhood.map(|chosen| chosen.iter().map(|text| wallet.resolve(text)).collect()).transpose()?;
        let scope = roots.map(Scope::Around).or(self.whole.then_some(Scope::Whole));
        let report = self.connection.session(&wallet, |session, _| {
            scope.iter().try_for_each(|scope| wallet.set_scope(scope))?;
            if self.clock_is_right {
                wallet.set_last_seen_ms(0)?;
            }
            session.sync(now_ms)
        })?;
        if let Some(url) = &self.connection.url {
            if self.save_url || wallet.url()?.is_none() {
                wallet.set_url(url)?;
            }
        }
        describe(&wallet, &report, Output::new(json!({})))
    }
}

impl Claim {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let report = self.connection.session(&wallet, |session, _| {
            session.submit_waiting(true)?;
            session.refresh(now_ms)
        })?;
        describe(&wallet, &report, Output::new(json!({})))
    }
}

fn voucher_line(record: &VoucherRecord, names: &Names) -> String {
    let voucher = &record.signed.voucher;
    let (amount, owed) = (show(voucher.amount), show(record.owed()));
    let (what, whose) = match record.incoming {
        true => (format!("{amount} from {}", names.label(&voucher.payer)), "the payer's"),
        false => (format!("{amount} to {}", names.label(&voucher.payee)), "your"),
    };
    let sources = record.receipt.as_ref().map(|receipt| {
        format!("{} from {whose} balance, {} from lenders", show(receipt.from_balance), show(receipt.from_loans))
    });
    match (record.state, sources) {
        (VoucherState::Settled, Some(sources)) => format!("Settled {what}: {sources}."),
        (VoucherState::Short, Some(sources)) => format!("Short on {what}: {sources}; {owed} is still owed."),
        _ => format!("Expired: {what}, with {owed} that this wallet never saw paid."),
    }
}

/// Adds what a refresh found to `output`.
pub fn describe(wallet: &Wallet, report: &Report, mut output: Output) -> Result<Output> {
    let (status, names) = (Status::of(wallet, now_ms())?, wallet.names()?);
    let mut warnings = [report.warnings.clone(), status.warnings(&names)].concat();
    warnings.dedup();
    warnings.iter().for_each(|warning| output::warn(warning));

    report.vouchers.iter().for_each(|record| output.line(voucher_line(record, &names)));
    for record in &report.agreements {
        let terms = &record.offer.agreement;
        let (lender, borrower) = (names.label(&terms.lender), names.label(&terms.borrower));
        let what = if record.state == AgreementState::Registered { "Registered" } else { "Expired unseen:" };
        output.line(format!("{what} a loan of {} from {lender} to {borrower}.", show(terms.amount)));
    }
    let free = show(status.snapshot.network.account(wallet.account()).free);
    let Report { block, accounts, loans, proof_bytes, .. } = report;
    output.line(format!(
        "Snapshot of block {block} verified (accounts: {accounts}, loans: {loans}). Free balance: {free}."
    ));
    let fields = [
        ("snapshot_block", json!(block)),
        ("snapshot", json!({ "accounts": accounts, "loans": loans, "proof_bytes": proof_bytes })),
        ("free", json!(free)),
        ("vouchers", report.vouchers.iter().map(voucher_json).collect::<Value>()),
        ("agreements", report.agreements.iter().map(agreement_json).collect::<Value>()),
        ("warnings", json!(warnings)),
    ];
    fields.into_iter().for_each(|(name, value)| output.json[name] = value);
    Ok(output)
}
