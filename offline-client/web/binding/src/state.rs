//! The open wallet, and its key while that is unlocked.

use crate::host::now_ms;
use overdraft_wallet::{
    keyring::Keyring,
    keys::Key,
    text::money,
    wallet::{StoreError, Wallet},
    Error, Result,
};
use std::{cell::RefCell, rc::Rc};

thread_local! {
    static WALLET: RefCell<Option<Rc<Wallet>>> = const { RefCell::new(None) };
    static KEYRING: RefCell<Keyring> = RefCell::default();
}

pub fn wallet() -> Result<Rc<Wallet>> {
    let wallet = WALLET.with_borrow(Clone::clone).ok_or(Error::NoWallet("this browser".into()))?;
    // A sync waits for nothing inside a transaction. If it ever did, a sale made meanwhile could be undone with it.
    (!wallet.is_in_transaction()).then_some(wallet).ok_or(StoreError::WalletBusy.into())
}

/// The name of its money comes into force with it. A sync that learns another puts that in force.
pub fn set_wallet(wallet: Option<Wallet>) {
    // A wallet whose settings cannot be read must still open, to be repaired.
    money::put_in_force(wallet.as_ref().and_then(|wallet| wallet.settings().currency().ok().flatten()));
    WALLET.set(wallet.map(Rc::new));
}

/// `work` must not wait for anything.
pub fn with_keyring<T>(work: impl FnOnce(&mut Keyring) -> T) -> T {
    KEYRING.with_borrow_mut(work)
}

/// Fails as a wrong password does while the key is locked.
pub fn key() -> Result<Key> {
    with_keyring(|keyring| keyring.key(now_ms()))
}

pub fn unlock(key: Key) -> Result<()> {
    let wallet = wallet()?;
    with_keyring(|keyring| keyring.unlock(&wallet, key, now_ms()))
}
