//! Memberships with a total: starting and renewing them, and what a guarantor alone does to a total.

use crate::{Config, CoverDebts, Error, Event, Expiring, Members, Pallet, Savings, Totals, WeightInfo};
use frame_support::{pallet_prelude::*, traits::OnUnbalanced};
use overdraft_primitives::{
    total::MAX_OLD_DEBTS, AccountId, Balance, Hash, Invitation, Message, Signature, SignedTotalInvitation,
    TotalInvitation, TotalMembership, TotalSummary,
};
use sp_runtime::transaction_validity::TransactionValidityWithRefund;

/// What registering an invitation will find.
pub(crate) struct Admission {
    /// The running membership that it renews.
    running: Option<TotalMembership>,
    /// How many debts it must add up, at most.
    pub debts: u32,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn authorize_join_with_total(signed: &SignedTotalInvitation) -> TransactionValidityWithRefund {
        let mut used = Weight::zero();
        let id = Self::check_join_with_total(signed, &mut used).map_err(Self::invalid)?;
        let validity = Self::join_validity(&signed.invitation.terms, id)?;
        Ok((validity, Self::max_signatures_weight(2).saturating_sub(used)))
    }

    /// All that can make [`Self::do_join_with_total`] fail, since nobody would pay for that if it did. Returns the id.
    fn check_join_with_total(signed: &SignedTotalInvitation, used: &mut Weight) -> Result<Hash, DispatchError> {
        let SignedTotalInvitation { invitation, guarantor_signature, member_signature } = signed;
        let payload = invitation.payload(Self::genesis());
        Self::check_both_signed(&payload, &invitation.terms, [guarantor_signature, member_signature], used)?;
        Self::check_total_joinable(invitation, payload.id())?;
        Ok(payload.id())
    }

    pub(crate) fn check_total_joinable(invitation: &TotalInvitation, id: Hash) -> DispatchResult {
        Self::check_unused(&invitation.terms, id)?;
        let Admission { running, debts } = Self::check_total_invitation(invitation)?;
        Self::check_guarantor_funds(&invitation.terms, running.is_none(), Self::join_with_total_fee(invitation, debts))
    }

    /// Whether `signed` would be registered if it were sent now.
    pub fn dry_run_join_with_total(signed: &SignedTotalInvitation) -> DispatchResult {
        Self::check_join_with_total(signed, &mut Weight::zero()).map(drop)
    }

    fn check_total_invitation(invitation: &TotalInvitation) -> Result<Admission, DispatchError> {
        let Invitation { guarantor, member, limit, .. } = &invitation.terms;
        ensure!(*limit > 0, Error::<T>::ZeroTotal);
        ensure!(invitation.has_sound_allowances(), Error::<T>::BadFirstAllowances);
        let running = match Self::check_terms(&invitation.terms)? {
            Some(_) => Some(Totals::<T>::get(member).ok_or(Error::<T>::OtherKindOfMembership)?),
            None => None,
        };
        // This count also has a membership that has ended and is not closed yet.
        let debts = if running.is_some() { 0 } else { Members::<T>::get(guarantor, member).unwrap_or(0) };
        ensure!(debts <= MAX_OLD_DEBTS, Error::<T>::TooManyDebts);
        ensure!(Self::spendable(member) >= Self::savings_lacking(invitation), Error::<T>::MemberLacksSavings);
        Ok(Admission { running, debts })
    }

    pub(crate) fn do_join_with_total(invitation: &TotalInvitation, used: &mut Weight) -> DispatchResult {
        let admission = Self::check_total_invitation(invitation)?;
        let fee = Self::join_with_total_fee(invitation, admission.debts);
        T::Fees::on_unbalanced(Self::take_free(&invitation.terms.guarantor, fee)?);
        Self::admit_with_total(invitation, admission, used)
    }

    pub(crate) fn do_admit_member(
        sender: &AccountId,
        invitation: &TotalInvitation,
        member_signature: &Signature,
        used: &mut Weight,
    ) -> DispatchResult {
        used.saturating_accrue(T::WeightInfo::check_join_with_total());
        ensure!(*sender == invitation.terms.guarantor, Error::<T>::NotTheGuarantor);
        let payload = invitation.payload(Self::genesis());
        let is_signed = Self::is_signed(&payload, member_signature, &invitation.terms.member, used);
        ensure!(is_signed, Error::<T>::BadMemberSignature);
        Self::admit_with_total(invitation, Self::check_total_invitation(invitation)?, used)
    }

    /// Starts or renews a membership on terms to which both parties have consented.
    fn admit_with_total(invitation: &TotalInvitation, admission: Admission, used: &mut Weight) -> DispatchResult {
        used.saturating_accrue(T::WeightInfo::join_with_total(admission.debts));
        let (terms, id, now) = (&invitation.terms, invitation.id(Self::genesis()), Self::now());
        let Invitation { guarantor, member, .. } = terms;
        Self::use_invitation(terms, id)?;
        let old_end = admission.running.as_ref().map(|old| old.terms.end);
        let mut membership = match admission.running {
            Some(mut old) => {
                old.renew(terms, now);
                old
            }
            None => {
                let deposit = Self::make_way_for(terms)?;
                let mut debts = CoverDebts::<T>::iter_prefix_values((member, guarantor)).take(MAX_OLD_DEBTS as usize);
                let drawn = debts.try_fold(0, |sum: Balance, debt| sum.checked_add(debt.drawn));
                TotalMembership::open(terms, drawn.ok_or(Error::<T>::TermsOverflow)?, now, deposit)
            }
        };
        let (savings, end) = (Self::hold_savings(invitation)?, membership.terms.end);
        Self::deposit_event(Event::JoinedWithTotal {
            invitation: id,
            guarantor: guarantor.clone(),
            member: member.clone(),
            total: terms.limit,
            savings,
            end,
        });
        Self::raise_first_allowances(member, &mut membership, &invitation.allowances);
        Totals::<T>::insert(member, membership);
        Self::reschedule(Expiring::Membership { member: member.clone() }, old_end, Some(end));
        Ok(())
    }

    /// The running membership of `member`, if it has a total.
    pub(crate) fn running_total(member: &AccountId) -> Result<TotalMembership, DispatchError> {
        Ok(Totals::<T>::get(member).filter(|own| own.terms.end >= Self::now()).ok_or(Error::<T>::NoTotal)?)
    }

    pub(crate) fn do_lower_total(guarantor: AccountId, member: AccountId, total: Balance) -> DispatchResult {
        let (mut membership, now) = (Self::running_total(&member)?, Self::now());
        ensure!(membership.terms.guarantor == guarantor, Error::<T>::NotTheGuarantor);
        ensure!(total < membership.total(), Error::<T>::TotalNotLower);
        let after = membership.terms.vouched_until(now);
        membership.set_total(total, now);
        Totals::<T>::insert(&member, membership);
        Self::dismiss(&guarantor, &member)?;
        Self::deposit_event(Event::TotalLowered { guarantor, member, total, after });
        Ok(())
    }

    pub(crate) fn do_raise_total(guarantor: AccountId, member: AccountId, total: Balance) -> DispatchResult {
        let mut membership = Self::running_total(&member)?;
        ensure!(membership.terms.guarantor == guarantor, Error::<T>::NotTheGuarantor);
        ensure!(total > membership.total(), Error::<T>::TotalNotHigher);
        ensure!(total <= membership.signed_total, Error::<T>::AboveSignedTotal);
        membership.set_total(total, Self::now());
        Totals::<T>::insert(&member, membership);
        Self::deposit_event(Event::TotalRaised { guarantor, member, total });
        Ok(())
    }

    /// What the membership of `member` comes to in the next block, if it has a total.
    pub fn total_summary(member: &AccountId) -> Option<TotalSummary> {
        let next = Self::now().saturating_add(1);
        let membership = Totals::<T>::get(member).filter(|own| own.terms.end >= next)?;
        let savings = Savings::<T>::get(member, &membership.terms.guarantor).unwrap_or(0);
        Some(TotalSummary {
            total: membership.total(),
            spare: membership.spare(next),
            savings,
            worst_case: membership.worst_case(savings, next),
            counter: membership.counter,
        })
    }
}
