//! What a wallet knows of a chain's memberships with a total. It goes with a [`Backing`],
//! which has their debts and covers.

use crate::backing::Backing;
use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, Balance, TotalMembership};
use std::collections::BTreeMap;

/// Memberships with a total, and savings. Each was read at the block of its member's pledges.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct Totals {
    /// The memberships, by member. One may have ended.
    pub members: BTreeMap<AccountId, TotalMembership>,
    /// Savings, by member and then by guarantor.
    pub savings: BTreeMap<AccountId, BTreeMap<AccountId, Balance>>,
}

/// Nobody has a total.
pub static NO_TOTALS: Totals = Totals { members: BTreeMap::new(), savings: BTreeMap::new() };

impl Totals {
    /// The savings that `member` has with `guarantor`.
    pub fn savings(&self, member: &AccountId, guarantor: &AccountId) -> Balance {
        self.savings.get(member).and_then(|all| all.get(guarantor)).copied().unwrap_or(0)
    }

    /// Lays what was read at a later block over this, for the payers of the `backing` that was read with it.
    ///
    /// A proof need not show totals. A payer that shows no membership may therefore still be a member, and may have
    /// drawn all that it had. So it is kept as one, with no allowance and no spare.
    pub fn overlay(&mut self, mut newer: Self, backing: &Backing) {
        for (payer, pledges) in &backing.payers {
            let older = self.members.remove(payer).filter(|_| pledges.membership.is_none());
            let spent = older.map(|own| TotalMembership {
                drawn: own.total().max(own.held(pledges.block)),
                allowances: Default::default(),
                ..own
            });
            self.members.extend(newer.members.remove(payer).or(spent).map(|own| (payer.clone(), own)));
            self.savings.extend(newer.savings.remove_entry(payer));
        }
    }
}
