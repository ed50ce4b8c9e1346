//! The wallet's file, in the origin's private file system. One worker at a time can hold it.

use crate::state;
use overdraft_wallet::{
    cause::is_damage,
    wallet::{StoreError, Wallet},
    Error, Result,
};
use rusqlite::Connection;
use sqlite_wasm_rs::{
    vfs::{transfer::DbTransfer, VfsFilesManager},
    WasmOsCallback,
};
use sqlite_wasm_vfs::sahpool::{install, OpfsSAHError, OpfsSAHPoolCfgBuilder, OpfsSAHPoolUtil};
use std::{cell::OnceCell, io};

const WALLET: &str = "wallet.db";
/// A backup that is being checked.
const DRAFT: &str = "draft.db";
/// Each of those has a journal, and SQLite needs a few files of its own.
const FILES: usize = 8;

thread_local! {
    static POOL: OnceCell<OpfsSAHPoolUtil> = const { OnceCell::new() };
}

fn failed(cause: OpfsSAHError) -> Error {
    // The pool gives the browser's exception as text, which has the exception's name in it.
    let text = cause.to_string();
    let kind = if text.contains("QuotaExceededError") { io::ErrorKind::StorageFull } else { io::ErrorKind::Other };
    Error::file("the browser's storage")(io::Error::new(kind, text))
}

fn with_pool<T>(work: impl FnOnce(&OpfsSAHPoolUtil) -> std::result::Result<T, OpfsSAHError>) -> Result<T> {
    POOL.with(|pool| pool.get().ok_or(OpfsSAHError::Uninstalled).and_then(work)).map_err(failed)
}

fn connect(name: &str) -> Result<Connection> {
    let db = Connection::open(name)?;
    db.execute_batch("PRAGMA synchronous = EXTRA; PRAGMA temp_store = MEMORY;")?;
    Ok(db)
}

/// A journal that outlived its database would be played into the next one of that name.
fn remove(name: &str) -> Result<()> {
    with_pool(|pool| pool.remove(&format!("{name}-journal")).and_then(|_| pool.remove(name)).map(drop))
}

pub async fn mount() -> Result<()> {
    let options = OpfsSAHPoolCfgBuilder::new().directory("overdraft").initial_capacity(FILES).build();
    let pool = install::<WasmOsCallback>(&options, true).await.map_err(failed)?;
    pool.ensure_capacity(FILES).await.map_err(failed)?;
    POOL.with(|slot| _ = slot.set(pool));
    remove(DRAFT)?;
    let db = connect(WALLET)?;
    let is_made = db.prepare("SELECT 1 FROM sqlite_schema")?.exists([])?;
    let wallet = is_made.then(|| Wallet::open_in(db)).transpose();
    state::set_wallet(wallet.map_err(|error| match error.cause_as() {
        Some(StoreError::NotAWallet) => Error::Damaged("this wallet".into()),
        _ => error,
    })?);
    Ok(())
}

/// Makes `draft` the browser's wallet, whole or not at all.
pub fn keep(draft: &Wallet) -> Result<()> {
    if state::wallet().is_ok() {
        return Err(StoreError::WalletExists.into());
    }
    state::set_wallet(Some(draft.copy_into(connect(WALLET)?)?));
    Ok(())
}

pub fn backup() -> Result<Vec<u8>> {
    let wallet = state::wallet()?;
    wallet.check_sound()?;
    remove(DRAFT)?;
    // The pool exports no file that is open.
    let file = wallet.copy_into(connect(DRAFT)?).map(drop).and_then(|()| with_pool(|pool| pool.export_db(DRAFT)));
    remove(DRAFT).and(file)
}

pub fn restore(file: &[u8]) -> Result<()> {
    remove(DRAFT)?;
    let not_one = || Error::from(StoreError::NotAWallet);
    let imported = with_pool(|pool| match pool.import_db(DRAFT, file) {
        Err(OpfsSAHError::Transfer(_)) => Ok(false),
        other => other.map(|()| true),
    });
    let restored =
        imported?.then_some(()).ok_or_else(not_one).and_then(|()| keep(&Wallet::restore_in(connect(DRAFT)?)?));
    remove(DRAFT).and(restored.map_err(|error| if is_damage(&error) { not_one() } else { error }))
}

/// Closes a damaged wallet, and gives its file as it is.
pub fn rescue() -> Result<Vec<u8>> {
    state::set_wallet(None);
    with_pool(|pool| pool.export_db(WALLET))
}

/// Removes the wallet for good.
pub fn erase() -> Result<()> {
    state::set_key(None);
    state::set_wallet(None);
    remove(WALLET)
}
