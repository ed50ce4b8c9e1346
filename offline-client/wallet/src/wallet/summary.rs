//! Judging a sale without loading the whole snapshot.
//!
//! What the forecast learns from all accounts is worked out once for each snapshot, and kept. A sale then needs that,
//! and the few accounts that it can touch.

use super::{scale, Scale, Snapshot, SnapshotStore};
use crate::Result;
use codec::{Decode, Encode};
use overdraft_primitives::AccountId;
use overdraft_risk::{assess::gather, forecast::Experience, network::Network};
use rusqlite::OptionalExtension;

/// Raise this whenever [`Experience`] would come out differently, so that a stored one is not used.
const REVISION: u32 = 1;

#[derive(Encode, Decode)]
pub(crate) struct Summary {
    experience: Experience,
    /// The accounts that have arrears to this wallet, which come off a cover first.
    debtors: Vec<AccountId>,
}

impl SnapshotStore<'_> {
    /// Sums up `network` as `viewpoint` sees it.
    pub(crate) fn summarise(&self, network: &Network, viewpoint: &[AccountId]) -> Summary {
        let owing = network
            .accounts
            .iter()
            .filter(|(_, known)| known.arrears.iter().any(|(_, a)| a.payee == self.wallet.account));
        Summary { experience: Experience::new(network, viewpoint), debtors: owing.map(|(id, _)| id.clone()).collect() }
    }

    fn basis(&self, viewpoint: &[AccountId]) -> Result<Vec<u8>> {
        Ok((REVISION, self.block()?, viewpoint).encode())
    }

    /// Keeps `summary`, which is of the stored snapshot as `viewpoint` sees it.
    pub(crate) fn keep_summary(&self, summary: &Summary, viewpoint: &[AccountId]) -> Result<()> {
        let values = (self.basis(viewpoint)?, Scale(summary));
        self.wallet.db.execute("INSERT OR REPLACE INTO snapshot_summary VALUES (1, ?, ?)", values)?;
        Ok(())
    }

    /// As much of the snapshot as payments by `payers` to this wallet can touch, and what `viewpoint` learns from all
    /// of it. With payers' proofs laid over it, that is the whole snapshot.
    pub(crate) fn latest_around(
        &self,
        payers: Vec<AccountId>,
        viewpoint: &[AccountId],
    ) -> Result<(Snapshot, Experience)> {
        let has_patches = self.wallet.db.prepare("SELECT 1 FROM patches")?.exists([])?;
        let select = "SELECT summary FROM snapshot_summary WHERE basis = ?";
        let kept = self.wallet.db.query_row(select, [self.basis(viewpoint)?], |row| scale::<Summary>(row, "summary"));
        let Some(Summary { experience, debtors }) = kept.ok().filter(|_| !has_patches) else {
            let snapshot = self.latest()?;
            let summary = self.summarise(&snapshot.network, viewpoint);
            if !has_patches {
                self.keep_summary(&summary, viewpoint)?;
            }
            return Ok((snapshot, summary.experience));
        };
        let (mut network, mut select) =
            (self.stored_head()?, self.wallet.db.prepare("SELECT state FROM snapshot_accounts WHERE account = ?")?);
        let roots = [payers, debtors, vec![self.wallet.account.clone()]].concat();
        gather(&mut network, roots, |id| select.query_row([Scale(id)], |row| scale(row, "state")).optional())?;
        Ok((self.latest_of(network)?, experience))
    }
}
