//! `history`

use crate::cli::{
    context::Context,
    output::{table, Output},
};
use crate::{
    files,
    history::{self, Entry, COLUMNS},
    text::{
        amount::show,
        money,
        readable::{date, down, near},
    },
    wallet::{Names, FEE},
    Result,
};
use overdraft_risk::sum;
use serde_json::{json, Value};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct History {
    /// Write it as CSV to this file, or with no file to standard output
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    csv: Option<PathBuf>,
}

/// The history as a table for people. Fees that are too small for the money's decimals are summed below it.
fn describe(entries: &[Entry], names: &Names, output: &mut Output) {
    let is_fee = |entry: &&Entry| entry.kind == FEE && !entry.incoming;
    let is_small_fee = |entry: &&Entry| is_fee(entry) && money::smallest().is_some_and(|least| entry.amount < least);
    let (small, listed): (Vec<_>, Vec<_>) = entries.iter().partition(is_small_fee);
    let readable = |entry: &Entry| {
        let mut cells = entry.cells(names);
        (cells[0], cells[5]) = (date(entry.time_ms), near(entry.amount));
        cells[6] = entry.paid.map(near).unwrap_or_default();
        cells
    };
    let rows = [COLUMNS.map(String::from)].into_iter().chain(listed.into_iter().map(readable));
    let lines = table(rows.map(|[time, kind, direction, account, name, amount, paid, state, memo, _]| {
        [time, kind, direction, amount, paid, state, if name.is_empty() { account } else { name }, memo]
    }));
    lines.into_iter().for_each(|line| output.line(line));
    if let Some(least) = money::smallest().filter(|_| !small.is_empty()) {
        output.line("");
        output.line(format!(
            "Fees of under {} each are not listed. They come to {} (fees: {}), and all fees to {}.",
            money::written(least),
            near(sum(small.iter().map(|entry| entry.amount))),
            small.len(),
            near(sum(entries.iter().filter(is_fee).map(|entry| entry.amount)))
        ));
    }
}

impl History {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let (entries, books) = wallet.consistently(|| Ok((history::entries(&wallet)?, wallet.ledger().books()?)))?;
        let balances = books.map(|books| (books.opening, history::closing_balance(books.opening, &entries)));
        let names = wallet.contacts().names()?;
        let object = |(entry, row_id): (&Entry, String)| {
            let later = [("change", entry.change()), ("row_id", row_id)];
            COLUMNS.into_iter().zip(entry.cells(&names)).chain(later).collect::<Value>()
        };
        let mut output = Output::new(json!({
            "history": entries.iter().zip(history::row_ids(&entries)).map(object).collect::<Value>(),
            "opening_balance": balances.map(|(opening, _)| show(opening)),
            "balance": balances.map(|(_, closing)| show(closing)),
            "currency": money::in_force(),
        }));
        match self.csv.as_deref() {
            Some(path) if path == Path::new("-") => output.raw = history::csv(&entries, &names)?,
            Some(path) => {
                files::write(path, &history::csv(&entries, &names)?)?;
                output.line(format!("The history is in {} (entries: {}).", path.display(), entries.len()));
            }
            None if entries.is_empty() => output.line("This wallet has no history yet."),
            None => {
                describe(&entries, &names, &mut output);
                if let Some((opening, closing)) = balances {
                    output.line("");
                    output.line(format!(
                        "The balance, held coins included, went from {} to {}.",
                        down(opening),
                        down(closing)
                    ));
                }
            }
        }
        Ok(output)
    }
}
