//! Loan agreements that the wallet has signed.

use super::{notes, optional_scale, scale, Note, Scale, Wallet};
use crate::{message::Offer, Result};
use overdraft_primitives::{LoanId, Message, Signature, SignedAgreement};

/// Where an agreement stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AgreementState {
    /// This wallet has signed as the lender, and has not seen it on the chain.
    Offered,
    /// This wallet has countersigned as the borrower, and will register it.
    Pending,
    /// It has been registered.
    Registered,
    /// Its time for registering has passed, and the wallet has not seen it on the chain.
    Expired,
}

impl AgreementState {
    pub(super) fn new(is_countersigned: bool) -> Self {
        if is_countersigned {
            Self::Pending
        } else {
            Self::Offered
        }
    }

    pub(super) fn read(row: &rusqlite::Row<'_>) -> rusqlite::Result<Self> {
        let (name, states): (String, _) = (row.get("state")?, [Self::Offered, Self::Registered, Self::Expired]);
        Ok(states.into_iter().find(|known| known.name() == name).unwrap_or(Self::Pending))
    }

    /// The word that is stored and shown.
    pub fn name(self) -> &'static str {
        match self {
            Self::Offered => "offered",
            Self::Pending => "pending",
            Self::Registered => "registered",
            Self::Expired => "expired",
        }
    }

    /// Whether it may still open.
    pub fn is_waiting(self) -> bool {
        matches!(self, Self::Offered | Self::Pending)
    }
}

/// An agreement in the wallet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AgreementRecord {
    /// The loan's id.
    pub id: LoanId,
    /// The terms and the lender's signature.
    pub offer: Offer,
    /// This wallet's signature, if it is the borrower.
    pub borrower_signature: Option<Signature>,
    /// When this wallet signed.
    pub created_ms: u64,
    /// Where it stands.
    pub state: AgreementState,
    /// Why the last sync could not register it.
    pub note: Option<String>,
}

impl AgreementRecord {
    /// The agreement with both signatures, if this wallet has them.
    pub fn signed(&self) -> Option<SignedAgreement> {
        let Offer { agreement, lender_signature } = self.offer.clone();
        Some(SignedAgreement { agreement, lender_signature, borrower_signature: self.borrower_signature.clone()? })
    }
}

/// The loan agreements that a wallet has signed.
#[derive(Clone, Copy)]
pub struct AgreementStore<'a> {
    pub(super) wallet: &'a Wallet,
}

impl AgreementStore<'_> {
    pub(crate) fn add(&self, offer: &Offer, borrower_signature: Option<&Signature>, now_ms: u64) -> Result<()> {
        let state = AgreementState::new(borrower_signature.is_some());
        self.wallet.db.execute(
            "INSERT INTO agreements (id, offer, borrower_signature, created, state) VALUES (?, ?, ?, ?, ?)",
            (
                Scale(offer.agreement.id(self.wallet.pin.genesis)),
                Scale(offer),
                borrower_signature.map(Scale),
                now_ms,
                state.name(),
            ),
        )?;
        Ok(())
    }

    /// Every agreement, oldest first.
    pub fn all(&self) -> Result<Vec<AgreementRecord>> {
        self.wallet.rows("SELECT * FROM agreements ORDER BY number", [], |row| {
            Ok(AgreementRecord {
                id: scale(row, "id")?,
                offer: scale(row, "offer")?,
                borrower_signature: optional_scale(row, "borrower_signature")?,
                created_ms: row.get("created")?,
                state: AgreementState::read(row)?,
                note: notes::sentence(row)?,
            })
        })
    }

    pub(crate) fn update(&self, record: &AgreementRecord, note: Option<&Note>) -> Result<()> {
        let values = (record.state.name(), note, Scale(record.id));
        self.wallet.db.execute("UPDATE agreements SET state = ?, note = ? WHERE id = ?", values)?;
        Ok(())
    }
}
