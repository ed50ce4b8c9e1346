//! All that is known of a chain, in one handle.

use crate::{
    backing::Backing,
    network::Network,
    totals::{Totals, NO_TOTALS},
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Membership, TotalMembership};

/// A network, and all that stands behind its payers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Facts<'a> {
    /// Balances, loans and history.
    pub network: &'a Network,
    /// Reserves, covers, debts to guarantors, and memberships with a limit.
    pub backing: &'a Backing,
    /// Memberships with a total, and savings.
    pub totals: &'a Totals,
}

impl<'a> Facts<'a> {
    /// The three parts together.
    pub fn new(network: &'a Network, backing: &'a Backing, totals: &'a Totals) -> Self {
        Self { network, backing, totals }
    }

    /// What a reader knows that has not read the totals. It counts on no member that has one.
    pub fn without_totals(network: &'a Network, backing: &'a Backing) -> Self {
        Self::new(network, backing, &NO_TOTALS)
    }

    /// The membership of `payer`, if that has a total. It may have ended.
    pub fn total(&self, payer: &AccountId) -> Option<&'a TotalMembership> {
        self.totals.members.get(payer)
    }

    /// The terms of the membership of `payer`, of either kind. It may have ended.
    pub fn membership(&self, payer: &AccountId) -> Option<&'a Membership> {
        self.total(payer).map(|own| &own.terms).or(self.backing.of(payer).membership.as_ref())
    }

    /// Those terms, if the membership is certain to run through block `horizon` and is not under notice.
    pub fn lasting_membership(&self, payer: &AccountId, horizon: BlockNumber) -> Option<&'a Membership> {
        let read_at = self.backing.of(payer).block;
        self.membership(payer).filter(|own| !own.under_notice && own.vouched_until(read_at) >= horizon)
    }

    /// What `payer` has drawn from the cover of `guarantor` for `payee`. An allowance keeps a count of its own, which is
    /// there even if the payer's debts were too many to read.
    pub fn drawn(&self, payer: &AccountId, guarantor: &AccountId, payee: &AccountId) -> Balance {
        let kept =
            self.total(payer).filter(|own| own.terms.guarantor == *guarantor).and_then(|own| own.allowance(payee));
        self.backing.of(payer).drawn(guarantor, payee).max(kept.map_or(0, |kept| kept.drawn))
    }

    /// The most that `payer` may owe through `payee` in `block`, whatever it does elsewhere: its limit or its allowance.
    pub fn limit_with(&self, payer: &AccountId, payee: &AccountId, block: BlockNumber) -> Balance {
        match self.total(payer) {
            Some(own) => own.allowance(payee).filter(|_| block <= own.terms.end).map_or(0, |kept| kept.at(block)),
            None => self.membership(payer).map_or(0, |own| own.limit_at(block)),
        }
    }
}
