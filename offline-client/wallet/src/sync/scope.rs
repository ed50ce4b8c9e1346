//! Which accounts a wallet keeps.

use crate::{
    proof::{read_patrons, Scope, State, MAX_ROOTS},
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

/// The neighbourhood of `chosen`, widened to every account that the wallet has business with, and whether some did not
/// fit. Those that the user has named or dealt with come first, so that no stranger can push them out.
pub(super) fn widened(wallet: &Wallet, chosen: Vec<AccountId>, state: &mut impl State) -> Result<(Scope, bool)> {
    let (open, past): (Vec<_>, Vec<_>) = (wallet.voucher_store().open()?, wallet.voucher_store().all()?);
    let customers = open.into_iter().chain(past.into_iter().rev()).map(|record| record.signed.voucher.payer);
    let named =
        [wallet.contacts().viewpoint()?, chosen, wallet.contacts().names()?.0.into_keys().collect(), partners(wallet)?]
            .concat();
    let others = [wallet.snapshot_store().patched_accounts()?, read_patrons(state, wallet.account())?].concat();

    let mut seen = BTreeSet::new();
    let all = named.into_iter().chain(customers).chain(others).filter(|id| seen.insert(id.clone()));
    let mut roots: Vec<_> = all.take(MAX_ROOTS + 1).collect();
    let is_cut = roots.len() > MAX_ROOTS;
    roots.truncate(MAX_ROOTS);
    Ok((Scope::Around(roots), is_cut))
}
