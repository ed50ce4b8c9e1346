//! Opening a loan between two parties that are both online, with no off-chain signature.

use crate::{Config, Error, Event, HoldReason, Offers, Pallet};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, Agreement, Balance, LoanId, Message};

/// Terms that their lender has put on the chain. An offer takes none of the borrower's slots.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Offer {
    /// The terms.
    pub agreement: Agreement,
    /// Held on the lender until the offer is accepted, is withdrawn or expires.
    pub deposit: Balance,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn do_offer(sender: &AccountId, agreement: Agreement) -> DispatchResult {
        ensure!(*sender == agreement.lender, Error::<T>::NotTheLender);
        let id = agreement.id(Self::genesis());
        Self::use_agreement(&agreement, id)?;
        let deposit = T::LoanDeposit::get();
        ensure!(Self::spendable(sender) >= deposit, Error::<T>::LenderLacksFunds);
        Self::hold(HoldReason::Deposit, sender, deposit)?;

        let Agreement { lender, borrower, amount, .. } = agreement.clone();
        Offers::<T>::insert(id, Offer { agreement, deposit });
        Self::deposit_event(Event::LoanOffered { loan: id, lender, borrower, amount });
        Ok(())
    }

    pub(crate) fn do_accept(sender: &AccountId, id: LoanId) -> DispatchResult {
        let terms = Self::take_offer(id)?.ok_or(Error::<T>::UnknownOffer)?;
        ensure!(*sender == terms.borrower, Error::<T>::NotTheBorrower);
        terms.check(Self::now(), &Self::rules()).map_err(Error::<T>::from)?;
        Self::open(sender, &terms, id)
    }

    pub(crate) fn do_withdraw(sender: &AccountId, id: LoanId) -> DispatchResult {
        let terms = Self::take_offer(id)?.ok_or(Error::<T>::UnknownOffer)?;
        ensure!(*sender == terms.lender, Error::<T>::NotTheLender);
        Self::deposit_event(Event::OfferRemoved { loan: id });
        Ok(())
    }

    /// Removes the offer, if there is one, and returns its deposit.
    pub(crate) fn take_offer(id: LoanId) -> Result<Option<Agreement>, DispatchError> {
        let Some(Offer { agreement, deposit }) = Offers::<T>::take(id) else { return Ok(None) };
        Self::release(HoldReason::Deposit, &agreement.lender, deposit)?;
        Ok(Some(agreement))
    }
}
