//! The grounds of a verdict, with their values as a reader is shown them.

use crate::{
    payments::Judgement,
    text::value::{Moment, Money, Period, Who},
    wallet::Names,
};
use overdraft_primitives::{Balance, TOKEN};
use overdraft_risk::{
    assess::{Concern, Doubt, Gap},
    network::Calendar,
    policy::Objection,
};
use serde::Serialize;

/// One ground of a verdict.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's sentence says what its values are")]
pub enum Reason {
    /// The chance of full payment is below the least that the payee accepts.
    ChanceTooLow { least: f64 },
    /// The payee would hold more unsettled from this payer than its limit.
    PayerLimit { total: Money, limit: Money },
    /// The payee would hold more unsettled in all than its limit.
    TotalLimit { total: Money, limit: Money },
    /// The payee would have more at risk with this payer than its limit.
    PayerRisk { total: Money, limit: Money },
    /// The payee would have risked more on this payer, losses included, than the share `rate` of the `amount` that it has paid.
    ShareOfPaid { total: Money, rate: f64, amount: Money },
    /// The payee would have more at risk in all than its limit.
    TotalRisk { total: Money, limit: Money },
    /// The snapshot is older than the payee's limit.
    OldSnapshot { span: Period },
    /// The payee takes only what is guaranteed, and this much is not.
    NotGuaranteed { amount: Money },
    /// The device's clock cannot be believed.
    UnknownTime,
    /// Nobody that the payee believes has dealt with the payer.
    UnknownPayer,
    /// What would be at risk is large beside the payer's record.
    OutgrowsRecord { amount: Money, record: Money },
    /// The payer has left about this much unpaid before.
    DefaultedBefore { amount: Money },
    /// The payer is new to the payee, and this share of such purchases goes unpaid.
    FirstVisit { rate: f64 },
    /// This share of what regular customers buy goes unpaid.
    TownRate { rate: f64 },
    /// The payer's balance and credit come to only this much.
    FundsShort { amount: Money },
    /// The payment takes nearly all of the payer's balance and credit.
    FundsTight,
    /// The payment depends on backstops.
    NeedsBackstops,
    /// The voucher may expire before the payee is back online.
    VoucherEnds { date: Moment },
    /// The payee has no account, and the amount is too small to open one.
    TooSmallToOpenAccount,
    /// The payer is outside the wallet's neighbourhood.
    PayerNotInSnapshot,
    /// A loan from this lender ends too soon to count.
    LoanEnds { amount: Money, who: Who, date: Moment },
    /// The payer has left earlier vouchers this much short.
    PayerArrears { amount: Money },
    /// The payer is overdue with this much.
    PayerOverdue { amount: Money },
    /// The payee holds this much in unsettled vouchers from the payer.
    AlreadyHeld { amount: Money },
    /// No payee has cashed a voucher of the payer's.
    NoHistory,
    /// The payment is far above the most that the payer has paid one payee in a month.
    UnusualAmount { amount: Money },
    /// The payer's membership is under notice.
    PayerUnderNotice,
    /// The payer's membership is certain only until then.
    MembershipEnds { date: Moment },
    /// The payer's guarantor has no cover for the payee that lasts long enough.
    NoCover { who: Who },
    /// The payment takes the payer past its limit with the payee.
    LimitReached { limit: Money },
    /// The payer's allowance for the payee is too small, and one of `amount` would do.
    AllowanceTooLow { limit: Money, amount: Money },
    /// The guarantor's cover is spent, or promised to other sales.
    CoverSpent { who: Who },
    /// The payer's reserve ends too soon to count.
    ReserveEnds { date: Moment },
    /// The voucher may have been settled already, from a cover that other sales counted on.
    MayBeSettled,
    /// The wallet may have forgotten a sale, and guarantees nothing until it has synced.
    PayeeMustSync,
    /// The wallet trusts nobody and has no history, so everyone is a stranger to it.
    TrustsNobody,
}

impl Reason {
    /// The rules of the policy that a payment breaks.
    pub(super) fn of_objections(judgement: &Judgement) -> Vec<Self> {
        let mut reasons: Vec<_> = judgement.appraisal.objections.iter().map(Self::of_objection).collect();
        if let (Some(share), Some(Self::PayerRisk { total, .. })) = (judgement.exceeded_share, reasons.last().cloned())
        {
            reasons.pop();
            reasons.push(Self::ShareOfPaid {
                total: Money::up(total.0.saturating_add(share.written_off)),
                rate: f64::from(share.millionths) / 1e6,
                amount: Money::down(share.paid),
            });
        }
        reasons
    }

    fn of_objection(objection: &Objection) -> Self {
        match *objection {
            Objection::LowConfidence { least } => Self::ChanceTooLow { least },
            Objection::PayerLimit { total, limit } => Self::PayerLimit { total: Money::up(total), limit: Money(limit) },
            Objection::TotalLimit { total, limit } => Self::TotalLimit { total: Money::up(total), limit: Money(limit) },
            Objection::PayerRisk { total, limit } => Self::PayerRisk { total: Money::up(total), limit: Money(limit) },
            Objection::TotalRisk { total, limit } => Self::TotalRisk { total: Money::up(total), limit: Money(limit) },
            Objection::OldSnapshot { limit_ms } => Self::OldSnapshot { span: Period(limit_ms) },
            Objection::NotGuaranteed { at_risk } => Self::NotGuaranteed { amount: Money::up(at_risk) },
            Objection::UnknownTime => Self::UnknownTime,
        }
    }

    pub(super) fn of_doubt(doubt: Doubt) -> Option<Self> {
        let about = |tokens: f64| Money::near((tokens * TOKEN as f64) as Balance);
        Some(match doubt {
            Doubt::Unknown => Self::UnknownPayer,
            Doubt::Outgrown { at_risk, trust } => {
                Self::OutgrowsRecord { amount: Money::up(at_risk), record: about(trust) }
            }
            Doubt::Defaulted(unpaid) => Self::DefaultedBefore { amount: about(unpaid) },
            Doubt::FirstVisit(rate) => Self::FirstVisit { rate },
            Doubt::Town(rate) => Self::TownRate { rate },
            Doubt::Short(funds) => Self::FundsShort { amount: Money::down(funds) },
            Doubt::Tight => Self::FundsTight,
            Doubt::Backstops => Self::NeedsBackstops,
            _ => return None,
        })
    }

    pub(super) fn of_concern(concern: &Concern, calendar: Calendar, names: &Names) -> Self {
        let date = |block| Moment(calendar.time_of(block));
        match *concern {
            Concern::VoucherEndsTooSoon { valid_until } => Self::VoucherEnds { date: date(valid_until) },
            Concern::BelowExistentialDeposit => Self::TooSmallToOpenAccount,
            Concern::PayerNotInSnapshot => Self::PayerNotInSnapshot,
            Concern::LoanEndsTooSoon { ref lender, amount, end } => {
                Self::LoanEnds { amount: Money::down(amount), who: names.who(lender), date: date(end) }
            }
            Concern::Arrears(owed) => Self::PayerArrears { amount: Money::up(owed) },
            Concern::Overdue(owed) => Self::PayerOverdue { amount: Money::up(owed) },
            Concern::Unsettled(held) => Self::AlreadyHeld { amount: Money::up(held) },
            Concern::NoHistory => Self::NoHistory,
            Concern::UnusualAmount { largest } => Self::UnusualAmount { amount: Money::down(largest) },
        }
    }

    /// Why a payment is not guaranteed in full, unless that goes without saying.
    pub(super) fn of_gap(gap: &Gap, calendar: Calendar, names: &Names) -> Option<Self> {
        let date = |block| Moment(calendar.time_of(block));
        Some(match gap {
            Gap::UnderNotice => Self::PayerUnderNotice,
            Gap::MembershipEndsTooSoon { until } => Self::MembershipEnds { date: date(*until) },
            Gap::NoCover { guarantor } => Self::NoCover { who: names.who(guarantor) },
            Gap::LimitReached { limit } => Self::LimitReached { limit: Money(*limit) },
            Gap::AllowanceTooLow { allowance, needed, .. } => {
                Self::AllowanceTooLow { limit: Money::down(*allowance), amount: Money::up(*needed) }
            }
            Gap::CoverSpent { guarantor } => Self::CoverSpent { who: names.who(guarantor) },
            Gap::ReserveEndsTooSoon { end } => Self::ReserveEnds { date: date(*end) },
            Gap::MayBeSettled => Self::MayBeSettled,
            Gap::PayeeMustSync => Self::PayeeMustSync,
            _ => return None,
        })
    }
}
