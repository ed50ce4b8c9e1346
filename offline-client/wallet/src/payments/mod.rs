//! Offline payments: the payee requests, the payer signs a voucher, and the payee accepts or declines it.

mod accept;
mod appraise;
mod error;
mod pay;
mod refund;
mod share;
mod strangers;

#[allow(deprecated)]
pub use crate::released::payments::*;
pub use accept::{cash, cash_copies, judge, Decision, Judgement, Presented};
pub(crate) use accept::{judge_for, Caller};
pub use appraise::{appraise, rehearse, Appraisal, Query};
pub use error::{PaymentError, SaleError, Taken};
pub(crate) use pay::guaranteed_room;
pub use pay::{copies_for, PaymentDraft, DEFAULT_VALIDITY};
pub use refund::{is_refund, refundable, request_refund, sale_behind};
pub(crate) use refund::{owed_back, refunds_of, should_wait as refund_should_wait};

use crate::{
    entropy,
    message::{self, Request},
    text::{duration::Span, InputError},
    wallet::{RequestRecord, RequestState, Wallet},
    Result,
};
use overdraft_primitives::Balance;
use overdraft_risk::network::DAY_MS;

/// How long a request takes a voucher unless the payee says otherwise.
pub const DEFAULT_REQUEST_LIFE: Span = Span::Millis(DAY_MS);
/// How long before a voucher expires its payee is warned.
pub(crate) const VOUCHER_NOTICE_MS: u64 = 14 * DAY_MS;
/// The expiry of a request that has none, which is the latest time that a wallet stores.
pub const NEVER_MS: u64 = i64::MAX as u64;

fn add_request(
    wallet: &Wallet,
    (amount, memo, challenge): (Balance, &str, [u8; 16]),
    created_ms: Option<u64>,
    expires_ms: u64,
) -> Result<RequestRecord> {
    if amount == 0 {
        return Err(InputError::ZeroAmount.into());
    }
    message::check_text("memo", memo)?;
    let request = Request { payee: wallet.account().clone(), amount, challenge, memo: memo.into() };
    let record = RequestRecord {
        request,
        created_ms,
        expires_ms: expires_ms.min(NEVER_MS),
        synced: wallet.snapshot_store().synced_block()?,
        state: RequestState::Open,
    };
    wallet.request_store().add(&record)?;
    Ok(record)
}

/// Makes a request that does not expire, and remembers it. Only a voucher that answers a request is ever accepted.
pub fn request(wallet: &Wallet, amount: Balance, memo: &str) -> Result<Request> {
    add_request(wallet, (amount, memo, entropy::random()), None, NEVER_MS).map(|record| record.request)
}

/// Makes a request that takes a voucher for `life` from `now_ms`.
pub fn request_for(wallet: &Wallet, amount: Balance, memo: &str, life: Span, now_ms: u64) -> Result<RequestRecord> {
    let life_ms = match life {
        Span::Millis(ms) => ms,
        Span::Blocks(_) => life.millis(wallet.snapshot_store().rules()?.block_ms),
    };
    if life_ms == 0 {
        return Err(SaleError::RequestWithoutLife.into());
    }
    add_request(wallet, (amount, memo, entropy::random()), Some(now_ms), now_ms.saturating_add(life_ms))
}
