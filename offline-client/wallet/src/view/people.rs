//! Who a wallet is, whom it knows, and which market it is in.

use crate::{
    keyring::SmallPayments,
    message::Welcome,
    text::{address, safe, value::Who},
    wallet::{Limits, Wallet},
    Result,
};
use serde::Serialize;
use std::collections::BTreeSet;

/// Whose wallet it is, and on which chain.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct WalletIdentity {
    /// Its account's address.
    pub address: String,
    /// The fingerprint of the chain that it trusts.
    pub fingerprint: String,
}

impl From<&Wallet> for WalletIdentity {
    fn from(wallet: &Wallet) -> Self {
        Self { address: address::show(wallet.account()), fingerprint: wallet.pin().fingerprint() }
    }
}

/// What a market's link would set up, with any control characters spelled out.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct WelcomeView {
    /// What the market calls itself.
    pub market: String,
    /// The fingerprint of its chain.
    pub fingerprint: String,
    /// Its nodes.
    pub nodes: Vec<String>,
    /// The accounts that the wallet would trust.
    pub trusted: Vec<Who>,
}

impl From<&Welcome> for WelcomeView {
    fn from(welcome: &Welcome) -> Self {
        let trusted = welcome.trusted.iter();
        Self {
            market: safe::line(&welcome.market),
            fingerprint: safe::line(&welcome.fingerprint),
            nodes: welcome.nodes.clone(),
            trusted: trusted.map(|(account, name)| Who::named(account, (!name.is_empty()).then_some(name))).collect(),
        }
    }
}

/// An account that the user has named, or trusts.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ContactView {
    /// The account.
    pub who: Who,
    /// Whether its experience of payers counts as the user's own.
    pub is_trusted: bool,
}

/// What the user has chosen.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct SettingsView {
    /// What the wallet accepts.
    pub limits: Limits,
    /// What it pays with no password.
    pub small_payments: Option<SmallPayments>,
    /// Whom it knows.
    pub contacts: Vec<ContactView>,
    /// Its nodes, in the order in which they are tried.
    pub nodes: Vec<String>,
}

impl SettingsView {
    /// The settings of `wallet`.
    pub fn of(wallet: &Wallet) -> Result<Self> {
        let (names, trusted) = (wallet.contacts().names()?, wallet.contacts().trusted()?);
        let known: BTreeSet<_> = names.0.keys().chain(&trusted).collect();
        let contact = |account| ContactView { who: names.who(account), is_trusted: trusted.contains(account) };
        Ok(Self {
            limits: wallet.settings().limits()?,
            small_payments: wallet.settings().small_payments()?,
            contacts: known.into_iter().map(contact).collect(),
            nodes: wallet.settings().urls()?,
        })
    }
}
