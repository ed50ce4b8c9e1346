//! Savings: a member's own coins, held for one guarantor while it is a member or owes.

use crate::{Config, Error, Event, HoldReason, Pallet, Savings};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, Balance, TotalInvitation};

impl<T: Config> Pallet<T> {
    /// What must be added to the member's savings for `invitation`.
    pub(crate) fn savings_lacking(TotalInvitation { terms, savings, .. }: &TotalInvitation) -> Balance {
        savings.saturating_sub(Savings::<T>::get(&terms.member, &terms.guarantor).unwrap_or(0))
    }

    /// Brings the member's savings up to what `invitation` asks, and returns them. They never fall.
    pub(crate) fn hold_savings(invitation: &TotalInvitation) -> Result<Balance, DispatchError> {
        let (member, guarantor) = (&invitation.terms.member, &invitation.terms.guarantor);
        Self::hold(HoldReason::Savings, member, Self::savings_lacking(invitation))?;
        let savings = Savings::<T>::get(member, guarantor).unwrap_or(0).max(invitation.savings);
        Savings::<T>::insert(member, guarantor, savings);
        Ok(savings)
    }

    /// Moves up to `owed` from the savings of a former member to its guarantor, and returns how much.
    pub(crate) fn spend_savings(
        member: &AccountId,
        guarantor: &AccountId,
        owed: Balance,
    ) -> Result<Balance, DispatchError> {
        // To repay a member's debt would free its total, and leave nothing behind the next draw.
        let belongs = Self::running_membership(member).is_some_and(|own| own.guarantor == *guarantor);
        ensure!(!belongs, Error::<T>::StillAMember);
        let savings = Savings::<T>::get(member, guarantor).unwrap_or(0);
        let amount = owed.min(savings);
        ensure!(amount > 0, Error::<T>::NothingToCollect);
        Savings::<T>::insert(member, guarantor, savings.saturating_sub(amount));
        Self::give(guarantor, Self::take_held(HoldReason::Savings, member, amount)?)?;
        Self::deposit_event(Event::SavingsCollected { guarantor: guarantor.clone(), member: member.clone(), amount });
        Ok(amount)
    }

    /// Gives back the savings of an account that neither belongs to `guarantor` nor owes it.
    pub(crate) fn return_savings(member: &AccountId, guarantor: &AccountId) -> DispatchResult {
        if let Some(amount) = Savings::<T>::take(member, guarantor).filter(|amount| *amount > 0) {
            Self::release(HoldReason::Savings, member, amount)?;
            Self::deposit_event(Event::SavingsReturned {
                guarantor: guarantor.clone(),
                member: member.clone(),
                amount,
            });
        }
        Ok(())
    }

    /// Sees to it that writing off a debt does not give a member its total a second time.
    pub(crate) fn prepare_write_off(member: &AccountId, guarantor: &AccountId) -> DispatchResult {
        // Only a membership with a total makes this record, with or without coins in it.
        let Some(savings) = Savings::<T>::get(member, guarantor) else { return Ok(()) };
        let has_total = Self::running_total(member).is_ok_and(|own| own.terms.guarantor == *guarantor);
        ensure!(!has_total, Error::<T>::StillAMember);
        ensure!(savings == 0, Error::<T>::SavingsNotSpent);
        Self::dismiss(guarantor, member)
    }
}
