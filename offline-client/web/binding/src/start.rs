//! Making a wallet, unlocking it, and removing it.

use crate::{socket, state, storage};
use overdraft_snapshot::proof::Pin;
use overdraft_wallet::{
    keyring::Keyring,
    keys::{self, Key, KeyError, KeyFile, Scheme},
    message::Welcome,
    text::{address, InputError},
    view::{WalletIdentity, WelcomeView},
    wallet::Wallet,
    warning::Warning,
    Result,
};
use rusqlite::Connection;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Where a new wallet's key comes from.
#[derive(Deserialize, Tsify)]
#[serde(untagged)]
pub enum Secret {
    Phrase { phrase: String },
    File { file: String, password: String },
}

/// The account that a secret leads to, and why that may not be the one that its owner expects.
#[derive(Serialize, Tsify)]
pub struct FoundKey {
    address: String,
    warnings: Vec<Warning>,
}

impl Secret {
    fn key(&self) -> Result<Key> {
        match self {
            Self::Phrase { phrase } => Key::from_suri(phrase, Scheme::default()),
            Self::File { file, password } => KeyFile::from_json(file)?.open(password),
        }
    }
}

/// The chain of the first of the nodes that has the right one.
fn pin(welcome: &Welcome) -> Result<Pin> {
    let mut found = Err(InputError::NoNodeGiven.into());
    for url in &welcome.nodes {
        found = found.or_else(|_| {
            let pin = Pin::first_use(&*socket::connect(url)?)?;
            pin.check_fingerprint(&welcome.fingerprint).map(|()| pin)
        });
    }
    found
}

pub fn identify() -> Result<Option<WalletIdentity>> {
    Ok(state::wallet().ok().map(|wallet| WalletIdentity::from(&*wallet)))
}

pub fn read_welcome(text: String) -> Result<WelcomeView> {
    Ok(WelcomeView::from(&Welcome::read(&text)?))
}

pub fn new_phrase() -> Result<String> {
    Ok(Key::generate(Scheme::default())?.1.to_string())
}

pub fn check_secret(secret: Secret) -> Result<FoundKey> {
    let warnings = match &secret {
        Secret::Phrase { phrase } => keys::check_derivation(phrase),
        Secret::File { .. } => Vec::new(),
    };
    Ok(FoundKey { address: address::show(&secret.key()?.account()), warnings })
}

pub fn shortest_password() -> Result<usize> {
    Ok(keys::SHORTEST_PASSWORD)
}

pub fn create(link: String, secret: Secret, password: String) -> Result<()> {
    keys::check_new_password(&password)?;
    let (welcome, key) = (Welcome::read(&link)?, secret.key()?);
    let (pin, memory) = (pin(&welcome)?, Connection::open_in_memory()?);
    let draft = Wallet::create_in(memory, key.account(), &KeyFile::seal(&key, &password)?, pin)?;
    welcome.apply(&draft)?;
    storage::keep(&draft).and_then(|()| state::unlock(key))
}

pub fn unlock(password: String) -> Result<()> {
    state::unlock(state::wallet()?.key()?.open(&password)?)
}

pub fn lock() -> Result<()> {
    state::with_keyring(Keyring::lock);
    Ok(())
}

pub fn lock_all_but_small_payments() -> Result<()> {
    state::with_keyring(Keyring::lock_all_but_small_payments);
    Ok(())
}

pub fn change_password(old: String, fresh: String) -> Result<()> {
    keys::check_new_password(&fresh)?;
    let wallet = state::wallet()?;
    wallet.set_key(&KeyFile::seal(&wallet.key()?.open(&old)?, &fresh)?)
}

/// Puts the key that `secret` gives under a new password, in the place of one that is forgotten.
pub fn reset_password(secret: Secret, fresh: String) -> Result<()> {
    let wallet = state::wallet()?;
    let key = match &secret {
        Secret::Phrase { phrase } => Key::recover(phrase, wallet.account())?,
        Secret::File { .. } => {
            Some(secret.key()?).filter(|key| key.account() == *wallet.account()).ok_or(KeyError::OtherAccount)?
        }
    };
    keys::check_new_password(&fresh)?;
    wallet.set_key(&KeyFile::seal(&key, &fresh)?)?;
    state::unlock(key)
}
