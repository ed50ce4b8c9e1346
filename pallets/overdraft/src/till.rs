//! A payee's own bundle pays its account once, and changes each guarantor's holds once, at the end.
//!
//! No voucher can tell the difference. A settlement never draws on its own payee, as a payer, a lender or a guarantor.
//! What is left of a cover is read from its record and not from the hold. And the plans count the deposits that a
//! guarantor is yet to give as spent. The one exception is a guarantor with frozen coins that also pays in the bundle,
//! since its freeze is set against holds that have not changed yet.

use crate::{cover_draws::Dues, funds::Credit, Config, Pallet};
use alloc::collections::BTreeMap;
use frame_support::{
    pallet_prelude::*,
    traits::{Imbalance, OnUnbalanced},
};
use overdraft_primitives::{AccountId, Balance};

/// What a bundle has collected so far. It must be closed, since coins that are dropped are burnt.
///
/// Every sum is of coins that exist, so none saturates.
pub(crate) struct Till<T: Config> {
    owner: AccountId,
    coins: Credit<T>,
    /// By guarantor. These coins are still held on their accounts.
    dues: BTreeMap<AccountId, Dues>,
    /// The owner's part of the coins and the draws. The rest pays for records.
    takings: Balance,
}

impl<T: Config> Till<T> {
    /// `None` if `owner` has no account yet, so that too small a sum could not reach it.
    pub fn open(owner: &AccountId) -> Option<Self> {
        let (coins, dues, takings) = Default::default();
        (Pallet::<T>::least_receivable(owner) == 0).then(|| Self { owner: owner.clone(), coins, dues, takings })
    }

    /// The part of the free balance of `account` that closing will hold.
    pub fn deposits_due(&self, account: &AccountId) -> Balance {
        self.dues.get(account).map_or(0, |dues| dues.deposits)
    }

    /// Takes in a payment with its fee, as `coins` and a draw that is `booked`, and sets `record_fees` aside. An error
    /// leaves the till as it was.
    pub fn add(
        &mut self,
        coins: Credit<T>,
        booked: Option<(&AccountId, Dues)>,
        record_fees: Balance,
    ) -> DispatchResult {
        let drawn = booked.map_or(0, |(_, dues)| dues.drawn);
        let takings = self.takings.saturating_add(coins.peek()).saturating_add(drawn);
        Pallet::<T>::take_fee(&self.owner, record_fees.saturating_sub(takings))?;
        self.takings = takings.saturating_sub(record_fees);
        self.coins.subsume(coins);
        if let Some((guarantor, more)) = booked {
            let dues = self.dues.entry(guarantor.clone()).or_default();
            dues.drawn = dues.drawn.saturating_add(more.drawn);
            dues.deposits = dues.deposits.saturating_add(more.deposits);
        }
        Ok(())
    }

    pub fn close(mut self) -> DispatchResult {
        for (guarantor, dues) in self.dues {
            self.coins.subsume(Pallet::<T>::take_dues(&guarantor, dues)?);
        }
        let (takings, record_fees) = self.coins.split(self.takings);
        T::Fees::on_unbalanced(record_fees);
        Pallet::<T>::give(&self.owner, takings)
    }
}
