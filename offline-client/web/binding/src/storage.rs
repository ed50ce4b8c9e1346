//! The wallet's file, in the origin's private file system. One worker at a time can hold it.

use crate::{host::now_ms, state};
use overdraft_wallet::{
    cause::is_damage,
    keyring::Keyring,
    wallet::{StoreError, Wallet},
    Error, Result,
};
use rusqlite::Connection;
use serde::Serialize;
use sqlite_wasm_rs::{
    vfs::{transfer::DbTransfer, VfsFilesManager},
    WasmOsCallback,
};
use sqlite_wasm_vfs::sahpool::{install, OpfsSAHError, OpfsSAHPoolCfgBuilder, OpfsSAHPoolUtil};
use std::{
    cell::{Cell, OnceCell},
    io,
};
use tsify::Tsify;

const WALLET: &str = "wallet.db";
/// A backup that is being checked.
const DRAFT: &str = "draft.db";
/// A repaired wallet that is about to take the damaged one's place.
const REPAIRED: &str = "repaired.db";
/// Each of those has a journal, and SQLite needs a few files of its own.
const FILES: usize = 8;

thread_local! {
    static POOL: OnceCell<OpfsSAHPoolUtil> = const { OnceCell::new() };
    /// The number of the last voucher in the latest backup, and when that was made.
    static EXPORTED: Cell<Option<(u64, u64)>> = const { Cell::new(None) };
}

/// What a repair has saved.
#[derive(Serialize, Tsify)]
pub struct Salvaged {
    /// Whether no record is lost.
    is_whole: bool,
    /// How many vouchers the wallet has still to cash.
    uncashed: usize,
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
    open()
}

fn is_made(db: &Connection) -> Result<bool> {
    Ok(db.prepare("SELECT 1 FROM sqlite_schema")?.exists([])?)
}

/// Puts a repaired wallet in the place of the damaged one. If that is cut off, the next start does it again.
fn finish_repair() -> Result<()> {
    if !with_pool(|pool| pool.contains(REPAIRED))? {
        return Ok(());
    }
    let db = connect(REPAIRED)?;
    if is_made(&db)? {
        let repaired = Wallet::open_in(db)?;
        remove(WALLET)?;
        repaired.copy_into(connect(WALLET)?)?;
    } else {
        drop(db);
    }
    remove(REPAIRED)
}

fn open() -> Result<()> {
    finish_repair()?;
    let db = connect(WALLET)?;
    let wallet = is_made(&db)?.then(|| Wallet::open_in(db)).transpose();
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
    EXPORTED.set(Some((wallet.continuity().last_voucher()?, now_ms())));
    // The pool exports no file that is open.
    let file = wallet.copy_into(connect(DRAFT)?).map(drop).and_then(|()| with_pool(|pool| pool.export_db(DRAFT)));
    remove(DRAFT).and(file)
}

/// Notes that the latest backup is known to be saved.
pub fn note_backed_up() -> Result<()> {
    EXPORTED.get().map_or(Ok(()), |(last, time_ms)| state::wallet()?.continuity().note_backup(last, time_ms))
}

pub fn restore(file: &[u8]) -> Result<()> {
    remove(DRAFT)?;
    let not_one = || Error::from(StoreError::NotAWallet);
    let imported = with_pool(|pool| match pool.import_db(DRAFT, file) {
        Err(OpfsSAHError::Transfer(_)) => Ok(false),
        other => other.map(|()| true),
    });
    let restored = imported?.then_some(()).ok_or_else(not_one).and_then(|()| {
        let draft = Wallet::restore_in(connect(DRAFT)?)?;
        draft.continuity().note_backup(draft.continuity().last_voucher()?, now_ms())?;
        keep(&draft)
    });
    remove(DRAFT).and(restored.map_err(|error| if is_damage(&error) { not_one() } else { error }))
}

/// Closes a damaged wallet, and gives its file as it is.
pub fn rescue() -> Result<Vec<u8>> {
    state::set_wallet(None);
    with_pool(|pool| pool.export_db(WALLET))
}

/// Rebuilds the wallet from all that can still be read.
pub fn repair() -> Result<Salvaged> {
    state::set_wallet(None);
    let old = Connection::open(WALLET)?;
    // Reading rolls back what a crash has left half done. On a damaged file it may fail, which changes nothing.
    drop((is_made(&old), old));
    let file = rescue()?;
    remove(REPAIRED)?;
    let (_, lost) = Wallet::salvage(&Connection::open(WALLET)?, &file, connect(REPAIRED)?)?;
    open()?;
    let open = state::wallet()?.voucher_store().open()?;
    Ok(Salvaged { is_whole: lost.is_empty(), uncashed: open.iter().filter(|record| record.incoming).count() })
}

/// Removes the wallet for good.
pub fn erase() -> Result<()> {
    state::with_keyring(Keyring::lock);
    state::set_wallet(None);
    remove(REPAIRED).and_then(|()| remove(WALLET))
}
