//! Invitations to membership that the wallet has signed.

use super::{notes, optional_scale, scale, AgreementState, Note, Scale, Wallet};
use crate::{message::Invite, Result};
use overdraft_primitives::{Hash, Message, Signature, SignedInvitation};

/// An invitation in the wallet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvitationRecord {
    /// Its id.
    pub id: Hash,
    /// The terms and the guarantor's signature.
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

/// The invitations that a wallet has signed.
#[derive(Clone, Copy)]
pub struct InvitationStore<'a> {
    pub(super) wallet: &'a Wallet,
}

impl InvitationStore<'_> {
    pub(crate) fn add(&self, invite: &Invite, signature: Option<&Signature>, now_ms: u64) -> Result<()> {
        let (id, state) = (invite.invitation.id(self.wallet.pin.genesis), AgreementState::new(signature.is_some()));
        self.wallet.db.execute(
            "INSERT INTO invitations (id, invite, member_signature, created, state) VALUES (?, ?, ?, ?, ?)",
            (Scale(id), Scale(invite), signature.map(Scale), now_ms, state.name()),
        )?;
        Ok(())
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
