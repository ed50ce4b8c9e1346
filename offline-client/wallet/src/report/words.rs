//! The sentences of a report.

use super::Report;
use crate::{
    payments::Appraisal,
    text::{
        amount::show_percent,
        duration::describe,
        money::{self, written},
        readable::{self, date_of, down, part, up},
    },
    wallet::Names,
};
use overdraft_primitives::{Balance, TOKEN};
use overdraft_risk::{
    assess::{Concern, Doubt},
    interest::in_tokens,
    network::Calendar,
    policy::{Objection, ShareOfPaid},
};
use sp_runtime::Permill;

/// What a wallet with no point of view is told.
pub const TRUSTS_NOBODY: &str = "This wallet trusts nobody and has no history, so everyone is a stranger at 0.2. \
    Name accounts that you trust with `overdraft trust add ADDRESS`.";

/// A probability in per cent. Only certainty reads as 100% or 0%.
pub fn percent(probability: f64) -> String {
    match probability {
        p if p <= 0.0 => "0%".into(),
        p if p < 0.001 => "<0.1%".into(),
        p if p >= 1.0 => "100%".into(),
        p if p > 0.999 => ">99.9%".into(),
        p => format!("{:.1}%", p * 100.0),
    }
}

pub(super) fn figures(report: &Report) -> Vec<(&'static str, String)> {
    let (estimate, amount) = (&report.estimate, written(report.amount));
    // Two decimals, or as many more as a small payment needs.
    let decimals = (3.0 - in_tokens(report.amount).log10()).clamp(2.0, 12.0) as usize;
    let tokens = |units: f64| match money::in_force() {
        Some(_) => readable::near(units as Balance),
        None => format!("{:.decimals$}", units * in_tokens(1)),
    };
    let error = match (estimate.walks, estimate.mean_ci95.map(tokens)) {
        (0, _) => String::new(),
        (walks, [low, high]) => format!(" (sampling error: {low} to {high}, from {walks} walks)"),
    };
    let chance = report.chance(estimate.p_full);
    let mut figures =
        vec![("Estimate", format!("{chance} chance of all {amount}; {} expected{error}", tokens(estimate.mean)))];
    if !report.stress.is_empty() {
        let cases: Vec<_> = report
            .stress
            .iter()
            .map(|case| format!("{} if {}×", part(case.paid, report.amount, down), case.rivals))
            .collect();
        figures.push((
            "Stress case",
            format!("with the balance gone, and this amount paid to others first: {}", cases.join(", ")),
        ));
    }
    let source = report.guarantor.as_ref().map_or("coins locked for you".into(), |name| format!("the cover of {name}"));
    let when = report.sync_by_ms.map_or("in time".into(), |ms| format!("by {}", readable::date(ms)));
    let floor = match report.guaranteed {
        0 => format!("{}; the reasons are below", written(0)),
        floor => format!("{}, by {source}, if you sync {when}", part(floor, report.amount, down)),
    };
    figures.insert(0, ("Guaranteed", floor));
    figures
}

/// The sentence for the main doubt about a payment of `amount`.
pub(super) fn doubt(doubt: Doubt, amount: Balance) -> Option<String> {
    let about = |tokens: f64| readable::near((tokens * TOKEN as f64) as Balance);
    Some(match doubt {
        Doubt::Unknown => "Nobody that you have reason to believe has been paid by this payer, or has lent to it.".into(),
        Doubt::Outgrown { at_risk, trust } => format!(
            "You would have {} at risk with a payer whose record, as far as you can believe it, comes to about {}.",
            up(at_risk),
            about(trust)
        ),
        Doubt::Defaulted(unpaid) => format!("The payer has left about {} unpaid before.", about(unpaid)),
        Doubt::FirstVisit(rate) => format!(
            "The payer is new to you, and around here {} of first purchases of this size go unpaid.",
            percent(rate)
        ),
        Doubt::Town(rate) => format!("Around here {} of what regular customers buy goes unpaid.", percent(rate)),
        Doubt::Short(funds) => format!(
            "The payer's last known balance and credit come to {}, so the rest depends on money that has yet to arrive.",
            part(funds, amount, down)
        ),
        Doubt::Tight => "This takes nearly all of the payer's balance and credit, and others may be paid first.".into(),
        Doubt::Backstops => "This depends on backstops, and their lenders may not be able to honour them.".into(),
        _ => return None,
    })
}

pub(super) fn concern(concern: &Concern, calendar: Calendar, names: &Names) -> String {
    match concern {
        Concern::VoucherEndsTooSoon { valid_until } => {
            format!("The voucher expires on {}, perhaps before you are back online.", date_of(calendar, *valid_until))
        }
        Concern::BelowExistentialDeposit => "You have no account yet, and this amount is too small to open one.".into(),
        Concern::PayerNotInSnapshot => {
            "The payer is outside this snapshot's neighbourhood. It can give you a proof of its loans.".into()
        }
        Concern::LoanEndsTooSoon { lender, amount, end } => format!(
            "A loan of {} from {} is not counted: it ends on {}, perhaps before you are back online.",
            down(*amount),
            names.label(lender),
            date_of(calendar, *end)
        ),
        Concern::Arrears(owed) => {
            format!("The payer has left earlier vouchers {} short. That comes off first.", up(*owed))
        }
        Concern::Overdue(owed) => format!("The payer is overdue with {} to its lenders or its guarantor.", up(*owed)),
        Concern::Unsettled(held) => {
            format!("You already hold {} in unsettled vouchers from this payer. That comes off first.", up(*held))
        }
        Concern::NoHistory => "No payee has cashed a voucher of this payer's.".into(),
        Concern::UnusualAmount { largest } => {
            format!(
                "This is far above anything that the payer has settled: at most {} with one payee in a month.",
                down(*largest)
            )
        }
    }
}

pub(super) fn objection(objection: &Objection, appraisal: &Appraisal) -> String {
    match objection {
        Objection::LowConfidence { least } => format!("The chance of full payment is below your {}.", percent(*least)),
        Objection::PayerLimit { total, limit } => {
            format!(
                "You would hold {} unsettled or lost from this payer, above your limit of {}.",
                up(*total),
                written(*limit)
            )
        }
        Objection::TotalLimit { total, limit } => {
            format!("You would hold {} unsettled or lost in all, above your limit of {}.", up(*total), written(*limit))
        }
        Objection::OldSnapshot { limit_ms } => {
            format!("The snapshot is older than your limit of {}.", describe(*limit_ms))
        }
        Objection::NotGuaranteed { at_risk } => {
            format!("You take only what is guaranteed, and {} of this is not.", up(*at_risk))
        }
        Objection::PayerRisk { total, limit } => {
            format!("You would have {} at risk with this payer, above your limit of {}.", up(*total), written(*limit))
        }
        Objection::TotalRisk { total, limit } => {
            format!("You would have {} at risk in all, above your limit of {}.", up(*total), written(*limit))
        }
        Objection::UnknownTime => {
            let fault = appraisal.clock.fault.map(|fault| fault.to_string()).unwrap_or_default();
            format!("No loan is counted, because {fault}.")
        }
    }
}

/// What follows the objection to a payment that goes past `share`.
pub(super) fn share(share: ShareOfPaid) -> String {
    let (part, paid) = (show_percent(Permill::from_parts(share.millionths)), down(share.paid));
    let lost =
        (share.written_off > 0).then(|| format!(", less the {} that you have written off", up(share.written_off)));
    let (days, lost) = (ShareOfPaid::DAYS, lost.unwrap_or_default());
    format!(" That is {part} of the {paid} that its own coins have paid you in the last {days} days{lost}.")
}
