//! `request` and `pay`

use crate::{
    context::{read_message, unlock, Context, Destination},
    output::{self, table, Output},
};
use offline_client::{
    clock::now_ms,
    message,
    payments::{self, Draft, DEFAULT_VALIDITY},
    text::{
        address,
        amount::{self, show},
        duration::Span,
    },
    Result,
};
use overdraft_primitives::{Balance, Message};
use serde_json::json;

#[derive(clap::Args)]
pub struct Request {
    /// How much, in tokens
    #[arg(value_parser = amount::parse, allow_hyphen_values = true)]
    amount: Balance,
    /// What it is for. The payer sees it; the chain does not
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true, allow_hyphen_values = true)]
    memo: String,
    #[command(flatten)]
    destination: Destination,
}

#[derive(clap::Args)]
pub struct Pay {
    /// The request: a file, a picture of its code, its text, or -
    request: String,
    /// How long the voucher can be settled, up to a year [default: 90d]
    #[arg(long, value_name = "DURATION")]
    valid_for: Option<Span>,
    #[command(flatten)]
    destination: Destination,
}

impl Request {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let request = payments::request(&wallet, self.amount, &self.memo)?;
        output::note(&format!("Requesting {}. The payer answers with `overdraft pay`.", show(self.amount)));
        let json =
            json!({ "payee": address::show(&request.payee), "amount": show(request.amount), "memo": request.memo });
        self.destination.deliver(&wallet, &request, json)
    }
}

impl Pay {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let request: message::Request = read_message(&wallet, &self.request)?;
        let draft = Draft::new(&wallet, &request, self.valid_for.unwrap_or(DEFAULT_VALIDITY), now_ms())?;
        let voucher = &draft.voucher;
        let rows = [
            ("Pay", format!("{}, and the settlement's fee", show(voucher.amount))),
            ("To", wallet.names()?.full(&voucher.payee)),
            ("From", address::show(&voucher.payer)),
            ("Valid until", format!("block {}", voucher.valid_until)),
            ("Challenge", hex::encode(voucher.challenge)),
            ("Chain", wallet.pin().fingerprint()),
            ("Memo (not signed)", draft.memo.clone()),
        ];
        let rows = rows.into_iter().filter(|(_, value)| !value.is_empty()).map(|(name, value)| [name.into(), value]);
        context.confirm("You are signing a voucher, which cannot be taken back:", &table(rows), &draft.warnings)?;

        let signed = draft.sign(&wallet, &unlock(&wallet)?, now_ms())?;
        let voucher = &signed.voucher;
        let json = json!({
            "id": voucher.id(wallet.pin().genesis),
            "payer": address::show(&voucher.payer),
            "payee": address::show(&voucher.payee),
            "amount": show(voucher.amount),
            "valid_until": voucher.valid_until,
            "warnings": draft.warnings,
        });
        self.destination.deliver(&wallet, &signed, json)
    }
}
