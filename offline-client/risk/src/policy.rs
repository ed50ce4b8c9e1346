//! A payee's own rules for what it accepts.

use crate::assess::{Assessment, Sale, Unsettled};
use overdraft_primitives::Balance;

/// The least chance of full payment that a payee accepts unless it says otherwise.
pub const DEFAULT_MIN_CONFIDENCE: f64 = 0.9;

/// What a payee is willing to risk.
#[derive(Clone, Debug, PartialEq)]
pub struct Policy {
    /// The least chance of full payment.
    pub min_confidence: f64,
    /// The most to hold in unsettled vouchers from one payer, this one included.
    pub max_per_payer: Option<Balance>,
    /// The most to hold in unsettled vouchers from all payers, this one included.
    pub max_total: Option<Balance>,
    /// The oldest snapshot to rely on, in milliseconds.
    pub max_snapshot_age_ms: Option<u64>,
}

impl Default for Policy {
    fn default() -> Self {
        Self { min_confidence: DEFAULT_MIN_CONFIDENCE, max_per_payer: None, max_total: None, max_snapshot_age_ms: None }
    }
}

/// A rule that a payment breaks.
#[derive(Clone, Debug, PartialEq)]
pub enum Objection {
    /// Full payment is less likely than the policy asks.
    LowConfidence {
        /// What the policy asks.
        least: f64,
    },
    /// The payer's unsettled vouchers would pass the limit.
    PayerLimit {
        /// What they would come to.
        total: Balance,
        /// The limit.
        limit: Balance,
    },
    /// All unsettled vouchers would pass the limit.
    TotalLimit {
        /// What they would come to.
        total: Balance,
        /// The limit.
        limit: Balance,
    },
    /// The snapshot is too old.
    OldSnapshot {
        /// The limit, in milliseconds.
        limit_ms: u64,
    },
    /// The device's clock is wrong, so nothing that depends on time can be judged.
    UnknownTime,
}

impl Policy {
    /// Every rule that the payment breaks. `arrears` are what the payee's settled vouchers still owe, which counts
    /// against its limits too. `snapshot_age_ms` is `None` if the time is not known.
    pub fn objections(
        &self,
        sale: &Sale<'_>,
        assessment: &Assessment,
        arrears: &[Unsettled],
        snapshot_age_ms: Option<u64>,
    ) -> Vec<Objection> {
        let mut objections = Vec::new();
        // Rounding must not turn down a payment that is exactly at the limit.
        if assessment.estimate.p_full + 1e-9 < self.min_confidence {
            objections.push(Objection::LowConfidence { least: self.min_confidence });
        }
        let (held, add) = (sale.unsettled.iter().chain(arrears), |total: Balance, owed: &Unsettled| {
            total.saturating_add(owed.amount)
        });
        let total = held.clone().filter(|owed| owed.payer == *sale.payer).fold(sale.amount, add);
        objections.extend(
            self.max_per_payer.filter(|limit| total > *limit).map(|limit| Objection::PayerLimit { total, limit }),
        );
        let total = held.fold(sale.amount, add);
        objections
            .extend(self.max_total.filter(|limit| total > *limit).map(|limit| Objection::TotalLimit { total, limit }));
        match (snapshot_age_ms, self.max_snapshot_age_ms) {
            (None, _) => objections.push(Objection::UnknownTime),
            (Some(age), Some(limit_ms)) if age > limit_ms => objections.push(Objection::OldSnapshot { limit_ms }),
            _ => {}
        }
        objections
    }
}
