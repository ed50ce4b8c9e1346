//! The two ways in which an invitation gets both parties' consent: signed offline, or offered and accepted online.

use crate::{Config, Error, Event, HoldReason, MembershipOffers, Pallet};
use frame_support::{pallet_prelude::*, traits::OnUnbalanced};
use overdraft_primitives::{AccountId, Balance, Hash, Invitation, Message, Payload, Signature, SignedInvitation};
use sp_runtime::transaction_validity::TransactionValidityWithRefund;

/// Terms that their guarantor has put on the chain.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct MembershipOffer {
    /// The terms.
    pub invitation: Invitation,
    /// Held on the guarantor until the offer is accepted, is withdrawn or expires.
    pub deposit: Balance,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn authorize_join(signed: &SignedInvitation) -> TransactionValidityWithRefund {
        let mut used = Weight::zero();
        let id = Self::check_join(signed, &mut used).map_err(Self::invalid)?;
        Ok((Self::join_validity(&signed.invitation, id)?, Self::max_signatures_weight(2).saturating_sub(used)))
    }

    /// A pool holds one invitation of either kind for each member, and 256 for each guarantor.
    pub(crate) fn join_validity(terms: &Invitation, id: Hash) -> TransactionValidity {
        let [lane, ..] = id.0;
        ValidTransaction::with_tag_prefix("OverdraftJoin")
            .and_provides(&terms.member)
            .and_provides((&terms.guarantor, lane))
            .longevity(Self::longevity(terms.open_by))
            .build()
    }

    /// All that can make [`Self::do_join`] fail, since nobody would pay for a `join` that did. Returns the id.
    pub(crate) fn check_join(signed: &SignedInvitation, used: &mut Weight) -> Result<Hash, DispatchError> {
        let SignedInvitation { invitation: terms, guarantor_signature, member_signature } = signed;
        let payload = terms.payload(Self::genesis());
        Self::check_both_signed(&payload, terms, [guarantor_signature, member_signature], used)?;
        Self::check_joinable(terms, payload.id())?;
        Ok(payload.id())
    }

    pub(crate) fn check_both_signed(
        payload: &Payload,
        terms: &Invitation,
        [by_guarantor, by_member]: [&Signature; 2],
        used: &mut Weight,
    ) -> DispatchResult {
        ensure!(Self::is_signed(payload, by_guarantor, &terms.guarantor, used), Error::<T>::BadGuarantorSignature);
        ensure!(Self::is_signed(payload, by_member, &terms.member, used), Error::<T>::BadMemberSignature);
        Ok(())
    }

    pub(crate) fn check_joinable(terms: &Invitation, id: Hash) -> DispatchResult {
        Self::check_unused(terms, id)?;
        Self::check_guarantor_funds(terms, Self::check_invitation(terms)?.is_none(), Self::join_fee())
    }

    /// Checks that the guarantor can pay `fee`, and the deposit if the membership `is_new`.
    pub(crate) fn check_guarantor_funds(terms: &Invitation, is_new: bool, fee: Balance) -> DispatchResult {
        let deposit = if is_new { T::LoanDeposit::get() } else { 0 };
        ensure!(Self::spendable(&terms.guarantor) >= deposit.saturating_add(fee), Error::<T>::GuarantorLacksFunds);
        Ok(())
    }

    /// Whether `signed` would be registered if it were sent now.
    pub fn dry_run_join(signed: &SignedInvitation) -> DispatchResult {
        Self::check_join(signed, &mut Weight::zero()).map(drop)
    }

    pub(crate) fn do_join(terms: &Invitation) -> DispatchResult {
        let id = terms.id(Self::genesis());
        Self::use_invitation(terms, id)?;
        T::Fees::on_unbalanced(Self::take_free(&terms.guarantor, Self::join_fee())?);
        Self::admit(terms, id)
    }

    pub(crate) fn do_offer_membership(sender: &AccountId, invitation: Invitation) -> DispatchResult {
        ensure!(*sender == invitation.guarantor, Error::<T>::NotTheGuarantor);
        let (id, deposit) = (invitation.id(Self::genesis()), T::LoanDeposit::get());
        Self::check_invitation(&invitation)?;
        Self::use_invitation(&invitation, id)?;
        ensure!(Self::spendable(sender) >= deposit, Error::<T>::GuarantorLacksFunds);
        Self::hold(HoldReason::Deposit, sender, deposit)?;

        let Invitation { guarantor, member, limit, .. } = invitation.clone();
        MembershipOffers::<T>::insert(id, MembershipOffer { invitation, deposit });
        Self::deposit_event(Event::MembershipOffered { invitation: id, guarantor, member, limit });
        Ok(())
    }

    pub(crate) fn do_accept_membership(sender: &AccountId, id: Hash) -> DispatchResult {
        let terms = Self::take_membership_offer(id)?.ok_or(Error::<T>::UnknownOffer)?;
        ensure!(*sender == terms.member, Error::<T>::NotTheMember);
        Self::admit(&terms, id)
    }

    pub(crate) fn do_withdraw_membership(sender: &AccountId, id: Hash) -> DispatchResult {
        let terms = Self::take_membership_offer(id)?.ok_or(Error::<T>::UnknownOffer)?;
        ensure!(*sender == terms.guarantor, Error::<T>::NotTheGuarantor);
        Self::deposit_event(Event::MembershipOfferRemoved { invitation: id });
        Ok(())
    }

    /// Removes the offer, if there is one, and returns its deposit.
    pub(crate) fn take_membership_offer(id: Hash) -> Result<Option<Invitation>, DispatchError> {
        let Some(MembershipOffer { invitation, deposit }) = MembershipOffers::<T>::take(id) else { return Ok(None) };
        Self::release(HoldReason::Deposit, &invitation.guarantor, deposit)?;
        Ok(Some(invitation))
    }
}
