//! A payee's own bundle pays its account once, at the end.
//!
//! No voucher can tell the difference: a settlement never draws on its own payee, as a payer, a lender or a guarantor.

use crate::{funds::Credit, Config, Pallet};
use frame_support::{
    pallet_prelude::*,
    traits::{Imbalance, OnUnbalanced},
};
use overdraft_primitives::{AccountId, Balance};

/// What a bundle has collected so far. It must be closed, since coins that are dropped are burnt.
pub(crate) struct Till<T: Config> {
    owner: AccountId,
    takings: Credit<T>,
    record_fees: Credit<T>,
}

impl<T: Config> Till<T> {
    /// `None` if `owner` has no account yet, so that too small a sum could not reach it.
    pub fn open(owner: &AccountId) -> Option<Self> {
        let (takings, record_fees) = Default::default();
        (Pallet::<T>::least_receivable(owner) == 0).then(|| Self { owner: owner.clone(), takings, record_fees })
    }

    /// Takes in a payment with its fee, and sets `due` aside for its records. An error leaves the till as it was.
    pub fn add(&mut self, gathered: Credit<T>, due: Balance) -> DispatchResult {
        let lack = due.saturating_sub(self.takings.peek()).saturating_sub(gathered.peek());
        Pallet::<T>::take_fee(&self.owner, lack)?;
        self.takings.subsume(gathered);
        self.record_fees.subsume(self.takings.extract(due.saturating_sub(lack)));
        Ok(())
    }

    pub fn close(self) -> DispatchResult {
        T::Fees::on_unbalanced(self.record_fees);
        Pallet::<T>::give(&self.owner, self.takings)
    }
}
