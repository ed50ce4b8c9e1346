//! `accept`

use super::{
    requests,
    verdict::{self, Options},
};
use crate::cli::{
    context::{read_message, Context},
    output::{Output, BAD, GOOD, WARNING},
};
use crate::{
    payments::{judge, Decision, Presented, Query, SaleError},
    proof::Proof,
    report::Report,
    text::{amount, money::written, readable},
    view::SaleView,
    wallet::Wallet,
    warning::sentences,
    Result,
};
use overdraft_primitives::Message;
use serde_json::json;
use std::{path::PathBuf, time::Instant};

#[derive(clap::Args)]
pub struct Accept {
    /// The voucher: a file, a picture of its code, its text, or -
    voucher: String,
    /// The request that it must answer: the id that `request` gave, or the request itself [default: any open one]
    #[arg(long, value_name = "ID")]
    request: Option<String>,
    /// The least chance of full payment, such as 0.9 or 90% [default: the saved policy's]
    #[arg(long, value_name = "P", value_parser = amount::parse_probability)]
    min_confidence: Option<f64>,
    /// Take it whatever the risk. A voucher that fails a check is still refused
    #[arg(long)]
    force: bool,
    /// The payer's proof of its own loans, from `overdraft snapshot export --mine`
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// The payer's name, from `overdraft identity show`
    #[arg(long, value_name = "MESSAGE")]
    identity: Option<String>,
    #[command(flatten)]
    options: Options,
}

impl Accept {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let presented = Presented {
            signed: read_message(&wallet, &self.voucher)?,
            proof: self.proof.as_deref().map(Proof::load_from_payer).transpose()?,
            identity: self.identity.map(|source| read_message(&wallet, &source)).transpose()?,
        };
        let (voucher, names) = (&presented.signed.voucher, wallet.contacts().names()?);
        let query = Query { min_confidence: self.min_confidence, ..self.options.query(Query::of(&wallet)?) };
        let request = self.request.map(|typed| requests::named(context, &wallet, &typed)).transpose()?;
        let start = Instant::now();
        let verdict = judge(&wallet, &presented, request, &query, self.force, context.now_ms());
        // A second scan tells of a verdict that was never shown, and that counts as showing it.
        let shown = match verdict.as_ref().map_err(|error| error.cause_as()) {
            Ok(verdict) => (verdict.decision != Decision::Declined).then(|| voucher.id(wallet.pin().genesis)),
            Err(Some(SaleError::AlreadyTaken { taken })) => Some(taken.id),
            Err(_) => None,
        };
        if let Some(id) = shown {
            let home = context.home()?;
            context.once_printed(move || Wallet::open(&home)?.voucher_store().set_shown(id, true));
        }
        let verdict = verdict?;
        let report = Report::of_judgement(&verdict, voucher.amount, &names)?;
        let mut output = verdict::output(&report, start.elapsed());

        let expires_ms = verdict.appraisal.assessment.calendar.time_of(voucher.valid_until);
        let stored = format!("It is stored; `overdraft sync` cashes it. It expires on {}.", readable::date(expires_ms));
        let (word, style, advice) = match verdict.decision {
            Decision::Accepted => ("Accepted", GOOD, stored),
            Decision::Forced => {
                ("Accepted", GOOD, format!("{stored} It is against your policy, and taken by --force."))
            }
            Decision::Declined => ("Declined", BAD, "Do not hand over the goods. --force takes it anyway.".into()),
        };
        let memo = (!verdict.memo.is_empty()).then(|| format!("Memo: {}", verdict.memo));
        let name = verdict.name.as_ref().map(|name| format!("Name that the payer has committed to: {name}"));
        let details: Vec<String> = memo.into_iter().chain(name).collect();
        let mut warnings = sentences(&verdict.warnings);
        warnings.extend(verdict.appraisal.clock.fault.map(|fault| fault.to_string()));
        // The decision has been made and stored, so a page that cannot be written must not make it look failed.
        let drawing = || verdict::drawing(&verdict.appraisal.assessment.neighbourhood, &names);
        let page = self.options.write_page(&report, &format!("{word}. {}", report.headline()), &details, drawing);
        warnings.extend(page.err().map(|error| format!("the report was not written: {error}")));
        warnings.iter().for_each(|warning| context.warn(warning));

        output.declined = verdict.decision == Decision::Declined;
        let style = if output.declined || report.at_risk() == 0 { style } else { WARNING };
        output.styled(
            style,
            format!("{word}: {} from {}. {}.", written(voucher.amount), report.payer, report.headline()),
        );
        details.into_iter().for_each(|line| output.line(line));
        output.line(advice);
        verdict::describe(&report, &mut output);
        if output.declined {
            output.section("What the payer can do", report.help.clone());
        }
        output.include(SaleView::of(voucher, &verdict, wallet.pin().genesis));
        output.json["warnings"] = json!(warnings);
        Ok(output)
    }
}
