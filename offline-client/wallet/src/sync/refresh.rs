//! Fetching a proved snapshot, and storing it together with all that it says of the wallet's records.

use super::{
    acknowledge::Candidates, actions, reading::Reading, reconcile::Open, statements::itemise, Changes, Session,
};
use crate::{
    cause::is_damage,
    chain::{storage, Node},
    clock::{Clock, TOLERANCE_MS},
    proof::{check_chain, first_wants, Fetcher, Finality, Flaw, Progress, Scope, State, Want, MAX_SIZE},
    text::value::Period,
    wallet::{Baseline, Books, Nodes, Transfer, Wallet},
    warning::Warning,
    Error, Result,
};
use overdraft_primitives::{BlockNumber, Hash};
use overdraft_risk::network::Network;

/// A newly fetched snapshot that is older than this is worth a warning.
const STALE_MS: u64 = 5 * 60_000;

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
        self.check_branch()?;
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
        let read_through = |nodes: Nodes<'_>, baseline: Option<&Baseline>| {
            let asked = self.round.statements.borrow().len();
            let result = self.refresh_once(&finality, (&nodes, baseline), &reading_ms);
            self.round.gain(nodes.added() + (self.round.statements.borrow().len() - asked) as u64);
            result
        };
        let attempt = || {
            let (wallet, store) = (self.wallet, self.wallet.snapshot_store());
            if let Some(baseline) = store.baseline()?.filter(|_| matches!(wallet.settings().scope(), Ok(Scope::Whole)))
            {
                match Nodes::for_changes(wallet).and_then(|nodes| read_through(nodes, Some(&baseline))) {
                    // To read everything also mends what the wallet's own copy lacks.
                    Err(Error::Proof(Flaw::Incomplete)) => {}
                    Err(error) if is_damage(&error) => {}
                    other => return other,
                }
            }
            store.drop_baseline().and_then(|()| read_through(Nodes::of(wallet), None))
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
        let name = [Want::Key(storage::currency())];
        state.prepare(&wants.into_iter().chain(first_wants()).chain(known).chain(name).collect::<Vec<_>>())?;
        check_chain(state, wallet.pin().genesis)?;
        self.check_history(state)?;
        let time_ms = state.value(&storage::time())?.ok_or(Flaw::Malformed("state"))?;
        wallet.snapshot_store().check_run((block, time_ms), state.value(&storage::run_id())?)?;
        let currency = state.get(&storage::currency())?;
        let settled = wallet.atomically(|| {
            wallet.settings().learn_currency(currency.as_deref())?;
            wallet.settings().learn_handovers(&self.round.lineage.borrow())?;
            open.note_receipts(wallet, state, block)
        })?;
        if settled > 0 {
            self.progress.step(&format!("Vouchers proved settled: {settled}. Fetching the rest of the snapshot"));
        }
        Ok(())
    }

    /// With a `baseline`, only what has changed since is read. That fails as incomplete if it will not do.
    fn refresh_once(
        &self,
        finality: &Finality,
        (nodes, baseline): (&Nodes<'_>, Option<&Baseline>),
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
        let reading = match baseline {
            Some(baseline) => Reading::of_changes(wallet, &mut state, baseline, block)?.ok_or(Flaw::Incomplete)?,
            None => Reading::of_all(wallet, &mut state, nodes, block)?,
        };
        if baseline.is_some() && reading.proof_bytes(nodes) > self.max_bytes.min(MAX_SIZE) {
            return Err(Flaw::TooLarge.into());
        }
        let (facts, network) = (reading.facts(), &reading.network);

        let clock_warning = reading_ms().and_then(|reading_ms| clock_warning(network, reading_ms));
        let mut report = Changes {
            block,
            accounts: reading.census.accounts as usize,
            loans: reading.census.loans as usize,
            actions: self.resolve_actions(&mut state, block, &network.rules)?,
            warnings: clock_warning.into_iter().chain(reading.warnings.clone()).collect(),
            ..Changes::default()
        };
        self.reconcile(&mut open, facts, &mut state, &mut report)?;
        actions::enter(&report.actions, &mut rows);
        (report.bytes_received, report.proof_bytes) =
            (self.node.bytes_received() - received, reading.proof_bytes(nodes) as usize);

        wallet.atomically(|| {
            wallet.ledger().take_earned_fees(&mut rows)?;
            wallet.ledger().note_owed_fees(&report.vouchers, facts)?;
            reading.store(wallet, nodes, finality)?;
            open.store(wallet)?;
            reading_ms().map(|reading_ms| wallet.continuity().note_sync_end(network, reading_ms)).transpose()?;
            wallet.settings().set_unwitnessed(&unwitnessed)?;
            report.actions.iter().try_for_each(|record| wallet.action_store().update(record))?;
            match books {
                Some(books) => keep_books(wallet, books, &rows, network),
                None => rows.iter().try_for_each(|row| wallet.ledger().add_transfer(row)),
            }
        })?;
        Ok(report)
    }
}
