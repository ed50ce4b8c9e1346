//! Why a payment is not guaranteed in full, and what its payer could do about that.

use crate::{
    text::{
        money::written,
        readable::{date_of, down, up},
    },
    wallet::Names,
};
use overdraft_primitives::Balance;
use overdraft_risk::{
    assess::{Gap, Guarantee},
    network::Calendar,
};

/// A gap in a sentence for the payee, unless it goes without saying.
pub fn explain_gap(gap: &Gap, calendar: Calendar, names: &Names) -> Option<String> {
    Some(match gap {
        Gap::UnderNotice => "The payer's membership is under notice, so no cover is counted.".into(),
        Gap::MembershipEndsTooSoon { until } => format!(
            "No cover is counted: the payer's membership is certain only until {}, perhaps before you are back online.",
            date_of(calendar, *until)
        ),
        Gap::NoCover { guarantor } => {
            format!("The payer's guarantor, {}, has no cover for you that lasts long enough.", names.label(guarantor))
        }
        Gap::LimitReached { limit } => format!("This takes the payer past its limit of {} with you.", written(*limit)),
        Gap::AllowanceTooLow { allowance: 0, .. } => {
            "The payer has no allowance for you, so none of its total is guaranteed here.".into()
        }
        Gap::AllowanceTooLow { allowance, .. } => {
            format!("This takes the payer past its allowance of {} with you.", down(*allowance))
        }
        Gap::CoverSpent { guarantor } => {
            format!("The cover of {} is spent, or promised to your other vouchers.", names.label(guarantor))
        }
        Gap::ReserveEndsTooSoon { end } => format!(
            "The payer's reserve is not counted: it ends on {}, perhaps before you are back online.",
            date_of(calendar, *end)
        ),
        Gap::MayBeSettled => "This voucher may have been settled already, from a cover that others counted on.".into(),
        Gap::PayeeMustSync => {
            "Nothing is guaranteed until you sync: this wallet was restored or repaired, or its clock or the chain went back.".into()
        }
        _ => return None,
    })
}

/// What would get a payment of `amount` guaranteed in full, in sentences for its payer.
pub fn what_would_help(guarantee: &Guarantee, amount: Balance, names: &Names) -> Vec<String> {
    if guarantee.amount >= amount {
        return Vec::new();
    }
    if guarantee.gaps.contains(&Gap::PayeeMustSync) {
        return vec!["Let the payee sync, and then show this voucher again.".into()];
    }
    let smaller = (1..amount).contains(&guarantee.room).then(|| {
        format!("Pay {} or less. The payee could still cash this voucher too, until it expires.", down(guarantee.room))
    });
    let remedies = guarantee.gaps.iter().filter_map(|gap| {
        Some(match gap {
            Gap::NoGuarantor => "Join a guarantor that covers this payee: `overdraft cover join`.".into(),
            Gap::UnderNotice => "Get a new invitation from your guarantor.".into(),
            Gap::MembershipEndsTooSoon { .. } | Gap::NeedsSync => {
                "Sync, and show a fresh proof from `overdraft snapshot export --mine`; or let the payee sync.".into()
            }
            Gap::MayBeSettled => "Let the payee sync, and then answer a new request.".into(),
            Gap::NoCover { guarantor } => format!("Ask {} to cover this payee.", names.label(guarantor)),
            Gap::LimitReached { .. } => "Repay your guarantor, or ask it for a higher limit.".into(),
            Gap::AllowanceTooLow { needed, most, .. } if needed <= most => format!(
                "While online, set an allowance of {} for this payee with `overdraft cover allow`. Then let the payee \
                sync, or show a proof from `overdraft snapshot export --mine`.",
                up(*needed)
            ),
            Gap::AllowanceTooLow { needed, most, .. } => format!(
                "An allowance of {} for this payee would do, but your total leaves only {} for it. Repay your \
                guarantor, lower another allowance, or ask for a higher total.",
                up(*needed),
                down(*most)
            ),
            Gap::CoverSpent { guarantor } => format!("Ask {} to add to its cover.", names.label(guarantor)),
            Gap::ReserveEndsTooSoon { .. } => "Extend your reserve: `overdraft reserve`.".into(),
            _ => return None,
        })
    });
    let reserve = format!(
        "While online, lock {} more for this payee with `overdraft reserve`, and show a proof from \
         `overdraft snapshot export --mine`.",
        up(amount - guarantee.amount)
    );
    smaller.into_iter().chain(remedies).chain([reserve]).collect()
}
