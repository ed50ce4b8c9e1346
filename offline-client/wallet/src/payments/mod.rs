//! Offline payments: the payee requests, the payer signs a voucher, and the payee accepts or declines it.

mod accept;
mod appraise;
mod pay;
mod refund;

pub use accept::{accept, accept_for, accept_to_show, cash, Decision, Presented, Verdict};
pub use appraise::{appraise, Appraisal, Query};
pub use pay::{Draft, DEFAULT_VALIDITY};
pub(crate) use refund::should_wait as refund_should_wait;
pub use refund::{is_refund, refundable, request_refund, sale_behind};

use crate::{
    entropy,
    message::{self, Request},
    text::{amount::NumberError, duration::Span},
    wallet::{RequestRecord, RequestState, Wallet},
    Error, Result,
};
use overdraft_primitives::Balance;
use overdraft_risk::network::DAY_MS;

/// How long a request takes a voucher unless the payee says otherwise.
pub const DEFAULT_REQUEST_LIFE: Span = Span::Millis(DAY_MS);
/// The expiry of a request that has none, which is the latest time that a wallet stores.
pub const NEVER_MS: u64 = i64::MAX as u64;

fn add_request(
    wallet: &Wallet,
    (amount, memo, challenge): (Balance, &str, [u8; 16]),
    created_ms: Option<u64>,
    expires_ms: u64,
) -> Result<RequestRecord> {
    if amount == 0 {
        return Err(Error::Input(NumberError::Zero.to_string()));
    }
    message::check_text("memo", memo)?;
    let request = Request { payee: wallet.account().clone(), amount, challenge, memo: memo.into() };
    let record = RequestRecord {
        request,
        created_ms,
        expires_ms: expires_ms.min(NEVER_MS),
        synced: wallet.synced_block()?,
        state: RequestState::Open,
    };
    wallet.add_request(&record)?;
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
        Span::Blocks(_) => life.millis(wallet.rules()?.block_ms),
    };
    if life_ms == 0 {
        return Err(Error::Input("a request must be valid for some time".into()));
    }
    add_request(wallet, (amount, memo, entropy::random()), Some(now_ms), now_ms.saturating_add(life_ms))
}
