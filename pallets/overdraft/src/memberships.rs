//! Starting, renewing and ending memberships.

use crate::{Config, Dismissals, Error, Event, Expiring, HoldReason, Members, Memberships, Pallet, UsedAgreements};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{
    membership::LowerLimit, AccountId, Balance, Hash, Invitation, InvitationError, Membership, Ordered,
};

impl<T> From<InvitationError> for Error<T> {
    fn from(error: InvitationError) -> Self {
        match error {
            InvitationError::GuarantorIsMember => Self::GuarantorIsMember,
            InvitationError::ZeroLimit => Self::ZeroLimit,
            InvitationError::Overflow => Self::TermsOverflow,
            InvitationError::BadDuration => Self::BadDuration,
            InvitationError::Expired => Self::InvitationExpired,
            InvitationError::TooFarAhead => Self::InvitationTooFarAhead,
        }
    }
}

impl<T: Config> Pallet<T> {
    /// Checks that `terms` could take effect now, and returns the running membership that they would renew.
    pub(crate) fn check_invitation(terms: &Invitation) -> Result<Option<Membership>, DispatchError> {
        terms.check(Self::now(), &Self::rules()).map_err(Error::<T>::from)?;
        let running = Memberships::<T>::get(&terms.member).filter(|old| old.end >= Self::now());
        ensure!(running.as_ref().is_none_or(|old| old.guarantor == terms.guarantor), Error::<T>::HasAnotherGuarantor);
        // A member must not be able to keep an invitation back, and undo a notice or a lower limit with it.
        let latest = Dismissals::<T>::get(&terms.guarantor, &terms.member).max(running.as_ref().map(|old| old.issued));
        ensure!(latest.is_none_or(|latest| terms.issued >= latest), Error::<T>::InvitationSuperseded);
        Ok(running)
    }

    pub(crate) fn check_unused(terms: &Invitation, id: Hash) -> DispatchResult {
        ensure!(
            !UsedAgreements::<T>::contains_key(Ordered::from(terms.open_by), id),
            Error::<T>::InvitationAlreadyUsed
        );
        Ok(())
    }

    pub(crate) fn use_invitation(terms: &Invitation, id: Hash) -> DispatchResult {
        Self::check_unused(terms, id)?;
        UsedAgreements::<T>::insert(Ordered::from(terms.open_by), id, ());
        Ok(())
    }

    /// Starts or renews a membership on terms to which both parties have consented.
    pub(crate) fn admit(terms: &Invitation, id: Hash) -> DispatchResult {
        let Invitation { guarantor, member, .. } = terms;
        let running = Self::check_invitation(terms)?;
        let membership = match &running {
            Some(old) => old.renewed(terms, Self::now()),
            None => {
                if Memberships::<T>::contains_key(member) {
                    Self::close_membership(member)?;
                }
                let deposit = T::LoanDeposit::get();
                ensure!(Self::spendable(guarantor) >= deposit, Error::<T>::GuarantorLacksFunds);
                Self::hold(HoldReason::Deposit, guarantor, deposit)?;
                Self::list_member(guarantor, member);
                Membership::open(terms, Self::now(), deposit)
            }
        };
        let end = membership.end;
        Memberships::<T>::insert(member, membership);
        Self::reschedule(Expiring::Membership { member: member.clone() }, running.map(|old| old.end), Some(end));
        let (guarantor, member) = (guarantor.clone(), member.clone());
        Self::deposit_event(Event::Joined { invitation: id, guarantor, member, limit: terms.limit, end });
        Ok(())
    }

    pub(crate) fn do_give_notice(sender: &AccountId, member: AccountId) -> DispatchResult {
        let now = Self::now();
        let old = Memberships::<T>::get(&member).filter(|old| old.end >= now).ok_or(Error::<T>::NotAMember)?;
        ensure!([&old.guarantor, &member].contains(&sender), Error::<T>::NotTheGuarantor);
        // The guarantor may repeat it, so that a member cannot keep its invitations alive by giving notice first.
        ensure!(!old.under_notice || *sender == old.guarantor, Error::<T>::AlreadyUnderNotice);
        let (new, guarantor) = (old.noticed(now), old.guarantor);
        if *sender == guarantor {
            Self::dismiss(&guarantor, &member)?;
        }
        let end = new.end;
        Memberships::<T>::insert(&member, new);
        Self::reschedule(Expiring::Membership { member: member.clone() }, Some(old.end), Some(end));
        Self::deposit_event(Event::NoticeGiven { guarantor, member, end });
        Ok(())
    }

    /// Voids the invitations that `guarantor` has issued to `member` before this block.
    fn dismiss(guarantor: &AccountId, member: &AccountId) -> DispatchResult {
        let now = Self::now();
        // No invitation that was issued before now outlives this record.
        let expiry = |block: u32| block.saturating_add(T::MaxValidity::get());
        let earlier = Dismissals::<T>::mutate(guarantor, member, |block| block.replace(now));
        let record = Expiring::Dismissal { guarantor: guarantor.clone(), member: member.clone() };
        Self::reschedule(record, earlier.map(expiry), Some(expiry(now)));
        Self::charge(guarantor, earlier.is_none().into())
    }

    pub(crate) fn do_void_invitations(guarantor: AccountId, member: AccountId) -> DispatchResult {
        ensure!(guarantor != member, Error::<T>::GuarantorIsMember);
        Self::dismiss(&guarantor, &member)?;
        Self::deposit_event(Event::InvitationsVoided { guarantor, member });
        Ok(())
    }

    pub(crate) fn do_lower_limit(guarantor: AccountId, member: AccountId, limit: Balance) -> DispatchResult {
        let now = Self::now();
        let old = Memberships::<T>::get(&member).filter(|old| old.end >= now).ok_or(Error::<T>::NotAMember)?;
        ensure!(old.guarantor == guarantor, Error::<T>::NotTheGuarantor);
        ensure!(limit < old.limit_at(now), Error::<T>::LimitNotLower);
        // The record holds one waiting limit. To replace that would put it off, or would bring the new one in too soon.
        ensure!(old.lower_limit.is_none_or(|waiting| waiting.after < now), Error::<T>::LimitAlreadyFalling);
        let after = old.vouched_until(now);
        let lower_limit = Some(LowerLimit { limit, after });
        Memberships::<T>::insert(&member, Membership { limit: old.limit_at(now), lower_limit, ..old });
        Self::dismiss(&guarantor, &member)?;
        Self::deposit_event(Event::LimitLowered { guarantor, member, limit, after });
        Ok(())
    }

    pub(crate) fn close_membership(member: &AccountId) -> DispatchResult {
        let Membership { guarantor, end, deposit, .. } =
            Memberships::<T>::take(member).ok_or(Error::<T>::UnknownRecord)?;
        ensure!(Self::now() > end, Error::<T>::NotEnded);
        Self::release(HoldReason::Deposit, &guarantor, deposit)?;
        Self::unlist_member(&guarantor, member);
        Self::reschedule(Expiring::Membership { member: member.clone() }, Some(end), None);
        Self::deposit_event(Event::MembershipEnded { guarantor, member: member.clone() });
        Ok(())
    }

    /// Counts one more record between the two. Each has been paid for, so the count cannot overflow.
    pub(crate) fn list_member(guarantor: &AccountId, member: &AccountId) {
        Members::<T>::mutate(guarantor, member, |count| *count = Some(count.unwrap_or(0).saturating_add(1)));
    }

    pub(crate) fn unlist_member(guarantor: &AccountId, member: &AccountId) {
        Members::<T>::mutate(guarantor, member, |count| {
            *count = count.and_then(|n| n.checked_sub(1)).filter(|n| *n > 0)
        });
    }
}
