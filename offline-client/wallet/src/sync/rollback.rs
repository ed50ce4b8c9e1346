//! Noticing that the chain has lost blocks which the wallet saw finalized, and going on from there.
//!
//! A node that is only behind must not pass for that. So a rollback takes a finalized block that is later in time than the
//! wallet's, and that does not follow from it. The wallet never goes on by itself, since its user must hear of it.

use super::{Changes, Session, SyncError};
use crate::{
    chain::{
        storage::{self, AccountInfo},
        Header,
    },
    proof::{check_chain, first_wants, Fetcher, Lineage, Silent, State, Want},
    text::value::Moment,
    wallet::{Fork, Reopening, VoucherRecord, VoucherState},
    warning::Warning,
    Error, Result,
};
use overdraft_primitives::{BlockNumber, Hash, Receipt};
use serde_json::json;

/// The engine whose digest has a block's slot.
const AURA: [u8; 4] = *b"aura";

/// The node's latest finalized block, which is later in time than the wallet's.
struct Branch<'a> {
    block: BlockNumber,
    state: Fetcher<'a>,
    lineage: Lineage,
    /// The time of the wallet's own block.
    known_ms: u64,
    /// Whether the wallet's block is not among those that lead to it.
    is_other: bool,
    /// Whether that is proved, and not only the node's word.
    is_proved_other: bool,
    /// Whether it lacks a change of validators that the wallet has seen.
    lacks_handover: bool,
}

impl Branch<'_> {
    fn error(&self) -> Error {
        let date = Moment(self.known_ms);
        match self.lacks_handover {
            true => SyncError::RolledBackPastHandover { date }.into(),
            false => SyncError::RolledBack { date }.into(),
        }
    }
}

/// Whether `error` says that the chain has been rolled back.
pub(super) fn is_rollback(error: &Error) -> bool {
    matches!(error.cause_as(), Some(SyncError::RolledBack { .. } | SyncError::RolledBackPastHandover { .. }))
}

impl Session<'_> {
    /// The start of the slot of `header`.
    fn time_of(&self, header: &Header) -> Result<u64> {
        let slot: Option<u64> = header.digest.convert_first(|item| item.pre_runtime_try_to(&AURA));
        Ok(slot.unwrap_or(0).saturating_mul(self.rules()?.block_ms))
    }

    /// The height, the hash and the time of the latest block that the wallet has seen finalized. A sync that was cut off may
    /// have learnt of a handover after its snapshot.
    fn latest_seen(&self) -> Result<Option<(BlockNumber, Hash, u64)>> {
        let (snapshots, lineage) = (self.wallet.snapshot_store(), self.wallet.settings().lineage()?);
        let Some((block, hash)) = snapshots.block()? else { return Ok(None) };
        let handover = lineage.handovers().last().map(|last| &last.header);
        Ok(Some(match handover.filter(|header| header.number > block) {
            Some(header) => (header.number, header.hash(), self.time_of(header)?),
            None => (block, hash, snapshots.stored_head()?.time_ms),
        }))
    }

    fn hash_at(&self, height: BlockNumber) -> Result<Option<Hash>> {
        self.node.ask("chain_getBlockHash", json!([height]))
    }

    /// The node's chain, followed from its first validators, unless it has nothing later than the wallet has.
    fn later_branch(&self) -> Result<Option<Branch<'_>>> {
        let Some((known, hash, known_ms)) = self.latest_seen()? else { return Ok(None) };
        let (wallet, mut lineage) = (self.wallet, Lineage::new(self.wallet.pin().clone()));
        let header = lineage.follow(self.node)?.header;
        let mut state = Fetcher::new(self.node, &header, &Silent);
        state.prepare(&first_wants().into_iter().chain([Want::Key(storage::block_hash(known))]).collect::<Vec<_>>())?;
        check_chain(&mut state, wallet.pin().genesis)?;
        if state.value::<u64>(&storage::time())?.is_none_or(|time_ms| time_ms <= known_ms) {
            return Ok(None);
        }
        let proved = state.value::<Hash>(&storage::block_hash(known))?;
        let own = wallet.settings().lineage()?;
        let is_kept = |place, header| lineage.handovers().nth(place).is_some_and(|found| found.header == header);
        let lacks_handover = !own.handovers().enumerate().all(|(place, seen)| is_kept(place, seen.header.clone()));
        let is_proved_other = header.number <= known || lacks_handover || proved.is_some_and(|proved| proved != hash);
        let is_other = is_proved_other || proved.is_none() && self.hash_at(known)?.is_some_and(|told| told != hash);
        Ok(Some(Branch { block: header.number, state, lineage, known_ms, is_other, is_proved_other, lacks_handover }))
    }

    /// Fails if the chain has been rolled back past the wallet's snapshot. That comes before anything is sent, and costs
    /// one call unless the node lacks the wallet's block. The wallet then guarantees nothing until it has synced.
    pub(crate) fn check_branch(&self) -> Result<()> {
        if self.has_checked_branch.get() {
            return Ok(());
        }
        let Some((known, hash, _)) = self.latest_seen()? else { return Ok(()) };
        if self.hash_at(known)? != Some(hash) {
            match self.later_branch() {
                Ok(Some(branch)) if branch.is_other => {
                    return self.wallet.continuity().note_forgetting().and(Err(branch.error()))
                }
                // What follows finds any flaw again, and says what it is.
                Ok(_) | Err(Error::Proof(_)) => {}
                Err(error) => return Err(error),
            }
        }
        self.has_checked_branch.set(true);
        Ok(())
    }

    /// The last block that `branch` shares with the wallet, by the node's word: all after it were made since.
    fn fork(&self, branch: &Branch<'_>) -> Result<Fork> {
        let (mut shared, mut new) = (Fork { block: 0, time_ms: 0 }, branch.block);
        while new - shared.block > 1 {
            let block = shared.block.midpoint(new);
            match self.time_of(&self.node.header(Some(self.node.block_hash(block)?))?)? {
                time_ms if time_ms <= branch.known_ms => shared = Fork { block, time_ms },
                _ => new = block,
            }
        }
        Ok(shared)
    }

    /// The wallet's records that the proved state of `branch` shows to be open again.
    fn reopening(&self, branch: &mut Branch<'_>) -> Result<Reopening> {
        let (wallet, block, state) = (self.wallet, branch.block, &mut branch.state);
        let mut vouchers = wallet.voucher_store().all()?;
        vouchers.retain(|record| record.state != VoucherState::Pending && record.signed.voucher.valid_until > block);
        let loans =
            wallet.agreement_store().all()?.into_iter().map(|own| (own.state, own.offer.agreement.open_by, own.id));
        let invitations = wallet.invitation_store().all()?.into_iter();
        let signed = loans.chain(invitations.map(|own| (own.state, own.invite.invitation.open_by, own.id)));
        let signed = signed.filter(|(state, open_by, _)| !state.is_waiting() && *open_by > block);
        let marks: Vec<_> = signed.map(|(_, open_by, id)| (id, storage::used_agreement(open_by, id))).collect();
        let receipt = |record: &VoucherRecord| storage::receipt(record.signed.voucher.valid_until, record.id);
        let account = storage::under(&storage::accounts(), wallet.account());
        let keys =
            vouchers.iter().map(receipt).chain(marks.iter().map(|(_, key)| key.clone())).chain([account.clone()]);
        state.prepare(&keys.map(Want::Key).collect::<Vec<_>>())?;

        let [next_nonce, ..] = state.value::<AccountInfo>(&account)?.unwrap_or_default().counters;
        let mut found =
            Reopening { block, next_nonce, vouchers: Vec::new(), agreements: Vec::new(), fork: None, is_proved: false };
        for record in vouchers {
            let is_paid_as_seen = state.value::<Receipt>(&receipt(&record))? == record.receipt;
            found.vouchers.extend((!is_paid_as_seen || record.state == VoucherState::Expired).then_some(record.id));
        }
        for (id, key) in marks {
            found.agreements.extend(state.get(&key)?.is_none().then_some(id));
        }
        Ok(found)
    }

    /// Goes on with a chain that has been rolled back: opens again all that it has lost, and fetches its snapshot. A sync
    /// then cashes the vouchers again. On a chain that has lost nothing of the wallet's, this changes nothing.
    ///
    /// Validators who have been replaced can sign a chain without that change. Such a one is taken only if
    /// `trusts_former_validators`.
    pub fn accept_rollback(&self, trusts_former_validators: bool) -> Result<Changes> {
        let Some(mut branch) = self.later_branch()? else { return Ok(Changes::default()) };
        if branch.lacks_handover && !trusts_former_validators {
            return Err(branch.error());
        }
        // A courier's answer may have brought the wallet onto this branch, and left its older records as they were.
        let mut reopening = self.reopening(&mut branch)?;
        reopening.is_proved = branch.is_proved_other;
        reopening.fork = branch.is_other.then(|| self.fork(&branch)).transpose()?;
        let Some(undone) = self.wallet.reopen(&reopening, &branch.lineage)? else { return Ok(Changes::default()) };
        self.round.lineage.replace(branch.lineage);
        self.round.change_node();
        let mut changes = self.fetch_first_snapshot()?;
        changes.warnings.push(Warning::WentOnAfterRollback { count: reopening.vouchers.len() });
        changes.actions.splice(..0, undone);
        Ok(changes)
    }
}
