//! `loan`

use super::online::AsLender;
use crate::cli::{
    context::{read_message, Context, Destination},
    output::{fields, Output},
};
use crate::{
    commitments::Parties,
    lending::{countersign, LoanDraft, Proposal},
    message,
    online::Kind,
    text::{
        amount,
        duration::{describe, Span},
        money::written,
        readable::deadline,
    },
    view::LoanTerms,
    wallet::Wallet,
    warning::sentences,
    Result,
};
use overdraft_primitives::{Balance, BlockNumber};
use serde_json::{json, Value};

#[derive(clap::Subcommand)]
pub enum Loan {
    /// As the lender, sign an agreement that starts once it is registered
    Offer(Box<Offer>),
    /// As the borrower, countersign an offer. The next sync registers it
    Accept {
        /// The offer: a file, a picture of its code, its text, or -
        offer: String,
    },
    /// Take the interest that has accrued so far (online)
    Interest(AsLender),
    /// Collect overdue debts from the borrowers' balances (online)
    Collect(AsLender),
    /// Release the locks of ended loans without waiting for the chain to (online)
    Close(AsLender),
    /// Give up the debts on ended loans (online)
    WriteOff(AsLender),
}

#[derive(clap::Args)]
pub struct Offer {
    /// The borrower
    #[arg(long, value_name = "ADDRESS")]
    to: String,
    /// How much to lock
    #[arg(long, value_name = "N", value_parser = amount::parse, allow_hyphen_values = true)]
    amount: Balance,
    /// For how long. Nobody can end a loan early
    #[arg(long = "for", value_name = "DURATION")]
    term: Span,
    /// How much more you cover once the lock is used up, from your balance and your own lenders
    #[arg(long, value_name = "N", default_value = "0", value_parser = amount::parse_or_zero, allow_hyphen_values = true)]
    backstop: Balance,
    /// Earmark it for one payee, who then has a guaranteed floor
    #[arg(long, value_name = "ADDRESS")]
    only_payee: Option<String>,
    /// The interest for the whole term [default: quoted from the amount and your reputation]
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero, allow_hyphen_values = true)]
    interest: Option<Balance>,
    /// The time from a draw to its due date [default: 30d]
    #[arg(long, value_name = "DURATION")]
    repay_within: Option<Span>,
    /// How long the borrower has to register it [default: 7d]
    #[arg(long, value_name = "DURATION")]
    open_within: Option<Span>,
    /// What each party pays to whoever registers it [default: 0.001]
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero)]
    opening_fee: Option<Balance>,
    /// What the borrower pays the chain at the end, if the loan was ever drawn [default: 0.001]
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero)]
    closing_fee: Option<Balance>,
    #[command(flatten)]
    destination: Destination,
}

/// Shows the terms of the agreement, asks, and returns them as JSON.
fn confirm(context: &Context, wallet: &Wallet, review: &LoanDraft) -> Result<Value> {
    let (terms, names) = (&review.agreement, wallet.contacts().names()?);
    let long = |blocks: BlockNumber| {
        format!("{} ({blocks} blocks)", describe(Span::Blocks(blocks).millis(review.rules.block_ms)))
    };
    let start = if terms.start > 0 {
        format!("{} or registration, whichever is later", deadline(review.calendar, terms.start))
    } else {
        "registration".into()
    };
    let view = LoanTerms::of(review, wallet.pin().genesis);
    let rows = [
        ("Lender", names.full(&terms.lender)),
        ("Borrower", names.full(&terms.borrower)),
        ("Locked", format!("{} for {}, from {start}", written(terms.amount), long(terms.duration))),
        ("Backstop", written(terms.backstop)),
        ("Lender can lose", format!("{} at most", written(review.most_lost()))),
        ("Pays", terms.only_payee.as_ref().map_or("anyone".into(), |payee| format!("only {}", names.full(payee)))),
        (
            "Interest",
            format!("{} in all, which is {:.2}% a year", written(terms.interest), review.yearly_rate() * 100.0),
        ),
        ("Repay within", long(terms.repayment_time)),
        ("Opening fee", format!("{} from each party", written(terms.opening_fee))),
        ("Closing fee", format!("{} from the borrower, if it is ever drawn", written(terms.closing_fee))),
        ("Deposit", format!("{} from the borrower, which comes back", written(review.rules.loan_deposit))),
        ("Register by", deadline(review.calendar, terms.open_by)),
    ];
    let details = context.details([
        ("Reputations", format!("lender {:.3}, borrower {:.3}", view.lender_reputation, view.borrower_reputation)),
        ("Salt", hex::encode(terms.salt)),
        ("Chain", wallet.pin().fingerprint()),
    ]);
    let lines = fields(rows.into_iter().chain(details));
    context.confirm("You are signing a loan agreement, which nobody can end early:", &lines, &review.warnings)?;
    let mut json = json!(view);
    json["warnings"] = sentences(&review.warnings).into();
    Ok(json)
}

impl Offer {
    fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let mut parties = Parties::of(&wallet)?;
        let usual = Proposal::new(parties.read(&self.to)?, self.amount, self.term);
        let proposal = Proposal {
            backstop: self.backstop,
            only_payee: self.only_payee.map(|text| parties.read(&text)).transpose()?,
            interest: self.interest,
            repay_within: self.repay_within.unwrap_or(usual.repay_within),
            open_within: self.open_within.unwrap_or(usual.open_within),
            opening_fee: self.opening_fee.unwrap_or(usual.opening_fee),
            closing_fee: self.closing_fee.unwrap_or(usual.closing_fee),
            ..usual
        };
        let mut review = LoanDraft::of_proposal(&wallet, proposal, context.now_ms())?;
        review.warnings.extend(parties.into_warnings());
        let json = confirm(context, &wallet, &review)?;
        self.destination.deliver(
            context,
            &wallet,
            &review.sign_as_lender(&wallet, &context.unlock(&wallet)?, context.now_ms())?,
            json,
        )
    }
}

fn accept(context: &Context, source: &str) -> Result<Output> {
    let wallet = context.wallet()?;
    let offer: message::Offer = read_message(&wallet, source)?;
    let json = confirm(context, &wallet, &LoanDraft::of_offer(&wallet, &offer, context.now_ms())?)?;
    countersign(&wallet, &offer, &context.unlock(&wallet)?, context.now_ms())?;
    Ok(Output::saying(json, "Signed. The next `overdraft sync` registers the loan."))
}

impl Loan {
    pub fn run(self, context: &Context) -> Result<Output> {
        match self {
            Self::Offer(offer) => offer.run(context),
            Self::Accept { offer } => accept(context, &offer),
            Self::Interest(command) => command.run(context, Kind::Interest),
            Self::Collect(command) => command.run(context, Kind::Collect),
            Self::Close(command) => command.run(context, Kind::Close),
            Self::WriteOff(command) => command.run(context, Kind::WriteOff),
        }
    }
}
