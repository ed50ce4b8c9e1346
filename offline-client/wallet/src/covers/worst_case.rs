//! The most that a guarantor can lose, to its members and to those that it has invited.

use super::{Exposure, Member, Overview};
use crate::{message::AnyInvite, wallet::Snapshot};
use overdraft_primitives::{AccountId, Balance, Cover, Invitation};
use overdraft_risk::sum;
use std::collections::BTreeMap;

/// What `member` can owe `guarantor` under `limit`: at each payee that much, or what it has drawn there if that is more.
pub(super) fn under_limit(
    snapshot: &Snapshot,
    Invitation { guarantor, member, .. }: &Invitation,
    limit: Balance,
) -> Balance {
    let covers = snapshot.backing.covers.get(guarantor).into_iter().flatten();
    let at_payee = |(payee, cover): (&AccountId, &Cover)| {
        let room = if cover.end > snapshot.network.block { limit.min(cover.amount) } else { 0 };
        room.max(snapshot.backing.of(member).drawn(guarantor, payee))
    };
    sum(covers.map(at_payee))
}

/// The worst case of the guarantor whose `overview` this is. `invited` are its invitations that may still be registered.
///
/// It holds until the guarantor itself signs something more.
pub fn worst_case(snapshot: &Snapshot, overview: &Overview, invited: &[AnyInvite]) -> Exposure {
    let limits = || invited.iter().filter(|invite| invite.with_total().is_none()).map(AnyInvite::terms);
    let by_covers = overview.worst_case(limits().map(|terms| terms.limit).max().unwrap_or(0));

    let mut each: BTreeMap<&AccountId, Balance> =
        overview.members.iter().map(|own| (&own.account, own.worst_case)).collect();
    for whole in invited.iter().filter_map(AnyInvite::with_total) {
        let worst = each.entry(&whole.terms.member).or_default();
        *worst = whole.worst_case().max(*worst);
    }
    // A limit that follows a total comes on top of what was drawn under that.
    let has_total = |member: &AccountId| {
        snapshot.totals.members.contains_key(member)
            || invited.iter().filter_map(AnyInvite::with_total).any(|whole| whole.terms.member == *member)
    };
    let with_limit = limits().map(|terms| {
        let before = each.get(&terms.member).filter(|_| has_total(&terms.member));
        under_limit(snapshot, terms, terms.limit).saturating_add(before.copied().unwrap_or(0))
    });
    let one_member = each.values().copied().chain(with_limit).fold(by_covers.one_member, Balance::max);

    let has_a_limit =
        |member: &Member| member.membership.is_some() && !snapshot.totals.members.contains_key(&member.account);
    let has_totals = each.keys().any(|member| has_total(member) || snapshot.totals.savings.contains_key(*member));
    let are_all_totals = has_totals && limits().next().is_none() && !overview.members.iter().any(has_a_limit);
    let all_members =
        if are_all_totals { sum(each.into_values()).min(by_covers.all_members) } else { by_covers.all_members };
    Exposure { payees: by_covers.payees, one_member: one_member.min(all_members), all_members }
}
