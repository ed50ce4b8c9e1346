//! The books of one period, summed from a ledger.

use super::{
    ledger::{add_to, DebtKey, BROUGHT_FORWARD, FUNDING},
    Change, Changes, Check, Dates, DeskLedger, Line,
};
use crate::{text::value::Who, wallet::Names};
use overdraft_primitives::{journal::kind, AccountId, BlockNumber};
use serde::Serialize;
use std::{
    cmp::Reverse,
    collections::{BTreeMap, VecDeque},
};

/// The greatest age of each band of debts but the last.
pub const AGES_IN_DAYS: [u32; 4] = [7, 30, 60, 90];

/// An amount for each band of ages, youngest first.
pub type Aged = [Change; AGES_IN_DAYS.len() + 1];

/// The sum of a period's lines of one kind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Movement {
    /// The kind.
    pub kind: String,
    /// How many there were.
    pub count: usize,
    /// What they changed.
    #[serde(flatten)]
    pub changes: Changes,
}

/// One person who owes something at the end of a period.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Debtor {
    /// Who.
    #[serde(flatten)]
    pub who: Who,
    /// How much.
    pub owed: Change,
    /// The part that is overdue. The chain shows that only for today.
    pub overdue: Option<Change>,
    /// When the oldest unpaid part was drawn, in Unix milliseconds. Each repayment goes to the oldest part of its debt.
    pub since_ms: u64,
    /// What it owes, by age.
    pub by_age: Aged,
}

/// What one stall, with all its tills, has had from the desk in a period.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Stall {
    /// Who.
    #[serde(flatten)]
    pub who: Who,
    /// How many times a cover paid it.
    pub draws: usize,
    /// What those came to.
    pub drawn: Change,
    /// The guarantor's fees on them.
    pub fees: Change,
    /// The cash that it was handed.
    pub cashed_out: Change,
    /// The cash that it still waited for at the end.
    pub waiting: Change,
}

/// What one person was let off in a period.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Loss {
    /// Who.
    #[serde(flatten)]
    pub who: Who,
    /// What was forgiven.
    pub forgiven: Change,
    /// What was written off.
    pub written_off: Change,
}

/// The money that the desk has put out, against what it has for that, at the end of a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Position {
    /// All the coins that it has sold, lent or paid out, less those that have come back.
    pub in_circulation: Change,
    /// The cash that should be in the box.
    pub cash: Change,
    /// The part of that which stalls are waiting for.
    pub waiting: Change,
    /// What it is owed.
    pub debts: Change,
    /// The cash and the debts, less what is waiting and what circulates.
    pub surplus: Change,
}

/// One person's dealings with the desk in a period.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement<'a> {
    /// Who.
    pub who: Who,
    /// What it owed at the start.
    pub opening: Change,
    /// The lines that name any of its accounts, as the other party or as the stall, each with what it owed afterwards.
    pub lines: Vec<(&'a Line, Change)>,
    /// What it owed at the end.
    pub closing: Change,
}

/// One account's books for one period. `opening` and the `movements` come to `closing`, exactly.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Books<'a> {
    /// Whose they are.
    pub of: Who,
    /// The first moment, in Unix milliseconds.
    pub start_ms: u64,
    /// The first moment after them. They end with the proved block at the latest.
    pub end_ms: u64,
    /// The final block whose state they were held to.
    pub proved_block: BlockNumber,
    /// How they compare with that state.
    pub check: Check,
    /// The balances at the start.
    pub opening: Changes,
    /// What changed them, by kind.
    pub movements: Vec<Movement>,
    /// The balances at the end.
    pub closing: Changes,
    /// The money in circulation, against the cash and the debts.
    pub position: Position,
    /// Who owes what, the oldest debt first.
    pub debtors: Vec<Debtor>,
    /// All the debts, by age.
    pub debts_by_age: Aged,
    /// The stalls, the busiest first.
    pub stalls: Vec<Stall>,
    /// What was forgiven or written off.
    pub losses: Vec<Loss>,
    #[serde(skip)]
    pub(super) ledger: &'a DeskLedger,
    #[serde(skip)]
    pub(super) dates: &'a Dates,
    #[serde(skip)]
    pub(super) names: &'a Names,
    /// The lines before the period.
    #[serde(skip)]
    pub(super) earlier: &'a [Line],
    /// The period's lines.
    #[serde(skip)]
    pub lines: &'a [Line],
}

fn total<'a>(lines: impl IntoIterator<Item = &'a Line>) -> Changes {
    lines.into_iter().map(|line| line.changes).sum()
}

/// What `line` adds to the cash that its other party waits for.
fn adds_to_waiting(line: &Line) -> Change {
    match line.kind.as_str() {
        kind::BOUGHT_BACK => line.changes.coins,
        kind::HANDED_OVER => line.changes.cash,
        _ => Change(0),
    }
}

fn movements(lines: &[Line]) -> Vec<Movement> {
    let mut sums = BTreeMap::<&str, (usize, Changes)>::new();
    for line in lines {
        let (count, changes) = sums.entry(&line.kind).or_default();
        (*count, *changes) = (*count + 1, *changes + line.changes);
    }
    let mut all: Vec<_> =
        sums.into_iter().map(|(kind, (count, changes))| Movement { kind: kind.into(), count, changes }).collect();
    all.sort_by_key(|movement| super::words::place_of(&movement.kind));
    all
}

fn position(lines: &[Line]) -> Position {
    let circulates =
        |line: &&Line| ![kind::FEES, kind::UNITEMISED, FUNDING, BROUGHT_FORWARD].contains(&line.kind.as_str());
    // Coins were put out for any debt that is brought forward.
    let brought = total(lines.iter().filter(|line| line.kind == BROUGHT_FORWARD)).debts;
    let (in_circulation, Changes { debts, cash, .. }) =
        (brought + -total(lines.iter().filter(circulates)).coins, total(lines));
    let waiting: Change = lines.iter().map(adds_to_waiting).sum();
    Position { in_circulation, cash, waiting, debts, surplus: cash + debts + -waiting + -in_circulation }
}

/// What is unpaid of each debt after `lines`: its parts, oldest first, each with its time.
fn unpaid_parts(lines: &[Line]) -> BTreeMap<DebtKey, VecDeque<(u64, Change)>> {
    let mut debts = BTreeMap::<_, VecDeque<(u64, Change)>>::new();
    for (key, line) in lines.iter().filter_map(|line| Some((line.debt_key()?, line))) {
        let (parts, mut left) = (debts.entry(key).or_default(), line.changes.debts);
        while let Some((time_ms, oldest)) = parts.pop_front_if(|(_, oldest)| oldest.0.signum() == -left.0.signum()) {
            left = left + oldest;
            if left.0.signum() == oldest.0.signum() {
                parts.push_front((time_ms, std::mem::take(&mut left)));
            }
        }
        parts.extend((left.0 != 0).then_some((line.time_ms, left)));
    }
    debts
}

impl<'a> Books<'a> {
    /// The books of `ledger` for `dates`.
    pub fn new(ledger: &'a DeskLedger, dates: &'a Dates, names: &'a Names) -> Self {
        let end_ms = dates.end_ms().min(ledger.proved.time_ms.saturating_add(1));
        let start_ms = dates.start_ms().min(end_ms);
        let so_far = &ledger.lines[..ledger.lines.iter().take_while(|line| line.time_ms < end_ms).count()];
        let (earlier, lines) = so_far.split_at(so_far.iter().take_while(|line| line.time_ms < start_ms).count());
        let opening = Changes { coins: ledger.opening, ..Changes::default() } + total(earlier);
        let mut books = Self {
            of: names.who(&ledger.account),
            start_ms,
            end_ms,
            proved_block: ledger.proved.block,
            check: ledger.check,
            opening,
            movements: movements(lines),
            closing: opening + total(lines),
            position: position(so_far),
            debtors: Vec::new(),
            debts_by_age: Aged::default(),
            stalls: Vec::new(),
            losses: Vec::new(),
            ledger,
            dates,
            names,
            earlier,
            lines,
        };
        (books.debtors, books.stalls, books.losses) = (books.debtors(so_far), books.stalls(), books.losses());
        books.debts_by_age = std::array::from_fn(|band| books.debtors.iter().map(|own| own.by_age[band]).sum());
        books
    }

    /// The person who has `account`.
    pub(super) fn who(&self, account: &AccountId) -> Who {
        self.ledger.people.who(account, self.names)
    }

    fn debtors(&self, so_far: &[Line]) -> Vec<Debtor> {
        let (people, proved) = (&self.ledger.people, &self.ledger.proved);
        let mut overdue = BTreeMap::new();
        proved.overdue.iter().for_each(|(debtor, amount)| add_to(&mut overdue, people.person(debtor), *amount));
        let mut debtors = BTreeMap::new();
        for ((debtor, _), parts) in unpaid_parts(so_far) {
            let person = people.person(&debtor);
            for (time_ms, amount) in parts {
                let own = debtors.entry(person.clone()).or_insert_with(|| Debtor {
                    who: self.who(person),
                    owed: Change(0),
                    overdue: (self.end_ms > proved.time_ms).then(|| overdue.get(person).copied().unwrap_or_default()),
                    since_ms: time_ms,
                    by_age: Aged::default(),
                });
                let age = self.dates.days_between(time_ms, self.end_ms.saturating_sub(1));
                let band = &mut own.by_age[AGES_IN_DAYS.partition_point(|most| *most < age)];
                (*band, own.owed, own.since_ms) = (*band + amount, own.owed + amount, own.since_ms.min(time_ms));
            }
        }
        let mut debtors: Vec<_> = debtors.into_values().collect();
        debtors.sort_by_key(|own| own.since_ms);
        debtors
    }

    fn stalls(&self) -> Vec<Stall> {
        let mut stalls = BTreeMap::new();
        for (line, is_in_period) in
            self.earlier.iter().map(|line| (line, false)).chain(self.lines.iter().map(|line| (line, true)))
        {
            let account = match line.kind.as_str() {
                kind::DRAW | kind::DRAW_FEE if is_in_period => line.through.as_ref(),
                kind::BOUGHT_BACK | kind::HANDED_OVER => line.other.as_ref(),
                _ => None,
            };
            let Some(person) = account.map(|account| self.ledger.people.person(account)) else { continue };
            let none = Change(0);
            let own = stalls.entry(person).or_insert_with(|| Stall {
                who: self.who(person),
                draws: 0,
                drawn: none,
                fees: none,
                cashed_out: none,
                waiting: none,
            });
            own.waiting = own.waiting + adds_to_waiting(line);
            match line.kind.as_str() {
                kind::DRAW => (own.draws, own.drawn) = (own.draws + 1, own.drawn + line.changes.debts),
                kind::DRAW_FEE => own.fees = own.fees + line.changes.debts,
                kind::HANDED_OVER if is_in_period => own.cashed_out = own.cashed_out + -line.changes.cash,
                _ => {}
            }
        }
        let mut stalls: Vec<_> =
            stalls.into_values().filter(|own| (own.draws, own.cashed_out.0, own.waiting.0) != (0, 0, 0)).collect();
        stalls.sort_by_key(|own| Reverse(own.drawn));
        stalls
    }

    fn losses(&self) -> Vec<Loss> {
        let mut losses = BTreeMap::new();
        for line in self.lines.iter().filter(|line| [kind::FORGIVEN, kind::WRITTEN_OFF].contains(&line.kind.as_str())) {
            let Some(person) = line.other.as_ref().map(|debtor| self.ledger.people.person(debtor)) else { continue };
            let own = losses.entry(person).or_insert_with(|| Loss {
                who: self.who(person),
                forgiven: Change(0),
                written_off: Change(0),
            });
            let sum = if line.kind == kind::FORGIVEN { &mut own.forgiven } else { &mut own.written_off };
            *sum = *sum + -line.changes.debts;
        }
        losses.into_values().collect()
    }

    /// The statement of the person who has `account`.
    pub fn statement(&self, account: &AccountId) -> Statement<'a> {
        let accounts = self.ledger.people.accounts_of(account);
        let is_own = |party: &Option<AccountId>| party.as_ref().is_some_and(|party| accounts.contains(party));
        let opening = total(self.earlier.iter().filter(|line| is_own(&line.other))).debts;
        let (mut owed, mut lines) = (opening, Vec::new());
        for line in
            self.lines.iter().filter(|line| is_own(&line.other) || line.kind == kind::DRAW && is_own(&line.through))
        {
            owed = owed + if is_own(&line.other) { line.changes.debts } else { Change(0) };
            lines.push((line, owed));
        }
        Statement { who: self.who(account), opening, lines, closing: owed }
    }
}
