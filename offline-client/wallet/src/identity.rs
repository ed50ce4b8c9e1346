//! The name behind an account: committed to once on the chain, and shown to payees offline.
//!
//! The name is the owner's own word. The chain only makes sure that it was fixed before the account's first loan or
//! payment, and that it can never change.

use crate::{entropy, message, wallet::Wallet, Result};
use overdraft_primitives::{AccountId, Hash, Identity, Message};
use overdraft_risk::network::Network;
use serde::Serialize;

/// Why a name cannot be committed to, shown or confirmed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum IdentityError {
    #[error("the name is empty")]
    EmptyName,
    #[error("a name can be set only before an account's first loan or payment")]
    IdentityTooLate,
    #[error("the snapshot shows no identity for this wallet; `overdraft identity set` makes one")]
    NoIdentity,
    #[error("this account's identity was set from another wallet, which has its salt")]
    IdentityOfOtherWallet,
    #[error("the identity cannot be confirmed: {flaw}")]
    IdentityNotConfirmed {
        #[serde(skip)]
        flaw: &'static str,
    },
}

/// A new opening for this wallet's account, with a fresh salt.
pub fn new(wallet: &Wallet, name: &str) -> Result<Identity> {
    message::check_text("name", name)?;
    if name.trim().is_empty() {
        return Err(IdentityError::EmptyName.into());
    }
    Ok(Identity { account: wallet.account().clone(), name: name.trim().into(), salt: entropy::random() })
}

/// The opening of the commitment that the snapshot shows for this wallet.
pub fn own(wallet: &Wallet) -> Result<Identity> {
    let commitment = wallet
        .snapshot_store()
        .latest()?
        .network
        .account(wallet.account())
        .identity
        .ok_or(IdentityError::NoIdentity)?;
    let found =
        wallet.settings().identities()?.into_iter().find(|identity| identity.id(wallet.pin().genesis) == commitment);
    Ok(found.ok_or(IdentityError::IdentityOfOtherWallet)?)
}

/// The name in `shown`, if it is what `account` has committed to.
pub fn check(shown: &Identity, account: &AccountId, network: &Network, genesis: Hash) -> Result<String> {
    let flaw = match network.account(account).identity {
        _ if shown.account != *account => "it is another account's",
        None => "the snapshot has no commitment for this account",
        Some(commitment) if commitment != shown.id(genesis) => "it is not what this account committed to",
        Some(_) => return Ok(String::from_utf8_lossy(&shown.name).into_owned()),
    };
    Err(IdentityError::IdentityNotConfirmed { flaw }.into())
}
