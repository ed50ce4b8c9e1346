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
            min_confidence: DEFAULT_MIN_CONFIDENCE,
            max_per_payer: None,
            max_total: None,
            max_snapshot_age_ms: None,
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
