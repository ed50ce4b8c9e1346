//! A list of payments: what is odd about it, and how far it has been paid.

use super::error::line_numbers;
use crate::{
    online::Intent,
    text::{
        name,
        safe::quoted,
        value::{Moment, Money, Who},
    },
    wallet::{ActionRecord, ActionState, Wallet},
    Result,
};
use codec::Encode;
use overdraft_primitives::{AccountId, Balance};
use overdraft_risk::sum;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

/// An amount is far from the rest if it is this many times the middle one, or the middle one is this many times it.
const FAR: Balance = 5;
/// How the intent of every list starts.
const INTENT: &str = "send the list ";

/// One row.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListRow {
    /// Its line in the file.
    pub line: u64,
    /// The payee.
    pub to: AccountId,
    /// How much. A row of 0 is skipped.
    pub amount: Balance,
    /// What the list calls the payee.
    pub name: Option<String>,
}

impl ListRow {
    /// The row on `line`.
    pub fn new(line: u64, to: AccountId, amount: Balance, name: Option<String>) -> Self {
        Self { line, to, amount, name }
    }
}

/// What has become of one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RowResult {
    /// A final block has its payment.
    Paid,
    /// Its amount is 0.
    Skipped,
    /// Its payment was sent, and no final block is known to have it yet.
    Unconfirmed,
    /// It has not been paid.
    NotPaid,
}

/// Something to look at before a list is paid.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum Oddity {
    #[error("the same list was paid on {date}, with the id {}; this pays it again", quoted(id))]
    SameList { id: String, date: Moment },
    #[error(
        "{count} of these rows were paid on {date} by the list {}, which was not finished; this pays them again. To finish \
        that list, give it as it was, with its id",
        quoted(id)
    )]
    PartOfUnfinishedList { id: String, date: Moment, count: usize },
    #[error("{count} of these rows are as they were in the last list, {}, which was paid on {date}", quoted(id))]
    MuchLikeLastList { id: String, date: Moment, count: usize },
    #[error("{who} is on {}, and is paid for each", line_numbers(lines))]
    PayeeTwice { who: Who, lines: Vec<u64> },
    #[error("the name {} stands for different accounts on {}", quoted(text), line_numbers(lines))]
    NameTwice { text: String, lines: Vec<u64> },
    #[error("line {line} pays {who} {amount}, which is far from the usual {usual}")]
    FarFromTheRest { line: u64, who: Who, amount: Money, usual: Money },
}

/// A list with the name that its payer has given to this paying of it.
#[derive(Clone, Debug)]
pub struct PayList {
    rows: Vec<ListRow>,
    id: String,
}

/// How often each payment occurs among `records`.
fn counted<'a>(records: impl Iterator<Item = &'a ActionRecord>) -> BTreeMap<(&'a AccountId, Balance), usize> {
    let mut counts = BTreeMap::new();
    records.for_each(|record| *counts.entry((record.other(), record.amount())).or_default() += 1);
    counts
}

/// Takes `row` out of `counts`, if it is there.
fn take<'a>(counts: &mut BTreeMap<(&'a AccountId, Balance), usize>, row: &'a ListRow) -> bool {
    counts.get_mut(&(&row.to, row.amount)).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
}

impl PayList {
    /// `rows`, to be paid once for this `id`.
    pub fn new(rows: Vec<ListRow>, id: &str) -> Self {
        Self { rows, id: id.into() }
    }

    /// Its rows, in the order of the file.
    pub fn rows(&self) -> &[ListRow] {
        &self.rows
    }

    fn payments(&self) -> impl Iterator<Item = &ListRow> {
        self.rows.iter().filter(|row| row.amount > 0)
    }

    /// What all its rows come to.
    pub fn total(&self) -> Balance {
        sum(self.rows.iter().map(|row| row.amount))
    }

    /// A list stays the same list if it is sorted, or saved in another way.
    pub(crate) fn intent(&self) -> Intent {
        let mut payments: Vec<_> = self.payments().map(|row| (&row.to, row.amount)).collect();
        payments.sort();
        let digest = hex::encode(sp_crypto_hashing::blake2_128(&payments.encode()));
        Intent { what: format!("{INTENT}{digest}, of {} rows", payments.len()), reference: Some(self.id.clone()) }
    }

    /// What has become of each row, by the wallet's records.
    pub fn results(&self, wallet: &Wallet) -> Result<Vec<RowResult>> {
        let (records, what) = (wallet.action_store().named(&self.id)?, self.intent().what);
        let in_state = |states: &[ActionState]| {
            counted(records.iter().filter(|own| own.intent == what && states.contains(&own.state)))
        };
        let (mut paid, mut open) =
            (in_state(&[ActionState::Done]), in_state(&[ActionState::Unconfirmed, ActionState::Unknown]));
        let result = |row| match row {
            &ListRow { amount: 0, .. } => RowResult::Skipped,
            _ if take(&mut paid, row) => RowResult::Paid,
            _ if take(&mut open, row) => RowResult::Unconfirmed,
            _ => RowResult::NotPaid,
        };
        Ok(self.rows.iter().map(result).collect())
    }

    /// How it repeats a list that was paid under another id.
    fn repeats(&self, wallet: &Wallet) -> Result<Option<Oddity>> {
        let (store, what) = (wallet.action_store(), self.intent().what);
        let same = store.last_done(&what, &self.id)?;
        let Some(last) = same.map_or_else(|| store.last_done(INTENT, &self.id), |same| Ok(Some(same)))? else {
            return Ok(None);
        };
        let (id, date) = (last.reference.clone().unwrap_or_default(), Moment(last.created_ms));
        let records = store.named(&id)?;
        let mut paid = counted(records.iter().filter(|record| record.state == ActionState::Done));
        let count = self.payments().filter(|row| take(&mut paid, row)).count();
        Ok(match last.rest() {
            Some(_) if count > 0 => Some(Oddity::PartOfUnfinishedList { id, date, count }),
            None if last.intent == what => Some(Oddity::SameList { id, date }),
            None if count * 2 > self.payments().count() => Some(Oddity::MuchLikeLastList { id, date, count }),
            _ => None,
        })
    }

    /// All that is odd about it, the gravest first.
    pub fn oddities(&self, wallet: &Wallet) -> Result<Vec<Oddity>> {
        let names = wallet.contacts().names()?;
        let who = |row: &ListRow| Who::named(&row.to, names.name(&row.to).or(row.name.as_deref()));
        let lines = |rows: &[&ListRow]| rows.iter().map(|row| row.line).collect();
        let (mut by_payee, mut by_name) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
        for row in self.payments() {
            by_payee.entry(&row.to).or_default().push(row);
            row.name.iter().for_each(|own| by_name.entry(name::folded(own)).or_default().push(row));
        }
        let mut oddities = Vec::from_iter(self.repeats(wallet)?);
        let twice = by_payee.values().filter(|rows| rows.len() > 1);
        oddities.extend(twice.map(|rows| Oddity::PayeeTwice { who: who(rows[0]), lines: lines(rows) }));
        let shared = by_name.values().filter(|rows| rows.iter().map(|row| &row.to).collect::<BTreeSet<_>>().len() > 1);
        oddities.extend(
            shared.map(|rows| Oddity::NameTwice { text: rows[0].name.clone().unwrap_or_default(), lines: lines(rows) }),
        );

        let mut amounts: Vec<_> = self.payments().map(|row| row.amount).collect();
        amounts.sort_unstable();
        if let Some(&usual) = amounts.get(amounts.len().saturating_sub(1) / 2) {
            let far = self.payments().filter(|row| row.amount / FAR >= usual || usual / FAR >= row.amount);
            oddities.extend(far.map(|row| Oddity::FarFromTheRest {
                line: row.line,
                who: who(row),
                amount: Money(row.amount),
                usual: Money(usual),
            }));
        }
        Ok(oddities)
    }
}
