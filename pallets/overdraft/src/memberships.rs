//! Starting and renewing memberships with a limit, and what both kinds share: notice, renewal alone, and their end.

use crate::{
    Config, Dismissals, Error, Event, Expiring, HoldReason, Members, Memberships, Pallet, Totals, UsedAgreements,
};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{
    membership::LowerLimit, AccountId, Balance, BlockNumber, Hash, Invitation, InvitationError, Membership, Ordered,
    TotalMembership,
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
    /// The terms of the membership of `member`, of either kind. It may have ended.
    pub(crate) fn membership(member: &AccountId) -> Option<Membership> {
        Memberships::<T>::get(member).or_else(|| Totals::<T>::get(member).map(|own| own.terms))
    }

    pub(crate) fn running_membership(member: &AccountId) -> Option<Membership> {
        Self::membership(member).filter(|own| own.end >= Self::now())
    }

    /// Changes the terms of a membership of either kind, whose last block was `old_end`.
    fn change_terms(member: &AccountId, old_end: BlockNumber, terms: Membership) {
        Self::reschedule(Expiring::Membership { member: member.clone() }, Some(old_end), Some(terms.end));
        match Totals::<T>::get(member) {
            Some(own) => Totals::<T>::insert(member, TotalMembership { terms, ..own }),
            None => Memberships::<T>::insert(member, terms),
        }
    }

    /// Checks that a membership with a limit could take effect now, and returns the running one that it would renew.
    pub(crate) fn check_invitation(terms: &Invitation) -> Result<Option<Membership>, DispatchError> {
        let running = Self::check_terms(terms)?;
        ensure!(running.is_none() || Memberships::<T>::contains_key(&terms.member), Error::<T>::OtherKindOfMembership);
        Ok(running)
    }

    /// Checks the `terms` of an invitation of either kind, and returns those of the member's running membership.
    pub(crate) fn check_terms(terms: &Invitation) -> Result<Option<Membership>, DispatchError> {
        terms.check(Self::now(), &Self::rules()).map_err(Error::<T>::from)?;
        let running = Self::running_membership(&terms.member);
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
            None => Membership::open(terms, Self::now(), Self::make_way_for(terms)?),
        };
        let end = membership.end;
        Memberships::<T>::insert(member, membership);
        Self::reschedule(Expiring::Membership { member: member.clone() }, running.map(|old| old.end), Some(end));
        let (guarantor, member) = (guarantor.clone(), member.clone());
        Self::deposit_event(Event::Joined { invitation: id, guarantor, member, limit: terms.limit, end });
        Ok(())
    }

    /// Lists a new member, and closes any membership of its that has ended. Returns the deposit, which is now held.
    pub(crate) fn make_way_for(Invitation { guarantor, member, .. }: &Invitation) -> Result<Balance, DispatchError> {
        // Listing comes first, so that savings with the same guarantor stay held.
        Self::list_member(guarantor, member);
        if Self::membership(member).is_some() {
            Self::close_membership(member)?;
        }
        let deposit = T::LoanDeposit::get();
        ensure!(Self::spendable(guarantor) >= deposit, Error::<T>::GuarantorLacksFunds);
        Self::hold(HoldReason::Deposit, guarantor, deposit)?;
        Ok(deposit)
    }

    pub(crate) fn do_renew_membership(
        guarantor: &AccountId,
        member: &AccountId,
        duration: BlockNumber,
    ) -> DispatchResult {
        ensure!((1..=T::MaxDuration::get()).contains(&duration), Error::<T>::BadDuration);
        let old = Self::running_membership(member).ok_or(Error::<T>::NotAMember)?;
        ensure!(old.guarantor == *guarantor, Error::<T>::NotTheGuarantor);
        ensure!(!old.under_notice, Error::<T>::AlreadyUnderNotice);
        let end = old.end.max(Self::now().saturating_add(duration.saturating_sub(1)));
        Self::change_terms(member, old.end, Membership { end, ..old });
        Self::deposit_event(Event::MembershipRenewed { guarantor: guarantor.clone(), member: member.clone(), end });
        Ok(())
    }

    pub(crate) fn do_give_notice(sender: &AccountId, member: AccountId) -> DispatchResult {
        let old = Self::running_membership(&member).ok_or(Error::<T>::NotAMember)?;
        ensure!([&old.guarantor, &member].contains(&sender), Error::<T>::NotTheGuarantor);
        // The guarantor may repeat it, so that a member cannot keep its invitations alive by giving notice first.
        ensure!(!old.under_notice || *sender == old.guarantor, Error::<T>::AlreadyUnderNotice);
        let (new, guarantor) = (old.noticed(Self::now()), old.guarantor);
        if *sender == guarantor {
            Self::dismiss(&guarantor, &member)?;
        }
        let end = new.end;
        Self::change_terms(&member, old.end, new);
        Self::deposit_event(Event::NoticeGiven { guarantor, member, end });
        Ok(())
    }

    /// Voids the invitations that `guarantor` has issued to `member` before this block.
    pub(crate) fn dismiss(guarantor: &AccountId, member: &AccountId) -> DispatchResult {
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
        let old = Self::running_membership(&member).ok_or(Error::<T>::NotAMember)?;
        ensure!(Memberships::<T>::contains_key(&member), Error::<T>::OtherKindOfMembership);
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
        let terms = Memberships::<T>::take(member).or_else(|| Totals::<T>::take(member).map(|own| own.terms));
        let Membership { guarantor, end, deposit, .. } = terms.ok_or(Error::<T>::UnknownRecord)?;
        ensure!(Self::now() > end, Error::<T>::NotEnded);
        Self::release(HoldReason::Deposit, &guarantor, deposit)?;
        Self::unlist_member(&guarantor, member)?;
        Self::reschedule(Expiring::Membership { member: member.clone() }, Some(end), None);
        Self::deposit_event(Event::MembershipEnded { guarantor, member: member.clone() });
        Ok(())
    }

    /// Counts one more record between the two. Each has been paid for, so the count cannot overflow.
    pub(crate) fn list_member(guarantor: &AccountId, member: &AccountId) {
        Members::<T>::mutate(guarantor, member, |count| *count = Some(count.unwrap_or(0).saturating_add(1)));
    }

    /// Counts one record less. With the last one, the member's savings go back.
    pub(crate) fn unlist_member(guarantor: &AccountId, member: &AccountId) -> DispatchResult {
        let count =
            Members::<T>::get(guarantor, member).and_then(|count| count.checked_sub(1)).filter(|count| *count > 0);
        Members::<T>::set(guarantor, member, count);
        if count.is_none() {
            Self::return_savings(member, guarantor)?;
        }
        Ok(())
    }
}
