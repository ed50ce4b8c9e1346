//! The history as a till roll: a line for each sale, with its fee inside it, and one for whatever else has happened.
//!
//! What the lines have received, less what they have spent and their fees, is the change in the wallet's balance.

mod fees;
mod file;
mod search;
mod state;
mod words;

pub use file::{csv, Layout};
pub(crate) use search::Search;
pub use state::SaleState;
pub(crate) use state::SaleStates;
pub use words::{RowKind, RowState};

use crate::{
    history::{self, Entry},
    payments::{is_refund, refundable, refunds_of},
    wallet::{DeclinedSale, VoucherRecord, Wallet, NOBODY},
    Result,
};
use fees::Charged;
use overdraft_primitives::{AccountId, Balance, Hash, Message};
use overdraft_risk::network::DAY_MS;
use std::collections::HashSet;
use words::named;

/// The user's time zone: how many milliseconds its clocks are ahead of UTC at a moment.
#[derive(Clone, Copy)]
pub struct Zone(pub fn(u64) -> i64);

impl Zone {
    /// What the user's clocks read at `time_ms`, as if that were UTC.
    pub(crate) fn local(self, time_ms: u64) -> u64 {
        time_ms.saturating_add_signed(self.0(time_ms))
    }

    /// The number of the user's day that has `time_ms`.
    pub(crate) fn day_of(self, time_ms: u64) -> u64 {
        self.local(time_ms) / DAY_MS
    }

    /// When the user's day number `day` begins.
    pub(crate) fn start_of(self, day: u64) -> u64 {
        let less_offset_at = |time_ms| day.saturating_mul(DAY_MS).saturating_add_signed(-self.0(time_ms));
        less_offset_at(less_offset_at(day.saturating_mul(DAY_MS)))
    }
}

/// One line of the roll. Its amounts are exact.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// When this wallet took part.
    pub time_ms: u64,
    /// What it is.
    pub kind: RowKind,
    /// Whether the money, or the loan, is to this wallet.
    pub incoming: bool,
    /// The other party, if there is just one.
    pub other: Option<AccountId>,
    /// Its face value.
    pub amount: Balance,
    /// What it has paid. An agreement, a lock and a declined sale have no such figure.
    pub paid: Option<Balance>,
    /// The part of that which the wallet's lenders or its guarantor have paid for it.
    pub borrowed: Balance,
    /// What it has cost in fees, as far as a node has said.
    pub fee: Balance,
    /// What has been paid back of it.
    pub refunded: Balance,
    /// Where it stands.
    pub state: SaleState,
    /// A voucher's memo.
    pub memo: String,
    /// The id of the voucher, the loan or the invitation that it is, or is a part of.
    pub id: Option<Hash>,
    /// Whether the wallet holds that record itself.
    pub is_record: bool,
}

impl Line {
    fn of_entry(entry: Entry, fee: Balance) -> Self {
        let kind = named(&entry.kind).unwrap_or(RowKind::Other);
        let is_record = matches!(kind, RowKind::Loan | RowKind::Membership);
        let state = match named(entry.state).unwrap_or(RowState::Unknown) {
            RowState::Pending if is_record => RowState::ToRegister,
            state => state,
        };
        let Entry { time_ms, incoming, other, amount, paid, id, .. } = entry;
        let (other, state, memo) = ((other != NOBODY).then_some(other), state.into(), String::new());
        // A node calls any voucher just that.
        let kind =
            if entry.kind == "voucher" { [RowKind::Payment, RowKind::Sale][usize::from(incoming)] } else { kind };
        Self { time_ms, kind, incoming, other, amount, paid, borrowed: 0, fee, refunded: 0, state, memo, id, is_record }
    }

    fn of_declined(DeclinedSale { voucher, memo, created_ms }: DeclinedSale, genesis: Hash) -> Self {
        Self {
            time_ms: created_ms,
            kind: RowKind::Sale,
            incoming: true,
            id: Some(voucher.id(genesis)),
            other: Some(voucher.payer),
            amount: voucher.amount,
            paid: None,
            borrowed: 0,
            fee: 0,
            refunded: 0,
            state: RowState::Declined.into(),
            memo,
            is_record: false,
        }
    }

    /// Whether it is a voucher to this wallet on which something can still be collected.
    pub fn is_uncashed(&self) -> bool {
        use RowState::*;
        self.incoming
            && self.paid.is_some()
            && matches!(self.state.state, Pending | Guaranteed | AtRisk | Lapsed | Short)
    }
}

/// What the line of a voucher needs to know.
struct Vouchers {
    states: SaleStates,
    refunds: Vec<VoucherRecord>,
}

impl Vouchers {
    fn line(&self, record: VoucherRecord, is_more_than_cashed: bool, fee: Balance) -> Line {
        let (voucher, incoming) = (&record.signed.voucher, record.incoming);
        let kind = match () {
            () if is_refund(voucher) => RowKind::Refund,
            () if !is_more_than_cashed => RowKind::Cashed,
            () if incoming => RowKind::Sale,
            () => RowKind::Payment,
        };
        let refunded = voucher.amount - refundable(&self.refunds, &record);
        let state = match self.states.of(&record, kind == RowKind::Sale) {
            SaleState { state: RowState::Settled, .. } if refunded == voucher.amount => RowState::Refunded.into(),
            state => state,
        };
        Line {
            time_ms: record.created_ms,
            kind,
            incoming,
            other: Some(if incoming { &voucher.payer } else { &voucher.payee }.clone()),
            amount: voucher.amount,
            paid: Some(record.paid()),
            borrowed: record.receipt.as_ref().filter(|_| !incoming).map_or(0, |receipt| receipt.from_loans),
            fee,
            refunded,
            state,
            id: Some(record.id),
            is_record: true,
            memo: record.memo,
        }
    }
}

fn read(wallet: &Wallet, since_ms: u64, reading_ms: u64) -> Result<Vec<Line>> {
    let (store, genesis) = (wallet.voucher_store(), wallet.pin().genesis);
    let (records, are_sales): (Vec<_>, Vec<_>) = store.all_since(since_ms)?.into_iter().unzip();
    let records = store.at_latest(records)?;
    let Charged { transfers, vouchers: mut fees } = Charged::of(&wallet.ledger().transfers_since(since_ms)?);

    // A voucher's receipt is proved, so its own line stands for whatever a node has said of it.
    let proved: HashSet<_> = records.iter().filter(|record| record.receipt.is_some()).map(|own| own.id).collect();
    let is_proved = |id| -> Result<bool> {
        Ok(proved.contains(&id) || since_ms > 0 && store.find(id)?.is_some_and(|own| own.receipt.is_some()))
    };
    let mut lines = Vec::new();
    for (transfer, fee) in transfers {
        let of_voucher = match transfer.voucher {
            Some(id) if is_proved(id)? => continue,
            Some(id) if transfer.kind == "voucher" => fees.remove(&id),
            _ => None,
        };
        lines.push(Line::of_entry(history::of_transfer(transfer), of_voucher.unwrap_or(fee)));
    }
    // A sync leaves nothing between the books and its snapshot, and looking takes the whole history.
    let newest = wallet.snapshot_store().block()?.map(|(block, _)| block);
    let is_ahead = wallet.ledger().stored_books()?.is_some_and(|books| Some(books.block) < newest);
    let beyond = if is_ahead || since_ms == 0 { history::beyond_the_books(wallet)? } else { None };
    let others = history::commitments(wallet)?.into_iter().chain(beyond.map(history::of_transfer));
    lines.extend(others.filter(|entry| entry.time_ms >= since_ms).map(|entry| Line::of_entry(entry, 0)));
    lines.extend(
        wallet.declined_store().sales_since(since_ms)?.into_iter().map(|sale| Line::of_declined(sale, genesis)),
    );

    let vouchers = Vouchers { states: SaleStates::read(wallet, reading_ms)?, refunds: refunds_of(wallet)? };
    for (record, is_sale) in records.into_iter().zip(are_sales) {
        let fee = fees.remove(&record.id).unwrap_or(0);
        lines.push(vouchers.line(record, is_sale, fee));
    }
    lines.sort_by_key(|line| line.time_ms);
    Ok(lines)
}

/// The lines of `wallet` from `since_ms` on, oldest first, as they stand at `reading_ms`.
pub fn lines(wallet: &Wallet, since_ms: u64, reading_ms: u64) -> Result<Vec<Line>> {
    wallet.consistently(|| read(wallet, since_ms, reading_ms))
}
