//! What a payee is willing to risk.

use crate::text::value::Money;
use overdraft_risk::policy::{Policy, RiskLimits, DEFAULT_MIN_CONFIDENCE};
use serde::{Deserialize, Serialize};

/// A payee's rules for what it accepts. Each limit counts the payment that is being judged too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Limits {
    /// Whether to take only what is guaranteed in full.
    pub guaranteed_only: bool,
    /// The most to have at risk with one payer.
    pub max_risk_per_payer: Option<Money>,
    /// The most to have at risk with all payers.
    pub max_risk_total: Option<Money>,
    /// The most to have at risk with one payer, as a share of what it has paid this wallet. It is kept to a millionth.
    pub max_risk_share: Option<f64>,
    /// The most to have at risk in all on sales that only their chance or the share would turn down, unless the payer
    /// is known to be short or to have defaulted. New keys are free, so this is one sum for all strangers.
    pub max_risk_strangers: Option<Money>,
    /// The least time for which a guarantee must last to count as one, in milliseconds. With none it is a day.
    pub offline_for_ms: Option<u64>,
    /// The least chance of full payment.
    pub min_confidence: f64,
    /// The most to hold in unsettled vouchers from one payer, guaranteed or not.
    pub max_per_payer: Option<Money>,
    /// The most to hold in unsettled vouchers from all payers, guaranteed or not.
    pub max_total: Option<Money>,
    /// The oldest snapshot to rely on, in milliseconds.
    pub max_snapshot_age_ms: Option<u64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            guaranteed_only: false,
            max_risk_per_payer: None,
            max_risk_total: None,
            max_risk_share: None,
            max_risk_strangers: None,
            offline_for_ms: None,
            min_confidence: DEFAULT_MIN_CONFIDENCE,
            max_per_payer: None,
            max_total: None,
            max_snapshot_age_ms: None,
        }
    }
}

/// A new shop's answer to the question of whom it will trust.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Trust {
    /// Nobody: it takes guaranteed sales only.
    Guaranteed,
    /// Regulars, with half of what they have paid it.
    Regulars,
    /// Whoever the estimate favours.
    Estimate {
        /// The most to have at risk in all.
        amount: Money,
        /// Whether strangers are trusted within that sum too.
        has_strangers: bool,
    },
}

impl From<Trust> for Limits {
    fn from(trust: Trust) -> Self {
        match trust {
            Trust::Guaranteed => Self { guaranteed_only: true, ..Self::default() },
            Trust::Regulars => Self { max_risk_share: Some(0.5), ..Self::default() },
            Trust::Estimate { amount, has_strangers } => Self {
                max_risk_total: Some(amount),
                max_risk_strangers: has_strangers.then_some(amount),
                ..Self::default()
            },
        }
    }
}

impl Limits {
    /// Whether anything bounds what one cheat can take.
    pub fn has_a_bound(&self) -> bool {
        let sums = [self.max_risk_per_payer, self.max_risk_total, self.max_per_payer, self.max_total];
        self.guaranteed_only || self.max_risk_share.is_some() || sums.iter().any(Option::is_some)
    }

    pub(crate) fn share_in_millionths(&self) -> Option<u32> {
        self.max_risk_share.map(|share| (share * 1e6).round() as u32)
    }

    /// The part that is about the estimate and all that is unsettled.
    pub(crate) fn policy(&self) -> Policy {
        Policy {
            min_confidence: self.min_confidence,
            max_per_payer: self.max_per_payer.map(|limit| limit.0),
            max_total: self.max_total.map(|limit| limit.0),
            max_snapshot_age_ms: self.max_snapshot_age_ms,
        }
    }

    /// The part that is about what is not guaranteed.
    pub(crate) fn risk_limits(&self) -> RiskLimits {
        RiskLimits {
            guaranteed_only: self.guaranteed_only,
            max_per_payer: self.max_risk_per_payer.map(|limit| limit.0),
            max_total: self.max_risk_total.map(|limit| limit.0),
        }
    }
}
