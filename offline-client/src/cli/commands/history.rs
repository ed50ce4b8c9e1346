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
        readable::{date, down, near},
    },
    Result,
};
use serde_json::{json, Value};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct History {
    /// Write it as CSV to this file, or with no file to standard output
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    csv: Option<PathBuf>,
}

impl History {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let (entries, books) = wallet.consistently(|| Ok((history::entries(&wallet)?, wallet.ledger().books()?)))?;
        let balances = books.map(|books| (books.opening, history::closing_balance(books.opening, &entries)));
        let names = wallet.contacts().names()?;
        let object = |entry: &Entry| COLUMNS.into_iter().zip(entry.cells(&names)).collect::<Value>();
        let mut output = Output::new(
            json!({ "history": entries.iter().map(object).collect::<Value>(), "opening_balance": balances.map(|(opening, _)| show(opening)), "balance": balances.map(|(_, closing)| show(closing)) }),
        );
        match self.csv.as_deref() {
            Some(path) if path == Path::new("-") => output.raw = history::csv(&entries, &names)?,
            Some(path) => {
                files::write(path, &history::csv(&entries, &names)?)?;
                output.line(format!("The history is in {} (entries: {}).", path.display(), entries.len()));
            }
            None if entries.is_empty() => output.line("This wallet has no history yet."),
            None => {
                let readable = |entry: &Entry| {
                    let mut cells = entry.cells(&names);
                    (cells[0], cells[5]) = (date(entry.time_ms), near(entry.amount));
                    cells[6] = entry.paid.map(near).unwrap_or_default();
                    cells
                };
                let rows = [COLUMNS.map(String::from)].into_iter().chain(entries.iter().map(readable));
                let lines = table(rows.map(|[time, kind, direction, account, name, amount, paid, state, memo, _]| {
                    [time, kind, direction, amount, paid, state, if name.is_empty() { account } else { name }, memo]
                }));
                lines.into_iter().for_each(|line| output.line(line));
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
