//! The guaranteed floor: what one more voucher adds, at the least, to all that its payee receives.
//!
//! A sale is guaranteed as far as the locks behind its payer hold more than is promised or owed already. Those locks can
//! pay this payee only, so whoever spends them first, with whatever vouchers, the payee has the coins.
//! `docs/protocol.md` has the rule and its proof.

use super::{
    locks::{Behind, Source},
    Lock, Memory, Promise, Sale,
};
use crate::{backing::Backing, facts::Facts, network::Network, sum, FastMap};
use overdraft_primitives::{planner::Work, AccountId, Balance, BlockNumber};
use std::collections::{BTreeMap, BTreeSet};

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
    /// The payee's wallet may have forgotten a sale, or its clock has gone back, and it has not synced since.
    PayeeMustSync,
    /// Its allowance for this payee is too small.
    AllowanceTooLow {
        /// The allowance that will be in force.
        allowance: Balance,
        /// The one that would have guaranteed this sale in full.
        needed: Balance,
        /// The most that it could be raised to, as far as is known.
        most: Balance,
    },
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

/// One payee's facts and promises, at the moment of a sale.
struct Books<'a> {
    facts: Facts<'a>,
    memory: &'a Memory,
    payee: &'a AccountId,
    /// A lock counts only if it lasts through this block.
    horizon: BlockNumber,
    /// The payee's unsettled vouchers, by payer.
    held: FastMap<&'a AccountId, Balance>,
}

impl<'a> Books<'a> {
    fn new(facts: Facts<'a>, memory: &'a Memory, sale: &Sale<'a>, horizon: BlockNumber) -> Self {
        let mut held = FastMap::default();
        for earlier in sale.unsettled {
            let total: &mut Balance = held.entry(&earlier.payer).or_default();
            *total = total.saturating_add(earlier.amount);
        }
        let horizon = horizon.max(facts.network.block.saturating_add(1));
        Self { facts, memory, payee: sale.payee, horizon, held }
    }

    fn behind(&self, payer: &'a AccountId) -> Behind<'a> {
        let read_at =
            self.memory.proved_at.get(payer).copied().or(self.memory.read_at).unwrap_or(self.facts.network.block);
        Behind { facts: self.facts, payer, payee: self.payee, read_at }
    }

    /// What `payer` owes the payee already, in vouchers and arrears.
    fn owed(&self, payer: &AccountId) -> Balance {
        let arrears =
            self.facts.network.account(payer).arrears.iter().filter(|(_, arrear)| arrear.payee == *self.payee);
        sum(arrears.map(|(_, arrear)| arrear.owed).chain(self.held.get(payer).copied()))
    }

    /// How much of what `payer` owes could fall on the cover of `guarantor`, guaranteed or not.
    fn reach(&self, payer: &'a AccountId, guarantor: &AccountId) -> Balance {
        let (owed, pledges, behind) = (self.owed(payer), self.facts.backing.of(payer), self.behind(payer));
        match self.facts.membership(payer) {
            // A payer whose pledges are not known may be anyone's member.
            _ if !behind.is_known() || self.facts.backing.unproved.contains(payer) => owed,
            Some(own) if own.guarantor == *guarantor && owed > 0 => {
                let beyond_own = owed.saturating_sub(sum(behind.own(self.horizon).iter().map(|source| source.left)));
                // A member with a total can draw its spare, and set a new allowance at any time.
                let limit = if self.facts.total(payer).is_some() { Balance::MAX } else { own.limit };
                beyond_own.min(limit.saturating_sub(pledges.drawn(guarantor, self.payee)))
            }
            _ => 0,
        }
    }

    /// What each payer has spoken for of the cover of `guarantor`: the most that a promise has charged to it, or what
    /// its debts can reach of it if that is more.
    fn spoken_for(&self, guarantor: &AccountId) -> BTreeMap<&'a AccountId, Balance> {
        let payers: BTreeSet<_> = self.facts.backing.payers.keys().chain(self.held.keys().copied()).collect();
        let reaches = payers.into_iter().map(|payer| (payer, self.reach(payer, guarantor)));
        let mut shares: BTreeMap<_, _> = reaches.filter(|(_, reach)| *reach > 0).collect();
        let cover = Lock::Cover(guarantor.clone());
        for promise in &self.memory.promises {
            let share = shares.entry(&promise.payer).or_default();
            *share = promise.charged_to(&cover).max(*share);
        }
        shares
    }

    /// What its guarantor's cover can give `payer` in all, and what stops it from giving the `wanted`.
    fn cover(&self, payer: &'a AccountId, wanted: Balance) -> (Option<Source>, Vec<Gap>) {
        let (cover, membership) = match self.behind(payer).cover(self.horizon) {
            Ok(found) => found,
            Err(gap) => return (None, vec![gap]),
        };
        let (guarantor, limit) = (membership.guarantor.clone(), self.facts.limit_with(payer, self.payee, self.horizon));
        let others = self.spoken_for(&guarantor).into_iter().filter(|(other, _)| *other != payer);
        let unclaimed = cover.left.saturating_sub(sum(others.map(|(_, share)| share)));
        let pledges = self.facts.backing.of(payer);
        let drawn = self.facts.drawn(payer, &guarantor, self.payee);
        let within_limit = limit.saturating_sub(drawn);
        let gaps = match self.facts.total(payer) {
            None if unclaimed < within_limit => vec![Gap::CoverSpent { guarantor }],
            None => vec![Gap::LimitReached { limit }],
            Some(own) => {
                let (needed, most) = (drawn.saturating_add(wanted), own.most_for(self.payee, drawn, pledges.block));
                let allowance =
                    (within_limit < wanted).then_some(Gap::AllowanceTooLow { allowance: limit, needed, most });
                allowance.into_iter().chain((unclaimed < wanted).then_some(Gap::CoverSpent { guarantor })).collect()
            }
        };
        (Some(Source { left: unclaimed.min(within_limit), ..cover }), gaps)
    }

    /// How much of the new voucher may have been paid already, with coins that an earlier promise now needs.
    ///
    /// A payer can settle its voucher from a cover, lock something else, and only then show both the voucher and a
    /// proof. That leaves a debt in the proof, beside a cover that holds less than is spoken for.
    fn doubt(&self, payer: &AccountId) -> Balance {
        let (pledges, is_unproved) = (self.facts.backing.of(payer), self.facts.backing.unproved.contains(payer));
        let is_newer = self.facts.backing.synced.is_some_and(|synced| pledges.block > synced);
        let covers =
            self.facts.backing.covers.iter().filter_map(|(guarantor, all)| Some((guarantor, all.get(self.payee)?)));
        let lacking = covers.map(|(guarantor, cover)| {
            let spoken_for = || sum(self.spoken_for(guarantor).into_values());
            match pledges.drawn(guarantor, self.payee) {
                // An older client's proof lists no covers, so the voucher may have used up any of them.
                _ if is_unproved => spoken_for(),
                drawn if drawn > 0 && is_newer => drawn.min(spoken_for().saturating_sub(cover.left)),
                _ => 0,
            }
        });
        sum(lacking.chain([self.facts.backing.unmet]))
    }

    /// The least that is worth promising. A payee with no account must claim, and the claim must leave enough to open
    /// one after its fee, however many loans the payer plants meanwhile.
    fn least(&self) -> Balance {
        let (rules, reads) = (&self.facts.network.rules, self.facts.network.rules.max_loans_read);
        match rules.existential_deposit.saturating_sub(self.facts.network.account(self.payee).free) {
            0 => 0,
            least => least.saturating_add(rules.claim_fee.fee(Work { reads, draws: reads })),
        }
    }
}

/// The promise of `amount` of `sale`, which takes `needed` of `sources` in their order.
fn charge(behind: &Behind<'_>, sources: Vec<Source>, sale: &Sale<'_>, amount: Balance, mut needed: Balance) -> Promise {
    let mut promise = Promise { payer: sale.payer.clone(), amount, charges: Vec::new(), last_block: sale.valid_until };
    for source in sources {
        let part = needed.min(source.left);
        if part > 0 {
            needed -= part;
            promise.last_block = promise.last_block.min(behind.last_block(&source, part));
            promise.charges.push((source.lock, part));
        }
    }
    promise
}

/// The floor of `sale` for a payee that remembers `memory`, and the promise to write down if it takes the sale.
///
/// The floor holds if the payee cashes the voucher by the promise's last block, and only this wallet accepts for its
/// account.
pub fn promise(facts: Facts<'_>, memory: &Memory, sale: &Sale<'_>) -> (Guarantee, Option<Promise>) {
    let nothing = |gap: Option<Gap>| (Guarantee { gaps: gap.into_iter().collect(), ..Guarantee::default() }, None);
    let Some(horizon) = sale.horizon.filter(|horizon| sale.valid_until >= *horizon) else { return nothing(None) };
    let books = Books::new(facts, memory, sale, horizon);
    let behind = books.behind(sale.payer);
    if memory.may_have_forgotten {
        return nothing(Some(Gap::PayeeMustSync));
    }
    if !behind.is_known() {
        return nothing(Some(Gap::NeedsSync));
    }

    let (own, owed, doubt) = (behind.own(books.horizon), books.owed(sale.payer), books.doubt(sale.payer));
    let wanted = owed.saturating_add(sale.amount).saturating_sub(sum(own.iter().map(|source| source.left)));
    let (cover, cover_gaps) = books.cover(sale.payer, wanted);
    let sources: Vec<_> = own.into_iter().chain(cover).collect();
    let room = sum(sources.iter().map(|source| source.left)).saturating_sub(owed);
    let worthwhile = |floor: Balance| if floor >= books.least() { floor } else { 0 };
    let amount = worthwhile(room.min(sale.amount.saturating_sub(doubt)));
    let promise = (amount > 0).then(|| charge(&behind, sources, sale, amount, owed.saturating_add(amount)));

    let short_reserve =
        facts.backing.of(sale.payer).reserve(sale.payee).filter(|own| own.left > 0 && own.end < books.horizon);
    let gaps = [
        short_reserve.filter(|_| room < sale.amount).map(|reserve| Gap::ReserveEndsTooSoon { end: reserve.end }),
        (doubt > 0 && amount < sale.amount).then_some(Gap::MayBeSettled),
    ];
    let guarantee = Guarantee {
        amount,
        room: if doubt > 0 { 0 } else { worthwhile(room) },
        guarantor: promise.as_ref().and_then(Promise::guarantor).cloned(),
        gaps: cover_gaps.into_iter().filter(|_| room < sale.amount).chain(gaps.into_iter().flatten()).collect(),
    };
    (guarantee, promise)
}

/// The floor of `sale` on facts of one block, for a payee that has no promise on record. It holds if the payee settles
/// by the horizon. It counts on no allowance. A wallet that lays proofs over its snapshot needs [`promise`].
pub fn guarantee(network: &Network, backing: &Backing, sale: &Sale<'_>) -> Guarantee {
    promise(Facts::without_totals(network, backing), &Memory::default(), sale).0
}

/// The promise for a sale of which `amount` was guaranteed before promises were written down. Nobody knows what it
/// rested on, so it is charged to every lock that lasted through the sale's horizon, and lapses with the first of them.
pub fn assume_promise(facts: Facts<'_>, memory: &Memory, sale: &Sale<'_>, amount: Balance) -> Promise {
    let (books, horizon) = (Books::new(facts, memory, sale, 0), sale.horizon.unwrap_or(0));
    let (behind, needed) = (books.behind(sale.payer), books.owed(sale.payer).saturating_add(amount));
    let own = behind.own(horizon).into_iter().map(|source| Source { left: source.left.min(needed), ..source });
    // The payer's own locks pay first, but some may be newer than the sale.
    let cover = behind.any_cover().map(|cover| Source { left: needed, ..cover });
    let sources: Vec<_> = own.chain(cover).collect();
    let mut promise = charge(&behind, sources.clone(), sale, amount, Balance::MAX);
    let lasting = sources.iter().map(|source| behind.last_block(source, needed)).filter(|last| *last >= horizon);
    promise.last_block = lasting.min().unwrap_or(horizon).min(sale.valid_until);
    promise
}
