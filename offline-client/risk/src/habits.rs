//! Which allowances suit a member, by where it has been buying.
//!
//! The total is cut into equal shares, each about as large as the member's dearest purchase. The payees that it visits
//! most get one each. The last share stays spare until a payee has been visited twice, so that an allowance for a trip
//! to a new shop can be set at once.

use crate::sum;
use overdraft_primitives::{
    allowance::MAX_ALLOWANCES, AccountId, AllowanceError, Balance, BlockNumber, TotalMembership,
};
use std::collections::{BTreeMap, BTreeSet};

/// Older purchases say nothing about a habit.
pub const DAYS_REMEMBERED: u64 = 60;
/// What a visit still counts for after one more day. It halves in about ten.
const FADING: f64 = 0.93;
/// A payee with an allowance counts for this much more, since a fall ties its share up for the notice period.
const LOYALTY: f64 = 1.2;
/// The last share takes this many visits, which is two recent ones.
const REGULAR: f64 = 1.2;
/// A rise of less than this part of a share is not worth its fee.
const TRIFLE: Balance = 10;

/// A voucher that the member has signed.
#[derive(Clone, Debug)]
pub struct Purchase {
    /// Where.
    pub payee: AccountId,
    /// For how much.
    pub amount: Balance,
    /// How long ago.
    pub days_ago: f64,
}

/// Into how many shares `pool` is cut, for a member whose dearest purchase is `dearest`.
fn share_count(pool: Balance, dearest: Balance) -> usize {
    let halves = pool / (dearest / 2).max(1);
    match halves {
        0..7 => 3,
        _ => (halves / 3).clamp(4, 8) as usize,
    }
}

/// The allowance that each payee of `purchases` should have out of `pool`, the most visited first.
fn wanted(own: &TotalMembership, purchases: &[&Purchase], pool: Balance) -> Vec<(AccountId, Balance)> {
    let mut visits = BTreeMap::<&AccountId, f64>::new();
    for purchase in purchases {
        *visits.entry(&purchase.payee).or_default() += FADING.powf(purchase.days_ago);
    }
    let has_allowance = |payee: &AccountId| own.allowance(payee).is_some_and(|kept| kept.amount > 0);
    let liking = |(payee, visits): (&AccountId, f64)| {
        (payee.clone(), if has_allowance(payee) { visits * LOYALTY } else { visits })
    };
    let mut ranked: Vec<_> = visits.into_iter().map(liking).collect();
    ranked.sort_by(|(_, one), (_, other)| other.total_cmp(one));

    let count = share_count(pool, purchases.iter().map(|purchase| purchase.amount).max().unwrap_or(0));
    let share = |(place, (payee, liking)): (usize, (AccountId, f64))| {
        let gets_one = place + 1 < count || place + 1 == count && liking >= REGULAR;
        (payee, if gets_one { pool / count as Balance } else { 0 })
    };
    ranked.into_iter().enumerate().map(share).collect()
}

/// The changes that bring the allowances of `own` nearer to the member's habits in block `now`, in an order that the
/// chain takes.
///
/// `purchases` are those at payees that its guarantor covers. The member has set the `pinned` allowances itself, and they
/// stay. `drawn` gives what it owes through a payee.
pub fn follow(
    own: &TotalMembership,
    purchases: &[Purchase],
    pinned: &BTreeSet<AccountId>,
    drawn: impl Fn(&AccountId) -> Balance,
    now: BlockNumber,
) -> Vec<(AccountId, Balance)> {
    let amount_for = |payee: &AccountId| own.allowance(payee).map_or(0, |kept| kept.amount);
    let pool = own.total().saturating_sub(sum(pinned.iter().map(amount_for)));
    let counts =
        |purchase: &&Purchase| purchase.days_ago <= DAYS_REMEMBERED as f64 && !pinned.contains(&purchase.payee);
    let wanted = wanted(own, &purchases.iter().filter(counts).collect::<Vec<_>>(), pool);

    let (mut after, mut changes, mut is_short) = (own.clone(), Vec::new(), false);
    // The rises come first. An allowance that is larger than its share is cut only if one of them found no room.
    let (larger, others): (Vec<_>, Vec<_>) =
        wanted.iter().partition(|(payee, share)| (1..amount_for(payee)).contains(share));
    for (place, (payee, share)) in others.iter().chain(&larger).enumerate() {
        if place == others.len() && !is_short {
            break;
        }
        let amount = match after.clone().allow((payee, *share), drawn(payee), now) {
            Ok(_) => *share,
            Err(AllowanceError::BeyondSpare { most }) => most,
            Err(_) => amount_for(payee),
        };
        is_short |= amount < share - share / TRIFLE;
        if amount.abs_diff(amount_for(payee)) > share / TRIFLE
            && after.allow((payee, amount), drawn(payee), now).is_ok()
        {
            changes.push((payee.clone(), amount));
        }
    }
    // An allowance that the member has not used, such as one from its invitation, goes only when its share is needed.
    if is_short && !after.allowances.iter().any(|kept| kept.is_falling(now)) {
        let is_idle = |payee: &AccountId| !pinned.contains(payee) && wanted.iter().all(|(other, _)| other != payee);
        let idle = after.allowances.iter().filter(|kept| kept.amount > 0 && is_idle(&kept.payee));
        changes.extend(idle.max_by_key(|kept| kept.amount).map(|kept| (kept.payee.clone(), 0)));
    }
    changes.truncate(MAX_ALLOWANCES as usize);
    changes
}
