//! What a sync notes of a snapshot of the whole network, so that the next one need not read it all.

use super::{scale, Scale, Snapshot, SnapshotStore};
use crate::Result;
use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, BlockNumber, Hash};
use overdraft_risk::{
    assess::gather,
    forecast::Experience,
    network::{Account, Network},
};
use rusqlite::OptionalExtension;
use std::{collections::BTreeMap, ops::Bound};

/// How many accounts are read at once. No transaction stays open in between, so a sale never waits.
const PAGE: usize = 1_000;

/// The accounts that differ from the stored ones. One that has gone is `None`.
pub(crate) type Changed = BTreeMap<AccountId, Option<Account>>;

/// What it takes every account to count. No change of a balance alters it.
#[derive(Clone, Debug, Default, Encode, Decode)]
pub(crate) struct Census {
    pub accounts: u64,
    pub loans: u64,
    /// The accounts that have a loan from this wallet.
    borrowers: Vec<AccountId>,
    /// The last block at which the same accounts give the same [`Experience`].
    pub lasts_through: BlockNumber,
}

impl Census {
    /// That of no accounts, at the block of `head`.
    pub(super) fn new(head: &Network) -> Self {
        Self { lasts_through: Experience::lasts_through(head, &Account::default()), ..Self::default() }
    }

    pub(super) fn count(&mut self, head: &Network, (id, account): (&AccountId, &Account), me: &AccountId) {
        self.accounts += 1;
        self.loans += account.loans.len() as u64;
        self.borrowers.extend(account.loans.iter().any(|(_, loan)| loan.lender == *me).then(|| id.clone()));
        self.lasts_through = self.lasts_through.min(Experience::lasts_through(head, account));
    }
}

/// The mark of a whole snapshot that a sync has stored, with [all its nodes](super::loose).
#[derive(Clone, Debug, Encode, Decode)]
pub(crate) struct Baseline {
    /// Its block.
    pub hash: Hash,
    /// The root of that block's state.
    pub root: Hash,
    /// The bytes of its nodes that are not loose.
    pub inside_bytes: u64,
    pub census: Census,
}

impl SnapshotStore<'_> {
    /// The baseline of the stored snapshot, if it has one. Without it a sync only reads more.
    pub(crate) fn baseline(&self) -> Result<Option<Baseline>> {
        let stored =
            self.wallet.db.query_row("SELECT baseline FROM snapshot_baseline", [], |row| scale(row, "baseline"));
        let hash = self.block()?.map(|(_, hash)| hash);
        Ok(stored.optional().ok().flatten().filter(|baseline: &Baseline| Some(baseline.hash) == hash))
    }

    pub(crate) fn set_baseline(&self, baseline: &Baseline) -> Result<()> {
        self.wallet.db.execute("INSERT OR REPLACE INTO snapshot_baseline VALUES (1, ?)", [Scale(baseline)])?;
        Ok(())
    }

    /// Has the next sync read everything, which also fetches again whatever is damaged.
    pub(crate) fn drop_baseline(&self) -> Result<()> {
        Ok(self.wallet.db.execute_batch("DELETE FROM snapshot_baseline")?)
    }

    /// The accounts that there are once `changed` is stored, in order.
    pub(super) fn ids_with(&self, changed: &Changed) -> Result<Vec<AccountId>> {
        let mut ids: Vec<AccountId> =
            self.wallet.rows("SELECT account FROM snapshot_accounts", [], |row| scale(row, "account"))?;
        ids.retain(|id| !changed.contains_key(id));
        ids.extend(changed.iter().filter(|(_, account)| account.is_some()).map(|(id, _)| id.clone()));
        ids.sort();
        Ok(ids)
    }

    /// Shows `visit` each of those accounts in order, with few in memory at once.
    pub(super) fn visit_with(&self, changed: &Changed, visit: &mut dyn FnMut(&AccountId, &Account)) -> Result<()> {
        let sql = "SELECT account, state FROM snapshot_accounts WHERE account > ? ORDER BY account LIMIT ?";
        let mut after: Option<AccountId> = None;
        loop {
            let start = after.as_ref().map(Encode::encode).unwrap_or_default();
            let page = self.wallet.rows(sql, (start, PAGE), |row| {
                Ok((scale::<AccountId>(row, "account")?, scale::<Account>(row, "state")?))
            })?;
            let last = page.last().filter(|_| page.len() == PAGE).map(|(id, _)| id.clone());
            let span = (
                after.as_ref().map_or(Bound::Unbounded, Bound::Excluded),
                last.as_ref().map_or(Bound::Unbounded, Bound::Included),
            );
            let mut merged: BTreeMap<_, _> = page.iter().map(|(id, account)| (id, Some(account))).collect();
            merged.extend(changed.range::<AccountId, _>(span).map(|(id, account)| (id, account.as_ref())));
            merged
                .into_iter()
                .filter_map(|(id, account)| Some((id, account?)))
                .for_each(|(id, account)| visit(id, account));
            if last.is_none() {
                return Ok(());
            }
            after = last;
        }
    }

    /// The snapshot, with perhaps no more accounts than the wallet has business with: its own, its lenders, borrowers,
    /// members and payees, and the parties to all that it waits for. Any other may look empty, so it is not for judging a payer.
    pub fn own_part(&self) -> Result<Snapshot> {
        let (wallet, me) = (self.wallet, self.wallet.account());
        wallet.consistently(|| {
            let Some(Baseline { census, .. }) = self.baseline()? else { return self.latest() };
            let mut snapshot = self.latest_of(self.stored_head()?)?;
            let (mut wanted, facts) = (census.borrowers, snapshot.facts());
            let is_ours = |payer: &&AccountId| {
                let guarantors = facts.membership(payer).map(|own| &own.guarantor).into_iter();
                guarantors.chain(facts.backing.of(payer).guarantors()).any(|guarantor| guarantor == me)
            };
            wanted.extend(facts.backing.payers.keys().filter(is_ours).chain([me]).cloned());
            let earmarks =
                self.account_row(me)?.into_iter().flat_map(|own| own.loans).filter_map(|(_, loan)| loan.only_payee);
            let reserves = facts.backing.of(me).reserves.iter().map(|(payee, _)| payee);
            let covers = facts.membership(me).and_then(|own| facts.backing.covers.get(&own.guarantor));
            wanted.extend(reserves.chain(covers.into_iter().flat_map(BTreeMap::keys)).cloned().chain(earmarks));
            let vouchers = wallet.voucher_store().open()?.into_iter().map(|record| record.signed.voucher);
            wanted.extend(vouchers.flat_map(|voucher| [voucher.payer, voucher.payee]));
            let agreements = wallet.agreement_store().all()?.into_iter().filter(|record| record.state.is_waiting());
            wanted
                .extend(agreements.flat_map(|record| [record.offer.agreement.lender, record.offer.agreement.borrower]));
            let invitations = wallet.invitation_store().all()?.into_iter().filter(|record| record.state.is_waiting());
            wanted.extend(
                invitations.flat_map(|record| [record.invite.invitation.guarantor, record.invite.invitation.member]),
            );
            for id in wanted {
                if !snapshot.network.accounts.contains_key(&id) {
                    snapshot.network.accounts.extend(self.account_row(&id)?.map(|account| (id, account)));
                }
            }
            gather(&mut snapshot.network, [me.clone()], |id| self.account_row(id)).map(|()| snapshot)
        })
    }
}
