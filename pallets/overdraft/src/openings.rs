//! What the loans of one call have in common. A key that the call has written already costs it no second read or write.

use crate::{Config, Pallet, WeightInfo};
use alloc::collections::BTreeSet;
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, Agreement, Hash};

/// The keys that opening a loan reads and writes for either party: its account, its holds, and a lender's tally or a
/// borrower's slots.
const KEYS_OF_A_PARTY: u64 = 3;

/// The parties to the loans that one call has opened so far.
pub(crate) struct Openings<T> {
    pub genesis: Hash,
    lenders: BTreeSet<AccountId>,
    borrowers: BTreeSet<AccountId>,
    config: PhantomData<T>,
}

impl<T: Config> Openings<T> {
    pub fn new() -> Self {
        let (lenders, borrowers, config) = Default::default();
        Self { genesis: Pallet::<T>::genesis(), lenders, borrowers, config }
    }

    /// The weight of opening `terms` next, signatures apart. The benchmark's loan is earmarked, which is one more write.
    pub fn weight(&self, terms: &Agreement) -> Weight {
        let keys = |is_known: bool| if is_known { KEYS_OF_A_PARTY } else { 0 };
        let shared =
            keys(self.lenders.contains(&terms.lender)).saturating_add(keys(self.borrowers.contains(&terms.borrower)));
        let not_done =
            T::DbWeight::get().reads_writes(shared, shared.saturating_add(terms.only_payee.is_none().into()));
        T::WeightInfo::open_loan().saturating_sub(not_done)
    }

    /// Only for a loan that has opened: the writes of one that fails are undone.
    pub fn note(&mut self, terms: &Agreement) {
        self.lenders.insert(terms.lender.clone());
        self.borrowers.insert(terms.borrower.clone());
    }
}
