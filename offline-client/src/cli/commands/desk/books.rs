//! `books`

use crate::cli::{
    connection::Connection,
    context::Context,
    output::{Output, BAD, BOLD, GOOD, WARNING},
};
use crate::{
    desk::{self, Check, Dates, Grid, Line, Sections, Statement, Table},
    files,
    text::{address, amount::Mark, money, safe},
    Result,
};
use overdraft_primitives::AccountId;
use serde_json::{json, Value};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Books {
    /// Whose books. They are open to anybody, and take no password [default: this wallet's]
    #[arg(long, value_name = "ADDRESS")]
    of: Option<String>,
    /// One month, in local time: such as 2027-01, or this, or last
    #[arg(long, value_name = "MONTH", conflicts_with_all = ["from", "to"])]
    month: Option<String>,
    /// The first day, such as 2027-01-01 [default: the beginning]
    #[arg(long, value_name = "DAY")]
    from: Option<String>,
    /// The last day [default: up to now]
    #[arg(long, value_name = "DAY")]
    to: Option<String>,
    /// The statement of this member or stall alone
    #[arg(long, value_name = "ADDRESS")]
    member: Option<String>,
    /// Write CSV to this file, or with no file to standard output
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    csv: Option<PathBuf>,
    /// What the CSV has [default: lines]
    #[arg(long, value_enum, requires = "csv", conflicts_with = "member")]
    table: Option<Table>,
    /// The CSV's decimal mark. With a comma, semicolons part its columns [default: point]
    #[arg(long, value_enum, requires = "csv")]
    decimal: Option<Mark>,
    /// Write a page to print to this file
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    connection: Connection,
}

/// The rows of `grid` under its headings, with words to the left and amounts to the right.
fn lined_up(grid: &Grid) -> Vec<String> {
    let headings = (!grid.headings.is_empty() && !grid.rows.is_empty())
        .then(|| grid.headings.iter().map(|word| word.to_string()).collect());
    let safe_rows = grid.rows.iter().map(|row| row.iter().map(|cell| safe::line(cell)).collect());
    let rows: Vec<Vec<String>> = headings.into_iter().chain(safe_rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let cell = |(column, (cell, &width)): (usize, (&String, &usize))| match column < grid.words {
        true => format!("{cell:width$}  "),
        false => format!("{cell:>width$}  "),
    };
    rows.iter().map(|row| row.iter().zip(&widths).enumerate().map(cell).collect::<String>().trim_end().into()).collect()
}

fn statement_json(statement: &Statement<'_>) -> Value {
    let shown = |account: &Option<AccountId>| account.as_ref().map(address::show);
    let line = |(line, owes): &(&Line, _)| {
        let Line { time_ms, block, kind, other, through, changes, .. } = line;
        json!({
            "time_ms": time_ms, "block": block, "kind": kind, "account": shown(other), "stall": shown(through),
            "coins": changes.coins, "debts": changes.debts, "cash": changes.cash, "owes": owes,
        })
    };
    let Statement { who, opening, closing, lines, .. } = statement;
    json!({ "who": who, "opening": opening, "closing": closing, "lines": lines.iter().map(line).collect::<Value>() })
}

impl Books {
    fn dates(&self, now_ms: u64) -> Result<Dates> {
        match &self.month {
            Some(month) => Dates::all().month(month, now_ms),
            None => Dates::all().between(self.from.as_deref(), self.to.as_deref()),
        }
    }

    pub fn run(self, context: &Context) -> Result<Output> {
        let (wallet, dates) = (context.wallet()?, self.dates(context.now_ms())?);
        let resolve = |typed: &Option<String>| typed.as_ref().map(|typed| wallet.contacts().resolve(typed)).transpose();
        let (account, member) = (resolve(&self.of)?.unwrap_or(wallet.account().clone()), resolve(&self.member)?);
        let ledger = self.connection.session(context, &wallet, |session, _| session.ledger_of(&account))?;
        dates.check_begun(&ledger)?;
        let names = wallet.contacts().names()?;
        let books = desk::Books::new(&ledger, &dates, &names);
        if books.is_of_no_desk() {
            context.warn(&format!(
                "{} has given no credit and taken no cash. For a co-operative's books, give its address with --of",
                books.of
            ));
        }
        let statement = member.as_ref().map(|member| (member, books.statement(member)));

        let mut output = Output::new(json!(books));
        output.json["currency"] = json!(money::in_force());
        output.json["statement"] = json!(statement.as_ref().map(|(_, own)| statement_json(own)));
        output.has_failed = matches!(books.check, Check::Differs { .. });
        let Sections { title, period, check, grids, .. } = match &statement {
            Some((_, own)) => books.statement_sections(own),
            None => books.sections(),
        };
        let mark = self.decimal.unwrap_or(Mark::Point);
        let csv = || match &statement {
            Some((member, own)) => books.statement_csv(member, own, mark),
            None => books.csv(self.table.unwrap_or(Table::Lines), mark),
        };
        if let Some(path) = &self.html {
            let page = statement.as_ref().map_or_else(|| books.page(), |(_, own)| books.statement_page(own));
            files::write(path, page.as_bytes())?;
            context.note(&format!("The page is in {}.", path.display()));
        }
        match self.csv.as_deref() {
            Some(path) if path == Path::new("-") => {
                context.note(&check);
                output.raw = csv()?;
                return Ok(output);
            }
            Some(path) => {
                files::write(path, &csv()?)?;
                context.note(&format!("The table is in {}.", path.display()));
            }
            None => {}
        }
        output.styled(BOLD, title);
        output.line(period);
        if self.csv.is_none() && self.html.is_none() {
            let ages = statement.is_none().then(|| books.age_grid());
            grids.iter().chain(&ages).for_each(|grid| output.section(&grid.title, lined_up(grid)));
            output.line("");
        }
        let style = match books.check {
            Check::Reconciled => GOOD,
            Check::Differs { .. } => BAD,
            _ => WARNING,
        };
        output.styled(style, check);
        Ok(output)
    }
}
