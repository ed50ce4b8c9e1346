//! Making an invitation, and taking one.

use super::{reviewing::Review, Exposure, MembershipError};
use crate::{
    entropy,
    keys::Key,
    message::{AnyInvite, Invite, TotalInvite},
    text::{duration::Span, value::Who},
    wallet::{AgreementState, Snapshot, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{
    allowance::MAX_ALLOWANCES, AccountId, Balance, Hash, Invitation, Message, Rules, TotalInvitation,
};
use overdraft_risk::network::{Calendar, DAY_MS};
use sp_runtime::Permill;
use std::collections::BTreeMap;

/// What a guarantor chooses.
#[derive(Clone, Debug)]
pub struct Terms {
    /// Who is vouched for.
    pub member: AccountId,
    /// The most that it may owe through each payee. With [`TotalTerms`], this is its total for all of them.
    pub limit: Balance,
    /// For how long.
    pub term: Span,
    /// The time from a notice to the membership's end.
    pub notice: Span,
    /// The guarantor's fee on each draw.
    pub fee: Permill,
    /// The time from a draw to its due date.
    pub repay_within: Span,
    /// How long the member has to register the invitation.
    pub open_within: Span,
}

impl Terms {
    /// A membership with a week's notice, no fee, 30 days to repay and a week to register.
    pub fn new(member: AccountId, limit: Balance, term: Span) -> Self {
        let [week, month] = [7, 30].map(|days| Span::Millis(days * DAY_MS));
        Self { member, limit, term, notice: week, fee: Permill::zero(), repay_within: month, open_within: week }
    }
}

/// What a guarantor also chooses for a membership with a total.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TotalTerms {
    /// The member's own coins that are held while it is a member or owes.
    pub savings: Balance,
    /// The first allowances.
    pub allowances: Vec<(AccountId, Balance)>,
}

impl TotalTerms {
    /// These savings and first allowances.
    pub fn new(savings: Balance, allowances: Vec<(AccountId, Balance)>) -> Self {
        Self { savings, allowances }
    }

    fn on(self, terms: &Invitation) -> Result<TotalInvitation> {
        let allowances =
            self.allowances.try_into().map_err(|_| MembershipError::TooManyAllowances { count: MAX_ALLOWANCES })?;
        Ok(TotalInvitation { terms: terms.clone(), savings: self.savings, allowances })
    }
}

/// An invitation that is ready to be shown to a party and signed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MembershipDraft {
    /// Exactly what will be signed, if it has a limit.
    pub invitation: Invitation,
    /// Exactly what will be signed, if it has a total. Its `terms` are the same.
    pub with_total: Option<TotalInvitation>,
    /// The chain's limits, deposit and block time.
    pub rules: Rules,
    /// The times of blocks.
    pub calendar: Calendar,
    /// What the guarantor's known covers could lose on these terms.
    pub exposure: Exposure,
    /// What the party should know first.
    pub warnings: Vec<Warning>,
}

/// The invitation on `terms` from `guarantor`. One that moves a member under notice to the other kind of membership stays
/// open for its time after the present one has ended.
fn invitation(
    snapshot: &Snapshot,
    guarantor: &AccountId,
    terms: Terms,
    has_total: bool,
    reading_ms: u64,
) -> Invitation {
    let (facts, network) = (snapshot.facts(), &snapshot.network);
    let blocks = |span: Span| span.blocks(network.rules.block_ms);
    let height = network.height_at(snapshot.clock(reading_ms).now_ms);
    let is_other_kind = facts.total(&terms.member).is_some() != has_total;
    let leaving = facts.membership(&terms.member).filter(|own| own.under_notice && is_other_kind);
    Invitation {
        guarantor: guarantor.clone(),
        limit: terms.limit,
        issued: snapshot.block,
        open_by: leaving.map_or(height, |own| own.end.max(height)).saturating_add(blocks(terms.open_within)),
        duration: blocks(terms.term),
        notice: blocks(terms.notice),
        repayment_time: blocks(terms.repay_within),
        fee: terms.fee,
        salt: entropy::random(),
        member: terms.member,
    }
}

impl MembershipDraft {
    fn new(review: Review<'_>) -> Result<Self> {
        let network = &review.snapshot.network;
        Ok(Self {
            warnings: review.check()?,
            exposure: review.exposure(),
            invitation: review.terms.clone(),
            with_total: review.with_total.cloned(),
            rules: network.rules.clone(),
            calendar: network.calendar(),
        })
    }

    /// Its id on the chain `genesis`.
    pub fn id(&self, genesis: Hash) -> Hash {
        self.with_total.as_ref().map_or_else(|| self.invitation.id(genesis), |whole| whole.id(genesis))
    }

    /// The invitations that this wallet, as the guarantor, would make. Each is reviewed by itself.
    pub fn of_terms(
        wallet: &Wallet,
        all: Vec<(Terms, Option<TotalTerms>)>,
        reading_ms: u64,
    ) -> Result<Vec<Result<Self>>> {
        let (snapshot, store) = (wallet.snapshot_store().latest()?, wallet.invitation_store());
        let (mut open, with_totals) = (BTreeMap::<_, Vec<_>>::new(), store.with_totals()?);
        let (mut registered, names) = (BTreeMap::new(), wallet.contacts().names()?);
        for record in store.all()?.iter().filter(|record| record.member_signature.is_none()) {
            let (member, invite) = (record.invite.invitation.member.clone(), with_totals.invite(record));
            match record.state {
                AgreementState::Offered => open.entry(member).or_default().push(invite),
                AgreementState::Registered => drop(registered.insert(member, invite)),
                AgreementState::Pending | AgreementState::Expired => {}
            }
        }
        let review = |(terms, total): (Terms, Option<TotalTerms>)| {
            let terms = &invitation(&snapshot, wallet.account(), terms, total.is_some(), reading_ms);
            let with_total = total.map(|total| total.on(terms)).transpose()?;
            let earlier = open.get(&terms.member).map_or(&[][..], Vec::as_slice);
            let clock = snapshot.clock(reading_ms);
            Self::new(Review {
                snapshot: &snapshot,
                terms,
                with_total: with_total.as_ref(),
                earlier,
                registered: registered.get(&terms.member),
                names: &names,
                clock,
                is_guarantor: true,
            })
        };
        Ok(all.into_iter().map(review).collect())
    }

    /// Checks an invitation to this wallet.
    pub fn of_invite(wallet: &Wallet, invite: &AnyInvite, reading_ms: u64) -> Result<Self> {
        let (terms, payload) = (invite.terms(), invite.payload(wallet.pin().genesis));
        if payload.verify(invite.signature(), &terms.guarantor).is_none() {
            return Err(MembershipError::ForgedInvitation.into());
        }
        if terms.member != *wallet.account() {
            return Err(MembershipError::InvitationForOther { who: Who::unnamed(&terms.member) }.into());
        }
        let (with_totals, mut registered) = (wallet.invitation_store().with_totals()?, None);
        for record in wallet.invitation_store().all()?.into_iter().filter(|record| record.member_signature.is_some()) {
            let other = &record.invite.invitation.guarantor;
            if record.id == payload.id() {
                return Err(MembershipError::InvitationAccepted { state: record.state.name() }.into());
            }
            if record.state == AgreementState::Registered && *other == terms.guarantor {
                registered = Some(with_totals.invite(&record));
            }
            // One that the chain has turned down holds nobody back.
            if record.state == AgreementState::Pending && record.note.is_none() && *other != terms.guarantor {
                return Err(MembershipError::JoinedOtherGuarantor { who: Who::unnamed(other) }.into());
            }
        }
        let snapshot = wallet.snapshot_store().latest()?;
        let is_past = |now_ms: u64| snapshot.network.height_at(now_ms) > terms.open_by.max(terms.issued);
        if snapshot.clock(reading_ms).believed_ms().is_some_and(is_past) {
            return Err(MembershipError::InvitationExpiredByClock.into());
        }
        let (with_total, clock) = (invite.with_total(), snapshot.clock(reading_ms));
        Self::new(Review {
            snapshot: &snapshot,
            terms,
            with_total,
            earlier: &[],
            registered: registered.as_ref(),
            names: &wallet.contacts().names()?,
            clock,
            is_guarantor: false,
        })
    }

    /// Signs as the guarantor, and stores the invitation.
    pub fn sign_as_guarantor(&self, wallet: &Wallet, key: &Key, now_ms: u64) -> Result<AnyInvite> {
        let genesis = wallet.pin().genesis;
        let invite = match self.with_total.clone() {
            Some(invitation) => {
                AnyInvite::Total(TotalInvite { guarantor_signature: key.sign(&invitation, genesis), invitation })
            }
            None => {
                let invitation = self.invitation.clone();
                AnyInvite::Limit(Invite { guarantor_signature: key.sign(&invitation, genesis), invitation })
            }
        };
        wallet.invitation_store().add(&invite, None, now_ms)?;
        Ok(invite)
    }
}

/// Signs a [reviewed](MembershipDraft::of_invite) invitation as the member, and stores it for the next sync to register.
pub fn accept_invite(wallet: &Wallet, invite: &AnyInvite, key: &Key, now_ms: u64) -> Result<()> {
    let genesis = wallet.pin().genesis;
    let signature =
        invite.with_total().map_or_else(|| key.sign(invite.terms(), genesis), |whole| key.sign(whole, genesis));
    wallet.invitation_store().add(invite, Some(&signature), now_ms)
}
