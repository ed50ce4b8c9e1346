//! Where a wallet stands, as a till shows it.

use super::CreditView;
use crate::{
    history,
    status::{Status, LOCK_NOTICE_MS},
    text::value::{Moment, Money, Who},
    wallet::{AgreementState, VoucherRecord, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::VoucherId;
use overdraft_risk::sum;
use serde::Serialize;

/// A voucher to this wallet that has not been paid in full.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct UncashedView {
    /// Its id.
    pub id: VoucherId,
    /// Its payer.
    pub who: Who,
    /// What it has not paid, rounded up.
    pub owed: Money,
    /// When it was accepted.
    pub time: Moment,
    /// Whether it has been settled, for too little.
    pub is_short: bool,
    /// By when a sync should start for it.
    pub cash_by: Moment,
    /// From when its payee is reminded of that.
    pub urgent_from: Moment,
}

/// A day's sales.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct TakingsView {
    /// How many there were.
    pub sales: usize,
    /// What they were for, whether or not they have been cashed.
    pub amount: Money,
    /// What the wallet has refunded in that time.
    pub refunded: Money,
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
    pub uncashed: Vec<UncashedView>,
    /// What those owe it, rounded up.
    pub uncashed_total: Money,
    /// What the vouchers that it has signed will still take, rounded up.
    pub promised: Money,
    /// How many loans and memberships start at its next sync.
    pub to_register: usize,
    /// How many of its online actions may or may not have taken effect.
    pub unconfirmed: usize,
    /// Today's sales.
    pub takings: TakingsView,
    /// Its loans, covers, members and debts.
    pub credit: CreditView,
}

impl StatusView {
    /// Reads it, with no network. The user's day began at `midnight`.
    pub fn of(wallet: &Wallet, midnight: Moment, reading_ms: u64) -> Result<Self> {
        let (status, names) = (Status::of(wallet, reading_ms)?, wallet.contacts().names()?);
        let (network, takings) = (&status.snapshot.network, history::takings(wallet, midnight.0)?);
        let (incoming, outgoing): (Vec<_>, Vec<_>) = status.vouchers.iter().partition(|record| record.incoming);
        let owed = |records: &[&VoucherRecord]| Money::up(sum(records.iter().map(|record| record.owed())));
        let uncashed = incoming.iter().map(|record| {
            let cash_by_ms = network.calendar().time_of(status.cash_by(&record.signed.voucher));
            UncashedView {
                id: record.id,
                who: names.who(&record.signed.voucher.payer),
                owed: Money::up(record.owed()),
                time: Moment(record.created_ms),
                is_short: record.receipt.is_some(),
                cash_by: Moment(cash_by_ms),
                urgent_from: Moment(cash_by_ms.saturating_sub(LOCK_NOTICE_MS)),
            }
        });
        let loans = status.agreements.iter().map(|record| record.state);
        let agreed = loans.chain(status.invitations.iter().map(|record| record.state));
        Ok(Self {
            balance: Money::down(network.account(wallet.account()).free),
            snapshot_time: Moment(status.snapshot.time_ms),
            clock: status.clock.fault.map(Warning::from),
            must_sync: status.snapshot.may_have_forgotten(),
            uncashed: uncashed.collect(),
            uncashed_total: owed(&incoming),
            promised: owed(&outgoing),
            to_register: agreed.filter(|state| *state == AgreementState::Pending).count(),
            unconfirmed: status.unconfirmed.len(),
            takings: TakingsView {
                sales: takings.sales,
                amount: Money(takings.amount),
                refunded: Money(takings.refunded),
            },
            credit: CreditView::of(wallet, &status, &names)?,
        })
    }
}
