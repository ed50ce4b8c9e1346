//! Bringing the wallet's vouchers, agreements and invitations up to date with a proved state.

use super::{Changes, Session};
use crate::{
    chain::storage,
    proof::{State, Want},
    text::value::Money,
    wallet::{AgreementRecord, AgreementState, InvitationRecord, Note, VoucherRecord, VoucherState, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Hash, Receipt, TotalMembership};
use overdraft_risk::facts::Facts;
use std::collections::{BTreeSet, HashMap};

/// The records that may still change.
pub(super) struct Open {
    vouchers: Vec<VoucherRecord>,
    agreements: Vec<AgreementRecord>,
    invitations: Vec<InvitationRecord>,
    /// The receipts that an unfinished sync has seen.
    ahead: HashMap<Hash, Receipt>,
    /// The note that each record is left with.
    notes: HashMap<Hash, Note>,
}

fn voucher_state(record: &VoucherRecord, block: BlockNumber) -> VoucherState {
    match record.receipt {
        Some(_) if record.owed() == 0 => VoucherState::Settled,
        _ if record.signed.voucher.valid_until <= block => VoucherState::Expired,
        Some(_) => VoucherState::Short,
        None => VoucherState::Pending,
    }
}

fn receipt_key(record: &VoucherRecord) -> Vec<u8> {
    storage::receipt(record.signed.voucher.valid_until, record.id)
}

fn dismissal_key(record: &InvitationRecord) -> Vec<u8> {
    storage::dismissal(&record.invite.invitation.guarantor, &record.invite.invitation.member)
}

/// Each payee whose allowance `new` has set otherwise than `old`, with its new amount.
fn changed_allowances(old: Option<&TotalMembership>, new: &TotalMembership) -> Vec<(AccountId, Balance)> {
    let amount =
        |own: Option<&TotalMembership>, payee| own.and_then(|own| own.allowance(payee)).map_or(0, |kept| kept.amount);
    let payees: BTreeSet<_> =
        old.into_iter().chain([new]).flat_map(|own| &own.allowances).map(|kept| &kept.payee).collect();
    let changed = payees.into_iter().filter(|payee| amount(old, payee) != amount(Some(new), payee));
    changed.map(|payee| (payee.clone(), amount(Some(new), payee))).collect()
}

/// Gives `record` its `receipt` at the block of `report`, and tells `report` if that changes it. Returns whether it does.
/// `was_sent` says that this wallet has just had it cashed.
pub(crate) fn update_voucher(
    wallet: &Wallet,
    record: &mut VoucherRecord,
    receipt: Option<Receipt>,
    was_sent: bool,
    report: &mut Changes,
) -> Result<bool> {
    let old = record.clone();
    // The chain drops a receipt when its voucher expires; what the wallet saw before still stands.
    record.receipt = receipt.or(record.receipt.take());
    record.state = voucher_state(record, report.block);
    if *record == old {
        return Ok(false);
    }
    report.vouchers.push(record.clone());
    let (voucher, gained) = (&record.signed.voucher, record.paid().saturating_sub(old.paid()));
    let who = |account| wallet.contacts().names().map(|names| names.who(account));
    if !record.incoming {
        if record.receipt.is_some() && wallet.declined_store().payments()?.contains(&record.id) {
            report
                .warnings
                .push(Warning::DeclinedWasCashed { who: who(&voucher.payee)?, amount: Money(voucher.amount) });
        }
        return Ok(true);
    }
    let was_paid_before = record.receipt != old.receipt && !was_sent;
    report.paid_before.extend(was_paid_before.then_some(record.id));
    // A voucher that was taken only to be cashed may have been paid long ago, and is then no news.
    if !was_paid_before || !wallet.voucher_store().only_cashed()?.contains(&record.id) {
        report.received = report.received.saturating_add(gained);
    }
    if record.state == VoucherState::Short && old.state == VoucherState::Pending && record.paid() < record.guaranteed {
        let amount = Money::up(record.guaranteed - record.paid());
        report.warnings.push(Warning::GuaranteePaidOtherwise { who: who(&voucher.payer)?, amount });
    }
    Ok(true)
}

impl Open {
    pub fn read(wallet: &Wallet) -> Result<Self> {
        let (vouchers, mut agreements, mut invitations) =
            (wallet.voucher_store().open()?, wallet.agreement_store().all()?, wallet.invitation_store().all()?);
        agreements.retain(|record| record.state.is_waiting());
        invitations.retain(|record| record.state.is_waiting());
        Ok(Self { vouchers, agreements, invitations, ahead: wallet.voucher_store().ahead()?, notes: HashMap::new() })
    }

    /// What it takes to look them up.
    pub fn wants(&self) -> Vec<Want> {
        let Self { vouchers, agreements, invitations, .. } = self;
        let loans = agreements.iter().map(|record| (record.offer.agreement.open_by, record.id));
        let used = loans.chain(invitations.iter().map(|record| (record.invite.invitation.open_by, record.id)));
        let keys =
            vouchers.iter().map(receipt_key).chain(used.map(|(open_by, id)| storage::used_agreement(open_by, id)));
        keys.chain(invitations.iter().map(dismissal_key)).map(Want::Key).collect()
    }

    /// Notes the new receipts of the wallet's sales in `state`, ahead of the snapshot of its `block`. Returns how many.
    pub fn note_receipts(&self, wallet: &Wallet, state: &mut impl State, block: BlockNumber) -> Result<usize> {
        let mut count = 0;
        for record in self.vouchers.iter().filter(|record| record.incoming) {
            let known = self.ahead.get(&record.id).or(record.receipt.as_ref());
            if let Some(receipt) = state.value::<Receipt>(&receipt_key(record))?.filter(|new| Some(new) != known) {
                wallet.voucher_store().set_ahead(record.id, &receipt)?;
                wallet.settings().set_ahead_block(block)?;
                count += 1;
            }
        }
        Ok(count)
    }

    pub fn store(&self, wallet: &Wallet) -> Result<()> {
        wallet.voucher_store().clear_ahead()?;
        self.vouchers
            .iter()
            .try_for_each(|record| wallet.voucher_store().update(record, self.notes.get(&record.id)))?;
        self.agreements
            .iter()
            .try_for_each(|record| wallet.agreement_store().update(record, self.notes.get(&record.id)))?;
        self.invitations
            .iter()
            .try_for_each(|record| wallet.invitation_store().update(record, self.notes.get(&record.id)))
    }
}

impl Session<'_> {
    /// Updates `open` from `state`, of which `facts` were read, and tells `report` what has changed.
    pub(super) fn reconcile(
        &self,
        open: &mut Open,
        facts: Facts<'_>,
        state: &mut impl State,
        report: &mut Changes,
    ) -> Result<()> {
        let (network, me) = (facts.network, self.wallet.account());
        if let Some(own) = facts.total(me) {
            report.allowances = changed_allowances(self.wallet.snapshot_store().stored_totals()?.members.get(me), own);
        }
        for record in &mut open.vouchers {
            let note = self.reconcile_voucher(record, open.ahead.remove(&record.id), state, report)?;
            open.notes.extend(note.map(|note| (record.id, note)));
        }
        // The mark of a used agreement goes once its time for registering has passed. What it opened may remain.
        let mut advance = |old: AgreementState, id: Hash, open_by: BlockNumber, is_running: bool| -> Result<_> {
            let new = match is_running || state.get(&storage::used_agreement(open_by, id))?.is_some() {
                true => AgreementState::Registered,
                false if open_by <= network.block => AgreementState::Expired,
                false => old,
            };
            let note = self.round.notes.borrow().get(&id).filter(|_| new != AgreementState::Registered).cloned();
            let sentence = note.as_ref().map(Note::to_string);
            open.notes.extend(note.map(|note| (id, note)));
            Ok((new, sentence))
        };
        for record in &mut open.agreements {
            let terms = &record.offer.agreement;
            let is_open = network.account(&terms.borrower).loans.iter().any(|(id, _)| *id == record.id);
            (record.state, record.note) = advance(record.state, record.id, terms.open_by, is_open)?;
            report.agreements.extend((!record.state.is_waiting()).then(|| record.clone()));
        }
        for record in &mut open.invitations {
            let terms = &record.invite.invitation;
            let is_running = terms.open_by < network.block
                && facts.membership(&terms.member).is_some_and(|own| {
                    let limit = own.lower_limit.map_or(own.limit, |lower| lower.limit);
                    let limit = facts.total(&terms.member).map_or(limit, |whole| whole.signed_total);
                    (&own.guarantor, own.issued, limit) == (&terms.guarantor, terms.issued, terms.limit)
                });
            (record.state, record.note) = advance(record.state, record.id, terms.open_by, is_running)?;
        }
        for record in &mut open.invitations {
            let is_void = |before: BlockNumber| record.invite.invitation.issued < before;
            if record.state.is_waiting() && state.value(&dismissal_key(record))?.is_some_and(is_void) {
                (record.state, record.note) = (AgreementState::Expired, Some(Note::InvitationWithdrawn.to_string()));
                open.notes.insert(record.id, Note::InvitationWithdrawn);
            }
            report.invitations.extend((!record.state.is_waiting()).then(|| record.clone()));
        }
        Ok(())
    }

    /// Updates `record` from `state`, and returns the note that it is left with.
    fn reconcile_voucher(
        &self,
        record: &mut VoucherRecord,
        seen: Option<Receipt>,
        state: &mut impl State,
        report: &mut Changes,
    ) -> Result<Option<Note>> {
        // The chain keeps a receipt until its voucher expires. If it has gone sooner, its block has been rolled back.
        let seen = seen.filter(|_| record.signed.voucher.valid_until <= report.block);
        let (round, receipt) = (&self.round, state.value::<Receipt>(&receipt_key(record))?.or(seen));
        let has_changed =
            update_voucher(self.wallet, record, receipt, round.sent.borrow().contains(&record.id), report)?;
        let is_open = matches!(record.state, VoucherState::Pending | VoucherState::Short);
        let is_uncashed = is_open && round.to_cash.borrow().contains(&record.id);
        let noted = round.notes.borrow().get(&record.id).filter(|_| is_open).cloned();
        let note = noted.or(is_uncashed.then_some(Note::BlockNotFinalized));
        record.note = note.as_ref().map(Note::to_string);
        if is_uncashed {
            report.uncashed.push(record.clone());
        }
        if let Some(reported) = report.vouchers.last_mut().filter(|_| has_changed) {
            reported.note = record.note.clone();
        }
        Ok(note)
    }
}
