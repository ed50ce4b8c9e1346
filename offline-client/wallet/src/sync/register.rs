//! Registering the agreements and invitations that the wallet has countersigned.

use super::{collect::BUNDLE, Session};
use crate::{
    chain::calls::{self, Call},
    entropy,
    wallet::AgreementState,
    Result,
};
use overdraft_primitives::{LoanId, SignedAgreement};

impl Session<'_> {
    pub(super) fn register(&self) -> Result<()> {
        let agreements =
            self.wallet.agreement_store().all()?.into_iter().filter(|record| record.state == AgreementState::Pending);
        let agreements: Vec<_> = agreements.filter_map(|record| Some((record.id, record.signed()?))).collect();
        let invitations =
            self.wallet.invitation_store().all()?.into_iter().filter(|record| record.state == AgreementState::Pending);
        let invitations: Vec<_> = invitations.filter_map(|record| Some((record.id, record.signed()?))).collect();
        if !agreements.is_empty() || !invitations.is_empty() {
            self.progress.step("Registering what is waiting");
        }
        for (id, signed) in invitations.into_iter().take_while(|_| !self.is_failing()) {
            let join = Call::Join { signed: Box::new(signed.clone()) }.bytes();
            let sent = self
                .node
                .try_join(&signed)
                .and_then(|()| self.node.submit(calls::general_salted(&join, entropy::random())));
            self.noting(&[id], sent)?;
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
