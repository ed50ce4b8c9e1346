//! A payee's choice to trust, with one sum in all, those of whom it knows too little.

use crate::{
    clock::Clock,
    wallet::{Limits, Snapshot, Tabs},
};
use overdraft_risk::assess::{Assessment, Concern, Doubt, Sale};

/// Whether the wallet knows anything against the payer, as opposed to knowing nothing for it.
fn is_suspect(snapshot: &Snapshot, sale: &Sale<'_>, assessment: &Assessment, tabs: &Tabs) -> bool {
    let has_an_account = snapshot.network.account(sale.payer).free > 0;
    let is_grave = |concern: &Concern| concern.stops_settlement() || matches!(concern, Concern::Arrears(_));
    match assessment.doubt {
        Some(Doubt::Defaulted(_)) => true,
        Some(Doubt::Short(_)) if has_an_account => true,
        _ => assessment.concerns.iter().any(is_grave) || tabs.has_fallen_short(sale.payer),
    }
}

/// Whether `sale` fits into what is left of the sum for strangers.
pub(super) fn admits(
    limits: &Limits,
    (snapshot, clock): (&Snapshot, Clock),
    (sale, assessment): (&Sale<'_>, &Assessment),
    tabs: &Tabs,
) -> bool {
    let Some(limit) = limits.max_risk_strangers else { return false };
    let used = tabs.at_risk_with_strangers(snapshot.network.height_at(clock.now_ms));
    let added = sale.amount.saturating_sub(assessment.guaranteed);
    used.saturating_add(added) <= limit.0 && !is_suspect(snapshot, sale, assessment, tabs)
}
