//! A payee's own rules for what it accepts.

use crate::assess::{Assessment, Sale, Unsettled};
use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, Balance};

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

/// A payee's limits on what is not guaranteed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct RiskLimits {
    /// Whether to take only what is guaranteed in full.
    pub guaranteed_only: bool,
    /// The most to have at risk with one payer, this payment included.
    pub max_per_payer: Option<Balance>,
    /// The most to have at risk with all payers, this payment included.
    pub max_total: Option<Balance>,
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
    /// The payee takes only what is guaranteed, and a part of this is not.
    NotGuaranteed {
        /// That part.
        at_risk: Balance,
    },
    /// What is at risk with the payer would pass the limit.
    PayerRisk {
        /// What it would come to.
        total: Balance,
        /// The limit.
        limit: Balance,
    },
    /// All that is at risk would pass the limit.
    TotalRisk {
        /// What it would come to.
        total: Balance,
        /// The limit.
        limit: Balance,
    },
}

/// `start` and what `held` adds to it: that of `payer` alone, and that of everyone.
fn totals<'a>(held: impl Iterator<Item = &'a Unsettled>, payer: &AccountId, start: Balance) -> (Balance, Balance) {
    held.fold((start, start), |(own, all), owed| {
        (own.saturating_add(if owed.payer == *payer { owed.amount } else { 0 }), all.saturating_add(owed.amount))
    })
}

impl RiskLimits {
    /// Every limit that the payment breaks. `at_risk` is what the payee is owed already with no guarantee. A payment
    /// that is guaranteed in full adds no risk, and breaks none.
    pub fn objections(&self, sale: &Sale<'_>, assessment: &Assessment, at_risk: &[Unsettled]) -> Vec<Objection> {
        let added = sale.amount.saturating_sub(assessment.guaranteed);
        let (own, all) = totals(at_risk.iter(), sale.payer, added);
        let broken = [
            self.guaranteed_only.then_some(Objection::NotGuaranteed { at_risk: added }),
            self.max_per_payer.filter(|limit| own > *limit).map(|limit| Objection::PayerRisk { total: own, limit }),
            self.max_total.filter(|limit| all > *limit).map(|limit| Objection::TotalRisk { total: all, limit }),
        ];
        broken.into_iter().flatten().filter(|_| added > 0).collect()
    }
}

/// A payee risks no more on a payer than a share of what that payer has paid it.
///
/// It takes no reputation, and new keys gain nothing by it. Over all payees that keep to it, a cheat takes at most that
/// share of what it has spent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShareOfPaid {
    /// The share, in millionths.
    pub millionths: u32,
    /// What the payer's own coins have paid for the payee's sales of the last [`Self::DAYS`], less refunds.
    pub paid: Balance,
    /// What the payee has written off of the payer's. It uses the share up for good, or a cheat could take it again.
    pub written_off: Balance,
}

impl ShareOfPaid {
    /// For how many days a sale counts.
    pub const DAYS: u64 = 60;

    /// The most to have at risk with the payer.
    pub fn limit(&self) -> Balance {
        let (share, whole) = (Balance::from(self.millionths), 1_000_000);
        let earned = (self.paid / whole).saturating_mul(share).saturating_add(self.paid % whole * share / whole);
        earned.saturating_sub(self.written_off)
    }

    /// What is wrong with the payment by this rule. `at_risk` is as for [`RiskLimits::objections`].
    pub fn objection(&self, sale: &Sale<'_>, assessment: &Assessment, at_risk: &[Unsettled]) -> Option<Objection> {
        let limits = RiskLimits { max_per_payer: Some(self.limit()), ..RiskLimits::default() };
        limits.objections(sale, assessment, at_risk).pop()
    }
}

impl Policy {
    /// Every rule that the payment breaks. `arrears` are what the payee's settled and expired vouchers have left
    /// unpaid, which counts against its limits too. `snapshot_age_ms` is `None` if the time is not known.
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
        let (own, all) = totals(sale.unsettled.iter().chain(arrears), sale.payer, sale.amount);
        let limits = [
            self.max_per_payer.filter(|limit| own > *limit).map(|limit| Objection::PayerLimit { total: own, limit }),
            self.max_total.filter(|limit| all > *limit).map(|limit| Objection::TotalLimit { total: all, limit }),
        ];
        objections.extend(limits.into_iter().flatten());
        match (snapshot_age_ms, self.max_snapshot_age_ms) {
            (None, _) => objections.push(Objection::UnknownTime),
            (Some(age), Some(limit_ms)) if age > limit_ms => objections.push(Objection::OldSnapshot { limit_ms }),
            _ => {}
        }
        objections
    }
}
