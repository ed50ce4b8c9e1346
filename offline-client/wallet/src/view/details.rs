//! What more there is to know about one row of the history.

use crate::{
    message,
    payments::{is_refund, refundable, refunds_of, sale_behind},
    text::value::{Moment, Money},
    wallet::{AgreementState, Note, VoucherRecord, Wallet},
    Result,
};
use overdraft_primitives::{Hash, Voucher, VoucherId};
use serde::Serialize;

/// Enough of a sale to know it by.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct SaleSummary {
    /// Its voucher's id.
    pub id: VoucherId,
    /// What it was for.
    pub amount: Money,
    /// When it was made.
    pub date: Moment,
}

impl From<&VoucherRecord> for SaleSummary {
    fn from(record: &VoucherRecord) -> Self {
        Self { id: record.id, amount: Money(record.signed.voucher.amount), date: Moment(record.created_ms) }
    }
}

impl SaleSummary {
    /// The sale of `wallet` that `voucher` pays back, if it is a refund.
    pub(super) fn behind(wallet: &Wallet, voucher: &Voucher) -> Result<Option<Self>> {
        let records = if is_refund(voucher) { wallet.voucher_store().all()? } else { Vec::new() };
        Ok(sale_behind(&records, voucher).map(Self::from))
    }
}

/// What more there is to know about a voucher, a loan agreement or an invitation.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct RecordDetails {
    /// The line that this wallet has handed over, if that is still of use.
    pub line: Option<String>,
    /// What is left of a sale after its refunds.
    pub refundable: Option<Money>,
    /// The sale that it pays back, if it is a refund.
    pub refunds: Option<SaleSummary>,
    /// Why the last sync could not cash it or register it.
    pub note: Option<Note>,
}

impl RecordDetails {
    /// The details of the record `id` of `wallet`. They are empty if there is no such record.
    pub fn of(wallet: &Wallet, id: Hash) -> Result<Self> {
        let (genesis, note) = (wallet.pin().genesis, wallet.note_on(id)?);
        if let Some(record) = wallet.voucher_store().find(id)? {
            let refunds = refunds_of(wallet)?;
            let is_sale = !is_refund(&record.signed.voucher) && !wallet.voucher_store().only_cashed()?.contains(&id);
            return Ok(Self {
                line: (!record.incoming).then(|| message::encode(&record.signed, genesis)).transpose()?,
                refundable: is_sale.then(|| Money(refundable(&refunds, &record))),
                refunds: SaleSummary::behind(wallet, &record.signed.voucher)?,
                note,
            });
        }
        let is_on_offer = |own: Hash, state| own == id && state == AgreementState::Offered;
        let offer = wallet.agreement_store().all()?.into_iter().find(|record| is_on_offer(record.id, record.state));
        let invite = wallet.invitation_store().all()?.into_iter().find(|record| is_on_offer(record.id, record.state));
        let offer = offer.map(|record| message::encode(&record.offer, genesis));
        let invite = invite.map(|record| wallet.invitation_store().with_totals()?.invite(&record).line(genesis));
        Ok(Self { line: offer.or(invite).transpose()?, note, ..Self::default() })
    }
}
