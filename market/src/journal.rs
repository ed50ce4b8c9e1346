//! Keeping the journal: what each final block did to each account's books, for longer than a node keeps its events.
//!
//! It lives in any store of keys and values. An account has a key for its latest posting, and each posting names the one
//! before it, so reading an account costs nothing for the blocks that did not touch it.

use codec::{Decode, Encode};
use overdraft_primitives::{
    journal::{change, kind, Entry, Journal, Page},
    AccountId, Balance, BlockNumber,
};
use overdraft_snapshot::journal::{Extract, Posting, Span};
use std::collections::BTreeMap;

/// Starts every key. Its last byte is the version of what is stored.
const PREFIX: &[u8; 11] = b"od-journal\x01";
/// An answer takes no more postings once it has this many bytes.
const ANSWER_BYTES: usize = 512 * 1024;

/// Where a journal is kept.
pub trait Store {
    /// Why it cannot be read.
    type Error: From<codec::Error>;

    /// The value under `key`.
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, Self::Error>;
}

impl Store for BTreeMap<Vec<u8>, Vec<u8>> {
    type Error = codec::Error;

    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, Self::Error> {
        Ok(BTreeMap::get(self, key).cloned())
    }
}

/// An account's latest posting, and its coins after that.
#[derive(Encode, Decode)]
struct Head {
    block: BlockNumber,
    total: Balance,
}

fn head_key(account: &AccountId) -> Vec<u8> {
    (PREFIX, account).encode()
}

fn posting_key(account: &AccountId, block: BlockNumber) -> Vec<u8> {
    (PREFIX, account, block).encode()
}

fn decoded<T: Decode, E: From<codec::Error>>(bytes: Option<Vec<u8>>) -> Result<Option<T>, E> {
    Ok(bytes.map(|bytes| T::decode(&mut &bytes[..])).transpose()?)
}

/// The blocks that `store` has.
pub fn stored_span<S: Store>(store: &S) -> Result<Span, S::Error> {
    decoded(store.get(PREFIX)?).map(Option::unwrap_or_default)
}

/// What the runtime says of one block, and the coins that each of its accounts had in the block before.
pub struct Reading {
    journal: Journal,
    before: Vec<Balance>,
}

impl Reading {
    /// `None` if `total_before` cannot tell.
    pub fn new(journal: Journal, total_before: impl FnMut(&AccountId) -> Option<Balance>) -> Option<Self> {
        let before = journal.pages.iter().map(|page| &page.account).map(total_before).collect::<Option<_>>()?;
        Some(Self { journal, before })
    }
}

/// Adds blocks to a journal. What it [finishes](Self::finish) with must be stored all at once.
pub struct Writer<'a, S> {
    store: &'a S,
    span: Span,
    changes: BTreeMap<Vec<u8>, Vec<u8>>,
}

impl<'a, S: Store> Writer<'a, S> {
    /// Goes on from `span`, which may be ahead of the stored one by blocks that touched nobody.
    pub fn new(store: &'a S, span: Span) -> Self {
        Self { store, span, changes: BTreeMap::new() }
    }

    /// The blocks that the journal has so far.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Whether any account has a new posting.
    pub fn has_postings(&self) -> bool {
        !self.changes.is_empty()
    }

    /// Notes that the blocks through `block` cannot be read. What the journal has from before them stays.
    pub fn leave_gap(&mut self, block: BlockNumber) {
        self.span = Span { since: block.saturating_add(1), through: block, ..self.span };
    }

    /// Adds `block`. Any between it and the last one touched nobody.
    pub fn append(&mut self, block: BlockNumber, Reading { journal, before }: Reading) -> Result<(), S::Error> {
        if self.span.through < self.span.since {
            self.span.since_ms = journal.time_ms;
        }
        let rest_kind = if journal.rest_is_fees { kind::FEES } else { kind::UNITEMISED };
        for (Page { account, total, mut entries }, before) in journal.pages.into_iter().zip(before) {
            let key = head_key(&account);
            let stored = self.changes.get(&key).cloned().map_or_else(|| self.store.get(&key), |own| Ok(Some(own)))?;
            let head: Option<Head> = decoded::<_, S::Error>(stored)?;
            // A borrower's interest leaves it with no event that names it, and is booked with its next posting.
            let before = head.as_ref().filter(|head| head.block >= self.span.since).map_or(before, |head| head.total);
            let explained = entries.iter().fold(change(before), |sum, entry| sum.saturating_add(entry.coins));
            let rest = change(total).saturating_sub(explained);
            entries.extend((rest != 0).then(|| Entry { coins: rest, ..Entry::of(rest_kind, None) }));
            if !entries.is_empty() {
                let posting = Posting { block, time_ms: journal.time_ms, before, entries };
                self.changes.insert(posting_key(&account, block), (head.map(|head| head.block), posting).encode());
                self.changes.insert(key, Head { block, total }.encode());
            }
        }
        self.span.through = block;
        Ok(())
    }

    /// The keys and values to store.
    pub fn finish(mut self) -> BTreeMap<Vec<u8>, Vec<u8>> {
        self.changes.insert(PREFIX.into(), self.span.encode());
        self.changes
    }
}

/// The postings of `account` that come `after` a block, newest first, starting `from` one of them or else from the latest.
pub fn extract<S: Store>(
    store: &S,
    span: Span,
    (account, after, from): (AccountId, BlockNumber, Option<BlockNumber>),
) -> Result<Extract, S::Error> {
    let latest =
        || Ok::<_, S::Error>(decoded::<Head, S::Error>(store.get(&head_key(&account))?)?.map(|head| head.block));
    let mut next = if from.is_some() { from } else { latest()? };
    let (mut postings, mut bytes) = (Vec::new(), 0);
    while let Some(block) = next.filter(|block| *block > after && bytes < ANSWER_BYTES) {
        let stored = decoded::<(Option<BlockNumber>, Posting), S::Error>(store.get(&posting_key(&account, block))?)?;
        next = stored.as_ref().and_then(|(previous, _)| *previous);
        bytes += stored.encoded_size();
        postings.extend(stored.map(|(_, posting)| posting));
    }
    Ok(Extract { span, postings, next: next.filter(|block| *block > after) })
}
