//! Warnings before spending, as sentences.

use crate::{
    commitments::{check_spending, Parties},
    wallet::Wallet,
    warning::sentences,
    Result,
};
use overdraft_primitives::{AccountId, Balance};

#[deprecated(note = "use `check_spending`")]
pub fn warning(wallet: &Wallet, amount: Balance) -> Result<Option<String>> {
    Ok(check_spending(wallet, amount)?.map(|warning| warning.to_string()))
}

#[deprecated(note = "use `Parties`")]
pub fn party(wallet: &Wallet, typed: &str, warnings: &mut Vec<String>) -> Result<AccountId> {
    let mut parties = Parties::of(wallet)?;
    let account = parties.read(typed)?;
    warnings.extend(sentences(&parties.into_warnings()));
    Ok(account)
}

#[deprecated(note = "use `Parties`")]
pub fn check_party(wallet: &Wallet, typed: &str, account: &AccountId) -> Result<Option<String>> {
    Ok(Parties::of(wallet)?.check(typed, account)?.map(|warning| warning.to_string()))
}
