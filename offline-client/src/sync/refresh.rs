//! Fetching a proven snapshot, and bringing the wallet's records up to date with it.

use super::{Report, Session};
use crate::{
    chain::{storage, Node},
    clock::Clock,
    proof::{read_network, Fetcher, Finality, Flaw, Progress, Scope, State, Want},
    text::duration::describe,
    wallet::{AgreementRecord, AgreementState, VoucherRecord, VoucherState, Wallet},
    Result,
};
use overdraft_primitives::{BlockNumber, Hash, Receipt};
use overdraft_risk::network::Network;
use std::collections::BTreeSet;

/// A newly fetched snapshot that is older than this is worth a warning.
const STALE_MS: u64 = 5 * 60_000;

/// The wallet's chosen scope, widened to every account that it has business with.
fn scope(wallet: &Wallet) -> Result<Scope> {
    let Scope::Around(chosen) = wallet.scope()? else { return Ok(Scope::Whole) };
    let mut roots: BTreeSet<_> =
        chosen.into_iter().chain(wallet.viewpoint()?).chain(wallet.names()?.0.into_keys()).collect();
    roots.extend(wallet.open_vouchers()?.into_iter().map(|record| record.signed.voucher.payer));
    let agreements = wallet.agreements()?.into_iter().filter(|record| record.state != AgreementState::Expired);
    roots.extend(agreements.map(|record| record.offer.agreement.borrower));
    Ok(Scope::Around(roots.into_iter().collect()))
}

/// Gives a new wallet its first snapshot.
pub fn first_snapshot(wallet: &Wallet, node: &Node, progress: &dyn Progress) -> Result<()> {
    progress.step("Fetching and verifying the snapshot");
    let (genesis, scope) = (wallet.pin().genesis, scope(wallet)?);
    let (mut state, finality) = Fetcher::finalized(node, wallet.pin(), progress)?;
    let network = read_network(&mut state, genesis, finality.header.number, &scope)?;
    wallet.store_snapshot(&network, &state.into_proof(genesis, finality, scope))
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

fn used_key(record: &AgreementRecord) -> Vec<u8> {
    storage::used_agreement(record.offer.agreement.open_by, record.id)
}

fn clock_warning(network: &Network, reading_ms: u64) -> Option<String> {
    let age = reading_ms.saturating_sub(network.time_ms);
    match Clock::check(reading_ms, network.time_ms, 0).fault {
        Some(fault) => Some(fault.to_string()),
        None => (age > STALE_MS).then(|| {
            format!(
                "the new snapshot is already {} old: the node is behind, or this device's clock is ahead",
                describe(age)
            )
        }),
    }
}

impl Session<'_> {
    /// The proven state of a finalized block that is at least as high as `height`, and as the wallet's snapshot.
    pub(crate) fn finalized(&self, height: BlockNumber) -> Result<(Fetcher<'_>, Finality)> {
        self.progress.step("Waiting for finality");
        self.node.wait_for_finality(height)?;
        self.progress.step("Fetching and verifying the snapshot");
        let (state, finality) = Fetcher::finalized(self.node, self.wallet.pin(), self.progress)?;
        self.wallet.check_forward(finality.header.number, finality.header.hash())?;
        Ok((state, finality))
    }

    /// Waits until all that the node has in its blocks now is final, then fetches, verifies and stores a snapshot.
    pub fn refresh(&self, reading_ms: impl Fn() -> u64) -> Result<Report> {
        self.refresh_from(self.node.header(None)?.number, reading_ms)
    }

    /// The same, waiting only for the block at `height`.
    pub(crate) fn refresh_from(&self, height: BlockNumber, reading_ms: impl Fn() -> u64) -> Result<Report> {
        let (wallet, genesis) = (self.wallet, self.wallet.pin().genesis);
        let (mut state, finality) = self.finalized(height)?;
        let block = finality.header.number;
        let (vouchers, mut agreements, known) =
            (wallet.open_vouchers()?, wallet.agreements()?, wallet.snapshot_block()?);
        agreements.retain(|record| record.state.is_waiting());
        let keys = vouchers.iter().map(receipt_key).chain(agreements.iter().map(used_key));
        state.prepare(
            &keys.chain(known.map(|(block, _)| storage::block_hash(block))).map(Want::Key).collect::<Vec<_>>(),
        )?;

        let scope = scope(wallet)?;
        let network = read_network(&mut state, genesis, block, &scope)?;
        if let Some((known, hash)) = known {
            // The chain remembers its recent blocks, which gives away one that was restarted with the same genesis.
            if state.value::<Hash>(&storage::block_hash(known))?.is_some_and(|recorded| recorded != hash) {
                return Err(Flaw::OtherHistory(known).into());
            }
        }

        let mut report = Report {
            block,
            accounts: network.accounts.len(),
            loans: network.accounts.values().map(|account| account.loans.len()).sum(),
            warnings: clock_warning(&network, reading_ms()).into_iter().collect(),
            ..Report::default()
        };
        let vouchers = vouchers.into_iter().map(|record| self.reconcile_voucher(record, &mut state, &mut report));
        let vouchers = vouchers.collect::<Result<Vec<_>>>()?;
        let agreements = agreements.into_iter().map(|r| self.reconcile_agreement(r, &network, &mut state, &mut report));
        let agreements = agreements.collect::<Result<Vec<_>>>()?;

        let proof = state.into_proof(genesis, finality, scope);
        report.proof_bytes = proof.nodes.iter().map(Vec::len).sum();
        wallet.atomically(|| {
            wallet.store_snapshot(&network, &proof)?;
            vouchers.iter().try_for_each(|record| wallet.update_voucher(record))?;
            agreements.iter().try_for_each(|record| wallet.update_agreement(record))
        })?;
        Ok(report)
    }

    fn reconcile_voucher(
        &self,
        old: VoucherRecord,
        state: &mut impl State,
        report: &mut Report,
    ) -> Result<VoucherRecord> {
        // The chain drops a receipt when its voucher expires; what the wallet saw before still stands.
        let receipt = state.value::<Receipt>(&receipt_key(&old))?.or(old.receipt.clone());
        let mut new = VoucherRecord { receipt, ..old.clone() };
        new.state = voucher_state(&new, report.block);
        let is_open = matches!(new.state, VoucherState::Pending | VoucherState::Short);
        new.note = self.notes.borrow().get(&new.id).filter(|_| is_open).cloned();
        if new.state != old.state || new.receipt != old.receipt {
            report.vouchers.push(new.clone());
        }
        Ok(new)
    }

    fn reconcile_agreement(
        &self,
        mut record: AgreementRecord,
        network: &Network,
        state: &mut impl State,
        report: &mut Report,
    ) -> Result<AgreementRecord> {
        let terms = &record.offer.agreement;
        let is_open = network.account(&terms.borrower).loans.iter().any(|(id, _)| *id == record.id);
        if is_open || state.get(&used_key(&record))?.is_some() {
            record.state = AgreementState::Registered;
        } else if terms.open_by <= network.block {
            record.state = AgreementState::Expired;
        }
        record.note = self.notes.borrow().get(&record.id).filter(|_| record.state.is_waiting()).cloned();
        if !record.state.is_waiting() {
            report.agreements.push(record.clone());
        }
        Ok(record)
    }
}
