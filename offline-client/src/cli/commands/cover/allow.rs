//! `cover allow`

use crate::cli::{
    commands::sync,
    connection::Connection,
    context::{party, Context},
    output::{fields, Output},
};
use crate::{
    covers::{hand_back, AllowanceDraft},
    text::{
        address,
        amount::{self, show},
        money::written,
        readable::down,
    },
    wallet::Wallet,
    warning::sentences,
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance};
use serde_json::json;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("what").required(true))]
pub struct Allow {
    /// The payee
    #[arg(long, value_name = "ADDRESS")]
    payee: Option<String>,
    /// Its allowance, which a sync then leaves alone. It rises at once, and falls after the notice period
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero, allow_hyphen_values = true, group = "what", requires = "payee")]
    amount: Option<Balance>,
    /// Whether a sync sets your allowances by your habits. With --payee, `on` hands that one back to it (offline)
    #[arg(long, value_name = "on|off", value_parser = clap::builder::BoolishValueParser::new(), group = "what")]
    auto: Option<bool>,
    #[command(flatten)]
    connection: Connection,
}

/// Says whether a sync follows the member's habits, at one payee or at all.
fn follow(wallet: &Wallet, payee: Option<AccountId>, is_on: bool) -> Result<Output> {
    let names = wallet.contacts().names()?;
    let line = match (&payee, is_on) {
        (Some(payee), true) => {
            hand_back(wallet, payee)?;
            match wallet.habit_store().are_followed()? {
                true => format!("The allowance for {} now follows your habits.", names.label(payee)),
                false => "No allowance follows your habits until you run `overdraft cover allow --auto on`.".into(),
            }
        }
        (Some(_), false) => return Err(Error::Input("to keep one allowance as you choose, give its --amount".into())),
        (None, _) => {
            wallet.habit_store().set_followed(is_on)?;
            match is_on {
                true => "Each sync now sets your allowances by your habits, but for those that you have set.".into(),
                false => "Your allowances now stay as they are until you set them.".into(),
            }
        }
    };
    Ok(Output::saying(json!({ "follows_habits": wallet.habit_store().are_followed()? }), line))
}

impl Allow {
    pub fn run(self, context: &Context) -> Result<Output> {
        let (wallet, mut warnings) = (context.wallet()?, Vec::new());
        let payee = self.payee.as_ref().map(|typed| party(&wallet, typed, &mut warnings)).transpose()?;
        let (Some(payee), Some(amount)) = (&payee, self.amount) else {
            return follow(&wallet, payee, self.auto.unwrap_or(true));
        };
        let (names, mut is_new) = (wallet.contacts().names()?, false);
        let changes = self.connection.session(context, &wallet, |session, bar| {
            let confirm = |draft: &AllowanceDraft| {
                bar.clear();
                is_new = true;
                warnings.extend(sentences(&draft.warnings));
                let rows = [
                    ("Payee", names.full(payee)),
                    ("Allowance", format!("{}, in place of {}", written(amount), down(draft.old))),
                    (
                        "Spare after that",
                        format!("{} of your total of {}", down(draft.spare), written(draft.before.total())),
                    ),
                ];
                context.confirm("You are setting an allowance, which costs you nothing:", &fields(rows), &warnings)
            };
            session.set_allowance((payee, amount), confirm, || context.now_ms())
        })?;

        let mut output =
            Output::new(json!({ "payee": address::show(payee), "amount": show(amount), "repeated": !is_new }));
        output.line(match is_new {
            true => "Done. The payee learns of it at its next sync, or from your proof.".into(),
            false => format!(
                "The allowance for {} is {} already. A sync now leaves it alone.",
                names.label(payee),
                written(amount)
            ),
        });
        sync::describe(context, &wallet, &changes, output).map(|output| output.after_warnings(warnings))
    }
}
