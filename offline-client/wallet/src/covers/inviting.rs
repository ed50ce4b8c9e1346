//! Making an invitation, and taking one.

use super::{Exposure, MembershipError};
use crate::{
    entropy,
    keys::Key,
    message::Invite,
    text::{
        duration::Span,
        value::{Moment, Money, Period, Who},
    },
    wallet::{AgreementState, Snapshot, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{AccountId, Balance, Invitation, Message, Rules};
use overdraft_risk::network::{Calendar, DAY_MS};
use sp_runtime::Permill;
use std::collections::BTreeMap;

/// What a guarantor chooses.
#[derive(Clone, Debug)]
pub struct Terms {
    /// Who is vouched for.
    pub member: AccountId,
    /// The most that it may owe through each payee.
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

/// An invitation that is ready to be shown to a party and signed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MembershipDraft {
    /// Exactly what will be signed.
    pub invitation: Invitation,
    /// The chain's limits, deposit and block time.
    pub rules: Rules,
    /// The times of blocks.
    pub calendar: Calendar,
    /// What the guarantor's known covers could lose on these terms.
    pub exposure: Exposure,
    /// What the party should know first.
    pub warnings: Vec<Warning>,
}

impl MembershipDraft {
    /// `earlier` is the open invitation to the same member that has the highest limit.
    fn new(snapshot: &Snapshot, invitation: Invitation, earlier: Option<&Invitation>, reading_ms: u64) -> Result<Self> {
        let (network, backing, clock) = (&snapshot.network, &snapshot.backing, snapshot.clock(reading_ms));
        let (rules, calendar, next) = (network.rules.clone(), network.calendar(), network.block.saturating_add(1));
        let Invitation { guarantor, member, limit, issued, open_by, .. } = &invitation;
        // The guarantor may have synced later than this wallet.
        invitation.check(next.max(*issued), &rules).map_err(|error| MembershipError::of_terms(error, &rules))?;

        let mut warnings = Vec::from_iter(clock.fault.map(Warning::from));
        let height = network.height_at(clock.now_ms);
        if *open_by < height {
            warnings.push(Warning::InvitationMayHaveExpired);
        }
        let running = backing.of(member).membership.as_ref().filter(|own| own.end >= height);
        if let Some(other) = running.filter(|own| own.guarantor != *guarantor) {
            let (who, date) = (Who::unnamed(&other.guarantor), Moment(calendar.time_of(other.end)));
            return Err(MembershipError::HasOtherGuarantor { who, date }.into());
        }
        if let Some(old) = running {
            if *issued < old.issued {
                return Err(MembershipError::NewerTerms.into());
            }
            if *limit < old.limit {
                let span = Period::of_blocks(old.notice, rules.block_ms);
                warnings.push(Warning::LimitFallsLater { limit: Money::down(old.limit), span });
            }
        }
        let has = network.account(guarantor).spendable(&rules);
        if running.is_none() && network.covers(guarantor) && has <= rules.loan_deposit {
            let (amount, has) = (Money::up(rules.loan_deposit), Money::down(has));
            warnings.push(Warning::GuarantorCannotRegister { amount, has });
        }
        if Span::Blocks(invitation.notice).millis(rules.block_ms) < 2 * DAY_MS {
            warnings.push(Warning::ShortNotice);
        }
        if let Some(old) = earlier {
            let date = Moment(calendar.time_of(old.open_by));
            warnings.push(Warning::EarlierInvitation { limit: Money::down(old.limit), date });
        }
        let in_force = running.map(|old| old.limit_at(height)).into_iter().chain(earlier.map(|old| old.limit));
        let highest = in_force.fold(*limit, Balance::max);
        let covers = backing.covers.get(guarantor).into_iter().flat_map(|covers| covers.values());
        let exposure = Exposure::of(covers.filter(|cover| cover.end >= next).map(|cover| cover.amount), highest);
        Ok(Self { invitation, rules, calendar, exposure, warnings })
    }

    /// The invitations that this wallet, as the guarantor, would make. Each is reviewed by itself.
    pub fn of_terms(wallet: &Wallet, all: Vec<Terms>, reading_ms: u64) -> Result<Vec<Result<Self>>> {
        let snapshot = wallet.snapshot_store().latest()?;
        let network = &snapshot.network;
        let blocks = |span: Span| span.blocks(network.rules.block_ms);
        let height = network.height_at(snapshot.clock(reading_ms).now_ms);
        let invitation = |terms: Terms| Invitation {
            guarantor: wallet.account().clone(),
            member: terms.member,
            limit: terms.limit,
            issued: snapshot.block,
            open_by: height.saturating_add(blocks(terms.open_within)),
            duration: blocks(terms.term),
            notice: blocks(terms.notice),
            repayment_time: blocks(terms.repay_within),
            fee: terms.fee,
            salt: entropy::random(),
        };
        let open =
            wallet.invitation_store().all()?.into_iter().filter(|record| record.state == AgreementState::Offered);
        let mut open: Vec<_> = open.map(|record| record.invite.invitation).collect();
        open.sort_by_key(|old| old.limit);
        let open: BTreeMap<_, _> = open.iter().map(|old| (&old.member, old)).collect();
        let review = |terms: Terms| {
            let earlier = open.get(&terms.member).copied();
            Self::new(&snapshot, invitation(terms), earlier, reading_ms)
        };
        Ok(all.into_iter().map(review).collect())
    }

    /// Checks an invitation to this wallet.
    pub fn of_invite(wallet: &Wallet, invite: &Invite, reading_ms: u64) -> Result<Self> {
        let (terms, payload) = (&invite.invitation, invite.invitation.payload(wallet.pin().genesis));
        if payload.verify(&invite.guarantor_signature, &terms.guarantor).is_none() {
            return Err(MembershipError::ForgedInvitation.into());
        }
        if terms.member != *wallet.account() {
            return Err(MembershipError::InvitationForOther { who: Who::unnamed(&terms.member) }.into());
        }
        for record in wallet.invitation_store().all()?.into_iter().filter(|record| record.member_signature.is_some()) {
            let other = &record.invite.invitation.guarantor;
            if record.id == payload.id() {
                return Err(MembershipError::InvitationAccepted { state: record.state.name() }.into());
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
        Self::new(&snapshot, terms.clone(), None, reading_ms)
    }

    /// Signs as the guarantor, and stores the invitation.
    pub fn sign_as_guarantor(&self, wallet: &Wallet, key: &Key, now_ms: u64) -> Result<Invite> {
        let guarantor_signature = key.sign(&self.invitation, wallet.pin().genesis);
        let invite = Invite { invitation: self.invitation.clone(), guarantor_signature };
        wallet.invitation_store().add(&invite, None, now_ms)?;
        Ok(invite)
    }
}

/// Signs a [reviewed](MembershipDraft::of_invite) invitation as the member, and stores it for the next sync to register.
pub fn countersign(wallet: &Wallet, invite: &Invite, key: &Key, now_ms: u64) -> Result<()> {
    wallet.invitation_store().add(invite, Some(&key.sign(&invite.invitation, wallet.pin().genesis)), now_ms)
}
