//! Invitations to membership that the wallet has signed.

use super::{notes, optional_scale, scale, AgreementState, Note, Scale, Wallet};
use crate::{
    message::{AnyInvite, Invite, TotalInvite},
    Result,
};
use overdraft_primitives::{Hash, Signature, SignedInvitation, TotalInvitation};
use std::collections::HashMap;

/// An invitation in the wallet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvitationRecord {
    /// Its id.
    pub id: Hash,
    /// The terms and the guarantor's signature. One with a total has [more terms](WithTotals), which that signs too.
    pub invite: Invite,
    /// This wallet's signature, if it is the member.
    pub member_signature: Option<Signature>,
    /// When this wallet signed.
    pub created_ms: u64,
    /// Where it stands, with the guarantor in the place of a lender.
    pub state: AgreementState,
    /// Why the last sync could not register it.
    pub note: Option<String>,
}

impl InvitationRecord {
    /// The invitation with both signatures, if this wallet has them.
    pub fn signed(&self) -> Option<SignedInvitation> {
        let Invite { invitation, guarantor_signature } = self.invite.clone();
        Some(SignedInvitation { invitation, guarantor_signature, member_signature: self.member_signature.clone()? })
    }
}

/// Those of a wallet's invitations that have a total, by id.
#[derive(Clone, Debug, Default)]
pub struct WithTotals(HashMap<Hash, TotalInvitation>);

impl WithTotals {
    /// All the terms of `record`, if it has a total.
    pub fn of(&self, record: &InvitationRecord) -> Option<&TotalInvitation> {
        self.0.get(&record.id)
    }

    /// `record` as its guarantor handed it over.
    pub fn invite(&self, record: &InvitationRecord) -> AnyInvite {
        let guarantor_signature = record.invite.guarantor_signature.clone();
        match self.of(record).cloned() {
            Some(invitation) => AnyInvite::Total(TotalInvite { invitation, guarantor_signature }),
            None => AnyInvite::Limit(record.invite.clone()),
        }
    }
}

/// The invitations that a wallet has signed.
#[derive(Clone, Copy)]
pub struct InvitationStore<'a> {
    pub(super) wallet: &'a Wallet,
}

impl InvitationStore<'_> {
    pub(crate) fn add(&self, invite: &AnyInvite, signature: Option<&Signature>, now_ms: u64) -> Result<()> {
        let (id, state) = (invite.payload(self.wallet.pin.genesis).id(), AgreementState::new(signature.is_some()));
        let shared = Invite { invitation: invite.terms().clone(), guarantor_signature: invite.signature().clone() };
        self.wallet.db.execute(
            "INSERT INTO invitations (id, invite, with_total, member_signature, created, state) VALUES (?, ?, ?, ?, ?, ?)",
            (Scale(id), Scale(shared), invite.with_total().map(Scale), signature.map(Scale), now_ms, state.name()),
        )?;
        Ok(())
    }

    /// The invitations that have a total.
    pub fn with_totals(&self) -> Result<WithTotals> {
        let sql = "SELECT id, with_total FROM invitations WHERE with_total IS NOT NULL";
        let rows = self.wallet.rows(sql, [], |row| Ok((scale(row, "id")?, scale(row, "with_total")?)))?;
        Ok(WithTotals(rows.into_iter().collect()))
    }

    /// Every invitation, oldest first.
    pub fn all(&self) -> Result<Vec<InvitationRecord>> {
        self.wallet.rows("SELECT * FROM invitations ORDER BY number", [], |row| {
            Ok(InvitationRecord {
                id: scale(row, "id")?,
                invite: scale(row, "invite")?,
                member_signature: optional_scale(row, "member_signature")?,
                created_ms: row.get("created")?,
                state: AgreementState::read(row)?,
                note: notes::sentence(row)?,
            })
        })
    }

    pub(crate) fn update(&self, record: &InvitationRecord, note: Option<&Note>) -> Result<()> {
        let values = (record.state.name(), note, Scale(record.id));
        self.wallet.db.execute("UPDATE invitations SET state = ?, note = ? WHERE id = ?", values)?;
        Ok(())
    }
}
