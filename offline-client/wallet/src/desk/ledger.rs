//! All the lines of one account's books, held to its proved coins and debts.

use super::{fetch::Fetched, People};
use crate::text::{amount::show, readable};
use overdraft_primitives::{
    journal::{change, kind, Entry},
    AccountId, Balance, BlockNumber,
};
use overdraft_risk::{backing::Backing, network::Network};
use serde::{Serialize, Serializer};
use std::{
    collections::BTreeMap,
    fmt::{self, Display, Formatter},
    iter::Sum,
    ops::{Add, Neg},
};

/// The kind of line for coins that the account was given before it had put any out.
pub(super) const FUNDING: &str = "funding";
/// The kind of line for what happened before the journal starts, or in a gap of it.
pub(super) const BROUGHT_FORWARD: &str = "brought-forward";

/// An amount that may be below zero. Its JSON is exact, and in a sentence it is rounded to the nearest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Change(pub i128);

impl Change {
    fn with_sign(self, size: fn(Balance) -> String) -> String {
        format!("{}{}", if self.0 < 0 { "-" } else { "" }, size(self.0.unsigned_abs()))
    }

    /// As a bare number, exactly.
    pub fn exact(self) -> String {
        self.with_sign(show)
    }
}

impl Display for Change {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.with_sign(readable::near))
    }
}

impl Serialize for Change {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.serialize_str(&self.exact())
    }
}

/// Sums saturate, since the amounts are a node's word.
impl Add for Change {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Neg for Change {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.saturating_neg())
    }
}

impl Sum for Change {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self(0), Add::add)
    }
}

/// The three columns of the books.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Changes {
    /// The account's coins, free and locked together.
    pub coins: Change,
    /// What it is owed.
    pub debts: Change,
    /// The cash in its box.
    pub cash: Change,
}

impl Add for Changes {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { coins: self.coins + other.coins, debts: self.debts + other.debts, cash: self.cash + other.cash }
    }
}

impl Sum for Changes {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), Add::add)
    }
}

/// One thing that happened.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// When, in Unix milliseconds.
    pub time_ms: u64,
    /// In which block.
    pub block: BlockNumber,
    /// What it was: one of the journal's [kinds](kind), `funding` or `brought-forward`.
    pub kind: String,
    /// The other party.
    pub other: Option<AccountId>,
    /// The stall whose cover the debt came through.
    pub through: Option<AccountId>,
    /// What it changed.
    pub changes: Changes,
}

/// A debtor, and the stall that its debt came through. A debt through loans has none.
pub(super) type DebtKey = (AccountId, Option<AccountId>);

impl Line {
    fn new((block, time_ms): (BlockNumber, u64), Entry { kind, other, through, coins, debt, cash, .. }: Entry) -> Self {
        let kind = kind.chars().filter(|letter| letter.is_ascii_lowercase() || *letter == '-').take(24).collect();
        let changes = Changes { coins: Change(coins), debts: Change(debt), cash: Change(cash) };
        Self { time_ms, block, kind, other, through, changes }
    }

    /// The debt that it changes, if it changes one.
    pub(super) fn debt_key(&self) -> Option<DebtKey> {
        self.other.clone().filter(|_| self.changes.debts.0 != 0).map(|debtor| (debtor, self.through.clone()))
    }
}

/// What a final block proves of one account.
#[derive(Clone, Debug)]
pub(super) struct Proved {
    pub block: BlockNumber,
    pub time_ms: u64,
    coins: Change,
    /// The interest that has been taken on the loans to it.
    interest_paid: Change,
    debts: BTreeMap<DebtKey, Change>,
    /// By debtor.
    pub overdue: BTreeMap<AccountId, Change>,
}

impl Proved {
    pub fn of(account: &AccountId, network: &Network, backing: &Backing) -> Self {
        let (own, block) = (network.account(account), network.block);
        let coins = Change(change(own.free.saturating_add(own.held)));
        let interest_paid = own.loans.iter().map(|(_, loan)| Change(change(loan.interest_paid))).sum();
        let mut proved = Self {
            block,
            time_ms: network.time_ms,
            coins,
            interest_paid,
            debts: BTreeMap::new(),
            overdue: BTreeMap::new(),
        };
        for (member, pledges) in &backing.payers {
            for owing in pledges.debts.iter().filter(|owing| owing.guarantor == *account) {
                proved.add((member.clone(), Some(owing.payee.clone())), owing.debt.owed(), owing.debt.overdue(block));
            }
        }
        for (borrower, state) in &network.accounts {
            for (_, loan) in state.loans.iter().filter(|(_, loan)| loan.lender == *account) {
                proved.add((borrower.clone(), None), loan.debt(), loan.overdue(block));
            }
        }
        proved
    }

    fn add(&mut self, key: DebtKey, owed: Balance, overdue: Balance) {
        add_to(&mut self.overdue, key.0.clone(), Change(change(overdue)));
        add_to(&mut self.debts, key, Change(change(owed)));
    }
}

/// Adds `amount` to the sum that `sums` has for `key`.
pub(super) fn add_to<K: Ord, V: Default + Copy + Add<Output = V>>(sums: &mut BTreeMap<K, V>, key: K, amount: V) {
    let sum = sums.entry(key).or_default();
    *sum = *sum + amount;
}

/// How a node's journal compares with the proved balances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "result", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Check {
    /// It runs from the chain's first block, and comes to the proved coins and to each proved debt.
    Reconciled,
    /// It is whole only from a later time. It comes to the proved coins from there. What was owed then is worked back
    /// from the proved debts, and so checks nothing.
    BroughtForward {
        /// That time, in Unix milliseconds.
        since_ms: u64,
    },
    /// It does not come to them. Lines of the kind `unitemised` make up the difference.
    Differs {
        /// The size of the differences in coins.
        coins: Change,
        /// The size of the differences in debts.
        debts: Change,
    },
}

/// All that has happened to one account's coins, debts and cash, up to a final block.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeskLedger {
    /// The account.
    pub account: AccountId,
    /// Its coins before the first line.
    pub opening: Change,
    /// The lines, oldest first. They always come to the proved coins and debts.
    pub lines: Vec<Line>,
    /// Whether the node's own lines did.
    pub check: Check,
    /// Whose account is whose.
    pub people: People,
    pub(super) proved: Proved,
}

impl DeskLedger {
    pub(super) fn new(account: &AccountId, Fetched { span, postings }: &Fetched, proved: Proved) -> Self {
        let opening = postings.first().map_or(proved.coins, |first| Change(change(first.before)));
        let people = People::of(postings);
        let mut ledger =
            Self { account: account.clone(), opening, lines: Vec::new(), check: Check::Reconciled, people, proved };
        let (start, end) = (
            (span.since.saturating_sub(1), span.since_ms.saturating_sub(1)),
            (ledger.proved.block, ledger.proved.time_ms),
        );
        let (is_whole, mut coins, mut last_block) = (span.since <= 1, opening, 0);
        let balances = postings
            .iter()
            .map(|posting| ((posting.block, posting.time_ms), Change(change(posting.before)), &posting.entries[..]));
        for (when, before, entries) in balances.chain([(end, ledger.proved.coins, &[][..])]) {
            let is_across_gap = !is_whole && last_block < span.since;
            let mut lacking = before + -coins;
            // A lender's claim of interest names no borrower, so the journal books it only with that one's next line.
            if entries.is_empty() && !is_across_gap && (-ledger.proved.interest_paid..Change(0)).contains(&lacking) {
                let charges = Entry { coins: std::mem::take(&mut lacking).0, ..Entry::of(kind::FEES, None) };
                ledger.lines.push(Line::new(when, charges));
            }
            ledger.make_up(Some(start).filter(|_| is_across_gap), when, Entry { coins: lacking.0, ..Entry::default() });
            let changes_any = |entry: &&Entry| (entry.coins, entry.debt, entry.cash) != (0, 0, 0);
            ledger.lines.extend(entries.iter().filter(changes_any).map(|entry| Line::new(when, entry.clone())));
            (coins, last_block) = (before + entries.iter().map(|entry| Change(entry.coins)).sum(), when.0);
        }

        let mut lacking = ledger.proved.debts.clone();
        ledger
            .lines
            .iter()
            .filter_map(|line| Some((line.debt_key()?, -line.changes.debts)))
            .for_each(|(key, debt)| add_to(&mut lacking, key, debt));
        for ((debtor, through), debt) in lacking {
            let entry = Entry { other: Some(debtor), through, debt: debt.0, ..Entry::default() };
            ledger.make_up(Some(start).filter(|_| !is_whole), end, entry);
        }
        let nobodys: Change =
            ledger.lines.iter().filter(|line| line.other.is_none()).map(|line| line.changes.debts).sum();
        ledger.make_up(None, end, Entry { debt: (-nobodys).0, ..Entry::default() });
        if !is_whole && ledger.check == Check::Reconciled {
            ledger.check = Check::BroughtForward { since_ms: span.since_ms };
        }
        ledger.lines.sort_by_key(|line| line.block);
        let before_any_went_out =
            ledger.lines.iter_mut().take_while(|line| line.changes.coins.0 >= 0 || line.kind == kind::FEES);
        before_any_went_out.filter(|line| line.kind == kind::RECEIVED).for_each(|line| line.kind = FUNDING.into());
        ledger
    }

    /// Books a `difference` that the journal leaves: at the end of its `gap` if one explains it, or else as a fault `found` then.
    fn make_up(&mut self, gap: Option<(BlockNumber, u64)>, found: (BlockNumber, u64), difference: Entry) {
        if (difference.coins, difference.debt) == (0, 0) {
            return;
        }
        if gap.is_none() {
            let (coins, debts) =
                if let Check::Differs { coins, debts } = self.check { (coins, debts) } else { Default::default() };
            let size = |amount: i128| Change(amount.saturating_abs());
            self.check = Check::Differs { coins: coins + size(difference.coins), debts: debts + size(difference.debt) };
        }
        let kind = if gap.is_some() { BROUGHT_FORWARD } else { kind::UNITEMISED };
        self.lines.push(Line::new(gap.unwrap_or(found), Entry { kind: kind.into(), ..difference }));
    }
}
