//! Reading the network at a final block, all of it or only what has changed, and storing that as the snapshot.

use super::scope::{known_roots, with_patrons};
use crate::{
    proof::{
        read_backing, read_changes, read_near, read_own_members, read_totals, Delta, Fetcher, Finality, Flaw, Outline,
        Proof, Scope, State,
    },
    wallet::{Baseline, Census, Changed, Nodes, Summary, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{AccountId, BlockNumber, Hash};
use overdraft_risk::{backing::Backing, facts::Facts, network::Network, totals::Totals};

/// The network at one block, as far as the wallet keeps it.
pub(super) struct Reading {
    scope: Scope,
    /// If it goes by the changes, this has only the wallet's own account and those of the borrowers that it waits for.
    pub network: Network,
    backing: Backing,
    totals: Totals,
    pub warnings: Vec<Warning>,
    /// The block of the snapshot that it changes, and the accounts that differ from that one.
    changes: Option<(Hash, Changed)>,
    viewpoint: Vec<AccountId>,
    /// `None` if the stored one still holds.
    summary: Option<Summary>,
    pub census: Census,
    inside_bytes: u64,
}

impl Reading {
    /// Reads all that the wallet keeps.
    pub fn of_all(wallet: &Wallet, state: &mut impl State, nodes: &Nodes<'_>, block: BlockNumber) -> Result<Self> {
        let (scope, is_cut) = match wallet.settings().scope()? {
            Scope::Whole => (Scope::Whole, false),
            Scope::Around(chosen) => with_patrons(wallet.account(), known_roots(wallet, chosen)?, state)?,
        };
        let network = read_near(state, wallet.pin().genesis, block, &scope)?;
        let mut backing = read_backing(state, &network, scope.roots())?;
        read_own_members(state, &network, &mut backing, wallet.account())?;
        let totals = read_totals(state, &network, &mut backing)?;
        let is_left_out = |id| !network.covers(id) || backing.unproved.contains(id);
        let is_cut = is_cut || scope.roots().iter().any(is_left_out);
        let warnings = Vec::from_iter(is_cut.then_some(Warning::NeighbourhoodCut));

        let viewpoint = wallet.contacts().viewpoint()?;
        let (summary, census) = wallet.snapshot_store().summarise(&network, &viewpoint);
        let inside_bytes = nodes.used_bytes() as u64 - nodes.outside_bytes();
        Ok(Self {
            scope,
            network,
            backing,
            totals,
            warnings,
            changes: None,
            viewpoint,
            summary: Some(summary),
            census,
            inside_bytes,
        })
    }

    /// Reads what has changed since the stored snapshot, which has this `baseline`. `None` if all must be read.
    pub fn of_changes(
        wallet: &Wallet,
        state: &mut Fetcher<'_, &Nodes<'_>>,
        baseline: &Baseline,
        block: BlockNumber,
    ) -> Result<Option<Self>> {
        let (store, viewpoint) = (wallet.snapshot_store(), wallet.contacts().viewpoint()?);
        let old = Outline::new(store.stored_head()?, store.stored_backing()?, store.stored_totals()?);
        let delta =
            read_changes(state, (wallet.pin().genesis, block), (baseline.root, old), |id| store.account_row(id))?;
        let Some(Delta { outline, accounts: changed, only_balances, .. }) = delta else { return Ok(None) };
        let Outline { head: mut network, backing, totals, .. } = outline;

        let (summary, census) =
            if only_balances && block <= baseline.census.lasts_through && store.has_summary(&viewpoint)? {
                (None, baseline.census.clone())
            } else {
                store.summarise_with(&network, &changed, &viewpoint).map(|(summary, census)| (Some(summary), census))?
            };
        let agreements = wallet.agreement_store().all()?.into_iter().filter(|record| record.state.is_waiting());
        for id in agreements.map(|record| record.offer.agreement.borrower).chain([wallet.account().clone()]) {
            let account = changed.get(&id).cloned().map_or_else(|| store.account_row(&id), Ok)?;
            network.accounts.extend(account.map(|account| (id, account)));
        }
        let (changes, inside_bytes) =
            (Some((baseline.hash, changed)), state.store().inside_bytes_after(baseline.inside_bytes));
        Ok(Some(Self {
            scope: Scope::Whole,
            network,
            backing,
            totals,
            warnings: Vec::new(),
            changes,
            viewpoint,
            summary,
            census,
            inside_bytes,
        }))
    }

    pub fn facts(&self) -> Facts<'_> {
        Facts::new(&self.network, &self.backing, &self.totals)
    }

    /// The bytes of the trie nodes that prove it.
    pub fn proof_bytes(&self, nodes: &Nodes<'_>) -> u64 {
        self.inside_bytes + nodes.outside_bytes()
    }

    /// Makes it the wallet's snapshot, in the caller's transaction. It was read through `nodes`.
    pub fn store(&self, wallet: &Wallet, nodes: &Nodes<'_>, finality: &Finality) -> Result<()> {
        let store = wallet.snapshot_store();
        let proof = Proof {
            genesis: wallet.pin().genesis,
            finality: finality.clone(),
            scope: self.scope.clone(),
            nodes: Vec::new(),
        };
        match &self.changes {
            None => store.store(self.facts(), &proof).and_then(|()| nodes.drop_unused())?,
            // A snapshot that came as a file has taken the place of the one that was changed.
            Some((hash, _)) if store.baseline()?.is_none_or(|now| now.hash != *hash) => {
                return Err(Flaw::Incomplete.into())
            }
            Some((_, changed)) => {
                let still_holds = self.summary.is_none() && store.has_summary(&self.viewpoint)?;
                store.store_changes(self.facts(), changed, &proof).and_then(|()| nodes.drop_replaced())?;
                still_holds.then(|| store.carry_summary_over(&self.viewpoint)).transpose()?;
            }
        }
        self.summary.iter().try_for_each(|summary| store.keep_summary(summary, &self.viewpoint))?;
        if self.scope == Scope::Whole {
            let (hash, root) = (finality.header.hash(), finality.header.state_root);
            store.set_baseline(&Baseline {
                hash,
                root,
                inside_bytes: self.inside_bytes,
                census: self.census.clone(),
            })?;
            nodes.list_loose()?;
        }
        Ok(())
    }
}
