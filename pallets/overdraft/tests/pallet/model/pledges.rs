//! The state machine's moves and books for covers, reserves and memberships.

use super::{totals, Machine, ACCOUNTS};
use crate::sharing::*;
use codec::Encode;
use pallet_overdraft::{Arrears, Dismissals, Expiries, MembershipOffers, Tallies};
use rand::{seq::IteratorRandom, Rng};
use sp_runtime::Permill;
use std::collections::{BTreeMap, BTreeSet};

pub const KINDS: [&str; 8] =
    ["cover drawn", "cover repaid", "cover written off", "cover closed", "reserve drawn", "joined", "notice", "left"];

/// The keys of the records that may have been paid for.
pub fn paid_records() -> BTreeSet<Vec<u8>> {
    let pairs = Tallies::<Test>::iter_keys().map(|key| key.encode());
    let pairs = pairs.chain(CoverDebts::<Test>::iter_keys().map(|key| key.encode()));
    let pairs = pairs.chain(Dismissals::<Test>::iter_keys().map(|key| (0u8, key).encode()));
    pairs.chain(Arrears::<Test>::iter_keys().map(|key| key.encode())).collect()
}

/// What a snapshot could count on: each membership, and the last block that it vouches for.
pub type Promises = Vec<(AccountId, Membership, BlockNumber)>;

pub fn promises() -> Promises {
    Memberships::<Test>::iter().map(|(member, own)| (member, own.clone(), own.vouched_until(now()))).collect()
}

pub fn who(id: &AccountId) -> Who {
    (1..=ACCOUNTS).map(Who).find(|who| who.id() == *id).unwrap()
}

impl Machine {
    /// Few accounts vouch, so that members often meet their guarantor's covers.
    fn guarantor(&mut self) -> Who {
        Who(self.rng.gen_range(1..=2))
    }

    pub(super) fn invitation(&mut self) -> Invitation {
        Invitation {
            issued: now().saturating_sub(self.rng.gen_range(0..10)),
            open_by: now() + self.rng.gen_range(0..20),
            duration: self.rng.gen_range(0..120),
            notice: self.rng.gen_range(0..20),
            repayment_time: self.rng.gen_range(0..20),
            fee: Permill::from_percent(self.rng.gen_range(0..=2) * 50),
            ..invitation(self.guarantor(), self.who(), self.amount())
        }
    }

    pub(super) fn join(&mut self) {
        let (terms, issuance) = (self.invitation(), Balances::total_issuance());
        let _ = include(join(who(&terms.guarantor), who(&terms.member), terms));
        self.books.burnt += issuance - Balances::total_issuance();
    }

    pub(super) fn pledge_call(&mut self) -> (Who, Call) {
        let (anyone, guarantor, payee, duration) =
            (self.who(), self.guarantor(), self.who(), self.rng.gen_range(0..90));
        let debt = CoverDebts::<Test>::iter_keys().choose(&mut self.rng);
        let (member, creditor, through) = debt.unwrap_or((anyone.id(), guarantor.id(), payee.id()));
        let offer = MembershipOffers::<Test>::iter().choose(&mut self.rng);
        match (self.rng.gen_range(0..15), offer, Expiries::<Test>::iter_keys().next()) {
            (0 | 1, ..) => (anyone, lock_reserve(payee, self.amount() / 4, duration)),
            (2, ..) => {
                let invitation = self.invitation();
                (who(&invitation.guarantor), Call::offer_membership { invitation })
            }
            (3, Some((invitation, offer)), _) => {
                (who(&offer.invitation.member), Call::accept_membership { invitation })
            }
            (4, Some((invitation, _)), _) => (guarantor, Call::withdraw_membership { invitation }),
            (5, ..) => (guarantor, Call::give_notice { member: anyone.id() }),
            (6, ..) => {
                let amount = self.rng.gen_bool(0.5).then(|| self.amount() / 8);
                (who(&member), Call::repay_cover { guarantor: creditor, payee: through, amount })
            }
            (7, ..) => (anyone, Call::collect_cover { member, guarantor: creditor, payee: through }),
            (8, ..) => (who(&creditor), Call::write_off_cover { member, payee: through }),
            (10, ..) => (guarantor, Call::lower_limit { member: anyone.id(), limit: self.amount() / 2 }),
            (9, _, Some((_, record))) => (anyone, Call::close_ended { record }),
            _ => (guarantor, lock_cover(payee, self.amount() / 3, duration)),
        }
    }

    pub(super) fn enter_pledge(&mut self, event: Event<Test>) -> &'static str {
        let debts = &mut self.books.cover_debts;
        match event {
            Event::CoverDrawn { guarantor, member, payee, amount, fee } => {
                let cover = Covers::<Test>::get(&guarantor, &payee);
                let with_limit = Memberships::<Test>::get(&member);
                let drawn = CoverDebts::<Test>::get((&member, &guarantor, &payee)).unwrap().drawn;
                assert!(with_limit.as_ref().is_none_or(|own| drawn <= own.limit_at(now())), "drawn past the limit");
                let membership = with_limit.unwrap_or_else(|| who(&member).total().terms);
                assert!(membership.guarantor == guarantor && now() <= membership.end);
                assert!(now() <= cover.unwrap().end && fee == membership.fee.mul_ceil(amount));
                *debts.entry((member, guarantor, payee)).or_default() += amount + fee;
                "cover drawn"
            }
            Event::CoverRepaid { guarantor, member, payee, amount, .. } => {
                *debts.get_mut(&(member, guarantor, payee)).unwrap() -= amount;
                "cover repaid"
            }
            Event::CoverWrittenOff { guarantor, member, payee, amount } => {
                *debts.get_mut(&(member, guarantor, payee)).unwrap() -= amount;
                "cover written off"
            }
            Event::CoverClosed { .. } => "cover closed",
            Event::ReserveDrawn { .. } => "reserve drawn",
            Event::Joined { .. } => "joined",
            Event::NoticeGiven { .. } => "notice",
            Event::MembershipEnded { .. } => "left",
            other => totals::name(&other),
        }
    }

    /// Holds the stored debts to the books, and each membership to what it promised before this step.
    pub(super) fn check_pledges(&mut self, before: Promises) {
        self.books.cover_debts.retain(|_, debt| *debt > 0);
        let stored: BTreeMap<_, _> = CoverDebts::<Test>::iter().map(|(key, debt)| (key, debt.owed())).collect();
        assert_eq!(stored, self.books.cover_debts, "members' debts differ from draws less repayments");
        for (member, old, until) in before.into_iter().filter(|(.., until)| *until >= now()) {
            let new = Memberships::<Test>::get(member).unwrap();
            assert!(new.guarantor == old.guarantor && new.vouched_until(now()) >= until, "a membership was cut short");
            assert!((now()..=until).all(|block| new.limit_at(block) >= old.limit_at(until)), "a limit fell early");
        }
    }
}
