//! Taking the wallet back with a chain that has been rolled back. No record is removed: each is opened again, or undone
//! by a row beside it.

use super::{ActionRecord, ActionState, Books, Note, Scale, Transfer, Wallet, FEE, UNDONE};
use crate::{proof::Lineage, Result};
use overdraft_primitives::{BlockNumber, Hash, VoucherId};

/// The last block that the chain has kept of those that the wallet saw.
#[derive(Clone, Copy)]
pub(crate) struct Fork {
    pub block: BlockNumber,
    pub time_ms: u64,
}

/// What a finalized block lacks of all that the wallet has seen done.
pub(crate) struct Reopening {
    pub block: BlockNumber,
    /// The wallet's nonce in that block. No action from this one on has happened.
    pub next_nonce: u32,
    pub vouchers: Vec<VoucherId>,
    /// Loans and invitations.
    pub agreements: Vec<Hash>,
    /// Where the chain has left the wallet's snapshot behind, if it has.
    pub fork: Option<Fork>,
    /// Whether that it has is proved, and not only a node's word.
    pub is_proved: bool,
}

impl Wallet {
    /// Applies `reopening`, and drops the snapshot. Gives the actions that are undone, or `None` if nothing was lost.
    pub(crate) fn reopen(&self, reopening: &Reopening, lineage: &Lineage) -> Result<Option<Vec<ActionRecord>>> {
        self.atomically(|| {
            let undone = self.undo_actions(reopening)?;
            let has_lost = reopening.is_proved || !reopening.vouchers.is_empty() || !undone.is_empty();
            if reopening.fork.is_none() && !has_lost {
                return self.reopen_agreements(&reopening.agreements).map(|()| None);
            }
            // No row is taken back on a node's word alone. The next sync then finds the difference in the balance.
            let (books, fork) = (self.ledger().books()?, reopening.fork.filter(|_| has_lost));
            fork.iter().try_for_each(|fork| self.undo_transfers(fork.time_ms))?;
            let kept = fork.map_or(reopening.block, |fork| fork.block);
            books
                .iter()
                .try_for_each(|books| self.ledger().set_books(Books { block: books.block.min(kept), ..*books }))?;
            self.reopen_vouchers(&reopening.vouchers)?;
            self.reopen_agreements(&reopening.agreements)?;
            self.drop_snapshot(lineage)?;
            Ok(Some(undone))
        })
    }

    fn undo_actions(&self, Reopening { block, next_nonce, is_proved, .. }: &Reopening) -> Result<Vec<ActionRecord>> {
        let is_lost = |record: &ActionRecord| match record.state {
            ActionState::Done => true,
            ActionState::Failed => false,
            ActionState::Unknown => *is_proved,
            // Unless the rollback is proved, the node may only be hiding the block that has it.
            ActionState::Unconfirmed | ActionState::Refused => *is_proved && record.sent.birth > *block,
        };
        let mut undone = self.action_store().all()?;
        undone.retain(|record| record.sent.nonce >= *next_nonce && is_lost(record));
        for record in &mut undone {
            // Anybody who has kept its transaction can send that again while it lives, so it is watched for.
            let may_come = (record.sent.birth..=record.last_block()).contains(block);
            record.conclude(
                if may_come { ActionState::Refused } else { ActionState::Failed },
                Some(Note::UndoneByRollback),
            );
            self.action_store().update(record)?;
        }
        Ok(undone)
    }

    /// Adds the opposite of each movement after `time_ms`. The wallet's own vouchers go by their receipts instead.
    fn undo_transfers(&self, time_ms: u64) -> Result<()> {
        let (ledger, mut fees) = (self.ledger(), None::<Transfer>);
        for row in ledger.transfers_since(time_ms.saturating_add(1))? {
            if row.voucher.map(|id| self.voucher_store().find(id)).transpose()?.flatten().is_some() {
                continue;
            }
            let opposite = Transfer { kind: UNDONE.into(), incoming: !row.incoming, voucher: None, ..row.clone() };
            if row.kind == FEE && !row.incoming {
                let amount = fees.map_or(0, |earlier| earlier.amount).saturating_add(row.amount);
                fees = Some(Transfer { amount, ..opposite });
            } else {
                ledger.add_transfer(&opposite)?;
            }
        }
        // A guarantor's fee has moved no coins, so there is nothing to set against it.
        self.db.execute("DELETE FROM credit_fees WHERE voucher IS NULL AND created > ?", [time_ms])?;
        fees.iter().try_for_each(|row| ledger.add_transfer(row))
    }

    fn reopen_vouchers(&self, ids: &[VoucherId]) -> Result<()> {
        for id in ids {
            let sql =
                "UPDATE vouchers SET state = 'pending', receipt = NULL, written_off = 0, note = NULL WHERE id = ?";
            self.db.execute(sql, [Scale(id)])?;
            self.db.execute("DELETE FROM transfers WHERE voucher = ?", [Scale(id)])?;
            self.db.execute("DELETE FROM credit_fees WHERE voucher = ?", [Scale(id)])?;
        }
        // What stood behind a guarantee may be lost too.
        let sql = "UPDATE vouchers SET promise = NULL, sync_by = NULL, ahead = NULL, \
            guaranteed = iif(guaranteed IS NULL, NULL, ?) WHERE state IN ('pending', 'short')";
        self.db.execute(sql, [Scale(0u128)])?;
        self.fill_spares()
    }

    fn reopen_agreements(&self, ids: &[Hash]) -> Result<()> {
        for (table, signature) in [("agreements", "borrower_signature"), ("invitations", "member_signature")] {
            let sql = format!("UPDATE {table} SET state = iif({signature} IS NULL, 'offered', 'pending') WHERE id = ?");
            ids.iter().try_for_each(|id| self.db.execute(&sql, [Scale(id)]).map(drop))?;
        }
        Ok(())
    }

    /// Forgets all that is told by the heights of lost blocks. The trie's nodes stay, since each is found by its hash.
    fn drop_snapshot(&self, lineage: &Lineage) -> Result<()> {
        self.db.execute_batch(
            "DELETE FROM snapshot; DELETE FROM snapshot_proof; DELETE FROM snapshot_backing; \
            DELETE FROM snapshot_accounts; DELETE FROM snapshot_summary; DELETE FROM patches; \
            UPDATE requests SET closed = 'cancelled' WHERE closed IS NULL",
        )?;
        self.settings().replace_handovers(lineage)?;
        self.settings().set_ahead_block(0)?;
        self.settings().set_unwitnessed(&[])?;
        self.bag().set_delivered_block(0)?;
        self.continuity().note_forgetting()
    }
}
