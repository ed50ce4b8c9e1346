//! The books as CSV. Amounts are bare and exact, so that a spreadsheet sums them, and no name can run as a formula.

use super::{ledger::add_to, words::age_words, Books, Change, Changes, Line, Statement};
use crate::{
    history::csv_of,
    text::{address, amount::Mark, money, safe, value::Who},
    Result,
};
use overdraft_primitives::AccountId;
use std::collections::BTreeMap;

const TIME: &str = "%Y-%m-%d %H:%M:%S";
const LINE_COLUMNS: [&str; 13] = [
    "time",
    "utc_offset",
    "kind",
    "name",
    "person",
    "account",
    "stall_name",
    "stall",
    "coins",
    "debt",
    "cash",
    "currency",
    "block",
];

/// Which part of the books a file has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Table {
    /// The opening balances and every line since. Each column sums to its closing balance
    Lines,
    /// Who owes what, since when, and by age
    Debts,
    /// Each stall's draws and cash
    Stalls,
    /// What was forgiven or written off
    Losses,
}

/// Writes the cells of one file.
struct Sheet<'a> {
    books: &'a Books<'a>,
    mark: Mark,
    currency: String,
}

fn name(who: &Who) -> String {
    safe::cell(who.name.as_deref().unwrap_or_default())
}

impl Sheet<'_> {
    fn number(&self, amount: Change) -> String {
        amount.exact().replace('.', if self.mark == Mark::Comma { "," } else { "." })
    }

    fn file<const N: usize>(&self, columns: [&str; N], rows: impl Iterator<Item = [String; N]>) -> Result<Vec<u8>> {
        csv_of([columns.map(String::from)].into_iter().chain(rows), if self.mark == Mark::Comma { b';' } else { b',' })
    }

    fn line(&self, line: &Line) -> [String; 13] {
        let party = |account: &Option<AccountId>| {
            account
                .as_ref()
                .map(|account| self.books.who(account))
                .map(|who| (name(&who), who.address))
                .unwrap_or_default()
        };
        let ((name, person), (stall_name, stall)) = (party(&line.other), party(&line.through));
        let [coins, debt, cash] =
            [line.changes.coins, line.changes.debts, line.changes.cash].map(|amount| self.number(amount));
        let (time, offset) =
            (self.books.dates.write(line.time_ms, TIME), self.books.dates.write(line.time_ms, "UTC%:z"));
        let (account, block) = (line.other.as_ref().map(address::show).unwrap_or_default(), line.block);
        let block = if block == 0 { String::new() } else { block.to_string() };
        [
            time,
            offset,
            safe::cell(&line.kind),
            name,
            person,
            account,
            stall_name,
            stall,
            coins,
            debt,
            cash,
            self.currency.clone(),
            block,
        ]
    }

    /// A row for balances at the start.
    fn opening(&self, other: Option<&AccountId>, changes: Changes) -> [String; 13] {
        let first_ms = self.books.lines.first().map_or(self.books.end_ms, |line| line.time_ms);
        let time_ms = if self.books.start_ms > 0 { self.books.start_ms } else { first_ms };
        self.line(&Line { time_ms, block: 0, kind: "opening".into(), other: other.cloned(), through: None, changes })
    }

    fn lines(&self) -> Result<Vec<u8>> {
        let (books, mut owed) = (self.books, BTreeMap::new());
        books.earlier.iter().for_each(|line| add_to(&mut owed, line.other.as_ref(), line.changes.debts));
        let debts = owed
            .into_iter()
            .filter(|(_, debts)| debts.0 != 0)
            .map(|(debtor, debts)| (debtor, Changes { debts, ..Changes::default() }));
        let openings = [(None, Changes { debts: Change(0), ..books.opening })].into_iter().chain(debts);
        let openings = openings.map(|(other, changes)| self.opening(other, changes));
        self.file(LINE_COLUMNS, openings.chain(books.lines.iter().map(|line| self.line(line))))
    }

    fn debts(&self) -> Result<Vec<u8>> {
        let ages: Vec<_> = age_words().iter().map(|words| words.replace(' ', "_")).collect();
        let columns = [
            "name", "person", "since", "owed", "overdue", &ages[0], &ages[1], &ages[2], &ages[3], &ages[4], "currency",
        ];
        let rows = self.books.debtors.iter().map(|own| {
            let [first, second, third, fourth, fifth] = own.by_age.map(|amount| self.number(amount));
            let (since, overdue) =
                (self.books.dates.write(own.since_ms, "%Y-%m-%d"), own.overdue.map(|amount| self.number(amount)));
            let (person, owed) = (own.who.address.clone(), self.number(own.owed));
            [
                name(&own.who),
                person,
                since,
                owed,
                overdue.unwrap_or_default(),
                first,
                second,
                third,
                fourth,
                fifth,
                self.currency.clone(),
            ]
        });
        self.file(columns, rows)
    }

    fn stalls(&self) -> Result<Vec<u8>> {
        let rows = self.books.stalls.iter().map(|own| {
            let [drawn, fees, cashed_out, waiting] =
                [own.drawn, own.fees, own.cashed_out, own.waiting].map(|amount| self.number(amount));
            [
                name(&own.who),
                own.who.address.clone(),
                own.draws.to_string(),
                drawn,
                fees,
                cashed_out,
                waiting,
                self.currency.clone(),
            ]
        });
        self.file(["name", "stall", "draws", "drawn", "fees", "cashed_out", "waiting", "currency"], rows)
    }

    fn losses(&self) -> Result<Vec<u8>> {
        let rows = self.books.losses.iter().map(|own| {
            [
                name(&own.who),
                own.who.address.clone(),
                self.number(own.forgiven),
                self.number(own.written_off),
                self.currency.clone(),
            ]
        });
        self.file(["name", "person", "forgiven", "written_off", "currency"], rows)
    }
}

impl Books<'_> {
    fn sheet(&self, mark: Mark) -> Sheet<'_> {
        Sheet { books: self, mark, currency: money::code() }
    }

    /// One `table` in UTF-8. With a comma as the decimal `mark`, semicolons part the columns.
    pub fn csv(&self, table: Table, mark: Mark) -> Result<Vec<u8>> {
        let sheet = self.sheet(mark);
        match table {
            Table::Lines => sheet.lines(),
            Table::Debts => sheet.debts(),
            Table::Stalls => sheet.stalls(),
            Table::Losses => sheet.losses(),
        }
    }

    /// The `statement` of the person who has `account`, with the columns of [`Table::Lines`].
    pub fn statement_csv(&self, account: &AccountId, statement: &Statement<'_>, mark: Mark) -> Result<Vec<u8>> {
        let sheet = self.sheet(mark);
        let opening = sheet.opening(Some(account), Changes { debts: statement.opening, ..Changes::default() });
        sheet.file(LINE_COLUMNS, [opening].into_iter().chain(statement.lines.iter().map(|(line, _)| sheet.line(line))))
    }
}
