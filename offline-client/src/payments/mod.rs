//! Offline payments: the payee requests, the payer signs a voucher, and the payee accepts or declines it.

mod accept;
mod appraise;
mod pay;

pub use accept::{accept, Decision, Presented, Verdict};
pub use appraise::{appraise, Appraisal, Query};
pub use pay::{Draft, DEFAULT_VALIDITY};

use crate::{
    message::{self, Request},
    text::amount::NumberError,
    wallet::Wallet,
    Error, Result,
};
use overdraft_primitives::Balance;

/// Makes a request and remembers it. Only a voucher that answers one of these is ever accepted.
pub fn request(wallet: &Wallet, amount: Balance, memo: &str) -> Result<Request> {
    if amount == 0 {
        return Err(Error::Input(NumberError::Zero.to_string()));
    }
    message::check_text("memo", memo)?;
    let request = Request { payee: wallet.account().clone(), amount, challenge: rand::random(), memo: memo.into() };
    wallet.add_request(&request)?;
    Ok(request)
}
