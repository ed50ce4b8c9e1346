//! Where a wallet stands, as a till shows it.

use super::CreditView;
use crate::{
    payments::{is_refund, VOUCHER_NOTICE_MS},
    roll::{RowState, SaleState, SaleStates, Zone},
    status::{Status, LOCK_NOTICE_MS},
    text::value::{Moment, Money},
    wallet::{VoucherRecord, Wallet},
    warning::Warning,
    Result,
};
use overdraft_risk::sum;
use serde::Serialize;

/// The vouchers that a wallet has still to cash, in sum.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct UncashedView {
    /// How many there are.
    pub count: usize,
    /// What they owe it, rounded up.
    pub total: Money,
    /// The part that is guaranteed, rounded down.
    pub guaranteed: Money,
    /// The part of its sales that is not, rounded up.
    pub at_risk: Money,
    /// How many sales have lost their guarantee by waiting.
    pub lapsed: usize,
    /// The first of the deadlines of the guarantees that still stand.
    pub until: Option<Moment>,
    /// Whether it is time to remind the user of that.
    pub is_urgent: bool,
    /// When the first of them expires and pays nothing, if that is soon.
    pub expires: Option<Moment>,
    /// How many are in no backup.
    pub unsaved: usize,
}

impl UncashedView {
    fn of(wallet: &Wallet, status: &Status, reading_ms: u64) -> Result<Self> {
        let (states, only_cashed) = (SaleStates::read(wallet, reading_ms)?, wallet.voucher_store().only_cashed()?);
        let records: Vec<_> = status.vouchers.iter().filter(|record| record.incoming).collect();
        let is_sale = |record: &VoucherRecord| !is_refund(&record.signed.voucher) && !only_cashed.contains(&record.id);
        let sales: Vec<SaleState> = records.iter().filter(|own| is_sale(own)).map(|own| states.of(own, true)).collect();
        let until = sales.iter().filter(|sale| sale.state != RowState::Lapsed).filter_map(|sale| sale.until).min();
        let (calendar, now_ms) = (status.snapshot.network.calendar(), status.clock.now_ms);
        let expires = records.iter().map(|record| calendar.time_of(record.signed.voucher.valid_until)).min();
        Ok(Self {
            count: records.len(),
            total: Money::up(sum(records.iter().map(|record| record.owed()))),
            guaranteed: Money::down(sum(sales.iter().map(|sale| sale.guaranteed.0))),
            at_risk: Money::up(sum(sales.iter().map(|sale| sale.at_risk.0))),
            lapsed: sales.iter().filter(|sale| sale.state == RowState::Lapsed).count(),
            until,
            is_urgent: until.is_some_and(|until| until.0 <= now_ms.saturating_add(LOCK_NOTICE_MS)),
            expires: expires.filter(|time_ms| *time_ms <= now_ms.saturating_add(VOUCHER_NOTICE_MS)).map(Moment),
            unsaved: wallet.continuity().backup_state()?.1,
        })
    }
}

/// A wallet's state.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct StatusView {
    /// Its free balance at the last sync, rounded down.
    pub balance: Money,
    /// The time of its snapshot.
    pub snapshot_time: Moment,
    /// What is wrong with the device's clock.
    pub clock: Option<Warning>,
    /// Whether it guarantees nothing until its next sync.
    pub must_sync: bool,
    /// The vouchers that it has still to cash.
    pub uncashed: UncashedView,
    /// What the vouchers that it has signed will still take, rounded up. Those that were declined do not count.
    pub promised: Money,
    /// How many of its online actions may or may not have taken effect.
    pub unconfirmed: usize,
    /// When it made its last backup that is known to be saved.
    pub backed_up: Option<Moment>,
    /// Its loans, covers, members and debts.
    pub credit: CreditView,
    /// When time alone next changes what the user should see: a day ends, or a deadline comes near or passes.
    pub changes_at: Moment,
}

impl StatusView {
    /// Reads it, with no network.
    pub fn of(wallet: &Wallet, zone: Zone, reading_ms: u64) -> Result<Self> {
        let (mut status, names) = (Status::own(wallet, reading_ms)?, wallet.contacts().names()?);
        status.vouchers = wallet.declined_store().leave_out(status.vouchers)?;
        let (network, uncashed) = (&status.snapshot.network, UncashedView::of(wallet, &status, reading_ms)?);
        let lapse =
            |until: Moment| [until.0.saturating_sub(LOCK_NOTICE_MS), until.0.saturating_add(network.rules.block_ms)];
        let deadlines = uncashed.until.into_iter().flat_map(lapse).filter(|time_ms| *time_ms > reading_ms);
        let signed = status.vouchers.iter().filter(|record| !record.incoming);
        Ok(Self {
            balance: Money::down(network.account(wallet.account()).free),
            snapshot_time: Moment(status.snapshot.time_ms),
            clock: status.clock.fault.map(Warning::from),
            must_sync: status.snapshot.may_have_forgotten(),
            changes_at: Moment(deadlines.fold(zone.start_of(zone.day_of(reading_ms) + 1), u64::min)),
            uncashed,
            promised: Money::up(sum(signed.map(VoucherRecord::owed))),
            unconfirmed: status.unconfirmed.len(),
            backed_up: wallet.continuity().backup_state()?.0.map(Moment),
            credit: CreditView::of(wallet, &status, &names)?,
        })
    }
}
