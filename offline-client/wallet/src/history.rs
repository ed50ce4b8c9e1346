//! Everything that a wallet has done, as one list and as a CSV file.
//!
//! What the rows have `paid`, in less out, adds up to the change in the wallet's balance since its [books] opened.
//!
//! [books]: crate::wallet::Books

use crate::{
    payments::is_refund,
    text::{address, amount::show, readable, safe, time},
    wallet::{
        ActionRecord, ActionState, AgreementRecord, InvitationRecord, Names, StoreError, Transfer, VoucherRecord,
        Wallet, NOBODY, UNITEMISED,
    },
    Result,
};
use overdraft_primitives::{AccountId, Balance, Hash};
use overdraft_risk::sum;

/// One voucher, agreement, online action or movement of coins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// When this wallet took part.
    pub time_ms: u64,
    /// `voucher`, `loan`, `membership`, or the kind of an action or a movement.
    pub kind: String,
    /// Whether the money, or the loan, is to this wallet.
    pub incoming: bool,
    /// The other party.
    pub other: AccountId,
    /// Its face value.
    pub amount: Balance,
    /// What it has added to the balance or taken from it. An agreement or a lock has no such figure.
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
            if self.other == NOBODY { String::new() } else { address::show(&self.other) },
            names.name(&self.other).unwrap_or_default().into(),
            show(self.amount),
            self.paid.map(show).unwrap_or_default(),
            self.state.into(),
            self.memo.clone(),
            self.id.map(|id| format!("{id:#x}")).unwrap_or_default(),
        ]
    }
}

fn of_voucher(record: VoucherRecord) -> Entry {
    let (paid, voucher) = (Some(record.paid()), record.signed.voucher);
    Entry {
        time_ms: record.created_ms,
        kind: "voucher".into(),
        incoming: record.incoming,
        other: if record.incoming { voucher.payer } else { voucher.payee },
        amount: voucher.amount,
        paid,
        state: record.state.name(),
        memo: record.memo,
        id: Some(record.id),
    }
}

/// A row that has moved no coins.
fn unpaid(time_ms: u64, kind: &str, incoming: bool, other: AccountId, amount: Balance, state: &'static str) -> Entry {
    Entry { time_ms, kind: kind.into(), incoming, other, amount, paid: None, state, memo: String::new(), id: None }
}

fn of_agreement(record: AgreementRecord) -> Entry {
    let (incoming, terms) = (record.borrower_signature.is_some(), record.offer.agreement);
    let other = if incoming { terms.lender } else { terms.borrower };
    Entry {
        id: Some(record.id),
        ..unpaid(record.created_ms, "loan", incoming, other, terms.amount, record.state.name())
    }
}

fn of_invitation(record: InvitationRecord) -> Entry {
    let (incoming, terms) = (record.member_signature.is_some(), record.invite.invitation);
    let (other, state) = (if incoming { terms.guarantor } else { terms.member }, record.state.name());
    Entry { id: Some(record.id), ..unpaid(record.created_ms, "membership", incoming, other, terms.limit, state) }
}

/// An action that has moved coins is among the transfers instead.
fn of_action(record: ActionRecord) -> Option<Entry> {
    let (incoming, other) = (record.incoming().unwrap_or(false), record.other().clone());
    let entry = unpaid(record.created_ms, record.kind(), incoming, other, record.amount(), record.state.name());
    let is_transfer = record.state == ActionState::Done && record.incoming().is_some();
    (!is_transfer).then(|| Entry { memo: record.note.unwrap_or_default(), ..entry })
}

fn of_transfer(Transfer { kind, incoming, other, amount, created_ms, voucher }: Transfer) -> Entry {
    let memo = if kind == UNITEMISED { "the change in the balance that no node could itemise" } else { "" };
    let entry = unpaid(created_ms, &kind, incoming, other, amount, "settled");
    Entry { paid: Some(amount), memo: memo.into(), id: voucher, ..entry }
}

/// The wallet's history, oldest first, pending items among it.
pub fn entries(wallet: &Wallet) -> Result<Vec<Entry>> {
    wallet.consistently(|| {
        let vouchers = wallet.voucher_store().at_latest(wallet.voucher_store().all()?)?;
        let mut transfers = wallet.ledger().rows_beside(&vouchers)?;
        // A snapshot that came as a file can be ahead of the books.
        let newest = wallet.snapshot_store().block()?.map(|(block, _)| block);
        if let Some(books) = wallet.ledger().books()?.filter(|books| Some(books.block) <= newest) {
            transfers.extend(wallet.ledger().unitemised(books, &wallet.snapshot_store().stored_network()?)?);
        }
        let mut entries: Vec<_> = vouchers.into_iter().map(of_voucher).collect();
        entries.extend(wallet.agreement_store().all()?.into_iter().map(of_agreement));
        entries.extend(wallet.invitation_store().all()?.into_iter().map(of_invitation));
        entries.extend(wallet.action_store().all()?.into_iter().filter_map(of_action));
        entries.extend(transfers.into_iter().map(of_transfer));
        entries.sort_by_key(|entry| entry.time_ms);
        Ok(entries)
    })
}

/// The sales of some span of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Takings {
    /// How many there were.
    pub sales: usize,
    /// What they were for, whether or not they have been cashed.
    pub amount: Balance,
    /// What the wallet has refunded in that time.
    pub refunded: Balance,
}

/// The takings since `since_ms`. A refund that this wallet has been given is no sale.
pub fn takings(wallet: &Wallet, since_ms: u64) -> Result<Takings> {
    let (mut records, only_cashed) = (wallet.voucher_store().all()?, wallet.voucher_store().only_cashed()?);
    records.retain(|record| !only_cashed.contains(&record.id));
    let amounts = |incoming: bool| -> Vec<Balance> {
        let recent = records.iter().filter(|record| record.created_ms >= since_ms && record.incoming == incoming);
        let vouchers = recent.map(|record| &record.signed.voucher);
        vouchers.filter(|voucher| is_refund(voucher) != incoming).map(|v| v.amount).collect()
    };
    let sales = amounts(true);
    Ok(Takings { sales: sales.len(), amount: sum(sales), refunded: sum(amounts(false)) })
}

/// The balance that `entries` come to from `opening`.
pub fn closing_balance(opening: Balance, entries: &[Entry]) -> Balance {
    let moved = |incoming: bool| entries.iter().filter(move |entry| entry.incoming == incoming).filter_map(|e| e.paid);
    moved(false).fold(moved(true).fold(opening, Balance::saturating_add), Balance::saturating_sub)
}

/// `entries` as CSV in UTF-8, with times in UTC. No cell can run as a formula.
pub fn csv(entries: &[Entry], names: &Names) -> Result<Vec<u8>> {
    let failed = |failure: String| StoreError::CsvFailed { failure };
    let mut writer = csv::Writer::from_writer(Vec::new());
    let rows = entries.iter().map(|entry| {
        let mut cells = entry.cells(names).map(|cell| safe::cell(&cell));
        cells[0] = readable::cell(entry.time_ms);
        cells
    });
    for row in [COLUMNS.map(String::from)].into_iter().chain(rows) {
        writer.write_record(row).map_err(|error| failed(error.to_string()))?;
    }
    let text = writer.into_inner().map_err(|error| failed(error.to_string()))?;
    // Excel needs a byte-order mark to read anything past ASCII, and some scripts trip over one.
    Ok(if text.is_ascii() { text } else { ["\u{feff}".as_bytes(), &text].concat() })
}
