//! The open wallet, and its key while that is unlocked.

use overdraft_wallet::{
    keys::Key,
    wallet::{StoreError, Wallet},
    Error, Result,
};
use std::{cell::RefCell, rc::Rc};

thread_local! {
    static WALLET: RefCell<Option<Rc<Wallet>>> = const { RefCell::new(None) };
    static KEY: RefCell<Option<Key>> = const { RefCell::new(None) };
}

pub fn wallet() -> Result<Rc<Wallet>> {
    let wallet = WALLET.with_borrow(Clone::clone).ok_or(Error::NoWallet("this browser".into()))?;
    // A sync waits for nothing inside a transaction. If it ever did, a sale made meanwhile could be undone with it.
    (!wallet.is_in_transaction()).then_some(wallet).ok_or(StoreError::WalletBusy.into())
}

pub fn set_wallet(wallet: Option<Wallet>) {
    WALLET.set(wallet.map(Rc::new));
}

/// Fails as a wrong password does while the key is locked.
pub fn key() -> Result<Key> {
    KEY.with_borrow(Clone::clone).ok_or(Error::WrongPassword)
}

pub fn set_key(key: Option<Key>) {
    KEY.set(key);
}
