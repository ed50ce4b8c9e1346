//! The name behind an account: committed to once on the chain, and shown to payees offline.
//!
//! The name is the owner's own word. The chain only makes sure that it was fixed before the account's first loan or
//! payment, and that it can never change.

use crate::{entropy, message, wallet::Wallet, Error, Result};
use overdraft_primitives::{AccountId, Hash, Identity, Message};
use overdraft_risk::network::Network;

/// A new opening for this wallet's account, with a fresh salt.
pub fn new(wallet: &Wallet, name: &str) -> Result<Identity> {
    message::check_text("name", name)?;
    if name.trim().is_empty() {
        return Err(Error::Input("the name is empty".into()));
    }
    Ok(Identity { account: wallet.account().clone(), name: name.trim().into(), salt: entropy::random() })
}

/// The opening of the commitment that the snapshot shows for this wallet.
pub fn own(wallet: &Wallet) -> Result<Identity> {
    let Some(commitment) = wallet.snapshot()?.network.account(wallet.account()).identity else {
        return Err(Error::Refused(
            "the snapshot shows no identity for this wallet; `overdraft identity set` makes one".into(),
        ));
    };
    let found = wallet.identities()?.into_iter().find(|identity| identity.id(wallet.pin().genesis) == commitment);
    found
        .ok_or_else(|| Error::Refused("this account's identity was set from another wallet, which has its salt".into()))
}

/// The name in `shown`, if it is what `account` has committed to.
pub fn check(shown: &Identity, account: &AccountId, network: &Network, genesis: Hash) -> Result<String> {
    let cause = match network.account(account).identity {
        _ if shown.account != *account => "it is another account's",
        None => "the snapshot has no commitment for this account",
        Some(commitment) if commitment != shown.id(genesis) => "it is not what this account committed to",
        Some(_) => return Ok(String::from_utf8_lossy(&shown.name).into_owned()),
    };
    Err(Error::Refused(format!("the identity cannot be confirmed: {cause}")))
}
