//! The history as a till lists it, and what more there is to know about one row.

use crate::{
    history::{self, Entry},
    message,
    payments::{is_refund, refundable, sale_behind},
    text::{
        safe,
        value::{Moment, Money, Who},
    },
    wallet::{AgreementState, Note, VoucherRecord, Wallet, NOBODY},
    Result,
};
use overdraft_primitives::{Hash, VoucherId};
use serde::{de::DeserializeOwned, Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// What a row of the history is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RowKind {
    /// A voucher that this wallet took for goods.
    Sale,
    /// A voucher that this wallet signed.
    Payment,
    /// A voucher that this wallet took only to cash it.
    Cashed,
    /// A voucher that pays a sale back.
    Refund,
    /// A loan agreement.
    Loan,
    /// An invitation.
    Membership,
    /// An online payment through the pallet.
    Send,
    /// A plain transfer of coins.
    Transfer,
    /// A repayment.
    Repay,
    /// The collection of an overdue debt.
    Collect,
    /// Interest.
    Interest,
    /// The part of a payment that lenders or a guarantor made.
    Borrowed,
    /// A draw on this wallet's loan or cover.
    Lent,
    /// Fees.
    Fee,
    /// Coins locked as a reserve.
    Reserve,
    /// Coins locked as a cover.
    Cover,
    /// A notice of the end of a membership.
    Notice,
    /// The lowering of a member's limit.
    #[serde(alias = "lower-limit")]
    LowerLimit,
    /// The voiding of an account's invitations.
    Withdraw,
    /// The lowering of a member's total.
    #[serde(alias = "lower-total")]
    LowerTotal,
    /// The raising of a member's total again.
    Reinstate,
    /// The extension of memberships.
    Renew,
    /// A repayment that one account has made for another.
    #[serde(alias = "repay-for")]
    RepayFor,
    /// The order to repay a former guarantor out of savings.
    #[serde(alias = "from-savings")]
    FromSavings,
    /// A change in the balance that no node could itemise.
    Unitemised,
    /// Anything else.
    Other,
}

/// Where a row of the history stands. Unlike the states of the records themselves, this may gain variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RowState {
    /// A voucher has not been settled.
    Pending,
    /// A voucher was settled for less than its amount.
    Short,
    /// It has been paid in full.
    Settled,
    /// Its time passed first.
    Expired,
    /// This wallet has offered it, and has not seen it on the chain.
    Offered,
    /// This wallet has countersigned it, and registers it at its next sync.
    ToRegister,
    /// It has been registered.
    Registered,
    /// An action may or may not have reached the chain.
    Unconfirmed,
    /// A node has turned an action down.
    Refused,
    /// An action has taken effect.
    Done,
    /// An action has had no effect, and never will.
    Failed,
    /// Nobody can say any more how an action ended.
    Unknown,
}

/// The variant that has this stored `word` as its name.
fn named<T: DeserializeOwned>(word: &str) -> Option<T> {
    serde_json::from_value(word.into()).ok()
}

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
    /// Its face value, which is rounded unless it is a voucher's.
    pub amount: Money,
    /// What it has added to the balance or taken from it, rounded.
    pub paid: Option<Money>,
    /// Where it stands.
    pub state: RowState,
    /// A voucher's memo, with any control characters spelled out.
    pub memo: Option<String>,
    /// The id of the voucher, the loan or the invitation that it is, or is a part of.
    pub id: Option<Hash>,
    /// Whether it is that record itself, so that there are [`RecordDetails`] of it.
    pub has_details: bool,
}

/// The latest rows of the history.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct HistoryView {
    /// The rows, newest first.
    pub rows: Vec<HistoryRow>,
    /// How many there are in all.
    pub total: usize,
}

impl HistoryView {
    /// The latest rows of the history of `wallet`, and at `most` so many.
    pub fn of(wallet: &Wallet, most: usize) -> Result<Self> {
        let (entries, names) = (history::entries(wallet)?, wallet.contacts().names()?);
        let vouchers: HashMap<_, _> =
            wallet.voucher_store().all()?.into_iter().map(|record| (record.id, record)).collect();
        let only_cashed: HashSet<_> = wallet.voucher_store().only_cashed()?.into_iter().collect();
        let row = |entry: &Entry| {
            let voucher = entry.id.filter(|_| entry.kind == "voucher").and_then(|id| vouchers.get(&id));
            let kind = match voucher {
                Some(record) if is_refund(&record.signed.voucher) => RowKind::Refund,
                Some(record) if only_cashed.contains(&record.id) => RowKind::Cashed,
                Some(_) if entry.incoming => RowKind::Sale,
                Some(_) => RowKind::Payment,
                None => named(&entry.kind).unwrap_or(RowKind::Other),
            };
            let is_agreement = matches!(kind, RowKind::Loan | RowKind::Membership);
            HistoryRow {
                time: Moment(entry.time_ms),
                kind,
                incoming: entry.incoming,
                who: (entry.other != NOBODY).then(|| names.who(&entry.other)),
                amount: if voucher.is_some() { Money(entry.amount) } else { Money::near(entry.amount) },
                paid: entry.paid.map(Money::near),
                state: match named(entry.state).unwrap_or(RowState::Unknown) {
                    RowState::Pending if is_agreement => RowState::ToRegister,
                    state => state,
                },
                memo: voucher.map(|record| safe::line(&record.memo)),
                id: entry.id,
                has_details: voucher.is_some() || is_agreement,
            }
        };
        Ok(Self { rows: entries.iter().rev().take(most).map(row).collect(), total: entries.len() })
    }
}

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
        let (genesis, vouchers, note) = (wallet.pin().genesis, wallet.voucher_store().all()?, wallet.note_on(id)?);
        if let Some(record) = vouchers.iter().find(|record| record.id == id) {
            let is_sale = !is_refund(&record.signed.voucher) && !wallet.voucher_store().only_cashed()?.contains(&id);
            return Ok(Self {
                line: (!record.incoming).then(|| message::encode(&record.signed, genesis)).transpose()?,
                refundable: is_sale.then(|| Money(refundable(&vouchers, record))),
                refunds: sale_behind(&vouchers, &record.signed.voucher).map(SaleSummary::from),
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
