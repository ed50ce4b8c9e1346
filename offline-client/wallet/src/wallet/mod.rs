//! Everything that a user stores, in one SQLite database. What a user does with it is in the other modules.
//!
//! A [`Wallet`] is the file as a whole: it opens, runs transactions, and is backed up, restored or repaired. Each kind of
//! record is reached through a small handle of its own.
//!
//! | to | see | which writes to |
//! |---|---|---|
//! | judge a sale | [`payments::judge`](crate::payments::judge) | [`VoucherStore`], [`PromiseStore`], [`DeclinedStore`], [`Continuity`]; for a payer's proof also [`SnapshotStore`] and the handovers in [`Settings`] |
//! | sync | [`sync::Session`](crate::sync::Session) | [`SnapshotStore`], [`Ledger`], [`Continuity`], [`Settings`], and the states of all that was signed |
//! | restore | [`Wallet::restore`] | [`RequestStore`], [`Continuity`] |
//!
//! A commit is on disk before it returns. Whatever must change together, such as a voucher's state and the snapshot
//! that shows it settled, changes inside [`Wallet::atomically`], so a crash or a second process never sees half of it.

mod actions;
mod agreements;
mod backup;
mod bag;
mod books;
mod census;
mod contacts;
mod credit_fees;
mod declined;
mod error;
mod folder;
mod forgetting;
mod habits;
mod invitations;
mod journal;
mod knowledge;
mod limits;
mod loose;
mod nodes;
mod notes;
mod old_promises;
mod promises;
mod repair;
mod requests;
mod rollback;
mod salvage;
mod settings;
mod snapshots;
mod spares;
mod summary;
mod tabs;
mod transfers;
mod vouchers;

pub(crate) use actions::Sent;
pub use actions::{ActionKind, ActionRecord, ActionState, ActionStore, Rest};
pub use agreements::{AgreementRecord, AgreementState, AgreementStore};
pub use bag::Bag;
pub use books::{Books, Ledger, BORROWED, FEE, NOBODY, UNDONE, UNITEMISED};
pub(crate) use census::{Baseline, Census, Changed};
pub use contacts::{Contacts, Directory, Names};
pub use credit_fees::CREDIT_FEE;
pub use declined::{DeclinedSale, DeclinedStore};
pub use error::{FolderError, StoreError};
pub use folder::FILE_NAME;
pub use forgetting::Continuity;
pub use habits::HabitStore;
pub use invitations::{InvitationRecord, InvitationStore, WithTotals};
pub use knowledge::Snapshot;
pub use limits::{Limits, Trust};
pub(crate) use nodes::Nodes;
pub use notes::Note;
pub use promises::{PromiseStore, Promised};
pub use repair::Repaired;
pub use requests::{RequestRecord, RequestState, RequestStore};
pub(crate) use rollback::{Fork, Reopening};
pub use settings::Settings;
pub use snapshots::SnapshotStore;
pub(crate) use summary::Summary;
pub(crate) use tabs::Tabs;
pub use transfers::Transfer;
pub use vouchers::{VoucherRecord, VoucherState, VoucherStore};

use crate::{keys::KeyFile, proof::Pin, Error, Result};
use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, Hash};
use rusqlite::{
    types::{Assign, FromSql, FromSqlError, FromSqlResult, ValueRef},
    Connection, ToSql, Transaction, TransactionBehavior,
};
use std::path::PathBuf;

const VERSION: u32 = 7;
/// `ODWL`, which tells a wallet from any other SQLite file.
const APPLICATION_ID: u32 = 0x4f44_574c;

/// A value that is stored as a SCALE-encoded blob.
struct Scale<T>(T);

impl<T: Encode> ToSql for Scale<T> {
    fn to_sql(&self, parameter: Assign<'_>) -> rusqlite::Result<()> {
        parameter.assign_transient_blob(self.0.encode())
    }
}

/// Bytes to decode. The codec's own reader of slices is not inlined, which is felt in a snapshot of a million fields.
struct Blob<'a>(&'a [u8]);

impl codec::Input for Blob<'_> {
    fn remaining_len(&mut self) -> std::result::Result<Option<usize>, codec::Error> {
        Ok(Some(self.0.len()))
    }

    #[inline(always)]
    fn read(&mut self, into: &mut [u8]) -> std::result::Result<(), codec::Error> {
        into.copy_from_slice(self.0.split_off(..into.len()).ok_or("the value is cut short")?);
        Ok(())
    }
}

impl<T: Decode> FromSql for Scale<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        T::decode(&mut Blob(value.as_blob()?)).map(Self).map_err(|error| FromSqlError::Other(error.into()))
    }
}

/// Decodes the column `name` of `row`.
fn scale<T: Decode>(row: &rusqlite::Row<'_>, name: &str) -> rusqlite::Result<T> {
    row.get(name).map(|Scale(value)| value)
}

/// Decodes the column `name` of `row`, which may be null.
fn optional_scale<T: Decode>(row: &rusqlite::Row<'_>, name: &str) -> rusqlite::Result<Option<T>> {
    Ok(row.get::<_, Option<Scale<T>>>(name)?.map(|Scale(value)| value))
}

/// An open wallet. Opening needs no password; only signing does.
pub struct Wallet {
    db: Connection,
    /// Its folder, unless its database was passed in.
    home: Option<PathBuf>,
    account: AccountId,
    pin: Pin,
}

/// Gives the empty database `db` the tables of a wallet, in the caller's transaction.
fn make_tables(db: &Connection) -> Result<()> {
    db.execute_batch(include_str!("schema.sql"))?;
    db.pragma_update(None, "application_id", APPLICATION_ID)?;
    db.pragma_update(None, "user_version", 1)?;
    migrate(db)?;
    settings::remove(db, old_promises::UNRECORDED)
}

/// Brings `db` to the current version, in the caller's transaction.
fn migrate(db: &Connection) -> Result<()> {
    let found: u32 = db.pragma_query_value(None, "user_version", |row| row.get(0))?;
    let all = [
        include_str!("schema_2.sql"),
        include_str!("schema_3.sql"),
        include_str!("schema_4.sql"),
        include_str!("schema_5.sql"),
        include_str!("schema_6.sql"),
        include_str!("schema_7.sql"),
    ];
    for (version, steps) in (2..=VERSION).zip(all) {
        if found < version {
            db.execute_batch(steps)?;
            db.pragma_update(None, "user_version", version)?;
        }
    }
    Ok(())
}

impl Wallet {
    /// Makes a wallet in the empty database `db`, for `account`, whose encrypted key is `key`.
    pub fn create_in(db: Connection, account: AccountId, key: &KeyFile, pin: Pin) -> Result<Self> {
        let wallet = Self { db, home: None, account, pin };
        wallet.atomically(|| {
            make_tables(&wallet.db)?;
            wallet.settings().set(settings::ACCOUNT, &wallet.account)?;
            wallet.settings().set(settings::PIN, &wallet.pin)?;
            wallet.set_key(key)
        })?;
        Ok(wallet)
    }

    /// Opens the wallet in `db`. One of an earlier version is brought up to date, in one step.
    pub fn open_in(db: Connection) -> Result<Self> {
        Self::recognise(db)?.ok_or(StoreError::NotAWallet)?.migrated()
    }

    fn migrated(self) -> Result<Self> {
        if self.db.pragma_query_value(None, "user_version", |row| row.get::<_, u32>(0))? < VERSION {
            self.atomically(|| migrate(&self.db).and_then(|()| self.fill_spares()))?;
        }
        // A damaged wallet must still open, to be repaired. It guarantees nothing until this has succeeded.
        let _ = self.record_old_promises();
        Ok(self)
    }

    /// The wallet in `db`, of any version up to this one, if there is one. Nothing is changed.
    fn recognise(db: Connection) -> Result<Option<Self>> {
        let pragma = |name: &str| db.pragma_query_value(None, name, |row| row.get::<_, u32>(0));
        match (pragma("application_id")?, pragma("user_version")?) {
            (APPLICATION_ID, 1..=VERSION) => {}
            (APPLICATION_ID, found) if found > VERSION => {
                return Err(Error::Newer { what: "wallet", found, known: VERSION })
            }
            _ => return Ok(None),
        }
        let identity = settings::get(&db, settings::ACCOUNT)?.zip(settings::get(&db, settings::PIN)?);
        Ok(identity.map(|(account, pin)| Self { db, home: None, account, pin }))
    }

    /// The wallet's account.
    pub fn account(&self) -> &AccountId {
        &self.account
    }

    /// The chain that it trusts.
    pub fn pin(&self) -> &Pin {
        &self.pin
    }

    /// The encrypted key.
    pub fn key(&self) -> Result<KeyFile> {
        KeyFile::from_json(
            &settings::get::<String>(&self.db, settings::KEY)?
                .ok_or_else(|| Error::Damaged("the wallet's key".into()))?,
        )
    }

    /// Replaces the encrypted key with the same key under another password.
    pub fn set_key(&self, key: &KeyFile) -> Result<()> {
        self.settings().set(settings::KEY, key.to_json())
    }

    /// Runs `change` so that what it replaces or deletes does not linger in the file's free space.
    fn without_trace<T>(&self, change: impl FnOnce() -> Result<T>) -> Result<T> {
        self.db.pragma_update(None, "secure_delete", true)?;
        let result = self.atomically(change);
        self.db.pragma_update(None, "secure_delete", false)?;
        result
    }

    /// The vouchers that it has accepted or signed.
    pub fn voucher_store(&self) -> VoucherStore<'_> {
        VoucherStore { wallet: self }
    }

    /// The sales that it has declined, and its own payments that were declined.
    pub fn declined_store(&self) -> DeclinedStore<'_> {
        DeclinedStore { wallet: self }
    }

    /// What it carries for other wallets as a courier.
    pub fn bag(&self) -> Bag<'_> {
        Bag { wallet: self }
    }

    /// The guarantees of its sales.
    pub fn promise_store(&self) -> PromiseStore<'_> {
        PromiseStore { wallet: self }
    }

    /// The requests that it has made.
    pub fn request_store(&self) -> RequestStore<'_> {
        RequestStore { wallet: self }
    }

    /// The loan agreements that it has signed.
    pub fn agreement_store(&self) -> AgreementStore<'_> {
        AgreementStore { wallet: self }
    }

    /// The invitations that it has signed.
    pub fn invitation_store(&self) -> InvitationStore<'_> {
        InvitationStore { wallet: self }
    }

    /// What a member has said about its allowances.
    pub fn habit_store(&self) -> HabitStore<'_> {
        HabitStore { wallet: self }
    }

    /// The online actions that it has signed.
    pub fn action_store(&self) -> ActionStore<'_> {
        ActionStore { wallet: self }
    }

    /// What it knows of the chain.
    pub fn snapshot_store(&self) -> SnapshotStore<'_> {
        SnapshotStore { wallet: self }
    }

    /// The coins that have come and gone, and the books that they add up in.
    pub fn ledger(&self) -> Ledger<'_> {
        Ledger { wallet: self }
    }

    /// Its names for accounts, and the accounts that it trusts.
    pub fn contacts(&self) -> Contacts<'_> {
        Contacts { wallet: self }
    }

    /// Its nodes, its limits and its other single values.
    pub fn settings(&self) -> Settings<'_> {
        Settings { wallet: self }
    }

    /// Whether it may have forgotten a sale or the time.
    pub fn continuity(&self) -> Continuity<'_> {
        Continuity { wallet: self }
    }

    /// The kind of thing that `id` names, if it is the chain or one of the wallet's records.
    pub(crate) fn what_has_id(&self, id: Hash) -> Result<Option<&'static str>> {
        for (table, what) in [("vouchers", "a voucher"), ("agreements", "a loan"), ("invitations", "an invitation")] {
            if self.db.prepare_cached(&format!("SELECT 1 FROM {table} WHERE id = ?"))?.exists([Scale(id)])? {
                return Ok(Some(what));
            }
        }
        Ok((id == self.pin.genesis).then_some("the chain"))
    }

    /// Runs `change` with no other process writing, and keeps what it wrote only if it succeeds. Calls may nest.
    pub fn atomically<T>(&self, change: impl FnOnce() -> Result<T>) -> Result<T> {
        self.transaction(TransactionBehavior::Immediate, change)
    }

    /// Runs `read` on one unchanging state of the wallet.
    pub fn consistently<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        self.transaction(TransactionBehavior::Deferred, read)
    }

    /// Whether a transaction is open, so that a change now would be durable only once that has ended.
    pub fn is_in_transaction(&self) -> bool {
        !self.db.is_autocommit()
    }

    fn transaction<T>(&self, behavior: TransactionBehavior, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.is_in_transaction() {
            return work();
        }
        let transaction = Transaction::new_unchecked(&self.db, behavior)?;
        let result = work()?;
        transaction.commit()?;
        Ok(result)
    }

    fn rows<T>(
        &self,
        sql: &str,
        params: impl rusqlite::Params,
        read: impl FnMut(&rusqlite::Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        Ok(self.db.prepare_cached(sql)?.query_map(params, read)?.collect::<rusqlite::Result<_>>()?)
    }
}
