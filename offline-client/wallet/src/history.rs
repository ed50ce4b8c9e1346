//! Everything that a wallet has done, as one list and as a CSV file.
//!
//! What the rows have `paid`, in less out, adds up to the change in the wallet's balance since its [books] opened.
//!
//! [books]: crate::wallet::Books

use crate::{
    payments::is_refund,
    text::{address, amount::show, money, readable, safe, time},
    wallet::{
        ActionRecord, ActionState, AgreementRecord, InvitationRecord, Names, Note, StoreError, Transfer, VoucherRecord,
        Wallet, NOBODY, UNDONE, UNITEMISED,
    },
    Result,
};
use codec::Encode;
use jiff::tz::TimeZone;
use overdraft_primitives::{AccountId, Balance, Hash};
use overdraft_risk::sum;
use std::collections::HashMap;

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

/// The names of the CSV file's first columns, and of the JSON fields.
pub const COLUMNS: [&str; 10] =
    ["time", "kind", "direction", "account", "name", "amount", "paid", "state", "memo", "id"];

const LATER_COLUMNS: [&str; 6] = ["zone", "local_time", "local_zone", "change", "currency", "row_id"];

impl Entry {
    /// What it has paid as a bare number, below zero if that went out. It is empty for a row that moves no coins.
    pub fn change(&self) -> String {
        let sign = |paid| if self.incoming || paid == 0 { "" } else { "-" };
        self.paid.map(|paid| format!("{}{}", sign(paid), show(paid))).unwrap_or_default()
    }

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

/// An action that has moved coins is among the transfers instead, also once a rollback has undone it.
fn of_action(record: ActionRecord) -> Option<Entry> {
    let (incoming, other) = (record.incoming().unwrap_or(false), record.other().clone());
    let entry = unpaid(record.created_ms, record.kind(), incoming, other, record.amount(), record.state.name());
    let has_moved = record.state == ActionState::Done || record.why() == Some(&Note::UndoneByRollback);
    let is_transfer = has_moved && record.incoming().is_some();
    (!is_transfer).then(|| Entry { memo: record.note.unwrap_or_default(), ..entry })
}

pub(crate) fn of_transfer(Transfer { kind, incoming, other, amount, created_ms, voucher }: Transfer) -> Entry {
    let memo = match kind.as_str() {
        UNITEMISED => "the change in the balance that no node could itemise",
        UNDONE => "a rollback of the chain has taken this back",
        _ => "",
    };
    let entry = unpaid(created_ms, &kind, incoming, other, amount, "settled");
    Entry { paid: Some(amount), memo: memo.into(), id: voucher, ..entry }
}

/// The agreements, invitations, actions and guarantors' fees that are no movement of coins.
pub(crate) fn commitments(wallet: &Wallet) -> Result<Vec<Entry>> {
    let mut entries: Vec<_> = wallet.agreement_store().all()?.into_iter().map(of_agreement).collect();
    entries.extend(wallet.invitation_store().all()?.into_iter().map(of_invitation));
    entries.extend(wallet.action_store().all()?.into_iter().filter_map(of_action));
    entries.extend(wallet.ledger().credit_fees()?.into_iter().map(|fee| Entry { paid: None, ..of_transfer(fee) }));
    Ok(entries)
}

/// The row that parts the books from the snapshot. One that came as a file can be ahead of them.
pub(crate) fn beyond_the_books(wallet: &Wallet) -> Result<Option<Transfer>> {
    let newest = wallet.snapshot_store().block()?.map(|(block, _)| block);
    match wallet.ledger().books()?.filter(|books| Some(books.block) <= newest) {
        Some(books) => wallet.ledger().unitemised(books, &wallet.snapshot_store().stored_own()?),
        None => Ok(None),
    }
}

/// The wallet's history, oldest first, pending items among it.
pub fn entries(wallet: &Wallet) -> Result<Vec<Entry>> {
    wallet.consistently(|| {
        let vouchers = wallet.voucher_store().at_latest(wallet.voucher_store().all()?)?;
        let mut transfers = wallet.ledger().rows_beside(&vouchers)?;
        transfers.extend(beyond_the_books(wallet)?);
        let mut entries: Vec<_> = vouchers.into_iter().map(of_voucher).collect();
        entries.extend(commitments(wallet)?);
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
    let records = wallet.voucher_store().all_since(since_ms.min(i64::MAX as u64))?;
    let amounts = |incoming: bool| -> Vec<Balance> {
        let recent = records.iter().filter(|(record, is_sale)| *is_sale && record.incoming == incoming);
        let vouchers = recent.map(|(record, _)| &record.signed.voucher);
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

/// An id for each of `entries` that no other has, and that stays the same from one export to the next. It starts with a
/// letter, so that no spreadsheet takes it for a number.
pub fn row_ids(entries: &[Entry]) -> Vec<String> {
    let mut seen = HashMap::<Vec<u8>, u64>::new();
    let id = |Entry { time_ms, kind, incoming, other, amount, id, .. }: &Entry| {
        let lasting = (time_ms, kind, incoming, other, amount, id).encode();
        let place = seen.entry(lasting.clone()).and_modify(|equals| *equals += 1).or_default();
        format!("r{}", hex::encode(&sp_crypto_hashing::blake2_256(&(lasting, *place).encode())[..8]))
    };
    entries.iter().map(id).collect()
}

/// `entries` as CSV in UTF-8. The columns after [`COLUMNS`] say that `time` is in UTC, and give the same time on this
/// device's clock, a signed amount to sum, the [money in force](money) and [an id](row_ids). No cell can run as a
/// formula.
pub fn csv(entries: &[Entry], names: &Names) -> Result<Vec<u8>> {
    let (zone, code) = (TimeZone::system(), money::code());
    let rows = entries.iter().zip(row_ids(entries)).map(|(entry, row_id)| {
        let mut cells = entry.cells(names).map(|cell| safe::cell(&cell));
        cells[0] = readable::cell(entry.time_ms);
        let [local_time, local_zone] = readable::local_cells(entry.time_ms, &zone);
        cells.into_iter().chain(["UTC".into(), local_time, local_zone, entry.change(), code.clone(), row_id]).collect()
    });
    let heading: Vec<_> = COLUMNS.into_iter().chain(LATER_COLUMNS).map(String::from).collect();
    csv_of([heading].into_iter().chain(rows), b',')
}

/// `rows`, whose cells are safe already, as CSV in UTF-8.
pub(crate) fn csv_of(rows: impl Iterator<Item = impl IntoIterator<Item = String>>, delimiter: u8) -> Result<Vec<u8>> {
    let failed = |failure: String| StoreError::CsvFailed { failure };
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
    for row in rows {
        writer.write_record(row).map_err(|error| failed(error.to_string()))?;
    }
    let text = writer.into_inner().map_err(|error| failed(error.to_string()))?;
    // Excel needs a byte-order mark to read anything past ASCII, and some scripts trip over one.
    Ok(if text.is_ascii() { text } else { ["\u{feff}".as_bytes(), &text].concat() })
}
