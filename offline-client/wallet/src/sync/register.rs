//! Registering the agreements and invitations that the wallet has countersigned.

use super::{collect::BUNDLE, Session};
use crate::{
    chain::calls::{self, Call, LaterCall},
    entropy,
    wallet::{AgreementState, Note},
    Error, Result,
};
use overdraft_primitives::{
    LoanId, Membership, SignedAgreement, SignedInvitation, SignedTotalInvitation, TotalInvitation,
};

impl Session<'_> {
    pub(crate) fn register(&self) -> Result<()> {
        let agreements =
            self.wallet.agreement_store().all()?.into_iter().filter(|record| record.state == AgreementState::Pending);
        let agreements: Vec<_> = agreements.filter_map(|record| Some((record.id, record.signed()?))).collect();
        let (mut invitations, with_totals) =
            (self.wallet.invitation_store().all()?, self.wallet.invitation_store().with_totals()?);
        invitations.retain(|record| record.state == AgreementState::Pending);
        if !agreements.is_empty() || !invitations.is_empty() {
            self.progress.step("Registering what is waiting");
        }
        for record in invitations.iter().take_while(|_| !self.is_failing()) {
            let sent = record.signed().map(|signed| self.join(signed, with_totals.of(record)));
            self.noting(&[record.id], sent.transpose())?;
        }

        let ready = self.openable(agreements)?;
        for chunk in ready.chunks(BUNDLE).take_while(|_| !self.is_failing()) {
            let (ids, bundle): (Vec<_>, _) = chunk.iter().cloned().unzip();
            let transaction = self.node.sign(&Call::OpenLoans { bundle }, self.key()?, self.wallet.pin().genesis);
            self.noting(&ids, transaction.and_then(|transaction| self.node.submit(transaction)))?;
        }
        // A bundle's items fail one by one, so each is asked after. The note on one that has opened is dropped later.
        let noted = |id: &LoanId| self.round.notes.borrow().contains_key(id);
        self.openable(ready.into_iter().filter(|(id, _)| !noted(id)).collect()).map(drop)
    }

    /// Registers the invitation whose signatures are in `signed`, and whose terms are those or `with_total`.
    fn join(&self, signed: SignedInvitation, with_total: Option<&TotalInvitation>) -> Result<()> {
        let (tried, call) = match with_total.cloned() {
            None => (self.node.try_join(&signed), Call::Join { signed: Box::new(signed.clone()) }.bytes()),
            Some(invitation) => {
                let SignedInvitation { guarantor_signature, member_signature, .. } = signed.clone();
                let whole = SignedTotalInvitation { invitation, guarantor_signature, member_signature };
                let call = LaterCall::JoinWithTotal { signed: Box::new(whole.clone()) };
                if !self.node.has_call(&call)? {
                    return Err(Note::ChainLacksTotals.into());
                }
                (self.node.try_join_with_total(&whole), call.bytes())
            }
        };
        if let Err(Error::Rejected(_)) = tried {
            let terms = &signed.invitation;
            let is_in_the_way = |(running, total): (Membership, Option<_>)| {
                running.guarantor == terms.guarantor
                    && running.end < terms.open_by
                    && total.is_some() != with_total.is_some()
            };
            if self.node.running_membership(&terms.member)?.is_some_and(is_in_the_way) {
                return Err(Note::WaitsForMembership.into());
            }
        }
        tried.and_then(|()| self.node.submit(calls::general_salted(&call, entropy::random()))).map(drop)
    }

    /// Those of `agreements` that the node says would open now. The others get a note.
    fn openable(&self, agreements: Vec<(LoanId, SignedAgreement)>) -> Result<Vec<(LoanId, SignedAgreement)>> {
        let mut ready = Vec::new();
        for (id, signed) in agreements.into_iter().take_while(|_| !self.is_failing()) {
            let call = Call::OpenLoan { signed: Box::new(signed.clone()) };
            ready.extend(self.noting(&[id], self.node.try_call(self.wallet.account(), &call))?.map(|()| (id, signed)));
        }
        Ok(ready)
    }
}
