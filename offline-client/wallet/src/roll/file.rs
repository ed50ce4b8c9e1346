//! The roll as a CSV file in the reader's own words, time and number format.

use super::{lines, Line, Zone};
use crate::{
    history::csv_of,
    text::{address, amount::show, readable, safe},
    wallet::{Names, Wallet},
    Result,
};
use overdraft_primitives::Balance;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const COLUMNS: [&str; 15] = [
    "time",
    "zone",
    "kind",
    "state",
    "until",
    "name",
    "amount",
    "at_risk",
    "received",
    "spent",
    "fee",
    "borrowed",
    "memo",
    "address",
    "reference",
];

/// How the reader wants the file.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Layout {
    /// The word for each `column.…`, `kind.…` and `state.…`.
    #[cfg_attr(feature = "typescript", tsify(type = "Record<string, string>"))]
    pub words: BTreeMap<String, String>,
    /// Whether decimals follow a comma. Its spreadsheet then expects semicolons between cells.
    pub has_decimal_comma: bool,
}

impl Layout {
    fn word(&self, family: &str, value: impl Serialize) -> String {
        let name = serde_json::json!(value).as_str().unwrap_or_default().to_owned();
        safe::cell(self.words.get(&format!("{family}.{name}")).unwrap_or(&name))
    }

    /// A cell with nothing in it sums as 0 does, and is easier to read.
    fn money(&self, amount: Balance) -> String {
        let text = if amount > 0 { show(amount) } else { String::new() };
        text.replace('.', if self.has_decimal_comma { "," } else { "." })
    }

    fn cells(&self, line: &Line, names: &Names, zone: Zone) -> [String; COLUMNS.len()] {
        let (time, minutes) = (|time_ms| readable::cell(zone.local(time_ms)), zone.0(line.time_ms) / 60_000);
        let own = line.paid.unwrap_or(0).saturating_sub(line.borrowed);
        [
            time(line.time_ms),
            format!("UTC{}{:02}:{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60),
            self.word("kind", line.kind),
            self.word("state", line.state.state),
            line.state.until.map(|until| time(until.0)).unwrap_or_default(),
            safe::cell(line.other.as_ref().and_then(|other| names.name(other)).unwrap_or_default()),
            self.money(line.amount),
            self.money(line.state.at_risk.0),
            self.money(if line.incoming { own } else { 0 }),
            self.money(if line.incoming { 0 } else { own }),
            self.money(line.fee),
            self.money(line.borrowed),
            safe::cell(&line.memo),
            line.other.as_ref().map(address::show).unwrap_or_default(),
            line.id.map(|id| format!("{id:#x}")).unwrap_or_default(),
        ]
    }
}

/// The whole roll of `wallet` as it stands at `reading_ms`, oldest first. No cell can run as a formula. If the
/// chain names its money, a last column has the code.
pub fn csv(wallet: &Wallet, layout: &Layout, zone: Zone, reading_ms: u64) -> Result<Vec<u8>> {
    let (lines, names) = (lines(wallet, 0, reading_ms)?, wallet.contacts().names()?);
    let code = wallet.settings().currency()?.map(|money| money.code);
    let heading = COLUMNS.into_iter().chain(code.is_some().then_some("currency"));
    let heading: Vec<_> = heading.map(|name| layout.word("column", name)).collect();
    let row = |line| layout.cells(line, &names, zone).into_iter().chain(code.clone()).collect();
    let rows = [heading].into_iter().chain(lines.iter().map(row));
    csv_of(rows, if layout.has_decimal_comma { b';' } else { b',' })
}
