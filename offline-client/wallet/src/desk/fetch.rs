//! Fetching an account's journal, and the proved balances that it is held to.

use super::{
    ledger::{DeskLedger, Proved},
    Check, DeskError,
};
use crate::{
    chain::storage,
    proof::{read_borrowers, State, Want},
    sync::Session,
    text::money,
    Result,
};
use codec::Decode;
use overdraft_primitives::{journal::kind, AccountId, BlockNumber};
use overdraft_snapshot::{
    currency::Currency,
    journal::{Extract, Posting, Span, METHOD},
};
use serde_json::json;
use sp_core::Bytes;
use std::collections::BTreeSet;

/// The most that is taken from a node for one reading of the books. It is some five million entries.
const MAX_BYTES: usize = 1 << 30;

/// An account's journal through one block.
#[derive(Default)]
pub(super) struct Fetched {
    pub span: Span,
    /// Oldest first.
    pub postings: Vec<Posting>,
}

impl Session<'_> {
    /// One answer of the node's, and its size.
    fn extract(&self, account: &AccountId, after: BlockNumber, from: Option<BlockNumber>) -> Result<(Extract, usize)> {
        let answer: Option<Bytes> = self.node.ask_if_known(METHOD, json!([account, after, from]))?;
        let bytes = answer.ok_or(DeskError::NoJournal)?;
        let extract = Extract::decode(&mut &bytes[..]).map_err(|_| self.node.failure("its journal does not decode"))?;
        Ok((extract, bytes.len()))
    }

    /// Adds to `known` what the node has of the later blocks through `block`.
    fn extend_journal(&self, account: &AccountId, block: BlockNumber, mut known: Fetched) -> Result<Fetched> {
        let after = known.span.through;
        let (first, mut bytes) = self.node.wait("its journal to reach the last final block", || {
            Ok(Some(self.extract(account, after, None)?).filter(|(extract, _)| extract.span.through >= block))
        })?;
        let Extract { span, mut postings, mut next } = first;
        while let Some(from) = next {
            let (older, size) = self.extract(account, after, Some(from))?;
            bytes += size;
            if bytes > MAX_BYTES || older.postings.is_empty() || older.next.is_some_and(|next| next >= from) {
                return Err(self.node.failure("its journal does not come to an end"));
            }
            postings.extend(older.postings);
            next = older.next;
        }
        if !postings.is_sorted_by(|later, earlier| later.block > earlier.block) {
            return Err(self.node.failure("its journal is out of order"));
        }
        known
            .postings
            .extend(postings.into_iter().rev().filter(|posting| posting.block > after && posting.block <= block));
        let is_unbroken = after > 0 && span.since <= after.saturating_add(1);
        known.span = Span { through: block, ..if is_unbroken { known.span } else { span } };
        Ok(known)
    }

    /// The ledger of `fetched`, which is held to the debts of the account's members and of these `borrowers`.
    fn ledger_from(
        &self,
        state: &mut impl State,
        account: &AccountId,
        fetched: &Fetched,
        borrowers: Vec<AccountId>,
    ) -> Result<DeskLedger> {
        let (network, backing, _) = self.debtors_of(state, fetched.span.through, account, borrowers)?;
        let times = fetched.postings.iter().map(|posting| posting.time_ms).chain([network.time_ms]);
        if !times.is_sorted() || fetched.span.since_ms > network.time_ms {
            return Err(self.node.failure("its journal is out of order"));
        }
        Ok(DeskLedger::new(account, fetched, Proved::of(account, &network, &backing)))
    }

    /// The node's whole journal of `account` through the final `block`, which has this `state`. It replaces the wallet's
    /// copy, unless it disagrees with the state or starts later.
    pub(super) fn whole_journal(
        &self,
        state: &mut impl State,
        block: BlockNumber,
        account: &AccountId,
    ) -> Result<(Fetched, DeskLedger)> {
        self.progress.step("Reading the journal");
        let (store, fetched) = (self.wallet.journal(account), self.extend_journal(account, block, Fetched::default())?);
        let borrowers = read_borrowers(state, account)?;
        let ledger = self.ledger_from(state, account, &fetched, borrowers)?;
        let is_shorter = store.span().is_ok_and(|copy| copy.is_some_and(|copy| copy.since < fetched.span.since));
        if account == self.wallet.account() && !is_shorter && !matches!(ledger.check, Check::Differs { .. }) {
            store.keep(fetched.span, &fetched.postings, 0)?;
        }
        Ok((fetched, ledger))
    }

    /// The wallet's copy of its own journal, with what the node has added since, if the two agree with `state`.
    pub(super) fn updated_copy(&self, state: &mut impl State, block: BlockNumber) -> Result<Option<Fetched>> {
        let (account, store) = (self.wallet.account(), self.wallet.journal(self.wallet.account()));
        // A copy that is damaged is as good as none.
        let copy = self.wallet.consistently(|| Ok((store.span()?, store.postings()?)));
        let Ok((Some(span), postings)) = copy else { return Ok(None) };
        let known = postings.len();
        let fetched = self.extend_journal(account, block, Fetched { span, postings })?;
        let loans =
            fetched.postings.iter().flat_map(|posting| &posting.entries).filter(|entry| entry.kind == kind::LENT);
        let borrowers: BTreeSet<_> = loans.filter_map(|entry| entry.other.clone()).collect();
        // Whatever is amiss, the whole journal is read next, and says so itself.
        let ledger = self.ledger_from(state, account, &fetched, borrowers.into_iter().collect());
        if span.through > block || matches!(ledger.map(|own| own.check), Err(_) | Ok(Check::Differs { .. })) {
            return Ok(None);
        }
        store.keep(fetched.span, &fetched.postings, known).map(|()| Some(fetched))
    }

    /// An auditor may never have synced since the money was named.
    fn learn_currency(&self, state: &mut impl State) -> Result<()> {
        state.prepare(&[Want::Key(storage::currency())])?;
        money::put_in_force(state.get(&storage::currency())?.and_then(|stored| Currency::from_stored(&stored)));
        Ok(())
    }

    /// The books of `account`, which may be anybody's, once all that the node has in its blocks now is final. They take
    /// nothing from an earlier reading, so one node's false line does not outlive it.
    pub fn ledger_of(&self, account: &AccountId) -> Result<DeskLedger> {
        let (mut state, finality) = self.finalized(self.node.header(None)?.number)?;
        self.learn_currency(&mut state)?;
        Ok(self.whole_journal(&mut state, finality.header.number, account)?.1)
    }
}
