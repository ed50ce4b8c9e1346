//! Which accounts a wallet keeps.

use super::Session;
use crate::{
    proof::{read_borrowers, read_patrons, Scope, State, MAX_ROOTS},
    wallet::{AgreementState, Wallet},
    Result,
};
use overdraft_primitives::AccountId;
use std::collections::BTreeSet;

/// The accounts on the other side of the wallet's own loans and invitations.
fn partners(wallet: &Wallet) -> Result<Vec<AccountId>> {
    let agreements =
        wallet.agreement_store().all()?.into_iter().filter(|record| record.state != AgreementState::Expired);
    let invitations = wallet.invitation_store().all()?.into_iter().filter(|record| record.state.is_waiting());
    let invited = invitations.flat_map(|record| [record.invite.invitation.member, record.invite.invitation.guarantor]);
    Ok(agreements.map(|record| record.offer.agreement.borrower).chain(invited).collect())
}

fn without_repeats(accounts: impl Iterator<Item = AccountId>) -> impl Iterator<Item = AccountId> {
    let mut seen = BTreeSet::new();
    accounts.filter(move |id| seen.insert(id.clone()))
}

/// `chosen`, and every account that the wallet knows itself to have business with. Those that the user has named come
/// first.
pub(crate) fn known_roots(wallet: &Wallet, chosen: Vec<AccountId>) -> Result<Vec<AccountId>> {
    let (open, past): (Vec<_>, Vec<_>) = (wallet.voucher_store().open()?, wallet.voucher_store().all()?);
    let customers = open.into_iter().chain(past.into_iter().rev()).map(|record| record.signed.voucher.payer);
    let named =
        [wallet.contacts().viewpoint()?, chosen, wallet.contacts().names()?.0.into_keys().collect(), partners(wallet)?]
            .concat();
    Ok(without_repeats(named.into_iter().chain(customers).chain(wallet.snapshot_store().patched_accounts()?)).collect())
}

/// The neighbourhood of `known`, widened to those whose records bear on `account`, and whether some did not fit. `known`
/// come first, so that no stranger can push them out.
pub(crate) fn with_patrons(
    account: &AccountId,
    known: Vec<AccountId>,
    state: &mut impl State,
) -> Result<(Scope, bool)> {
    let all = without_repeats(known.into_iter().chain(read_patrons(state, account)?));
    let mut roots: Vec<_> = all.take(MAX_ROOTS + 1).collect();
    let is_cut = roots.len() > MAX_ROOTS;
    roots.truncate(MAX_ROOTS);
    Ok((Scope::Around(roots), is_cut))
}

impl Session<'_> {
    /// Adds all the wallet's borrowers to its neighbourhood, also those whose loans were made with another copy of its
    /// key. It fetches every loan of the chain to find them, and the next refresh then has them.
    pub fn find_borrowers(&self) -> Result<()> {
        let Scope::Around(chosen) = self.wallet.settings().scope()? else { return Ok(()) };
        let borrowers = read_borrowers(&mut self.finalized(0)?.0, self.wallet.account())?;
        self.wallet.settings().set_scope(&Scope::Around(without_repeats(chosen.into_iter().chain(borrowers)).collect()))
    }
}
