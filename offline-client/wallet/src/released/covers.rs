//! A membership's draft whose warnings are sentences.

use crate::{
    covers::{Exposure, MembershipDraft, Terms},
    keys::Key,
    message::Invite,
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
    fn of(MembershipDraft { invitation, rules, calendar, exposure, warnings }: MembershipDraft) -> Self {
        Self { invitation, rules, calendar, exposure, warnings: sentences(&warnings) }
    }

    pub fn of_terms(wallet: &Wallet, all: Vec<Terms>, reading_ms: u64) -> Result<Vec<Result<Self>>> {
        Ok(MembershipDraft::of_terms(wallet, all, reading_ms)?.into_iter().map(|draft| draft.map(Self::of)).collect())
    }

    pub fn of_invite(wallet: &Wallet, invite: &Invite, reading_ms: u64) -> Result<Self> {
        MembershipDraft::of_invite(wallet, invite, reading_ms).map(Self::of)
    }

    pub fn sign_as_guarantor(&self, wallet: &Wallet, key: &Key, now_ms: u64) -> Result<Invite> {
        let Self { invitation, rules, calendar, exposure, .. } = self.clone();
        let draft = MembershipDraft { invitation, rules, calendar, exposure, warnings: Vec::new() };
        draft.sign_as_guarantor(wallet, key, now_ms)
    }
}
