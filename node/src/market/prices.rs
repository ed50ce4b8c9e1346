//! What fees and deposits come to in a market's money. They are fixed in tokens, and a token is one of that money.

use super::Error;
use codec::Decode;
use overdraft_market::currency::Currency;
use overdraft_primitives::{Rules, Tariff, TOKEN};
use overdraft_runtime::{
    configs::{RuntimeBlockWeights, WeightPrice, DAYS},
    Balance,
};
use overdraft_snapshot::storage;
use sp_core::storage::Storage;
use sp_weights::WeightToFee;

/// The smallest part of a token that is shown here.
const STEP: Balance = TOKEN / 10_000;

/// `amount` with the money's code, rounded up to four decimals.
pub fn show(amount: Balance, currency: &Currency) -> String {
    let steps = amount.div_ceil(STEP);
    let digits = (steps / 10_000).to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    let number = format!("{}.{:04}", groups.join(","), steps % 10_000);
    format!("{} {}", number.trim_end_matches('0').trim_end_matches('.'), currency.code)
}

fn stored<T: Decode>(state: &Storage, key: Vec<u8>) -> Result<T, Error> {
    let value = state.top.get(&key).and_then(|bytes| T::decode(&mut &bytes[..]).ok());
    value.ok_or_else(|| Error::Spec("its state has no prices".into()))
}

/// The lines of a table of the prices in a new market's `state`.
pub fn table(state: &Storage, currency: &Currency) -> Result<Vec<String>, Error> {
    let (rules, tariff): (Rules, Tariff) = (stored(state, storage::rules())?, stored(state, storage::tariff())?);
    let full_block = WeightPrice::weight_to_fee(&RuntimeBlockWeights::get().max_block);
    let prices = [
        ("Cashing a sale out of the payer's coins", rules.settle_fee.base),
        ("A new record, as of a first sale between two people", tariff.record_fee),
        ("The deposit for a loan, a cover or a reserve", rules.loan_deposit),
        ("The deposit for what one member owes through one shop", tariff.debt_deposit),
        ("The least that an account can hold", rules.existential_deposit),
        ("Filling every block with spam for an hour, about", full_block * Balance::from(DAYS / 24)),
    ];
    Ok(prices.iter().map(|(what, price)| format!("  {what:<56}{}", show(*price, currency))).collect())
}
