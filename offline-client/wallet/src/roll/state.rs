//! Where a sale stands. The verdict, the roll, its file and the reminders all ask here, so they cannot disagree.

use super::RowState;
use crate::{
    clock::Clock,
    text::value::{Moment, Money},
    wallet::{Promised, VoucherRecord, VoucherState, Wallet},
    Error, Result,
};
use overdraft_primitives::{Balance, VoucherId};
use overdraft_risk::network::Network;
use serde::Serialize;
use std::collections::{HashMap, HashSet};

/// Where one row stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct SaleState {
    /// Its state.
    pub state: RowState,
    /// The part that is guaranteed now.
    pub guaranteed: Money,
    /// The part that is neither paid nor guaranteed.
    pub at_risk: Money,
    /// The last moment to start a sync for the guarantee, if there is one or it has lapsed.
    pub until: Option<Moment>,
}

impl From<RowState> for SaleState {
    fn from(state: RowState) -> Self {
        Self { state, guaranteed: Money(0), at_risk: Money(0), until: None }
    }
}

impl SaleState {
    /// A sale of `amount` that has not been settled, of which `guaranteed` holds `until` then.
    pub(crate) fn unsettled(amount: Balance, guaranteed: Balance, until: Option<Moment>) -> Self {
        let at_risk = amount.saturating_sub(guaranteed);
        Self {
            state: if at_risk == 0 { RowState::Guaranteed } else { RowState::AtRisk },
            guaranteed: Money(guaranteed),
            at_risk: Money(at_risk),
            until: until.filter(|_| guaranteed > 0),
        }
    }

    /// The same for a reader, as parts of the sum `whole`.
    pub(crate) fn rounded(self, whole: Balance) -> Self {
        let (guaranteed, at_risk) = (self.guaranteed.0, self.at_risk.0);
        Self {
            guaranteed: Money::part(guaranteed, whole, Money::down),
            at_risk: Money::part(at_risk, whole, Money::up),
            ..self
        }
    }
}

/// All that it takes to tell where a wallet's vouchers stand at one moment. It loads no account.
pub(crate) struct SaleStates {
    /// The heights and times of blocks, and the time now. A wallet with no snapshot has neither.
    when: Option<(Clock, Network)>,
    promises: HashMap<VoucherId, Promised>,
    declined: HashSet<VoucherId>,
}

impl SaleStates {
    pub fn read(wallet: &Wallet, reading_ms: u64) -> Result<Self> {
        let head = match wallet.snapshot_store().head() {
            Err(Error::NoSnapshot) => None,
            head => Some(head?),
        };
        let last_seen_ms = wallet.continuity().last_seen_ms()?;
        Ok(Self {
            when: head.map(|head| (Clock::check(reading_ms, head.time_ms, last_seen_ms), head)),
            promises: wallet.promise_store().unpaid()?.into_iter().map(|own| (own.id, own)).collect(),
            declined: wallet.declined_store().payments()?,
        })
    }

    fn of_unsettled_sale(&self, record: &VoucherRecord) -> SaleState {
        let Some((promised, (clock, head))) = self.promises.get(&record.id).zip(self.when.as_ref()) else {
            return SaleState::unsettled(record.owed(), 0, None);
        };
        let until = Some(Moment(head.calendar().time_of(promised.sync_by)));
        match promised.standing(head.height_at(clock.now_ms)) {
            0 => SaleState { state: RowState::Lapsed, until, ..SaleState::unsettled(record.owed(), 0, None) },
            standing => SaleState::unsettled(record.owed(), standing, until),
        }
    }

    /// Where `record` stands. `is_sale` says that this wallet has handed goods over for it.
    pub fn of(&self, record: &VoucherRecord, is_sale: bool) -> SaleState {
        let unpaid = |state: RowState| SaleState { at_risk: Money(record.owed()), ..state.into() };
        match record.state {
            _ if self.declined.contains(&record.id) => RowState::Declined.into(),
            VoucherState::Settled => RowState::Settled.into(),
            VoucherState::Short => unpaid(RowState::Short),
            VoucherState::Expired => unpaid(RowState::Expired),
            VoucherState::Pending if is_sale => self.of_unsettled_sale(record),
            VoucherState::Pending => RowState::Pending.into(),
        }
    }
}
