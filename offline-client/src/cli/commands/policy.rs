//! `policy`

use crate::cli::{
    context::Context,
    output::{table, Output},
};
use crate::{
    report::percent,
    text::{
        amount,
        duration::{describe, Span},
        safe::quoted,
        value::Money,
    },
    wallet::Limits,
    Result,
};
use overdraft_risk::network::DAY_MS;
use serde_json::json;

/// A limit, or `none` to lift it.
#[derive(Clone)]
struct Limit<T>(Option<T>);

fn limit<T>(
    text: &str,
    parse: impl FnOnce(&str) -> std::result::Result<T, String>,
) -> std::result::Result<Limit<T>, String> {
    (!text.eq_ignore_ascii_case("none")).then(|| parse(text)).transpose().map(Limit)
}

fn amount_limit(text: &str) -> std::result::Result<Limit<Money>, String> {
    limit(text, |text| amount::parse(text).map(Money).map_err(|error| error.to_string()))
}

fn risk_limit(text: &str) -> std::result::Result<Limit<Money>, String> {
    limit(text, |text| amount::parse_or_zero(text).map(Money).map_err(|error| error.to_string()))
}

/// Without its sign, `1` could be meant as everything or as one per cent.
fn share_limit(text: &str) -> std::result::Result<Limit<f64>, String> {
    limit(text, |text| match amount::parse_probability(text) {
        Ok(share) if share < 1.0 || !text.trim().ends_with(|last: char| last.is_ascii_digit()) => {
            Ok((share * 1e6).round() / 1e6)
        }
        _ => Err(format!("{} is not a share; write one from 0% to 100%, or none", quoted(text))),
    })
}

fn age_limit(text: &str) -> std::result::Result<Limit<Span>, String> {
    limit(text, str::parse)
}

#[derive(clap::Args)]
pub struct Change {
    /// The least chance of full payment, such as 0.9 or 90%
    #[arg(long, value_name = "P", value_parser = amount::parse_probability)]
    min_confidence: Option<f64>,
    /// The most to hold in unsettled vouchers from one payer, or none
    #[arg(long, value_name = "N", value_parser = amount_limit)]
    max_per_payer: Option<Limit<Money>>,
    /// The most to hold in unsettled vouchers in all, or none
    #[arg(long, value_name = "N", value_parser = amount_limit)]
    max_total: Option<Limit<Money>>,
    /// Take only what is guaranteed in full; `--guaranteed-only false` lifts that
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", value_parser = clap::builder::BoolishValueParser::new())]
    guaranteed_only: Option<bool>,
    /// The most to be owed by one payer with no guarantee, or none
    #[arg(long, value_name = "N", value_parser = risk_limit)]
    max_risk_per_payer: Option<Limit<Money>>,
    /// The most to be owed in all with no guarantee, or none
    #[arg(long, value_name = "N", value_parser = risk_limit)]
    max_risk_total: Option<Limit<Money>>,
    /// The most to be owed by one payer with no guarantee, as a share of what it has paid you in 60 days: 50%, say, or none
    #[arg(long, value_name = "PERCENT", value_parser = share_limit)]
    max_risk_share: Option<Limit<f64>>,
    /// The most to be owed in all by those whom only their chance or the share would turn down, or none
    #[arg(long, value_name = "N", value_parser = amount_limit)]
    max_risk_strangers: Option<Limit<Money>>,
    /// The least time for which a guarantee must last to count as one, or none for a day
    #[arg(long, value_name = "DURATION", value_parser = age_limit)]
    offline_for: Option<Limit<Span>>,
    /// The oldest snapshot to rely on, or none
    #[arg(long, value_name = "DURATION", value_parser = age_limit)]
    max_snapshot_age: Option<Limit<Span>>,
    /// Start from the defaults
    #[arg(long)]
    reset: bool,
}

impl Change {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let settings = wallet.settings();
        let millis = |span: Span| -> Result<u64> {
            Ok(match span {
                Span::Millis(ms) => ms,
                Span::Blocks(_) => span.millis(wallet.snapshot_store().rules()?.block_ms),
            })
        };
        let limits = wallet.atomically(|| {
            let saved = settings.limits()?;
            let mut limits = if self.reset { Limits::default() } else { saved.clone() };
            limits.guaranteed_only = self.guaranteed_only.unwrap_or(limits.guaranteed_only);
            limits.min_confidence = self.min_confidence.unwrap_or(limits.min_confidence);
            limits.max_risk_share = self.max_risk_share.map_or(limits.max_risk_share, |given| given.0);
            let amounts = [
                (&mut limits.max_per_payer, self.max_per_payer),
                (&mut limits.max_total, self.max_total),
                (&mut limits.max_risk_per_payer, self.max_risk_per_payer),
                (&mut limits.max_risk_total, self.max_risk_total),
                (&mut limits.max_risk_strangers, self.max_risk_strangers),
            ];
            for (limit, given) in amounts {
                *limit = given.map_or(*limit, |given| given.0);
            }
            if let Some(Limit(age)) = self.max_snapshot_age {
                limits.max_snapshot_age_ms = age.map(millis).transpose()?;
            }
            if let Some(Limit(span)) = self.offline_for {
                limits.offline_for_ms = span.map(millis).transpose()?;
            }
            if limits != saved {
                settings.set_limits(&limits)?;
            }
            Ok(limits)
        })?;

        let mut output = Output::new(json!(limits));
        let shown = |limit: Option<Money>| limit.map(|limit| limit.to_string());
        let rows = [
            ("Take only what is guaranteed", Some(if limits.guaranteed_only { "yes" } else { "no" }.into())),
            ("Most at risk with one payer", shown(limits.max_risk_per_payer)),
            (
                "As a share of what it has paid",
                limits.max_risk_share.map(|share| format!("{}%", (share * 1e6).round() / 1e4)),
            ),
            ("Most at risk in all", shown(limits.max_risk_total)),
            ("Strangers are trusted with", shown(limits.max_risk_strangers).or(Some("nothing".into()))),
            ("A guarantee lasts at least", Some(describe(limits.offline_for_ms.unwrap_or(DAY_MS)))),
            ("Least chance of full payment", Some(percent(limits.min_confidence))),
            ("Most unsettled from one payer", shown(limits.max_per_payer)),
            ("Most unsettled in all", shown(limits.max_total)),
            ("Oldest snapshot", limits.max_snapshot_age_ms.map(describe)),
        ];
        let lines = table(rows.map(|(name, value)| [name.into(), value.unwrap_or("no limit".into())]));
        lines.into_iter().for_each(|line| output.line(line));
        Ok(output)
    }
}
