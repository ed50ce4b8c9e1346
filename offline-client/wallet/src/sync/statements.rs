//! Asking a node what each block did to the wallet's coins.
//!
//! The rows are the node's word. Their sum is not: whatever they leave between two proved balances gets a row too.

use crate::{
    chain::Node,
    wallet::{ActionKind, Transfer, FEE, NOBODY},
    Result,
};
use codec::Decode;
use overdraft_primitives::{journal::kind, AccountId, Balance, BlockNumber, Hash, Movement, Statement};
use overdraft_snapshot::journal::{self, Extract};
use serde_json::json;
use sp_core::Bytes;
use std::collections::{BTreeMap, BTreeSet};

/// This many of the latest blocks are each looked at, which is as many as a node keeps by default. Further back,
/// only the spans over which the balance or the nonce changed are searched.
const RECENT: BlockNumber = 256;
/// The most blocks that are asked about in one sync.
const MAX_ASKED: usize = 20_000;
/// How many blocks are asked about at once.
const PAGE: usize = 64;
/// The most movements that are taken from one node in one sync.
const MAX_MOVEMENTS: usize = 100_000;
/// Over 10^15 tokens. Sums of smaller amounts stay exact, whatever a node says.
const MAX_AMOUNT: Balance = 1 << 90;

/// The statement of each block that has been asked about, or `None` if the node has none that will do.
pub(super) type Answers = BTreeMap<BlockNumber, Option<Statement>>;

fn ask(node: &Node, account: &AccountId, heights: &[BlockNumber], answers: &mut Answers) -> Result<()> {
    let heights: Vec<_> = heights.iter().copied().filter(|height| !answers.contains_key(height)).collect();
    let mut room = MAX_MOVEMENTS - answers.values().flatten().map(|known| known.movements.len()).sum::<usize>();
    let mut is_taken = |statement: &Statement| {
        let amounts = statement.movements.iter().map(|movement| movement.amount).chain([statement.total]);
        let left = room.checked_sub(statement.movements.len()).filter(|_| amounts.max() <= Some(MAX_AMOUNT));
        left.map(|left| room = left).is_some()
    };
    for heights in heights.chunks(PAGE) {
        let hashes: Vec<Option<Hash>> = node.ask("chain_getBlockHash", json!([heights])).unwrap_or_default();
        let known: Vec<_> = heights.iter().zip(hashes).filter(|(_, hash)| hash.is_some()).collect();
        let found = node.call_all("OverdraftApi_statement", known.iter().map(|(_, hash)| (account, *hash)));
        let found = known
            .into_iter()
            .zip(found)
            .map(|((height, _), statement)| (*height, statement.ok().filter(&mut is_taken)));
        if !node.is_connected() {
            answers.extend(found.filter(|(_, statement)| statement.is_some()));
            return Err(node.failure("the connection was lost"));
        }
        answers.extend(heights.iter().map(|height| (*height, None)).chain(found));
    }
    Ok(())
}

/// The blocks from `first` through `last` that are worth asking about: the two ends, and each in which something
/// happened, with the one before it. A node that cannot say which those are is asked about them all.
fn worth_asking(node: &Node, account: &AccountId, first: BlockNumber, last: BlockNumber) -> BTreeSet<BlockNumber> {
    let Ok(active) = node.ask::<Vec<BlockNumber>>("overdraft_activeBlocks", json!([account, first, last])) else {
        return (first..=last).collect();
    };
    let active = active.into_iter().filter(|height| *height > first && *height <= last);
    active.flat_map(|height| [height - 1, height]).chain([first, last]).collect()
}

/// The middle of each span between two answers in which something may have happened.
fn midpoints(answers: &Answers) -> Vec<BlockNumber> {
    let mark = |statement: &Option<Statement>| statement.as_ref().map(|known| (known.nonce, known.total));
    let spans = answers.iter().zip(answers.iter().skip(1));
    let changed = spans.filter(|((from, before), (to, after))| *to - *from > 1 && mark(before) != mark(after));
    changed.map(|((from, _), (to, _))| from.midpoint(*to)).collect()
}

/// The rows of one block, given the balance before it if that is known.
fn rows(statement: &Statement, before: Option<Balance>) -> Vec<Transfer> {
    let row = |Movement { kind, incoming, other, amount, voucher }: Movement| Transfer {
        kind: kind.chars().filter(|letter| letter.is_ascii_lowercase() || *letter == '-').take(16).collect(),
        incoming,
        other: other.unwrap_or(NOBODY),
        amount,
        created_ms: statement.time_ms.min(i64::MAX as u64),
        voucher,
    };
    let mut rows: Vec<_> = statement.movements.iter().cloned().map(row).collect();
    let moved = |incoming: bool, start: Balance| {
        rows.iter().filter(|row| row.incoming == incoming).fold(start, |sum, row| sum.saturating_add(row.amount))
    };
    let fees = before.filter(|_| statement.rest_is_fees).and_then(|before| {
        Transfer::between(
            FEE,
            moved(true, before),
            moved(false, statement.total),
            statement.time_ms.min(i64::MAX as u64),
        )
    });
    rows.extend(fees);
    rows
}

/// The rows for debts of `account` that others have ended `after` a block, in the blocks that are `wanted`. They leave its
/// balance as it was, so no search finds them, and they come from the node's journal if it has one.
fn repaid_by_others(
    node: &Node,
    account: &AccountId,
    after: BlockNumber,
    wanted: impl Fn(BlockNumber) -> bool,
) -> Vec<Transfer> {
    let answer = node.ask::<Bytes>(journal::METHOD, json!([account, after, null])).ok();
    let postings = answer.and_then(|bytes| Extract::decode(&mut &bytes[..]).ok()).map(|extract| extract.postings);
    let mut rows = Vec::new();
    for posting in postings.into_iter().flatten().rev().filter(|posting| wanted(posting.block)) {
        for (given, passed_on) in posting.entries.iter().zip(posting.entries.iter().skip(1)) {
            let (amount, created_ms) = (given.coins.unsigned_abs(), posting.time_ms.min(i64::MAX as u64));
            let kind = match given.kind.as_str() {
                kind::PAID_IN_CASH if amount <= MAX_AMOUNT => ActionKind::CashIn,
                kind::PAID_FOR if amount <= MAX_AMOUNT => ActionKind::RepayFor,
                _ => continue,
            };
            rows.extend([(kind, true, given), (ActionKind::Repay, false, passed_on)].map(|(kind, incoming, entry)| {
                let other = entry.other.clone().unwrap_or(NOBODY);
                Transfer { kind: kind.name().into(), incoming, other, amount, created_ms, voucher: None }
            }));
        }
    }
    rows
}

/// What the blocks after `from`, through `to`, did to `account`, as far as the node can still say. `answers` has
/// what it has said before, and gains the rest.
pub(super) fn itemise(
    node: &Node,
    account: &AccountId,
    (from, to): (BlockNumber, BlockNumber),
    answers: &mut Answers,
) -> Result<Vec<Transfer>> {
    if from >= to {
        return Ok(Vec::new());
    }
    let recent = worth_asking(node, account, to.saturating_sub(RECENT).max(from), to);
    let mut next: Vec<_> = recent.into_iter().chain([from]).collect();
    while !next.is_empty() && answers.len() + next.len() <= MAX_ASKED {
        ask(node, account, &next, answers)?;
        next = midpoints(answers);
    }
    let total_before = |height: BlockNumber| Some(answers.get(&height.checked_sub(1)?)?.as_ref()?.total);
    let known = answers.iter().filter_map(|(height, statement)| Some((*height, statement.as_ref()?)));
    let known = known.filter(|(height, _)| *height > from && *height <= to);
    let mut all: Vec<_> = known.flat_map(|(height, known)| rows(known, total_before(height))).collect();
    if to - from > RECENT {
        let is_unseen =
            |block: BlockNumber| block > from && block <= to && !matches!(answers.get(&block), Some(Some(_)));
        all.extend(repaid_by_others(node, account, from, is_unseen));
    }
    Ok(all)
}
