//! The books in English, as tables that a terminal and a page both show.

use super::{
    ledger::{BROUGHT_FORWARD, FUNDING},
    Books, Change, Changes, Check, Line, Statement, AGES_IN_DAYS,
};
use overdraft_primitives::journal::kind;

const DAY: &str = "%-d %b %Y";
const TIME: &str = "%-d %b %Y %H:%M";

/// Each kind of line with its words, in the order in which the books list them.
const KINDS: [(&str, &str); 21] = [
    (BROUGHT_FORWARD, "Brought forward"),
    (FUNDING, "Funds put in"),
    (kind::DRAW, "Purchases on credit"),
    (kind::DRAW_FEE, "Fees on credit"),
    (kind::LENT, "Lent"),
    (kind::REPAID, "Repaid in coins"),
    (kind::REPAID_IN_CASH, "Repaid in cash"),
    (kind::FORGIVEN, "Forgiven"),
    (kind::WRITTEN_OFF, "Written off"),
    (kind::SOLD, "Coins sold for cash"),
    (kind::ROUNDING, "Rounding of cash"),
    (kind::BOUGHT_BACK, "Coins sent to cash out"),
    (kind::HANDED_OVER, "Cash handed over"),
    (kind::PAID, "Paid out"),
    (kind::RECEIVED, "Received"),
    (kind::PAID_FOR, "Own debts that others ended"),
    (kind::PAID_IN_CASH, "Own debts repaid in cash"),
    (kind::BORROWED, "Borrowed"),
    (kind::INTEREST, "Interest"),
    (kind::FEES, "The chain's fees"),
    (kind::UNITEMISED, "Not itemised"),
];

/// Where lines of `kind` come in a list of kinds.
pub(super) fn place_of(kind: &str) -> usize {
    KINDS.iter().position(|(known, _)| *known == kind).unwrap_or(KINDS.len())
}

fn words_for(kind: &str) -> String {
    KINDS.get(place_of(kind)).map_or(kind, |(_, words)| words).into()
}

/// The name of each band of ages.
pub(super) fn age_words() -> Vec<String> {
    let firsts = [0].into_iter().chain(AGES_IN_DAYS.map(|most| most + 1));
    let bands = firsts.zip(AGES_IN_DAYS).map(|(first, last)| format!("{first} to {last} days"));
    bands.chain(AGES_IN_DAYS.last().map(|last| format!("over {last} days"))).collect()
}

/// `amount`, or nothing if it is zero.
fn unless_zero(amount: Change) -> String {
    if amount.0 == 0 {
        String::new()
    } else {
        amount.to_string()
    }
}

/// A table. Its text is not escaped yet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Grid {
    /// What it shows.
    pub title: String,
    /// The headings of its columns, if they have any.
    pub headings: Vec<&'static str>,
    /// How many of the columns, from the left, are words. The others are amounts.
    pub words: usize,
    /// Its rows.
    pub rows: Vec<Vec<String>>,
    /// Whether the last row sums the others.
    pub has_total: bool,
}

impl Grid {
    fn summed(
        title: &str,
        headings: &[&'static str],
        words: usize,
        mut rows: Vec<Vec<String>>,
        total: Vec<String>,
    ) -> Self {
        rows.extend((!rows.is_empty()).then_some(total));
        Self { title: title.into(), headings: headings.into(), words, rows, has_total: true }
    }
}

/// Books or a statement, ready to be shown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sections {
    /// Whose they are.
    pub title: String,
    /// The period.
    pub period: String,
    /// Whether they agree with the proved balances.
    pub check: String,
    /// The tables. One may have no rows.
    pub grids: Vec<Grid>,
}

impl Books<'_> {
    fn period_words(&self) -> String {
        let (last_ms, is_open) = (self.end_ms.saturating_sub(1), self.end_ms > self.ledger.proved.time_ms);
        let first = if self.start_ms == 0 { "the beginning".into() } else { self.dates.write(self.start_ms, DAY) };
        let last = self.dates.write(last_ms, if is_open { TIME } else { DAY });
        format!("From {first} through {last}, in local time (UTC{}).", self.dates.write(last_ms, "%:z"))
    }

    /// Whether the books agree with the proved balances, in a sentence or two.
    pub fn check_words(&self) -> String {
        let proof =
            format!("proved at {} (block {})", self.dates.write(self.ledger.proved.time_ms, TIME), self.proved_block);
        match self.check {
            Check::Reconciled => format!("The books reconcile, to the last unit, to the coins and to every debt {proof}."),
            Check::BroughtForward { since_ms } => format!(
                "The node's journal is whole only from {}. From then the coins reconcile to the balance {proof}. What was owed \
                then is worked back from the proved debts, and cash from before then may be missing.",
                self.dates.write(since_ms, TIME)
            ),
            Check::Differs { coins, debts } => format!(
                "The books DO NOT RECONCILE to the balances {proof}. They are out by {coins} in coins and {debts} in debts, \
                which is booked as not itemised. Read them from another node."
            ),
        }
    }

    /// Whether the account has never given credit or dealt in cash, so that its books say little.
    pub fn is_of_no_desk(&self) -> bool {
        let is_plain =
            |line: &Line| (line.changes.debts.0, line.changes.cash.0) == (0, 0) && line.kind != kind::BOUGHT_BACK;
        self.ledger.lines.iter().all(is_plain)
    }

    fn position_grid(&self) -> Grid {
        let position = self.position;
        let result =
            if position.surplus.0 < 0 { ("Shortfall", -position.surplus) } else { ("Surplus", position.surplus) };
        let cash =
            if position.cash.0 < 0 { "Cash paid out of a float or the bank" } else { "Cash that should be in the box" };
        let rows = [
            (cash, position.cash),
            ("Debts", position.debts),
            ("Less cash that stalls wait for", position.waiting),
            ("Less money in circulation", position.in_circulation),
            result,
        ];
        let rows = rows.map(|(words, amount)| vec![words.into(), amount.to_string()]).into();
        Grid {
            title: "Money in circulation, against cash and debts".into(),
            headings: Vec::new(),
            words: 1,
            rows,
            has_total: true,
        }
    }

    fn movement_grid(&self) -> Grid {
        let balances = |words: &str, Changes { coins, debts, cash }| {
            vec![words.into(), coins.to_string(), debts.to_string(), cash.to_string()]
        };
        let movements = self.movements.iter().map(|own| {
            let Changes { coins, debts, cash } = own.changes;
            vec![
                format!("{} ({})", words_for(&own.kind), own.count),
                unless_zero(coins),
                unless_zero(debts),
                unless_zero(cash),
            ]
        });
        let rows = [balances("At the start", self.opening)].into_iter().chain(movements).collect();
        Grid::summed("What changed", &["", "own coins", "debts", "cash"], 1, rows, balances("At the end", self.closing))
    }

    fn debtor_grid(&self) -> Grid {
        let overdue: Option<Change> = self.debtors.iter().map(|own| own.overdue).sum();
        let row = |who: String, since: String, owed: Change, overdue: Option<Change>| {
            [who, since, owed.to_string()].into_iter().chain(overdue.map(unless_zero)).collect()
        };
        let rows = self
            .debtors
            .iter()
            .map(|own| row(own.who.to_string(), self.dates.write(own.since_ms, DAY), own.owed, own.overdue));
        let headings = &["who", "since", "owes", "overdue"][..3 + usize::from(overdue.is_some())];
        Grid::summed(
            "Who owes what",
            headings,
            2,
            rows.collect(),
            row("All".into(), String::new(), self.closing.debts, overdue),
        )
    }

    fn stall_grid(&self) -> Grid {
        let amounts: Vec<_> =
            self.stalls.iter().map(|own| [own.drawn, own.fees, own.cashed_out, own.waiting]).collect();
        let row = |who: String, draws: usize, amounts: [Change; 4]| {
            [who, draws.to_string()].into_iter().chain(amounts.map(unless_zero)).collect()
        };
        let rows = self.stalls.iter().zip(&amounts).map(|(own, amounts)| row(own.who.to_string(), own.draws, *amounts));
        let sums = std::array::from_fn(|column| amounts.iter().map(|own| own[column]).sum());
        let total = row("All".into(), self.stalls.iter().map(|own| own.draws).sum(), sums);
        Grid::summed(
            "Stalls",
            &["stall", "draws", "drawn", "fees", "cashed out", "waits for"],
            1,
            rows.collect(),
            total,
        )
    }

    fn loss_grid(&self) -> Grid {
        let row = |who: String, forgiven, written_off| vec![who, unless_zero(forgiven), unless_zero(written_off)];
        let rows = self.losses.iter().map(|own| row(own.who.to_string(), own.forgiven, own.written_off));
        let (forgiven, written_off) =
            (self.losses.iter().map(|own| own.forgiven), self.losses.iter().map(|own| own.written_off));
        let total = row("All".into(), forgiven.sum(), written_off.sum());
        Grid::summed("Forgiven and written off", &["who", "forgiven", "written off"], 1, rows.collect(), total)
    }

    /// The debts by age.
    pub fn age_grid(&self) -> Grid {
        let bands = age_words().into_iter().zip(self.debts_by_age).filter(|_| !self.debtors.is_empty());
        let rows = bands.map(|(words, amount)| vec![words, amount.to_string()]).collect();
        Grid { title: "Debts by age".into(), headings: Vec::new(), words: 1, rows, has_total: false }
    }

    /// The whole books, but for the [debts by age](Self::age_grid).
    pub fn sections(&self) -> Sections {
        let grids =
            vec![self.position_grid(), self.movement_grid(), self.debtor_grid(), self.stall_grid(), self.loss_grid()];
        Sections {
            title: format!("The books of {}", self.of),
            period: self.period_words(),
            check: self.check_words(),
            grids,
        }
    }

    /// One person's `statement`. Its amounts are as the desk has them.
    pub fn statement_sections(&self, statement: &Statement<'_>) -> Sections {
        let row = |(line, owed): &(&Line, Change)| {
            let [stall, other] = [&line.through, &line.other].map(|party| party.as_ref().map(|party| self.who(party)));
            let with = match (stall, other) {
                (_, Some(member)) if member != statement.who => format!("by {member}"),
                (Some(stall), _) if line.kind == kind::DRAW => format!("at {stall}"),
                (Some(stall), _) => format!("for purchases at {stall}"),
                _ => String::new(),
            };
            let Changes { coins, debts, cash } = line.changes;
            let amount = [debts, coins, cash].into_iter().find(|amount| amount.0 != 0).unwrap_or_default();
            let size = Change(amount.0.saturating_abs());
            vec![self.dates.write(line.time_ms, TIME), words_for(&line.kind), with, size.to_string(), owed.to_string()]
        };
        let balance = |words: &str, owed: Change| {
            vec![String::new(), words.into(), String::new(), String::new(), owed.to_string()]
        };
        let rows = [balance("At the start", statement.opening)].into_iter().chain(statement.lines.iter().map(row));
        let grid = Grid::summed(
            "Statement",
            &["when", "what", "", "amount", "owes"],
            3,
            rows.collect(),
            balance("At the end", statement.closing),
        );
        Sections {
            title: format!("The statement of {} at the desk of {}", statement.who, self.of),
            grids: vec![grid],
            ..self.sections()
        }
    }
}
