//! A membership's draft whose warnings are sentences, and which has a limit.

use crate::{
    covers::{accept_invite, Exposure, MembershipDraft, Terms},
    keys::Key,
    message::{AnyInvite, Invite},
    wallet::Wallet,
    warning::sentences,
    Result,
};
use overdraft_primitives::{Invitation, Rules};
use overdraft_risk::network::Calendar;

#[deprecated(note = "use `MembershipDraft`")]
#[derive(Clone, Debug)]
pub struct Review {
    pub invitation: Invitation,
    pub rules: Rules,
    pub calendar: Calendar,
    pub exposure: Exposure,
    pub warnings: Vec<String>,
}

impl Review {
    fn of(MembershipDraft { invitation, rules, calendar, exposure, warnings, .. }: MembershipDraft) -> Self {
        Self { invitation, rules, calendar, exposure, warnings: sentences(&warnings) }
    }

    pub fn of_terms(wallet: &Wallet, all: Vec<Terms>, reading_ms: u64) -> Result<Vec<Result<Self>>> {
        Ok(MembershipDraft::of_terms(wallet, all.into_iter().map(|terms| (terms, None)).collect(), reading_ms)?
            .into_iter()
            .map(|draft| draft.map(Self::of))
            .collect())
    }

    pub fn of_invite(wallet: &Wallet, invite: &Invite, reading_ms: u64) -> Result<Self> {
        MembershipDraft::of_invite(wallet, &AnyInvite::Limit(invite.clone()), reading_ms).map(Self::of)
    }

    pub fn sign_as_guarantor(&self, wallet: &Wallet, key: &Key, now_ms: u64) -> Result<Invite> {
        let guarantor_signature = key.sign(&self.invitation, wallet.pin().genesis);
        let invite = Invite { invitation: self.invitation.clone(), guarantor_signature };
        wallet.invitation_store().add(&AnyInvite::Limit(invite.clone()), None, now_ms).map(|()| invite)
    }
}

#[deprecated(note = "use `accept_invite`")]
pub fn countersign(wallet: &Wallet, invite: &Invite, key: &Key, now_ms: u64) -> Result<()> {
    accept_invite(wallet, &AnyInvite::Limit(invite.clone()), key, now_ms)
}
