//! `history`

use crate::{
    context::Context,
    output::{table, Output},
};
use offline_client::{
    files,
    history::{self, Entry, COLUMNS},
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
        let (entries, names) = (history::entries(&wallet)?, wallet.names()?);
        let object = |entry: &Entry| COLUMNS.into_iter().zip(entry.cells(&names)).collect::<Value>();
        let mut output = Output::new(json!({ "history": entries.iter().map(object).collect::<Value>() }));
        match self.csv.as_deref() {
            Some(path) if path == Path::new("-") => output.raw = history::csv(&entries, &names)?,
            Some(path) => {
                files::write(path, &history::csv(&entries, &names)?)?;
                output.line(format!("The history is in {} (entries: {}).", path.display(), entries.len()));
            }
            None if entries.is_empty() => output.line("This wallet has no history yet."),
            None => {
                let rows =
                    [COLUMNS.map(String::from)].into_iter().chain(entries.iter().map(|entry| entry.cells(&names)));
                let lines = table(rows.map(|[time, kind, direction, account, name, amount, paid, state, memo, _]| {
                    [time, kind, direction, amount, paid, state, if name.is_empty() { account } else { name }, memo]
                }));
                lines.into_iter().for_each(|line| output.line(line));
            }
        }
        Ok(output)
    }
}
