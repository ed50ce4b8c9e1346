//! `request` and `requests`

use super::records::{choose, choose_voucher, request_json, request_line};
use crate::cli::{
    context::{read_message, Context, Destination},
    output::Output,
};
use crate::{
    message,
    payments::{is_refund, request_for, request_refund, DEFAULT_REQUEST_LIFE},
    text::{address, amount, duration::Span, money::written, readable},
    wallet::{RequestRecord, Wallet},
    Result,
};
use overdraft_primitives::Balance;
use serde_json::{json, Value};

#[derive(clap::Args)]
pub struct Request {
    /// How much
    #[arg(value_parser = amount::parse, allow_hyphen_values = true)]
    amount: Balance,
    /// What it is for. The payer sees it; the chain does not
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true, allow_hyphen_values = true)]
    memo: String,
    /// How long `accept` takes a voucher for it [default: 1d]
    #[arg(long, value_name = "DURATION")]
    valid_for: Option<Span>,
    /// Ask for it as a refund of this voucher of yours: its id, or the start of that, or the voucher itself
    #[arg(long, value_name = "VOUCHER", conflicts_with = "valid_for")]
    refund: Option<String>,
    #[command(flatten)]
    destination: Destination,
}

#[derive(clap::Args)]
pub struct Requests {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List them, which is also the default
    List,
    /// Stop a request from taking a voucher
    Cancel {
        /// Its id, or the start of that, or the request itself
        #[arg(required_unless_present = "all")]
        request: Option<String>,
        /// Every open request
        #[arg(long, conflicts_with = "request")]
        all: bool,
    },
}

/// The challenge of the request that `typed` names: by its id, by the start of an open one's, or as the message itself.
pub fn named(context: &Context, wallet: &Wallet, typed: &str) -> Result<[u8; 16]> {
    let (digits, mut whole) = (typed.trim().trim_start_matches("0x"), [0; 16]);
    if hex::decode_to_slice(digits, &mut whole).is_ok() {
        return Ok(whole);
    }
    if digits.bytes().all(|byte| byte.is_ascii_hexdigit()) && !std::path::Path::new(typed).exists() {
        let open = wallet.request_store().open(context.now_ms())?;
        return choose(open, RequestRecord::id, typed, "open request").map(|record| record.request.challenge);
    }
    read_message(wallet, typed).map(|request: message::Request| request.challenge)
}

impl Request {
    pub fn run(self, context: &Context) -> Result<Output> {
        let (wallet, life) = (context.wallet()?, self.valid_for.unwrap_or(DEFAULT_REQUEST_LIFE));
        let record = match &self.refund {
            Some(typed) => {
                let mut purchases = wallet.voucher_store().all()?;
                purchases.retain(|record| !record.incoming && !is_refund(&record.signed.voucher));
                let sale = choose_voucher(&wallet, purchases, typed, "purchase")?;
                request_refund(&wallet, sale.id, self.amount, &self.memo, context.now_ms())?
            }
            None => request_for(&wallet, self.amount, &self.memo, life, context.now_ms())?,
        };
        let (amount, until) = (written(self.amount), readable::date(record.expires_ms));
        context.note(&format!("Requesting {amount}, until {until}. The payer answers with `overdraft pay`."));
        let mut json = request_json(&record);
        json["payee"] = address::show(&record.request.payee).into();
        self.destination.deliver(context, &wallet, &record.request, json)
    }
}

impl Requests {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let mut cancelled = Vec::new();
        if let Some(Action::Cancel { request, .. }) = self.action {
            cancelled = wallet.request_store().open(context.now_ms())?;
            if let Some(typed) = request {
                let id = hex::encode(named(context, &wallet, &typed)?);
                cancelled = vec![choose(cancelled, RequestRecord::id, &id, "open request")?];
            }
            wallet.atomically(|| {
                cancelled.iter().try_for_each(|record| wallet.request_store().cancel(record.request.challenge))
            })?;
        }
        let open = wallet.request_store().open(context.now_ms())?;
        let list = |records: &[RequestRecord]| records.iter().map(request_json).collect::<Value>();
        let mut output = Output::new(json!({ "requests": list(&open), "cancelled": list(&cancelled) }));
        cancelled
            .iter()
            .for_each(|record| output.line(format!("Cancelled the request for {}.", written(record.request.amount))));
        open.iter().for_each(|record| output.line(request_line(record)));
        if open.is_empty() {
            output.line("No request is waiting for a voucher.");
        }
        Ok(output)
    }
}
