//! The locks behind one payer's vouchers to one payee, and how long each can be counted on.

use super::{Gap, Lock};
use crate::facts::Facts;
use overdraft_primitives::{AccountId, Balance, BlockNumber, LowerLimit, Membership};
use std::cmp::Reverse;

/// A lock, as it was read.
#[derive(Clone)]
pub(super) struct Source {
    pub lock: Lock,
    /// What it can give.
    pub left: Balance,
    /// Its last block.
    pub end: BlockNumber,
}

/// What is known to stand behind `payer`.
pub(super) struct Behind<'a> {
    pub facts: Facts<'a>,
    pub payer: &'a AccountId,
    pub payee: &'a AccountId,
    /// The block at which the payer's loans were read.
    pub read_at: BlockNumber,
}

impl<'a> Behind<'a> {
    /// Whether the payer was read at the payee's last sync or later. What was locked before may have been paid out since.
    pub fn is_known(&self) -> bool {
        self.facts.network.covers(self.payer) && !self.facts.backing.outdated.contains(self.payer)
    }

    /// The payer's earmarks and its reserve that last through `horizon`, the longest first.
    ///
    /// A loan must have started when it was read. Otherwise a voucher that was settled since may have passed it by.
    pub fn own(&self, horizon: BlockNumber) -> Vec<Source> {
        let loans = self.facts.network.account(self.payer).loans.iter();
        let earmarks = loans.filter(|(_, loan)| loan.only_payee.as_ref() == Some(self.payee) && !loan.closed);
        let earmarks = earmarks.filter(|(_, loan)| loan.start <= self.read_at.saturating_add(1));
        let earmarks =
            earmarks.map(|(id, loan)| Source { lock: Lock::Earmark(*id), left: loan.lock_left(), end: loan.end });
        let reserve = self.facts.backing.of(self.payer).reserve(self.payee);
        let reserve = reserve.map(|own| Source { lock: Lock::Reserve, left: own.left, end: own.end });
        let mut sources: Vec<_> =
            earmarks.chain(reserve).filter(|source| source.left > 0 && source.end >= horizon).collect();
        sources.sort_by_key(|source| Reverse(source.end));
        sources
    }

    /// The cover of the payer's guarantor, however soon it ends.
    pub fn any_cover(&self) -> Option<Source> {
        let pledges = self.facts.backing.of(self.payer);
        let membership = self.facts.membership(self.payer)?;
        let cover = self.facts.backing.cover(&membership.guarantor, self.payee)?;
        let end = cover.end.min(membership.vouched_until(pledges.block));
        Some(Source { lock: Lock::Cover(membership.guarantor.clone()), left: cover.left, end })
    }

    /// That cover and the payer's membership if both are certain to last through `horizon`, or else why not.
    pub fn cover(&self, horizon: BlockNumber) -> Result<(Source, &'a Membership), Gap> {
        let pledges = self.facts.backing.of(self.payer);
        let membership = self.facts.membership(self.payer).ok_or(Gap::NoGuarantor)?;
        if self.facts.lasting_membership(self.payer, horizon).is_none() {
            let until = membership.vouched_until(pledges.block);
            return Err(if membership.under_notice { Gap::UnderNotice } else { Gap::MembershipEndsTooSoon { until } });
        }
        let cover = self.any_cover().filter(|cover| cover.end >= horizon);
        Ok((cover.ok_or_else(|| Gap::NoCover { guarantor: membership.guarantor.clone() })?, membership))
    }

    /// The last block in which the payer can draw `amount` of `source`. A limit or an allowance that is about to fall
    /// can end that early.
    pub fn last_block(&self, source: &Source, amount: Balance) -> BlockNumber {
        let (Lock::Cover(guarantor), pledges) = (&source.lock, self.facts.backing.of(self.payer)) else {
            return source.end;
        };
        let in_all = self.facts.drawn(self.payer, guarantor, self.payee).saturating_add(amount);
        let falling = match self.facts.total(self.payer) {
            Some(own) => own.allowance(self.payee).map(|kept| LowerLimit { limit: kept.amount, after: kept.until }),
            None => pledges.membership.as_ref().and_then(|own| own.lower_limit),
        };
        falling.filter(|lower| lower.limit < in_all).map_or(source.end, |lower| source.end.min(lower.after))
    }
}
