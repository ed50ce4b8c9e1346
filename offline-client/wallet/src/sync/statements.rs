//! Asking a node what each block did to the wallet's coins.
//!
//! The rows are the node's word. Their sum is not: whatever they leave between two proved balances gets a row too.

use crate::{
    chain::Node,
    wallet::{Transfer, FEE, NOBODY},
    Result,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Hash, Movement, Statement};
use serde_json::json;
use std::collections::BTreeMap;

/// This many of the latest blocks are each asked about, which is as many as a node keeps by default. Further back,
/// only the spans over which the balance or the nonce changed are searched.
const RECENT: BlockNumber = 256;
/// The most blocks that are asked about in one sync.
const MAX_ASKED: usize = 20_000;
/// How many blocks' hashes are asked for at once.
const PAGE: usize = 1_000;
/// The most movements that are taken from one block, which cannot hold more.
const MAX_MOVEMENTS: usize = 100_000;

/// The statement of each block that has been asked about, or `None` if the node has none.
type Answers = BTreeMap<BlockNumber, Option<Statement>>;

fn ask(node: &Node, account: &AccountId, heights: &[BlockNumber], answers: &mut Answers) -> Result<()> {
    for heights in heights.chunks(PAGE) {
        let hashes: Vec<Option<Hash>> = node.ask("chain_getBlockHash", json!([heights])).unwrap_or_default();
        let known: Vec<_> = heights.iter().zip(hashes).filter(|(_, hash)| hash.is_some()).collect();
        let found = node.call_all("OverdraftApi_statement", known.iter().map(|(_, hash)| (account, *hash)));
        answers.extend(heights.iter().map(|height| (*height, None)));
        answers.extend(known.into_iter().zip(found).map(|((height, _), statement)| (*height, statement.ok())));
    }
    node.is_connected().then_some(()).ok_or_else(|| node.failure("the connection was lost"))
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
        kind: kind.chars().filter(char::is_ascii_lowercase).take(16).collect(),
        incoming,
        other: other.unwrap_or(NOBODY),
        amount,
        created_ms: statement.time_ms.min(i64::MAX as u64),
        voucher,
    };
    let mut rows: Vec<_> = statement.movements.iter().take(MAX_MOVEMENTS).cloned().map(row).collect();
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

/// What the blocks after `from`, through `to`, did to `account`, as far as the node can still say.
pub(super) fn itemise(node: &Node, account: &AccountId, from: BlockNumber, to: BlockNumber) -> Result<Vec<Transfer>> {
    let (mut answers, oldest) = (Answers::new(), to.saturating_sub(RECENT).max(from.saturating_add(1)));
    let mut next: Vec<_> = if from < to { [from].into_iter().chain(oldest..=to).collect() } else { Vec::new() };
    while !next.is_empty() && answers.len() + next.len() <= MAX_ASKED {
        ask(node, account, &next, &mut answers)?;
        next = midpoints(&answers);
    }
    let total_before = |height: BlockNumber| Some(answers.get(&height.checked_sub(1)?)?.as_ref()?.total);
    let known = answers.iter().filter_map(|(height, statement)| Some((*height, statement.as_ref()?)));
    Ok(known
        .filter(|(height, _)| *height > from)
        .flat_map(|(height, known)| rows(known, total_before(height)))
        .collect())
}
