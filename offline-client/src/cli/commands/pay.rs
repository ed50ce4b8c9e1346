//! `pay`

use crate::cli::{
    context::{read_message, Context, Destination},
    output::{fields, Output},
};
use crate::{
    message,
    payments::{PaymentDraft, DEFAULT_VALIDITY},
    report::what_would_help,
    text::{
        address,
        duration::Span,
        money::written,
        readable::{deadline, down, up},
    },
    view::PaymentTerms,
    warning::sentences,
    Result,
};
use serde_json::json;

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

impl Pay {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let request: message::Request = read_message(&wallet, &self.request)?;
        let mut draft =
            PaymentDraft::new(&wallet, &request, self.valid_for.unwrap_or(DEFAULT_VALIDITY), context.now_ms())?;
        let voucher = &draft.voucher;
        let (names, guarantee) = (wallet.contacts().names()?, &draft.guarantee);
        let guaranteed = match (guarantee.amount, down(guarantee.room)) {
            (floor, room) if floor == voucher.amount => {
                format!("all of it; you can spend up to {room} here with a guarantee")
            }
            (0, _) => "none of it, so the payee may decline".into(),
            (_, room) => format!("{room} of it at most, so the payee may decline"),
        };
        let debt = match (draft.debt, draft.credit_fee) {
            (0, _) => String::new(),
            (debt, 0) => up(debt),
            (debt, fee) => format!("{}, with your guarantor's fee of {}", up(debt), up(fee)),
        };
        let rows = [
            ("Pay", format!("{}, and the settlement's fee", written(voucher.amount))),
            ("You will owe", debt),
            ("To", names.full(&voucher.payee)),
            ("From", address::show(&voucher.payer)),
            ("Valid until", deadline(draft.calendar, voucher.valid_until)),
            ("Guaranteed", guaranteed),
            ("Memo (not signed)", draft.memo.clone()),
        ];
        let details =
            context.details([("Challenge", hex::encode(voucher.challenge)), ("Chain", wallet.pin().fingerprint())]);
        let lines = fields(rows.into_iter().chain(details));
        context.confirm("You are signing a voucher, which cannot be taken back:", &lines, &draft.warnings)?;

        let signed = draft.sign(&wallet, &context.unlock(&wallet)?, context.now_ms())?;
        // Another process may have answered the same request meanwhile, and then that voucher counts.
        draft.voucher = signed.voucher.clone();
        let mut json = json!(PaymentTerms::of(&draft, wallet.pin().genesis));
        json["would_help"] = what_would_help(&draft.guarantee, draft.voucher.amount, &names).into();
        json["warnings"] = sentences(&draft.warnings).into();
        self.destination.deliver(context, &wallet, &signed, json)
    }
}
