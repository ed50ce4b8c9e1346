//! The guaranteed floor: what one more voucher adds, at the least, to all that its payee receives.
//!
//! Earmarks, reserves and covers can pay one payee only. So whoever spends them first, with whatever vouchers, the
//! payee has the coins, and only its own earlier vouchers can make a new one worth less. Those come off first: each
//! payer's from what is locked for that payer, and the rest from the cover that it shares with the other members.
//!
//! Each doubt falls against the new voucher. A source counts for it only if it is certain to last, while an earlier
//! voucher is taken to draw on a cover whenever it might.

use super::{Outlook, Sale};
use crate::{backing::Backing, network::Network, sum};
use overdraft_primitives::{planner::Work, AccountId, Balance, BlockNumber};
use std::collections::BTreeMap;

/// Why a reserve or a cover does not guarantee more.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gap {
    /// The payer has no guarantor that is known.
    NoGuarantor,
    /// Its membership is under notice.
    UnderNotice,
    /// Its membership is not certain to last: it ends, or the snapshot is older than its notice period allows.
    MembershipEndsTooSoon {
        /// The last block that it can be counted on for.
        until: BlockNumber,
    },
    /// Its guarantor has no cover for this payee that lasts.
    NoCover {
        /// The guarantor.
        guarantor: AccountId,
    },
    /// It has reached its limit at this payee.
    LimitReached {
        /// The limit.
        limit: Balance,
    },
    /// Its guarantor's cover for this payee is spent, or promised to earlier vouchers.
    CoverSpent {
        /// The guarantor.
        guarantor: AccountId,
    },
    /// Its reserve for this payee may end before the payee is back online.
    ReserveEndsTooSoon {
        /// Its last block.
        end: BlockNumber,
    },
    /// What is known of the payer is too old, or too incomplete, to promise anything on.
    NeedsSync,
    /// The voucher may have been settled already, out of coins that other vouchers were promised.
    MayBeSettled,
}

/// What a payee can count on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Guarantee {
    /// The floor of this sale, before the fee for cashing it.
    pub amount: Balance,
    /// The largest sale that would be guaranteed in full.
    pub room: Balance,
    /// The guarantor, if the floor counts on its cover.
    pub guarantor: Option<AccountId>,
    /// Why the floor is below the sale, if it is.
    pub gaps: Vec<Gap>,
}

struct Scene<'a> {
    network: &'a Network,
    backing: &'a Backing,
    outlook: Outlook<'a>,
    payee: &'a AccountId,
    horizon: BlockNumber,
    /// The payee's unsettled vouchers, by payer.
    held: BTreeMap<&'a AccountId, Balance>,
}

impl Scene<'_> {
    /// What `payer` owes the payee already, in vouchers and arrears.
    fn asked(&self, payer: &AccountId) -> Balance {
        let arrears = self.network.account(payer).arrears.iter().filter(|(_, arrear)| arrear.payee == *self.payee);
        sum(arrears.map(|(_, arrear)| arrear.owed).chain(self.held.get(payer).copied()))
    }

    /// The earmarks and the reserve of `payer` for the payee that outlast the horizon.
    fn own(&self, payer: &AccountId) -> Balance {
        let earmarks =
            self.outlook.lasting_loans(payer).filter(|(_, loan)| loan.only_payee.as_ref() == Some(self.payee));
        let reserve = self.backing.of(payer).reserve(self.payee).map(|reserve| reserve.left_at(self.horizon));
        sum(earmarks.map(|(_, loan)| loan.lock_left()).chain(reserve))
    }

    /// The most that earlier vouchers and arrears can need of the cover of `guarantor`, those of `except` apart.
    fn needed(&self, guarantor: &AccountId, except: Option<&AccountId>) -> Balance {
        let others = self.backing.payers.iter().filter(|(member, _)| Some(*member) != except);
        let members = others.filter_map(|(member, pledges)| {
            let membership = pledges.membership.as_ref().filter(|own| own.guarantor == *guarantor)?;
            let asked = Some(self.asked(member)).filter(|asked| *asked > 0)?;
            let own = if self.backing.unproved.contains(member) { 0 } else { self.own(member) };
            Some(asked.saturating_sub(own).min(membership.limit.saturating_sub(pledges.drawn(guarantor, self.payee))))
        });
        // A payer of whom nothing is known may be anyone's member.
        let is_unknown = |payer: &AccountId| {
            !self.network.covers(payer)
                || self.backing.outdated.contains(payer)
                || self.backing.unproved.contains(payer) && !self.backing.payers.contains_key(payer)
        };
        let unknown = self.held.iter().filter(|(payer, _)| Some(**payer) != except && is_unknown(payer));
        sum(members.chain(unknown.map(|(_, held)| *held)))
    }

    /// What the cover can give `payer` in all, and what would stop it giving more.
    fn cover(&self, payer: &AccountId) -> (Balance, Gap) {
        let pledges = self.backing.of(payer);
        let Some(membership) = &pledges.membership else { return (0, Gap::NoGuarantor) };
        let guarantor = membership.guarantor.clone();
        if self.backing.lasting_membership(payer, self.horizon).is_none() {
            let until = membership.vouched_until(pledges.block);
            return (0, if membership.under_notice { Gap::UnderNotice } else { Gap::MembershipEndsTooSoon { until } });
        }
        let Some(cover) = self.backing.cover(&guarantor, self.payee).filter(|cover| cover.end >= self.horizon) else {
            return (0, Gap::NoCover { guarantor });
        };
        let limit = membership.limit_at(self.horizon);
        let within_limit = limit.saturating_sub(pledges.drawn(&guarantor, self.payee));
        match cover.left.saturating_sub(self.needed(&guarantor, Some(payer))) {
            left if left < within_limit => (left, Gap::CoverSpent { guarantor }),
            _ => (within_limit, Gap::LimitReached { limit }),
        }
    }

    /// How much of the new voucher may have been paid already, out of coins that earlier vouchers were promised.
    ///
    /// A payer can settle its voucher from a cover, lock something else, and only then show both the voucher and a
    /// proof. That leaves a debt in the proof, beside a cover that no longer holds what is needed of it.
    fn doubt(&self, payer: &AccountId) -> Balance {
        let pledges = self.backing.of(payer);
        let covers = self.backing.covers.iter().filter_map(|(guarantor, all)| Some((guarantor, all.get(self.payee)?)));
        if self.backing.unproved.contains(payer) {
            return sum(covers.map(|(guarantor, _)| self.needed(guarantor, None)));
        }
        if self.backing.synced.is_none_or(|synced| pledges.block <= synced) {
            return 0;
        }
        sum(covers.map(|(guarantor, cover)| match pledges.drawn(guarantor, self.payee) {
            0 => 0,
            drawn => drawn.min(self.needed(guarantor, None).saturating_sub(cover.left)),
        }))
    }

    /// The least that is worth promising. A payee with no account must claim, and the claim must leave enough to open
    /// one after its fee, however many loans the payer plants meanwhile.
    fn least(&self) -> Balance {
        let (rules, reads) = (&self.network.rules, self.network.rules.max_loans_read);
        match self.outlook.least_for(self.payee) {
            0 => 0,
            least => least.saturating_add(rules.claim_fee.fee(Work { reads, draws: reads })),
        }
    }
}

/// The floor of `sale`. It holds if the payee settles by the horizon, and only this wallet accepts for its account.
pub fn guarantee(network: &Network, backing: &Backing, sale: &Sale<'_>) -> Guarantee {
    let Some(horizon) = sale.horizon.filter(|horizon| sale.valid_until >= *horizon) else {
        return Guarantee::default();
    };
    if backing.outdated.contains(sale.payer) || !network.covers(sale.payer) {
        return Guarantee { gaps: vec![Gap::NeedsSync], ..Guarantee::default() };
    }
    let mut held = BTreeMap::new();
    for earlier in sale.unsettled {
        let total: &mut Balance = held.entry(&earlier.payer).or_default();
        *total = total.saturating_add(earlier.amount);
    }
    let horizon = horizon.max(network.block.saturating_add(1));
    let scene = Scene { network, backing, outlook: Outlook::new(network, horizon), payee: sale.payee, horizon, held };

    let (asked, own, (cover, gap)) = (scene.asked(sale.payer), scene.own(sale.payer), scene.cover(sale.payer));
    let (room, doubt) =
        (own.saturating_add(cover).saturating_sub(asked), scene.doubt(sale.payer).saturating_add(backing.unmet));
    let worthwhile = |floor: Balance| if floor >= scene.least() { floor } else { 0 };
    let amount = worthwhile(room.min(sale.amount.saturating_sub(doubt)));

    let pledges = backing.of(sale.payer);
    let short_reserve = pledges.reserve(sale.payee).filter(|reserve| reserve.left > 0 && reserve.end < horizon);
    let gaps = [
        (room < sale.amount).then_some(gap),
        short_reserve.filter(|_| room < sale.amount).map(|reserve| Gap::ReserveEndsTooSoon { end: reserve.end }),
        (doubt > 0 && amount < sale.amount).then_some(Gap::MayBeSettled),
    ];
    let needs_cover = amount > own.saturating_sub(asked);
    Guarantee {
        amount,
        room: if doubt > 0 { 0 } else { worthwhile(room) },
        guarantor: pledges.membership.as_ref().filter(|_| needs_cover).map(|own| own.guarantor.clone()),
        gaps: gaps.into_iter().flatten().collect(),
    }
}
