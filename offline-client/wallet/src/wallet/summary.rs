//! Judging a sale without loading the whole snapshot.
//!
//! What the forecast learns from all accounts is worked out once for each snapshot, and kept. A sale then needs that,
//! and the few accounts that it can touch.

use super::{scale, Census, Changed, Scale, Snapshot, SnapshotStore, Tabs};
use crate::Result;
use codec::{Decode, Encode};
use overdraft_primitives::AccountId;
use overdraft_risk::{
    assess::gather_beside,
    forecast::Experience,
    network::{Account, Network},
};
use std::convert::Infallible;

/// Raise this whenever [`Experience`] would come out differently, so that a stored one is not used.
const REVISION: u32 = 1;

#[derive(Encode, Decode)]
pub(crate) struct Summary {
    experience: Experience,
    /// The accounts that have arrears to this wallet, which come off a cover first.
    debtors: Vec<AccountId>,
}

impl SnapshotStore<'_> {
    /// Sums up the accounts `ids` at the block of `head`, which `each` shows in their order, as `viewpoint` sees them.
    fn sum_up<E>(
        &self,
        (head, ids): (&Network, Vec<AccountId>),
        viewpoint: &[AccountId],
        each: impl Fn(&mut dyn FnMut(&AccountId, &Account)) -> std::result::Result<(), E>,
    ) -> std::result::Result<(Summary, Census), E> {
        let (me, mut census, mut debtors) = (&self.wallet.account, Census::default(), Vec::new());
        let experience = Experience::of_accounts(head, ids, viewpoint, |visit| {
            (census, debtors) = (Census::new(head), Vec::new());
            each(&mut |id, account| {
                census.count(head, (id, account), me);
                debtors.extend(account.arrears.iter().any(|(_, arrear)| arrear.payee == *me).then(|| id.clone()));
                visit(account);
            })
        })?;
        Ok((Summary { experience, debtors }, census))
    }

    /// Sums up `network` as `viewpoint` sees it.
    pub(crate) fn summarise(&self, network: &Network, viewpoint: &[AccountId]) -> (Summary, Census) {
        let Ok(sums) = self.sum_up((network, network.accounts.keys().cloned().collect()), viewpoint, |visit| {
            network.accounts.iter().for_each(|(id, account)| visit(id, account));
            Ok::<_, Infallible>(())
        });
        sums
    }

    /// Sums up the stored accounts as `changed` leaves them at the block of `head`, without loading them all.
    pub(crate) fn summarise_with(
        &self,
        head: &Network,
        changed: &Changed,
        viewpoint: &[AccountId],
    ) -> Result<(Summary, Census)> {
        self.sum_up((head, self.ids_with(changed)?), viewpoint, |visit| self.visit_with(changed, visit))
    }

    /// Whether the stored summary is of the stored snapshot, as `viewpoint` sees it.
    pub(crate) fn has_summary(&self, viewpoint: &[AccountId]) -> Result<bool> {
        Ok(self
            .wallet
            .db
            .prepare("SELECT 1 FROM snapshot_summary WHERE basis = ?")?
            .exists([self.basis(viewpoint)?])?)
    }

    /// Makes the stored summary that of the stored snapshot, which the caller knows to give the same one.
    pub(crate) fn carry_summary_over(&self, viewpoint: &[AccountId]) -> Result<()> {
        self.wallet.db.execute("UPDATE snapshot_summary SET basis = ?", [self.basis(viewpoint)?])?;
        Ok(())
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

    /// As much of the snapshot as a payment by `payer` and the vouchers in `tabs` can touch, and what `viewpoint` learns
    /// from all of it. With payers' proofs laid over it, that is the whole snapshot. It lists no promises.
    pub(crate) fn latest_around(
        &self,
        payer: &AccountId,
        tabs: &Tabs,
        viewpoint: &[AccountId],
    ) -> Result<(Snapshot, Experience)> {
        let has_patches = self.wallet.db.prepare("SELECT 1 FROM patches")?.exists([])?;
        let select = "SELECT summary FROM snapshot_summary WHERE basis = ?";
        let kept = self.wallet.db.query_row(select, [self.basis(viewpoint)?], |row| scale::<Summary>(row, "summary"));
        let Some(Summary { experience, debtors }) = kept.ok().filter(|_| !has_patches) else {
            let snapshot = self.without_promises(self.stored_network()?)?;
            let (summary, _) = self.summarise(&snapshot.network, viewpoint);
            if !has_patches {
                self.keep_summary(&summary, viewpoint)?;
            }
            return Ok((snapshot, summary.experience));
        };
        let mut network = self.stored_head()?;
        let roots = debtors.into_iter().chain([payer.clone(), self.wallet.account.clone()]);
        let others = tabs.asked(network.rules.settle_fee.base);
        gather_beside(&mut network, roots, others, |id| self.account_row(id))?;
        Ok((self.without_promises(network)?, experience))
    }
}
