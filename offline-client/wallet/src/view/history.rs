//! The roll as a till lists it: day by day, with each day's totals.

use crate::{
    roll::{self, Line, RowKind, RowState, SaleState, Search, Zone},
    text::{
        amount::Mark,
        safe,
        value::{Moment, Money, Who},
    },
    wallet::{Names, Wallet},
    Result,
};
use overdraft_primitives::Hash;
use overdraft_risk::sum;
use serde::{Deserialize, Serialize};

/// One row of the history.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct HistoryRow {
    /// When this wallet took part.
    pub time: Moment,
    /// What it is.
    pub kind: RowKind,
    /// Whether the money, or the loan, is to this wallet.
    pub incoming: bool,
    /// The other party, if there is just one.
    pub who: Option<Who>,
    /// Its face value, which is rounded unless the wallet holds its record.
    pub amount: Money,
    /// What it has paid, rounded. An agreement, a lock and a declined sale have no such figure.
    pub paid: Option<Money>,
    /// The part of that which the wallet's credit has paid, rounded up.
    pub borrowed: Money,
    /// Its fee, rounded.
    pub fee: Money,
    /// What has been paid back of it.
    pub refunded: Money,
    /// Where it stands.
    pub standing: SaleState,
    /// A voucher's memo, with any control characters spelled out.
    pub memo: String,
    /// The id of the voucher, the loan or the invitation that it is, or is a part of.
    pub id: Option<Hash>,
    /// Whether it is that record itself, so that there are [`RecordDetails`](super::RecordDetails) of it.
    pub has_details: bool,
}

impl HistoryRow {
    fn of(line: &Line, names: &Names) -> Self {
        let part = |amount, round: fn(_) -> _| Money::part(amount, line.amount, round);
        Self {
            time: Moment(line.time_ms),
            kind: line.kind,
            incoming: line.incoming,
            who: line.other.as_ref().map(|other| names.who(other)),
            amount: if line.is_record || line.paid.is_none() { Money(line.amount) } else { Money::near(line.amount) },
            paid: line.paid.map(|paid| part(paid, Money::down)),
            borrowed: part(line.borrowed, Money::up),
            fee: Money::near(line.fee),
            refunded: Money(line.refunded),
            standing: line.state.rounded(line.amount),
            memo: safe::line(&line.memo),
            id: line.id,
            has_details: line.is_record,
        }
    }

    /// The row of the record `id` of `wallet`, which was made at `time`, as it stands at `reading_ms`.
    pub fn find(wallet: &Wallet, id: Hash, time: Moment, reading_ms: u64) -> Result<Option<Self>> {
        let (lines, names) = (roll::lines(wallet, time.0, reading_ms)?, wallet.contacts().names()?);
        Ok(lines.iter().find(|line| line.is_record && line.id == Some(id)).map(|line| Self::of(line, &names)))
    }
}

/// What the rows of one day come to, whether or not they have been cashed. Nothing that was declined counts.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct DayTotals {
    /// How many sales there were.
    pub sales: usize,
    /// What they were for.
    pub takings: Money,
    /// What the wallet has refunded.
    pub refunded: Money,
    /// What it has paid with vouchers.
    pub spent: Money,
    /// Its fees, rounded.
    pub fees: Money,
}

impl DayTotals {
    pub(super) fn of(lines: &[Line]) -> Self {
        let amounts = |kind, incoming| {
            let counted = lines.iter().filter(|line| line.state.state != RowState::Declined);
            counted.filter(move |line| (line.kind, line.incoming) == (kind, incoming)).map(|line| line.amount)
        };
        Self {
            sales: amounts(RowKind::Sale, true).count(),
            takings: Money(sum(amounts(RowKind::Sale, true))),
            refunded: Money(sum(amounts(RowKind::Refund, false))),
            spent: Money(sum(amounts(RowKind::Payment, false))),
            fees: Money::near(sum(lines.iter().map(|line| line.fee).chain(amounts(RowKind::Fee, false)))),
        }
    }
}

/// One of the user's days.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct DayView {
    /// When it began.
    pub date: Moment,
    /// Whether it is today.
    pub is_today: bool,
    /// The totals of all its rows that were asked for, listed or not.
    pub totals: DayTotals,
    /// Its rows, newest first.
    pub rows: Vec<HistoryRow>,
}

/// Which rows to list.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct HistoryQuery {
    /// At most so many, the latest.
    pub most: usize,
    /// Only those that have all these words.
    pub search: String,
    /// Whether the user writes decimals after a comma.
    pub has_decimal_comma: bool,
    /// Only the vouchers that the wallet has still to cash.
    pub only_uncashed: bool,
}

/// The latest rows of the history.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct HistoryView {
    /// The days, newest first.
    pub days: Vec<DayView>,
    /// Whether there are earlier rows.
    pub has_more: bool,
}

impl HistoryView {
    /// The rows of `wallet` that `query` asks for, as they stand at `reading_ms`. Without a search it reads only the
    /// days that it lists.
    pub fn of(wallet: &Wallet, query: &HistoryQuery, zone: Zone, reading_ms: u64) -> Result<Self> {
        let names = wallet.contacts().names()?;
        let mut search =
            Search::new(&query.search, if query.has_decimal_comma { Mark::Comma } else { Mark::Point }, &names);
        let earliest_ms = match () {
            () if query.only_uncashed => wallet.voucher_store().open()?.iter().map(|record| record.created_ms).min(),
            () if search.is_empty() => wallet.voucher_store().time_before(query.most)?,
            () => None,
        };
        let mut lines =
            roll::lines(wallet, earliest_ms.map_or(0, |time_ms| zone.start_of(zone.day_of(time_ms))), reading_ms)?;
        lines.retain(|line| (!query.only_uncashed || line.is_uncashed()) && (search.is_empty() || search.finds(line)));

        let (mut days, mut rest, mut room) = (Vec::new(), &lines[..], query.most);
        while let Some(latest) = rest.last().filter(|_| room > 0) {
            let day = zone.day_of(latest.time_ms);
            let start_ms = zone.start_of(day).min(latest.time_ms);
            let (earlier, own) = rest.split_at(rest.partition_point(|line| line.time_ms < start_ms));
            let rows: Vec<_> = own.iter().rev().take(room).map(|line| HistoryRow::of(line, &names)).collect();
            (rest, room) = (earlier, room - rows.len());
            let is_today = day == zone.day_of(reading_ms);
            days.push(DayView { date: Moment(start_ms), is_today, totals: DayTotals::of(own), rows });
        }
        Ok(Self { days, has_more: lines.len() > query.most })
    }
}
