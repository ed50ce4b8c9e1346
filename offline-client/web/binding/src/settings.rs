//! The policy, the contacts and the nodes, and reading what the user types.

use crate::shown::{who, Money};
use overdraft_primitives::{AccountId, Balance};
use overdraft_risk::policy::{Policy, RiskLimits};
use overdraft_wallet::{
    commitments::{self, party},
    text::{
        address,
        amount::{self, show, Mark},
    },
    wallet::Wallet,
    welcome, Error, Result,
};
use serde::Deserialize;
use serde_json::{json, Value};
use std::collections::BTreeSet;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Limits {
    guaranteed_only: bool,
    min_chance: f64,
    risk_per_payer: Option<Money>,
    risk_total: Option<Money>,
    held_per_payer: Option<Money>,
    held_total: Option<Money>,
    max_age: Option<u64>,
}

#[derive(Deserialize)]
#[serde(tag = "what", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Ask {
    Get,
    SetPolicy(Limits),
    SetContact {
        address: String,
        name: String,
        is_trusted: bool,
    },
    RemoveContact {
        address: String,
    },
    SetNodes {
        nodes: Vec<String>,
    },
    /// `decimal` is the mark of the user's own number format, which settles a spelling such as `1,234`.
    ReadAmount {
        text: String,
        decimal: char,
    },
    /// What to know before `amount` is taken from the balance, for `account` if there is one.
    CheckSpending {
        account: Option<String>,
        amount: Money,
    },
}

fn all(wallet: &Wallet) -> Result<Value> {
    let (policy, risk, names, trusted) = (wallet.policy()?, wallet.risk_limits()?, wallet.names()?, wallet.trusted()?);
    let contact = |account: &AccountId| json!({ "who": who(account, &names), "isTrusted": trusted.contains(account) });
    Ok(json!({
        "policy": {
            "guaranteedOnly": risk.guaranteed_only,
            "minChance": policy.min_confidence,
            "riskPerPayer": risk.max_per_payer.map(show),
            "riskTotal": risk.max_total.map(show),
            "heldPerPayer": policy.max_per_payer.map(show),
            "heldTotal": policy.max_total.map(show),
            "maxAge": policy.max_snapshot_age_ms,
        },
        "contacts": names.0.keys().chain(&trusted).collect::<BTreeSet<_>>().into_iter().map(contact).collect::<Value>(),
        "nodes": wallet.urls()?,
    }))
}

fn set_policy(wallet: &Wallet, limits: Limits) -> Result<()> {
    let exact = |limit: Option<Money>| -> Option<Balance> { limit.map(|money| money.0) };
    wallet.set_policy(&Policy {
        min_confidence: limits.min_chance.clamp(0.0, 1.0),
        max_per_payer: exact(limits.held_per_payer),
        max_total: exact(limits.held_total),
        max_snapshot_age_ms: limits.max_age,
    })?;
    let (max_per_payer, max_total) = (exact(limits.risk_per_payer), exact(limits.risk_total));
    wallet.set_risk_limits(&RiskLimits { guaranteed_only: limits.guaranteed_only, max_per_payer, max_total })
}

impl Ask {
    pub fn answer(self, wallet: &Wallet) -> Result<Value> {
        let account = |typed: &str| address::parse_on(typed, wallet.pin().genesis);
        match self {
            Self::Get => {}
            Self::SetPolicy(limits) => wallet.atomically(|| set_policy(wallet, limits))?,
            Self::SetContact { address, name, is_trusted } => wallet.atomically(|| {
                wallet.add_contact(&name, &account(&address)?)?;
                wallet.set_trusted(&account(&address)?, is_trusted)
            })?,
            Self::RemoveContact { address } => wallet.atomically(|| {
                wallet.remove_contact(&account(&address)?)?;
                wallet.set_trusted(&account(&address)?, false)
            })?,
            Self::SetNodes { nodes } => welcome::check_nodes(&nodes).and_then(|()| wallet.set_urls(&nodes))?,
            Self::ReadAmount { text, decimal } => {
                let amount =
                    amount::parse_with(&text, |_| Some(if decimal == ',' { Mark::Comma } else { Mark::Point }));
                return amount.map(show).map(Value::from).map_err(|error| Error::Input(error.to_string()));
            }
            Self::CheckSpending { account, amount } => {
                let mut warnings = Vec::from_iter(commitments::warning(wallet, amount.0)?);
                let (account, names) = (account.map(|typed| party(wallet, &typed, &mut warnings)), wallet.names()?);
                let (other, deposit) = (account.transpose()?.map(|id| who(&id, &names)), wallet.rules()?.loan_deposit);
                return Ok(json!({ "who": other, "deposit": show(deposit), "warnings": warnings }));
            }
        }
        all(wallet)
    }
}
