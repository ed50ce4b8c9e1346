//! `policy`

use crate::cli::{
    context::Context,
    output::{table, Output},
};
use crate::{
    report::percent,
    text::{
        amount::{self, show},
        duration::{describe, Span},
    },
    Result,
};
use overdraft_primitives::Balance;
use overdraft_risk::policy::{Policy, RiskLimits};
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

fn amount_limit(text: &str) -> std::result::Result<Limit<Balance>, String> {
    limit(text, |text| amount::parse(text).map_err(|error| error.to_string()))
}

fn risk_limit(text: &str) -> std::result::Result<Limit<Balance>, String> {
    limit(text, |text| amount::parse_or_zero(text).map_err(|error| error.to_string()))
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
    max_per_payer: Option<Limit<Balance>>,
    /// The most to hold in unsettled vouchers in all, or none
    #[arg(long, value_name = "N", value_parser = amount_limit)]
    max_total: Option<Limit<Balance>>,
    /// Take only what is guaranteed in full; `--guaranteed-only false` lifts that
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", value_parser = clap::builder::BoolishValueParser::new())]
    guaranteed_only: Option<bool>,
    /// The most to be owed by one payer with no guarantee, or none
    #[arg(long, value_name = "N", value_parser = risk_limit)]
    max_risk_per_payer: Option<Limit<Balance>>,
    /// The most to be owed in all with no guarantee, or none
    #[arg(long, value_name = "N", value_parser = risk_limit)]
    max_risk_total: Option<Limit<Balance>>,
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
        let (policy, risk) = wallet.atomically(|| {
            let saved = wallet.policy()?;
            let old = if self.reset { Policy::default() } else { saved.clone() };
            let millis = |span: Span| -> Result<u64> {
                Ok(match span {
                    Span::Millis(ms) => ms,
                    Span::Blocks(_) => span.millis(wallet.rules()?.block_ms),
                })
            };
            let policy = Policy {
                min_confidence: self.min_confidence.unwrap_or(old.min_confidence),
                max_per_payer: self.max_per_payer.map_or(old.max_per_payer, |limit| limit.0),
                max_total: self.max_total.map_or(old.max_total, |limit| limit.0),
                max_snapshot_age_ms: self
                    .max_snapshot_age
                    .map_or(Ok(old.max_snapshot_age_ms), |limit| limit.0.map(millis).transpose())?,
            };
            if policy != saved {
                wallet.set_policy(&policy)?;
            }
            let saved = wallet.risk_limits()?;
            let old = if self.reset { RiskLimits::default() } else { saved.clone() };
            let risk = RiskLimits {
                guaranteed_only: self.guaranteed_only.unwrap_or(old.guaranteed_only),
                max_per_payer: self.max_risk_per_payer.map_or(old.max_per_payer, |limit| limit.0),
                max_total: self.max_risk_total.map_or(old.max_total, |limit| limit.0),
            };
            if risk != saved {
                wallet.set_risk_limits(&risk)?;
            }
            Ok((policy, risk))
        })?;

        let (per_payer, total) = (policy.max_per_payer.map(show), policy.max_total.map(show));
        let mut output = Output::new(json!({
            "min_confidence": policy.min_confidence,
            "max_per_payer": per_payer,
            "max_total": total,
            "guaranteed_only": risk.guaranteed_only,
            "max_risk_per_payer": risk.max_per_payer.map(show),
            "max_risk_total": risk.max_total.map(show),
            "max_snapshot_age_ms": policy.max_snapshot_age_ms,
        }));
        let rows = [
            ("Take only what is guaranteed", Some(if risk.guaranteed_only { "yes" } else { "no" }.into())),
            ("Most at risk with one payer", risk.max_per_payer.map(show)),
            ("Most at risk in all", risk.max_total.map(show)),
            ("Least chance of full payment", Some(percent(policy.min_confidence))),
            ("Most unsettled from one payer", per_payer),
            ("Most unsettled in all", total),
            ("Oldest snapshot", policy.max_snapshot_age_ms.map(describe)),
        ];
        let lines = table(rows.map(|(name, value)| [name.into(), value.unwrap_or("no limit".into())]));
        lines.into_iter().for_each(|line| output.line(line));
        Ok(output)
    }
}
