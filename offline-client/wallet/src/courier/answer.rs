//! Taking the proof that a courier has brought back.

use super::{armour, CourierError, FileKind};
use crate::{
    chain::storage,
    proof::{Flaw, Proof, Proved, Scope, State},
    sync::{update_voucher, with_patrons, Changes},
    wallet::{VoucherRecord, Wallet},
    Error, Result,
};
use overdraft_primitives::Receipt;
use overdraft_risk::facts::Facts;

/// The part of `whole` that `wallet` keeps. The wallet decides what that is, so a courier can leave nothing out.
fn own_part(wallet: &Wallet, whole: &Proof) -> Result<Proof> {
    if wallet.settings().scope()? == Scope::Whole {
        return Ok(Proof { scope: Scope::Whole, ..whole.clone() });
    }
    let asked = wallet.bag().asked_scope()?.filter(|scope| *scope != Scope::Whole).ok_or(Flaw::Incomplete)?;
    let (scope, _) = with_patrons(wallet.account(), asked.roots().into(), &mut whole.state())?;
    whole.narrow(scope.roots().into())
}

/// Updates the vouchers of which `state` says anything, in the caller's transaction.
///
/// It says nothing of those that came after the errand had left. They stay unsettled, which can only lower a guarantee.
fn reconcile(wallet: &Wallet, state: &mut impl State, report: &mut Changes) -> Result<()> {
    let (vouchers, mut unwitnessed) = (wallet.voucher_store(), wallet.settings().unwitnessed()?);
    let mut ahead = vouchers.ahead()?;
    for mut record in vouchers.open()? {
        let VoucherRecord { id, incoming, .. } = record;
        let last = record.signed.voucher.valid_until;
        let (Ok(receipt), Ok(mark)) =
            (state.value::<Receipt>(&storage::receipt(last, id)), state.get(&storage::unwitnessed(last, id)))
        else {
            continue;
        };
        update_voucher(wallet, &mut record, receipt.or(ahead.remove(&id)), true, report)?;
        vouchers.clear_ahead_of(id)?;
        vouchers.update(&record, None)?;
        unwitnessed.extend((incoming && mark.is_some()).then_some((last, id)));
    }
    unwitnessed.sort();
    unwitnessed.dedup();
    wallet.settings().set_unwitnessed(&unwitnessed)
}

fn take(wallet: &Wallet, whole: &Proof) -> Result<Changes> {
    let (snapshots, own) = (wallet.snapshot_store(), own_part(wallet, whole)?);
    let (Proved { network, backing, totals, .. }, lineage) = snapshots.verify(&own)?;
    let viewpoint = wallet.contacts().viewpoint()?;
    let (summary, _) = snapshots.summarise(&network, &viewpoint);
    let mut report = Changes {
        block: network.block,
        accounts: network.accounts.len(),
        loans: network.accounts.values().map(|account| account.loans.len()).sum(),
        proof_bytes: own.nodes.iter().map(Vec::len).sum(),
        ..Changes::default()
    };
    wallet.atomically(|| {
        // A snapshot from before a receipt that the wallet has seen would show coins that the voucher has taken.
        let (offered, known) = (network.block, wallet.settings().ahead_block()?);
        if offered < known {
            return Err(Flaw::Older { offered, known }.into());
        }
        wallet.settings().learn_handovers(&lineage)?;
        snapshots.store(Facts::new(&network, &backing, &totals), &own)?;
        snapshots.keep_summary(&summary, &viewpoint)?;
        let mut state = whole.state();
        // An older courier's answer does not show the name of the money.
        if let Ok(name) = state.get(&storage::currency()) {
            wallet.settings().learn_currency(name.as_deref())?;
        }
        reconcile(wallet, &mut state, &mut report)?;
        wallet.ledger().note_owed_fees(&report.vouchers, Facts::new(&network, &backing, &totals))?;
        wallet.bag().set_delivered_block(network.block)
    })?;
    Ok(report)
}

/// Verifies the courier's answer `text`, and takes it as the wallet's snapshot, with all that it says of its vouchers.
pub fn take_answer(wallet: &Wallet, text: &str) -> Result<Changes> {
    let bytes = armour::unwrap(FileKind::Answer, text)?;
    let whole = Proof::from_bytes(&bytes).map_err(|error| match error {
        Error::Newer { .. } => error,
        _ => CourierError::DamagedCourierFile.into(),
    })?;
    if whole.genesis != wallet.pin().genesis {
        return Err(CourierError::CourierOfOtherChain.into());
    }
    // No node of the state is read before the validators' votes for its root have been checked.
    wallet.settings().lineage()?.verify(&whole.finality)?;
    take(wallet, &whole).map_err(|error| match error {
        Error::Proof(Flaw::Incomplete) => CourierError::AnswerForOthers.into(),
        Error::Proof(Flaw::Older { .. }) => CourierError::OldAnswer.into(),
        other => other,
    })
}
