//! The invariants of covers, reserves and memberships.

use super::{add, Expected};
use crate::*;
use alloc::collections::{BTreeMap, BTreeSet};
use codec::Encode;
use frame_support::{ensure, pallet_prelude::DispatchResult, traits::Get};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Ordered, PatronKind};
use sp_runtime::Saturating;

type Pair = (AccountId, AccountId);

/// What the indexes and the queue should hold, by the records themselves.
#[derive(Default)]
struct Listed {
    members: BTreeMap<Pair, u32>,
    patrons: BTreeSet<alloc::vec::Vec<u8>>,
    expiries: BTreeSet<alloc::vec::Vec<u8>>,
}

impl Listed {
    fn queue(&mut self, end: BlockNumber, record: Expiring) {
        self.expiries.insert((Ordered::from(end), record).encode());
    }
}

impl<T: Config> Pallet<T> {
    /// Checks these records, and adds what they hold to `expected`.
    pub(super) fn check_pledges(expected: &mut BTreeMap<AccountId, Expected>) -> DispatchResult {
        let mut listed = Listed::default();
        Self::check_covers(expected, &mut listed)?;
        for (payer, payee, reserve) in Reserves::<T>::iter() {
            let held = expected.entry(payer.clone()).or_default();
            add(&mut held.reserve, reserve.left)?;
            add(&mut held.deposit, reserve.deposit)?;
            listed.patrons.insert((&payee, &payer, PatronKind::Reserve).encode());
            listed.queue(reserve.end, Expiring::Reserve { payer, payee });
        }
        ensure!(Memberships::<T>::iter_values().all(|membership| membership.limit > 0), "a limit is zero");
        for (member, membership) in Memberships::<T>::iter().chain(Totals::<T>::iter().map(|(id, own)| (id, own.terms)))
        {
            ensure!(member != membership.guarantor, "a member is its own guarantor");
            ensure!(membership.lower_limit.is_none_or(|next| next.limit < membership.limit), "a limit is not lower");
            add(&mut expected.entry(membership.guarantor.clone()).or_default().deposit, membership.deposit)?;
            listed.members.entry((membership.guarantor, member.clone())).or_default().saturating_inc();
            listed.queue(membership.end, Expiring::Membership { member });
        }
        for (id, MembershipOffer { invitation, deposit }) in MembershipOffers::<T>::iter() {
            let open_by = Ordered::from(invitation.open_by);
            ensure!(UsedAgreements::<T>::contains_key(open_by, id), "an offer of membership will never expire");
            add(&mut expected.entry(invitation.guarantor).or_default().deposit, deposit)?;
        }
        for (guarantor, member, block) in Dismissals::<T>::iter() {
            listed.queue(block.saturating_add(T::MaxValidity::get()), Expiring::Dismissal { guarantor, member });
        }
        for (borrower, id, loan) in Loans::<T>::iter().filter(|(.., loan)| !loan.closed) {
            listed.patrons.extend(loan.only_payee.map(|payee| (payee, borrower, PatronKind::Earmark(id)).encode()));
        }
        Self::check_listed(listed)
    }

    fn check_covers(expected: &mut BTreeMap<AccountId, Expected>, listed: &mut Listed) -> DispatchResult {
        let mut owed = BTreeMap::<Pair, (u32, Balance)>::new();
        for ((member, guarantor, payee), debt) in CoverDebts::<T>::iter() {
            let mut dues = 0;
            debt.dues.iter().try_for_each(|due| add(&mut dues, due.amount))?;
            ensure!(dues == debt.owed() && debt.fees <= debt.drawn && dues > 0, "a member's debt does not add up");
            ensure!(debt.dues.is_sorted_by_key(|due| due.by), "a member's due dates are out of order");
            add(&mut expected.entry(guarantor.clone()).or_default().deposit, debt.deposit)?;
            let (debtors, drawn) = owed.entry((guarantor.clone(), payee)).or_default();
            debtors.saturating_inc();
            add(drawn, debt.drawn)?;
            listed.members.entry((guarantor, member)).or_default().saturating_inc();
        }
        for (guarantor, payee, cover) in Covers::<T>::iter() {
            let (debtors, drawn) = owed.remove(&(guarantor.clone(), payee.clone())).unwrap_or_default();
            ensure!(guarantor != payee && cover.left <= cover.amount, "a cover has bad terms");
            ensure!(cover.debtors == debtors, "a cover has lost count of its debtors");
            let is_accounted = Self::now() > cover.end || cover.amount.saturating_sub(cover.left) <= drawn;
            ensure!(is_accounted, "a running cover lacks coins that nobody owes");
            let held = expected.entry(guarantor.clone()).or_default();
            add(&mut held.cover, cover.left)?;
            add(&mut held.deposit, cover.deposit)?;
            if cover.closed {
                ensure!(Self::now() > cover.end && cover.left == 0 && debtors > 0, "a cover closed wrongly");
            } else {
                listed.patrons.insert((&payee, &guarantor, PatronKind::Cover).encode());
                listed.queue(cover.end, Expiring::Cover { guarantor, payee });
            }
        }
        ensure!(owed.is_empty(), "a debt has no cover");
        Ok(())
    }

    fn check_listed(listed: Listed) -> DispatchResult {
        let members = Members::<T>::iter().map(|(guarantor, member, count)| ((guarantor, member), count));
        ensure!(members.collect::<BTreeMap<_, _>>() == listed.members, "the index of members is wrong");
        let expiries: BTreeSet<_> = Expiries::<T>::iter_keys().map(|key| key.encode()).collect();
        ensure!(expiries == listed.expiries, "the queue of expiries is wrong");
        let patrons: BTreeSet<_> = Patrons::<T>::iter_keys().map(|key| key.encode()).collect();
        let is_whole = patrons.len() == listed.patrons.len() || IndexCursor::<T>::exists();
        ensure!(is_whole && patrons.is_subset(&listed.patrons), "the index of patrons is wrong");
        Ok(())
    }
}
