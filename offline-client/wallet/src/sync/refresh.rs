//! Fetching a proved snapshot, and storing it together with all that it says of the wallet's records.

use super::{acknowledge::Candidates, actions, reconcile::Open, scope::widened, statements::itemise, Changes, Session};
use crate::{
    chain::{storage, Node},
    clock::{Clock, TOLERANCE_MS},
    proof::{
        check_chain, first_wants, read_backing, read_near, read_own_members, read_totals, Fetcher, Finality, Flaw,
        Progress, Proof, Scope, State, Want,
    },
    text::value::Period,
    wallet::{Books, Nodes, Transfer, Wallet},
    warning::Warning,
    Error, Result,
};
use overdraft_primitives::{BlockNumber, Hash};
use overdraft_risk::{backing::Backing, facts::Facts, network::Network, totals::Totals};

/// A newly fetched snapshot that is older than this is worth a warning.
const STALE_MS: u64 = 5 * 60_000;

/// The network at one block, as far as the wallet keeps it.
struct Reading {
    scope: Scope,
    network: Network,
    backing: Backing,
    totals: Totals,
    warnings: Vec<Warning>,
}

fn read(wallet: &Wallet, state: &mut impl State, block: BlockNumber) -> Result<Reading> {
    let (scope, is_cut) = match wallet.settings().scope()? {
        Scope::Whole => (Scope::Whole, false),
        Scope::Around(chosen) => widened(wallet, chosen, state)?,
    };
    let network = read_near(state, wallet.pin().genesis, block, &scope)?;
    let mut backing = read_backing(state, &network, scope.roots())?;
    read_own_members(state, &network, &mut backing, wallet.account())?;
    let totals = read_totals(state, &network, &mut backing)?;
    let is_left_out = |id| !network.covers(id) || backing.unproved.contains(id);
    let is_cut = is_cut || scope.roots().iter().any(is_left_out);
    let warnings = Vec::from_iter(is_cut.then_some(Warning::NeighbourhoodCut));
    Ok(Reading { scope, network, backing, totals, warnings })
}

/// Runs `fetch`. If the whole network has outgrown a snapshot, the wallet keeps its neighbourhood from now on, so that
/// strangers' records cannot stop it from syncing. Returns a warning if so.
fn shrinking<T>(wallet: &Wallet, fetch: impl Fn() -> Result<T>) -> Result<(T, Option<Warning>)> {
    match fetch() {
        Err(Error::Proof(Flaw::TooLarge)) if wallet.settings().scope()? == Scope::Whole => {
            wallet.settings().set_scope(&Scope::Around(Vec::new()))?;
            Ok((fetch()?, Some(Warning::NetworkTooLarge)))
        }
        other => Ok((other?, None)),
    }
}

/// Gives a new wallet its first snapshot.
pub fn first_snapshot(wallet: &Wallet, node: &Node, progress: &dyn Progress) -> Result<()> {
    // Nothing is signed, so the key is never asked for.
    let no_key = || Err(Error::WrongPassword);
    let report = Session::new(wallet, node, progress, &no_key)?.fetch_first_snapshot()?;
    report.warnings.iter().for_each(|warning| progress.step(&warning.to_string()));
    Ok(())
}

fn clock_warning(network: &Network, reading_ms: u64) -> Option<Warning> {
    let age = reading_ms.saturating_sub(network.time_ms);
    match Clock::check(reading_ms, network.time_ms, 0).fault {
        Some(fault) => Some(fault.into()),
        None => (age > STALE_MS).then_some(Warning::StaleSnapshot { span: Period(age) }),
    }
}

/// Adds `rows` to `books`, and one more for whatever then still parts them from the balance in `network`.
fn keep_books(wallet: &Wallet, books: Books, rows: &[Transfer], network: &Network) -> Result<()> {
    rows.iter().try_for_each(|row| wallet.ledger().add_transfer(row))?;
    wallet.ledger().unitemised(books, network)?.iter().try_for_each(|row| wallet.ledger().add_transfer(row))?;
    wallet.ledger().set_books(Books { block: network.block, ..books })
}

impl Session<'_> {
    /// A finalized block that is at least as high as `height`, and as the wallet's snapshot.
    fn final_block(&self, height: BlockNumber) -> Result<Finality> {
        self.progress.step("Waiting for finality");
        self.node.wait_for_finality(height)?;
        let mut lineage = self.round.lineage.borrow_mut();
        let before = lineage.handovers().len();
        let finality = lineage.follow(self.node);
        self.round.gain((lineage.handovers().len() - before) as u64);
        let finality = finality?;
        // A snapshot from before a receipt that the wallet has seen would show coins that the voucher has taken.
        match (finality.header.number, self.wallet.settings().ahead_block()?) {
            (offered, known) if offered < known => Err(Flaw::Older { offered, known }.into()),
            (offered, _) => {
                self.wallet.snapshot_store().check_forward(offered, finality.header.hash()).map(|()| finality)
            }
        }
    }

    /// The proven state of such a block, of which nothing is kept.
    pub(crate) fn finalized(&self, height: BlockNumber) -> Result<(Fetcher<'_>, Finality)> {
        let finality = self.final_block(height)?;
        self.progress.step("Fetching and verifying the snapshot");
        Ok((Fetcher::new(self.node, &finality.header, self.progress).within(self.max_bytes), finality))
    }

    /// Fetches, verifies and stores a snapshot of the latest finalized block, without waiting for a later one.
    pub fn fetch_first_snapshot(&self) -> Result<Changes> {
        self.refresh_at(0, || None)
    }

    /// Waits until all that the node has in its blocks now is final, then fetches, verifies and stores a snapshot.
    pub fn fetch_snapshot(&self, reading_ms: impl Fn() -> u64) -> Result<Changes> {
        self.refresh_from(self.node.header(None)?.number, reading_ms)
    }

    /// Waits until the block at `height` is final, then fetches, verifies and stores a snapshot.
    pub(crate) fn refresh_from(&self, height: BlockNumber, reading_ms: impl Fn() -> u64) -> Result<Changes> {
        self.refresh_at(height, || Some(reading_ms()))
    }

    /// A height whose block is made after `time_ms`, by the node's word, unless that is more than a clock may be ahead.
    fn first_block_after(&self, time_ms: u64) -> Result<BlockNumber> {
        let (best_ms, best) = (self.node.stored(storage::time())?.unwrap_or(0), self.node.header(None)?.number);
        let blocks = time_ms.saturating_sub(best_ms).min(TOLERANCE_MS).div_ceil(self.rules()?.block_ms.max(1));
        Ok(best.saturating_add(blocks as BlockNumber).saturating_add(1))
    }

    fn refresh_at(&self, height: BlockNumber, reading_ms: impl Fn() -> Option<u64>) -> Result<Changes> {
        let since_ms =
            reading_ms().map(|reading_ms| self.wallet.continuity().note_sync_start(reading_ms)).transpose()?.flatten();
        let earlier = self.round.target.take().filter(|target| target.header.number >= height);
        let finality = match (earlier, since_ms) {
            (Some(target), _) => target,
            (None, Some(since_ms)) => self.final_block(height.max(self.first_block_after(since_ms)?))?,
            (None, None) => self.final_block(height)?,
        };
        self.progress.step("Fetching and verifying the snapshot");
        self.wallet.snapshot_store().unpack_proof()?;
        let attempt = || {
            let (nodes, asked) = (Nodes::of(self.wallet), self.round.statements.borrow().len());
            let result = self.refresh_once(&finality, &nodes, &reading_ms);
            self.round.gain(nodes.added() + (self.round.statements.borrow().len() - asked) as u64);
            result
        };
        let (mut report, warning) = shrinking(self.wallet, attempt).inspect_err(|error| {
            if matches!(error, Error::Node { .. }) && !error.is_pruned() {
                self.round.target.replace(Some(finality.clone()));
            }
        })?;
        report.warnings.extend(warning);
        Ok(report)
    }

    /// Fails if the wallet's block is not in this chain's history. The state proves that for the last few hours. Beyond
    /// them the node's word will do, since a chain that was started afresh is no lie.
    fn check_history(&self, state: &mut impl State) -> Result<()> {
        let Some((known, hash)) = self.wallet.snapshot_store().block()? else { return Ok(()) };
        let recorded = state.value::<Hash>(&storage::block_hash(known))?.or_else(|| self.node.block_hash(known).ok());
        Ok(recorded.is_none_or(|recorded| recorded == hash).then_some(()).ok_or(Flaw::OtherHistory(known))?)
    }

    /// Fetches the few values that tell what has become of the wallet's records, checks that `state` follows on from
    /// its snapshot, and stores what need not wait for the rest.
    fn first_look(&self, state: &mut impl State, block: BlockNumber, wants: Vec<Want>, open: &Open) -> Result<()> {
        let wallet = self.wallet;
        let known = wallet.snapshot_store().block()?.map(|(known, _)| Want::Key(storage::block_hash(known)));
        state.prepare(&wants.into_iter().chain(first_wants()).chain(known).collect::<Vec<_>>())?;
        check_chain(state, wallet.pin().genesis)?;
        self.check_history(state)?;
        let time_ms = state.value(&storage::time())?.ok_or(Flaw::Malformed("state"))?;
        wallet.snapshot_store().check_run((block, time_ms), state.value(&storage::run_id())?)?;
        let settled = wallet.atomically(|| {
            wallet.settings().learn_handovers(&self.round.lineage.borrow())?;
            open.note_receipts(wallet, state, block)
        })?;
        if settled > 0 {
            self.progress.step(&format!("Vouchers proved settled: {settled}. Fetching the rest of the snapshot"));
        }
        Ok(())
    }

    fn refresh_once(
        &self,
        finality: &Finality,
        nodes: &Nodes<'_>,
        reading_ms: impl Fn() -> Option<u64>,
    ) -> Result<Changes> {
        let (wallet, block, received) = (self.wallet, finality.header.number, self.node.bytes_received());
        let mut state = Fetcher::keeping(nodes, self.node, &finality.header, self.progress).within(self.max_bytes);
        let (mut open, sales) = (Open::read(wallet)?, Candidates::read(wallet)?);
        self.first_look(&mut state, block, open.wants().into_iter().chain(sales.wants()).collect(), &open)?;
        let unwitnessed = sales.waiting(&mut state)?;

        // The oldest blocks are the next that the node prunes, so they are asked about before the bulk of the state.
        let books = wallet.consistently(|| wallet.ledger().books())?;
        let span = (books.map_or(block, |books| books.block), block);
        let mut rows = itemise(self.node, wallet.account(), span, &mut self.round.statements.borrow_mut())?;
        let Reading { scope, network, backing, totals, warnings } = read(wallet, &mut state, block)?;

        let clock_warning = reading_ms().and_then(|reading_ms| clock_warning(&network, reading_ms));
        let mut report = Changes {
            block,
            accounts: network.accounts.len(),
            loans: network.accounts.values().map(|account| account.loans.len()).sum(),
            actions: self.resolve_actions(&mut state, block, &network.rules)?,
            warnings: clock_warning.into_iter().chain(warnings).collect(),
            ..Changes::default()
        };
        let facts = Facts::new(&network, &backing, &totals);
        self.reconcile(&mut open, facts, &mut state, &mut report)?;
        actions::enter(&report.actions, &mut rows);
        (report.bytes_received, report.proof_bytes) = (self.node.bytes_received() - received, nodes.used_bytes());

        let viewpoint = wallet.contacts().viewpoint()?;
        let summary = wallet.snapshot_store().summarise(&network, &viewpoint);
        let proof = Proof { genesis: wallet.pin().genesis, finality: finality.clone(), scope, nodes: Vec::new() };
        wallet.atomically(|| {
            wallet.snapshot_store().store(facts, &proof)?;
            wallet.snapshot_store().keep_summary(&summary, &viewpoint)?;
            nodes.drop_unused()?;
            open.store(wallet)?;
            reading_ms().map(|reading_ms| wallet.continuity().note_sync_end(&network, reading_ms)).transpose()?;
            wallet.settings().set_unwitnessed(&unwitnessed)?;
            report.actions.iter().try_for_each(|record| wallet.action_store().update(record))?;
            match books {
                Some(books) => keep_books(wallet, books, &rows, &network),
                None => rows.iter().try_for_each(|row| wallet.ledger().add_transfer(row)),
            }
        })?;
        Ok(report)
    }
}
