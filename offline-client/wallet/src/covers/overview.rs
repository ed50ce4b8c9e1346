//! Where an account stands as a guarantor, as a member and as a payee, by a snapshot.

use crate::wallet::Snapshot;
use overdraft_primitives::{AccountId, Balance, BlockNumber, Cover, Membership};
use overdraft_risk::backing::{Owing, Pledges};
use overdraft_risk::sum;
use std::collections::BTreeMap;

/// A cover is low once less than one part in this many is left.
const LOW: Balance = 4;

/// What a guarantor can lose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Exposure {
    /// How many payees it covers.
    pub payees: usize,
    /// To one member, which takes its total, or else its limit at each of them.
    pub one_member: Balance,
    /// To all members together.
    pub all_members: Balance,
}

impl Exposure {
    /// The exposure of covers of these `amounts` to a member with this `limit`.
    pub fn of(amounts: impl Iterator<Item = Balance>, limit: Balance) -> Self {
        let amounts: Vec<_> = amounts.collect();
        let one_member = sum(amounts.iter().map(|amount| limit.min(*amount)));
        Self { payees: amounts.len(), one_member, all_members: sum(amounts) }
    }
}

/// One of a guarantor's members, or an earlier one that still owes it.
#[derive(Clone, Debug)]
pub struct Member {
    /// Its account.
    pub account: AccountId,
    /// Its membership, if that is running. Under a total, its `limit` is that total.
    pub membership: Option<Membership>,
    /// Its debts to this guarantor.
    pub debts: Vec<Owing>,
    /// What they come to.
    pub owed: Balance,
    /// The part that is overdue.
    pub overdue: Balance,
    /// What it has drawn and all that it could still draw, less its savings.
    pub worst_case: Balance,
}

/// All that a snapshot shows of one account's covers, members, reserves and membership.
#[derive(Clone, Debug)]
pub struct Overview {
    /// The height that it is judged at.
    pub block: BlockNumber,
    /// Its covers, by payee.
    pub covers: Vec<(AccountId, Cover)>,
    /// Its members, those that are most overdue first.
    pub members: Vec<Member>,
    /// What stands behind its own vouchers.
    pub own: Pledges,
    /// The running covers for it as a payee, by guarantor.
    pub covered_by: Vec<(AccountId, Cover)>,
}

impl Overview {
    /// The overview of `account` when the chain is at `block`.
    pub fn of(snapshot: &Snapshot, account: &AccountId, block: BlockNumber) -> Self {
        let (facts, backing) = (snapshot.facts(), &snapshot.backing);
        let covers: Vec<_> = backing.covers.get(account).cloned().unwrap_or_default().into_iter().collect();
        let mut lent = BTreeMap::<&AccountId, Balance>::new();
        for owing in backing.payers.values().flat_map(|own| &own.debts).filter(|owing| owing.guarantor == *account) {
            let through = lent.entry(&owing.payee).or_default();
            *through = through.saturating_add(owing.debt.drawn);
        }
        let member = |(id, pledges): (&AccountId, &Pledges)| {
            let membership = facts.membership(id).filter(|own| own.guarantor == *account && own.end >= block).cloned();
            let debts: Vec<_> = pledges.debts.iter().filter(|owing| owing.guarantor == *account).cloned().collect();
            if membership.is_none() && debts.is_empty() {
                return None;
            }
            let limit = membership.as_ref().map_or(0, |own| own.limit_at(block));
            let room = |(payee, cover): &(AccountId, Cover)| {
                // What the other members repay goes back into the cover, where this one can take it.
                let drawn = pledges.drawn(account, payee);
                let refilled = cover.left.saturating_add(lent.get(payee).map_or(0, |all| all.saturating_sub(drawn)));
                if cover.end < block {
                    0
                } else {
                    refilled.min(cover.amount).min(limit.saturating_sub(drawn))
                }
            };
            let savings = facts.totals.savings(id, account);
            let worst_case = match facts.total(id).filter(|_| membership.is_some()) {
                Some(own) => own.worst_case(savings, block),
                None => sum(debts.iter().map(|owing| owing.debt.drawn).chain(covers.iter().map(room)))
                    .saturating_sub(savings),
            };
            Some(Member {
                account: id.clone(),
                owed: sum(debts.iter().map(|owing| owing.debt.owed())),
                overdue: sum(debts.iter().map(|owing| owing.debt.overdue(block))),
                worst_case,
                membership,
                debts,
            })
        };
        let mut members: Vec<_> = backing.payers.iter().filter_map(member).collect();
        members.sort_by_key(|member| std::cmp::Reverse((member.overdue, member.owed)));
        let for_account = backing.covers.iter().filter_map(|(by, all)| Some((by.clone(), all.get(account)?.clone())));
        let covered_by = for_account.filter(|(_, cover)| cover.end >= block).collect();
        Self { block, covers, members, own: backing.of(account).clone(), covered_by }
    }

    /// Whether `cover` is running and has little left.
    pub fn is_low(&self, cover: &Cover) -> bool {
        cover.end >= self.block && cover.left < cover.amount.div_ceil(LOW)
    }

    /// The highest limit of any member.
    pub fn highest_limit(&self) -> Balance {
        let running = self.members.iter().filter_map(|member| member.membership.as_ref());
        running.map(|own| own.limit_at(self.block)).max().unwrap_or(0)
    }

    /// The most that the guarantor can lose as things stand: what is drawn already, and what its covers still hold.
    /// `invited` is the highest limit that it has signed and that may still be registered.
    pub fn worst_case(&self, invited: Balance) -> Exposure {
        let running = self.covers.iter().map(|(_, cover)| cover).filter(|cover| cover.end >= self.block);
        let drawn = self.members.iter().flat_map(|member| &member.debts).map(|owing| owing.debt.drawn);
        let newcomer = Exposure::of(running.clone().map(|cover| cover.amount), invited);
        Exposure {
            payees: newcomer.payees,
            one_member: self.members.iter().map(|member| member.worst_case).fold(newcomer.one_member, Balance::max),
            all_members: sum(running.map(|cover| cover.left).chain(drawn)),
        }
    }
}
