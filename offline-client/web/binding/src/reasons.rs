//! The grounds of a verdict, each as the key of a sentence in the page's catalogue and the values that go in it.

use crate::shown::who;
use overdraft_primitives::{Balance, TOKEN};
use overdraft_risk::{
    assess::{Concern, Doubt, Gap},
    network::Calendar,
    policy::Objection,
};
use overdraft_wallet::{
    clock::Fault,
    text::{
        amount::show,
        readable::{down, near, up},
    },
    wallet::Names,
};
use serde_json::{json, Value};

pub fn clock(fault: Fault) -> Value {
    match fault {
        Fault::Behind(ms) => json!({ "key": "clock.behind", "span": ms }),
        Fault::FarAhead(ms) => json!({ "key": "clock.ahead", "span": ms }),
    }
}

pub fn objection(objection: &Objection) -> Value {
    let over =
        |key: &str, total: &Balance, limit: &Balance| json!({ "key": key, "total": up(*total), "limit": show(*limit) });
    match objection {
        Objection::LowConfidence { least } => json!({ "key": "why.lowChance", "least": least }),
        Objection::PayerLimit { total, limit } => over("why.payerLimit", total, limit),
        Objection::TotalLimit { total, limit } => over("why.totalLimit", total, limit),
        Objection::PayerRisk { total, limit } => over("why.payerRisk", total, limit),
        Objection::TotalRisk { total, limit } => over("why.totalRisk", total, limit),
        Objection::OldSnapshot { limit_ms } => json!({ "key": "why.oldSnapshot", "span": limit_ms }),
        Objection::NotGuaranteed { at_risk } => json!({ "key": "why.notGuaranteed", "amount": up(*at_risk) }),
        Objection::UnknownTime => json!({ "key": "why.unknownTime" }),
    }
}

pub fn doubt(doubt: Doubt) -> Option<Value> {
    let about = |tokens: f64| near((tokens * TOKEN as f64) as Balance);
    Some(match doubt {
        Doubt::Unknown => json!({ "key": "why.unknown" }),
        Doubt::Outgrown { at_risk, trust } => {
            json!({ "key": "why.outgrown", "amount": up(at_risk), "record": about(trust) })
        }
        Doubt::Defaulted(unpaid) => json!({ "key": "why.defaulted", "amount": about(unpaid) }),
        Doubt::FirstVisit(rate) => json!({ "key": "why.firstVisit", "rate": rate }),
        Doubt::Town(rate) => json!({ "key": "why.town", "rate": rate }),
        Doubt::Short(funds) => json!({ "key": "why.short", "amount": down(funds) }),
        Doubt::Tight => json!({ "key": "why.tight" }),
        Doubt::Backstops => json!({ "key": "why.backstops" }),
        _ => return None,
    })
}

pub fn concern(concern: &Concern, calendar: Calendar, names: &Names) -> Value {
    let owing = |key: &str, amount: &Balance| json!({ "key": key, "amount": up(*amount) });
    match concern {
        Concern::VoucherEndsTooSoon { valid_until } => {
            json!({ "key": "why.voucherEnds", "date": calendar.time_of(*valid_until) })
        }
        Concern::BelowExistentialDeposit => json!({ "key": "why.tooSmall" }),
        Concern::PayerNotInSnapshot => json!({ "key": "why.outside" }),
        Concern::LoanEndsTooSoon { lender, amount, end } => json!({
            "key": "why.loanEnds", "amount": down(*amount), "who": who(lender, names), "date": calendar.time_of(*end),
        }),
        Concern::Arrears(owed) => owing("why.arrears", owed),
        Concern::Overdue(owed) => owing("why.overdue", owed),
        Concern::Unsettled(held) => owing("why.unsettled", held),
        Concern::NoHistory => json!({ "key": "why.noHistory" }),
        Concern::UnusualAmount { largest } => json!({ "key": "why.unusual", "amount": down(*largest) }),
    }
}

pub fn gap(gap: &Gap, calendar: Calendar, names: &Names) -> Option<Value> {
    Some(match gap {
        Gap::UnderNotice => json!({ "key": "why.underNotice" }),
        Gap::MembershipEndsTooSoon { until } => {
            json!({ "key": "why.membershipEnds", "date": calendar.time_of(*until) })
        }
        Gap::NoCover { guarantor } => json!({ "key": "why.noCover", "who": who(guarantor, names) }),
        Gap::LimitReached { limit } => json!({ "key": "why.limitReached", "limit": show(*limit) }),
        Gap::CoverSpent { guarantor } => json!({ "key": "why.coverSpent", "who": who(guarantor, names) }),
        Gap::ReserveEndsTooSoon { end } => json!({ "key": "why.reserveEnds", "date": calendar.time_of(*end) }),
        Gap::MayBeSettled => json!({ "key": "why.mayBeSettled" }),
        Gap::PayeeMustSync => json!({ "key": "why.mustSync" }),
        _ => return None,
    })
}
