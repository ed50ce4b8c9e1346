//! Giving out an invitation again, so that a command that is run twice leaves one open invitation and not two.

use super::MembershipDraft;
use crate::{
    message::AnyInvite,
    wallet::{AgreementState, Snapshot, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{AccountId, Invitation};
use overdraft_risk::network::DAY_MS;
use std::collections::BTreeMap;

/// The invitations that a guarantor has signed and that can still be registered.
pub struct OpenInvitations {
    /// For each member, oldest first.
    by_member: BTreeMap<AccountId, Vec<AnyInvite>>,
    snapshot: Snapshot,
    reading_ms: u64,
}

impl OpenInvitations {
    /// Those of `wallet`, when its clock reads `reading_ms`.
    pub fn of(wallet: &Wallet, reading_ms: u64) -> Result<Self> {
        let (store, mut by_member) = (wallet.invitation_store(), BTreeMap::<_, Vec<_>>::new());
        let with_totals = store.with_totals()?;
        for record in store.all()?.iter().filter(|record| record.invite.invitation.guarantor == *wallet.account()) {
            let open = by_member.entry(record.invite.invitation.member.clone()).or_default();
            match record.state {
                AgreementState::Offered => open.push(with_totals.invite(record)),
                AgreementState::Registered => open.clear(),
                _ => {}
            }
        }
        Ok(Self { by_member, snapshot: wallet.snapshot_store().latest()?, reading_ms })
    }

    /// The member's latest invitation, if it has the terms of `draft`. That then describes it, and needs no signing.
    ///
    /// It must leave the member a day to register, or half of what the draft would, and no longer than the draft would.
    pub fn repeat(&self, draft: &mut MembershipDraft) -> Option<AnyInvite> {
        let (open, new) = (self.by_member.get(&draft.invitation.member)?, &draft.invitation);
        let (latest, network) = (open.last()?, &self.snapshot.network);
        let old = latest.terms();
        let has_the_terms = *old
            == Invitation { issued: old.issued, open_by: old.open_by, salt: old.salt, ..new.clone() }
            && latest.with_total().map(|whole| (whole.savings, &whole.allowances))
                == draft.with_total.as_ref().map(|whole| (whole.savings, &whole.allowances));
        let now_ms = self.snapshot.clock(self.reading_ms).now_ms;
        let halfway = network.height_at(now_ms).midpoint(new.open_by);
        let soonest = halfway.min(network.height_at(now_ms.saturating_add(DAY_MS)));
        let is_outdated = self.snapshot.facts().membership(&new.member).is_some_and(|own| old.issued < own.issued);
        if !has_the_terms || is_outdated || !(soonest..=new.open_by).contains(&old.open_by) {
            return None;
        }
        (draft.invitation, draft.with_total) = (old.clone(), latest.with_total().cloned());
        if open.len() == 1 {
            draft
                .warnings
                .retain(|own| !matches!(own, Warning::EarlierTotal { .. } | Warning::EarlierInvitation { .. }));
        }
        Some(latest.clone())
    }
}
