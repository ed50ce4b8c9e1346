//! Fetching a proved snapshot, and storing it together with all that it says of the wallet's records.

use super::{acknowledge, actions, reconcile::Open, scope::widened, statements::itemise, Report, Session};
use crate::{
    chain::{storage, Node},
    clock::Clock,
    proof::{read_backing, read_network, Fetcher, Finality, Flaw, Progress, Scope, State, Want},
    text::duration::describe,
    wallet::{Books, Transfer, Wallet},
    Error, Result,
};
use overdraft_primitives::{BlockNumber, Hash};
use overdraft_risk::{backing::Backing, network::Network};

/// A newly fetched snapshot that is older than this is worth a warning.
const STALE_MS: u64 = 5 * 60_000;

/// The network at one block, as far as the wallet keeps it.
struct Reading {
    scope: Scope,
    network: Network,
    backing: Backing,
    warnings: Vec<String>,
}

fn read(wallet: &Wallet, state: &mut impl State, block: BlockNumber) -> Result<Reading> {
    let (scope, is_cut) = match wallet.scope()? {
        Scope::Whole => (Scope::Whole, false),
        Scope::Around(chosen) => widened(wallet, chosen, state)?,
    };
    let network = read_network(state, wallet.pin().genesis, block, &scope)?;
    let backing = read_backing(state, &network, scope.roots())?;
    let is_left_out = |id| !network.covers(id) || backing.unproved.contains(id);
    let warning = "some accounts are left out of the neighbourhood, which is too large or has crowded records; such a \
        payer can give you a proof of its own";
    let warnings = (is_cut || scope.roots().iter().any(is_left_out)).then(|| warning.into()).into_iter().collect();
    Ok(Reading { scope, network, backing, warnings })
}

/// Runs `fetch`. If the whole network has outgrown a snapshot, the wallet keeps its neighbourhood from now on, so that
/// strangers' records cannot stop it from syncing. Returns a warning if so.
fn shrinking<T>(wallet: &Wallet, fetch: impl Fn() -> Result<T>) -> Result<(T, Option<String>)> {
    match fetch() {
        Err(Error::Proof(Flaw::TooLarge)) if wallet.scope()? == Scope::Whole => {
            wallet.set_scope(&Scope::Around(Vec::new()))?;
            let warning = "the whole network is too large for a snapshot, so this wallet now keeps its neighbourhood";
            Ok((fetch()?, Some(warning.into())))
        }
        other => Ok((other?, None)),
    }
}

/// Gives a new wallet its first snapshot.
pub fn first_snapshot(wallet: &Wallet, node: &Node, progress: &dyn Progress) -> Result<()> {
    let ((), warning) = shrinking(wallet, || {
        progress.step("Fetching and verifying the snapshot");
        let (mut state, finality) = Fetcher::finalized(node, wallet.pin(), progress)?;
        let Reading { scope, network, backing, .. } = read(wallet, &mut state, finality.header.number)?;
        wallet.store_snapshot(&network, &backing, &state.into_proof(wallet.pin().genesis, finality, scope))
    })?;
    warning.iter().for_each(|warning| progress.step(warning));
    Ok(())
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

/// Adds `rows` to `books`, and one more for whatever then still parts them from the balance in `network`.
fn keep_books(wallet: &Wallet, books: Books, rows: &[Transfer], network: &Network) -> Result<()> {
    rows.iter().try_for_each(|row| wallet.add_transfer(row))?;
    wallet.unitemised(books, network)?.iter().try_for_each(|row| wallet.add_transfer(row))?;
    wallet.set_books(Books { block: network.block, ..books })
}

impl Session<'_> {
    /// The proven state of a finalized block that is at least as high as `height`, and as the wallet's snapshot.
    pub(crate) fn finalized(&self, height: BlockNumber) -> Result<(Fetcher<'_>, Finality)> {
        self.progress.step("Waiting for finality");
        self.node.wait_for_finality(height)?;
        self.progress.step("Fetching and verifying the snapshot");
        let (state, finality) = Fetcher::finalized(self.node, self.wallet.pin(), self.progress)?;
        self.wallet.check_forward(finality.header.number, finality.header.hash())?;
        Ok((state.within(self.max_bytes), finality))
    }

    /// Waits until all that the node has in its blocks now is final, then fetches, verifies and stores a snapshot.
    pub fn refresh(&self, reading_ms: impl Fn() -> u64) -> Result<Report> {
        self.refresh_from(self.node.header(None)?.number, reading_ms)
    }

    /// The same, waiting only for the block at `height`.
    pub(crate) fn refresh_from(&self, height: BlockNumber, reading_ms: impl Fn() -> u64) -> Result<Report> {
        let (mut report, warning) = shrinking(self.wallet, || self.refresh_once(height, &reading_ms))?;
        report.warnings.extend(warning);
        Ok(report)
    }

    /// Fails if the wallet's block is not in this chain's history. The state proves that for the last few hours. Beyond
    /// them the node's word will do, since a chain that was started afresh is no lie.
    fn check_history(&self, state: &mut impl State) -> Result<()> {
        let Some((known, hash)) = self.wallet.snapshot_block()? else { return Ok(()) };
        state.prepare(&[Want::Key(storage::block_hash(known))])?;
        let recorded = state.value::<Hash>(&storage::block_hash(known))?.or_else(|| self.node.block_hash(known).ok());
        Ok(recorded.is_none_or(|recorded| recorded == hash).then_some(()).ok_or(Flaw::OtherHistory(known))?)
    }

    fn refresh_once(&self, height: BlockNumber, reading_ms: impl Fn() -> u64) -> Result<Report> {
        let wallet = self.wallet;
        let (mut state, finality) = self.finalized(height)?;
        let (block, books) = (finality.header.number, wallet.consistently(|| wallet.books())?);
        // The oldest blocks are the next that the node prunes, so they are asked about first.
        let mut rows = itemise(self.node, wallet.account(), books.map_or(block, |books| books.block), block)?;
        let mut open = Open::read(wallet, &mut state)?;
        let unwitnessed = acknowledge::waiting(wallet, &mut state)?;
        let Reading { scope, network, backing, warnings } = read(wallet, &mut state, block)?;
        self.check_history(&mut state)?;

        let mut report = Report {
            block,
            accounts: network.accounts.len(),
            loans: network.accounts.values().map(|account| account.loans.len()).sum(),
            actions: self.resolve_actions(&mut state, block, &network.rules)?,
            warnings: clock_warning(&network, reading_ms()).into_iter().chain(warnings).collect(),
            ..Report::default()
        };
        self.reconcile(&mut open, (&network, &backing), &mut state, &mut report)?;
        actions::enter(&report.actions, &mut rows);

        report.bytes_received = state.bytes_received();
        let proof = state.into_proof(wallet.pin().genesis, finality, scope);
        report.proof_bytes = proof.nodes.iter().map(Vec::len).sum();
        wallet.atomically(|| {
            books.into_iter().try_for_each(|books| wallet.set_books(books))?;
            wallet.store_snapshot(&network, &backing, &proof)?;
            open.store(wallet)?;
            wallet.set_unwitnessed(&unwitnessed)?;
            report.actions.iter().try_for_each(|record| wallet.update_action(record))?;
            match books {
                Some(books) => keep_books(wallet, books, &rows, &network),
                None => rows.iter().try_for_each(|row| wallet.add_transfer(row)),
            }
        })?;
        Ok(report)
    }
}
