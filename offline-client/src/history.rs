//! Everything that a wallet has done, as one list and as a CSV file.

use crate::{
    text::{address, amount::show, safe, time},
    wallet::{Names, Wallet},
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance, Hash};

/// One voucher, loan agreement or online transfer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// When this wallet took part.
    pub time_ms: u64,
    /// `voucher`, `loan`, or the kind of an online action.
    pub kind: String,
    /// Whether the money, or the loan, is to this wallet.
    pub incoming: bool,
    /// The other party.
    pub other: AccountId,
    /// Its face value.
    pub amount: Balance,
    /// What has been paid of it. A loan has no such figure.
    pub paid: Option<Balance>,
    /// Where it stands.
    pub state: &'static str,
    /// The request's memo.
    pub memo: String,
    /// The voucher's or the loan's id.
    pub id: Option<Hash>,
}

/// The names of the CSV file's columns, and of the JSON fields.
pub const COLUMNS: [&str; 10] =
    ["time", "kind", "direction", "account", "name", "amount", "paid", "state", "memo", "id"];

impl Entry {
    /// The values of [`COLUMNS`], not yet escaped.
    pub fn cells(&self, names: &Names) -> [String; 10] {
        [
            time::show(self.time_ms),
            self.kind.clone(),
            if self.incoming { "in" } else { "out" }.into(),
            address::show(&self.other),
            names.name(&self.other).unwrap_or_default().into(),
            show(self.amount),
            self.paid.map(show).unwrap_or_default(),
            self.state.into(),
            self.memo.clone(),
            self.id.map(|id| format!("{id:#x}")).unwrap_or_default(),
        ]
    }
}

/// The wallet's history, oldest first, pending items among it.
pub fn entries(wallet: &Wallet) -> Result<Vec<Entry>> {
    let read = || Ok((wallet.vouchers()?, wallet.agreements()?, wallet.transfers()?));
    let (vouchers, agreements, transfers) = wallet.consistently(read)?;
    let mut entries = Vec::new();
    for record in vouchers {
        let (paid, voucher) = (Some(record.paid()), record.signed.voucher);
        entries.push(Entry {
            time_ms: record.created_ms,
            kind: "voucher".into(),
            incoming: record.incoming,
            other: if record.incoming { voucher.payer } else { voucher.payee },
            amount: voucher.amount,
            paid,
            state: record.state.name(),
            memo: record.memo,
            id: Some(record.id),
        });
    }
    for record in agreements {
        let (incoming, terms) = (record.borrower_signature.is_some(), record.offer.agreement);
        entries.push(Entry {
            time_ms: record.created_ms,
            kind: "loan".into(),
            incoming,
            other: if incoming { terms.lender } else { terms.borrower },
            amount: terms.amount,
            paid: None,
            state: record.state.name(),
            memo: String::new(),
            id: Some(record.id),
        });
    }
    entries.extend(transfers.into_iter().map(|transfer| Entry {
        time_ms: transfer.created_ms,
        kind: transfer.kind,
        incoming: transfer.incoming,
        other: transfer.other,
        amount: transfer.amount,
        paid: Some(transfer.amount),
        state: "settled",
        memo: String::new(),
        id: None,
    }));
    entries.sort_by_key(|entry| entry.time_ms);
    Ok(entries)
}

/// `entries` as CSV in UTF-8. No cell can run as a formula.
pub fn csv(entries: &[Entry], names: &Names) -> Result<Vec<u8>> {
    let failed = |cause: String| Error::Input(format!("the CSV file could not be made: {cause}"));
    let mut writer = csv::Writer::from_writer(Vec::new());
    let rows = entries.iter().map(|entry| entry.cells(names).map(|cell| safe::cell(&cell)));
    for row in [COLUMNS.map(String::from)].into_iter().chain(rows) {
        writer.write_record(row).map_err(|error| failed(error.to_string()))?;
    }
    let text = writer.into_inner().map_err(|error| failed(error.to_string()))?;
    // Excel needs a byte-order mark to read anything past ASCII, and some scripts trip over one.
    Ok(if text.is_ascii() { text } else { ["\u{feff}".as_bytes(), &text].concat() })
}
