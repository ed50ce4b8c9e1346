//! Making a new wallet out of all that can still be read of a damaged one, of any version.

use super::{
    make_tables, old_promises::UNRECORDED, settings, spares::Spare, StoreError, VoucherRecord, Wallet, NOBODY,
};
use crate::{proof::Pin, Error, Result};
use overdraft_primitives::Message;
use rusqlite::{params_from_iter, types::Value, Connection};
use std::collections::BTreeMap;

/// The tables that nothing else can bring back, each with a check that all of it decodes.
type Table = (&'static str, fn(&Wallet) -> Result<()>);
const RECORDS: [Table; 11] = [
    ("requests", |wallet| wallet.request_store().open(0).map(drop)),
    ("agreements", |wallet| wallet.agreement_store().all().map(drop)),
    ("invitations", |wallet| wallet.invitation_store().all().and(wallet.invitation_store().with_totals()).map(drop)),
    ("actions", |wallet| wallet.action_store().all().map(drop)),
    ("transfers", |wallet| wallet.ledger().transfers().map(drop)),
    ("credit_fees", |wallet| wallet.ledger().credit_fees().map(drop)),
    ("contacts", |wallet| wallet.contacts().names().map(drop)),
    ("trusted", |wallet| wallet.contacts().trusted().map(drop)),
    ("declined_sales", |wallet| wallet.declined_store().sales_since(0).map(drop)),
    ("errands", |wallet| wallet.bag().errands().map(drop)),
    ("delivery", |wallet| wallet.bag().answer().map(drop)),
];
/// The tables that the next sync fills again.
const SNAPSHOT: [&str; 5] = ["snapshot", "snapshot_accounts", "nodes", "snapshot_backing", "snapshot_proof"];
/// The most rows that are looked for one by one between two damaged places.
const MAX_PROBES: usize = 200_000;

type Row = Vec<Value>;

/// A table of the damaged wallet.
struct Source<'a> {
    db: &'a Connection,
    table: &'a str,
}

impl Source<'_> {
    /// Adds the rows that `clause` selects to `found`, as far as they can be read. Returns whether all could.
    fn scan(&self, clause: &str, found: &mut BTreeMap<i64, Row>) -> bool {
        let mut read = || -> rusqlite::Result<()> {
            let mut select = self.db.prepare(&format!("SELECT rowid, * FROM {} NOT INDEXED {clause}", self.table))?;
            let (columns, mut rows) = (select.column_count(), select.query([])?);
            while let Some(row) = rows.next()? {
                found.insert(row.get(0)?, (1..columns).map(|column| row.get(column)).collect::<rusqlite::Result<_>>()?);
            }
            Ok(())
        };
        read().is_ok()
    }

    /// The rows that can be read, and whether those are all.
    fn rows(&self) -> (Vec<Row>, bool) {
        let (mut first, mut last) = (BTreeMap::new(), BTreeMap::new());
        let is_whole = self.scan("ORDER BY rowid", &mut first);
        if !is_whole {
            self.scan("ORDER BY rowid DESC", &mut last);
            let before = first.keys().last().copied().unwrap_or(0);
            let after = last.keys().next().copied().unwrap_or(before);
            for number in (before..after).skip(1).take(MAX_PROBES) {
                self.scan(&format!("WHERE rowid = {number}"), &mut first);
            }
        }
        (first.into_iter().chain(last).collect::<BTreeMap<_, _>>().into_values().collect(), is_whole)
    }

    /// The statement that puts one of its rows into a new wallet, which may have more columns.
    fn insertion(&self) -> rusqlite::Result<String> {
        let select = self.db.prepare(&format!("SELECT * FROM {}", self.table))?;
        let (names, places) =
            (select.column_names().collect::<Vec<_>>().join(","), vec!["?"; select.column_count()].join(","));
        Ok(format!("INSERT INTO {} ({names}) VALUES ({places})", self.table))
    }

    /// Whether the wallet is of a version that never had this table.
    fn is_absent(&self) -> bool {
        self.db.table_exists(None::<&str>, self.table).is_ok_and(|exists| !exists)
    }

    /// Copies what can be read into `new`, and returns whether that was everything.
    fn copy(&self, new: &Connection) -> Result<bool> {
        let Some(mut insert) = self.insertion().ok().and_then(|sql| new.prepare(&sql).ok()) else {
            return Ok(self.is_absent());
        };
        let (rows, mut is_whole) = self.rows();
        for row in rows {
            match insert.execute(params_from_iter(row)) {
                Err(error) if is_the_disks(&error) => return Err(error.into()),
                inserted => is_whole &= inserted.is_ok(),
            }
        }
        Ok(is_whole)
    }

    /// Copies all of it, or fails. The table need have no `rowid`.
    fn copy_whole(&self, new: &Connection) -> rusqlite::Result<()> {
        if self.is_absent() {
            return Ok(());
        }
        let mut insert = new.prepare(&self.insertion()?)?;
        let mut select = self.db.prepare(&format!("SELECT * FROM {} NOT INDEXED", self.table))?;
        let (columns, mut rows) = (select.column_count(), select.query([])?);
        while let Some(row) = rows.next()? {
            insert.execute(params_from_iter((0..columns).map(|at| row.get(at)).collect::<rusqlite::Result<Row>>()?))?;
        }
        Ok(())
    }
}

fn is_the_disks(error: &rusqlite::Error) -> bool {
    use rusqlite::ErrorCode::{DiskFull, SystemIoFailure};
    matches!(error.sqlite_error_code(), Some(DiskFull | SystemIoFailure))
}

/// A new wallet that is being filled.
struct Salvage<'a> {
    old: &'a Connection,
    spares: &'a [Spare],
    new: &'a Wallet,
}

impl Salvage<'_> {
    fn source<'t>(&'t self, table: &'t str) -> Source<'t> {
        Source { db: self.old, table }
    }

    fn clear(&self, table: &str) -> Result<()> {
        Ok(self.new.db.execute_batch(&format!("DELETE FROM {table}"))?)
    }

    /// The spare of the setting `name` that a search of the file has found, unless it has found two that differ.
    fn found_spare(&self, name: &str) -> Option<&Vec<u8>> {
        let mut values = self.spares.iter().filter_map(|spare| spare.value_of(name));
        values.next().filter(|first| values.all(|other| other == *first))
    }

    /// Returns whether all were saved.
    ///
    /// The file also holds strangers' bytes, such as an errand's, which can be made to look like a spare. So one that only
    /// a search has found counts for a setting which neither table can say anything about.
    fn save_settings(&self) -> Result<bool> {
        let is_whole = self.source("settings").copy(&self.new.db)?;
        let (rows, are_all) = self.source("spare_settings").rows();
        let blobs =
            rows.iter().flatten().filter_map(|cell| if let Value::Blob(bytes) = cell { Some(bytes) } else { None });
        let stored: Vec<_> = blobs.filter_map(|bytes| Spare::read(bytes)).collect();
        for name in settings::SPARED {
            let is_unknown = !is_whole && !are_all && settings::get::<()>(&self.new.db, name)?.is_none();
            let spare = stored.iter().find_map(|spare| spare.value_of(name));
            if let Some(value) = spare.or_else(|| self.found_spare(name).filter(|_| is_unknown)) {
                settings::set_bytes(&self.new.db, name, value)?;
            }
        }
        if self.new.settings_are_sound() {
            return Ok(is_whole);
        }
        let kept = settings::SPARED.map(|name| format!("'{name}'")).join(",");
        self.clear(&format!("settings WHERE name NOT IN ({kept})")).map(|()| false)
    }

    /// Returns whether all were saved. The open ones are in any case, unless their spares are damaged too.
    fn save_vouchers(&self) -> Result<bool> {
        let (new, mut is_whole) = (self.new, self.source("vouchers").copy(&self.new.db)?);
        let is_sound = |row: &rusqlite::Row<'_>| VoucherRecord::read(row).is_ok_and(|own| new.is_as_signed(&own));
        for (number, is_sound) in
            new.rows("SELECT * FROM vouchers", [], |row| Ok((row.get::<_, i64>(0)?, is_sound(row))))?
        {
            if !is_sound {
                is_whole = false;
                new.db.execute("DELETE FROM vouchers WHERE number = ?", [number])?;
            }
        }
        if new.promise_store().unpaid().is_err() || new.voucher_store().ahead().is_err() {
            is_whole = false;
            new.db.execute_batch("UPDATE vouchers SET promise = NULL, ahead = NULL")?;
        }
        let height = new.snapshot_store().block()?.map_or(0, |(block, _)| block);
        for spare in self.spares.iter().filter(|_| !is_whole) {
            let Spare::Voucher { signed, memo, is_sale, created_ms } = spare else { continue };
            let (voucher, payload) = (&signed.voucher, signed.voucher.payload(new.pin.genesis));
            let is_lost = new.voucher_store().find(payload.id())?.is_none() && voucher.valid_until > height;
            let is_own = [&voucher.payer, &voucher.payee].contains(&&new.account);
            if is_lost && is_own && payload.verify(&signed.signature, &voucher.payer).is_some() {
                new.voucher_store().add(signed, memo, is_sale.then_some(0), *created_ms)?;
            }
        }
        Ok(is_whole)
    }

    fn save_snapshot(&self) -> Result<()> {
        let is_copied = SNAPSHOT.iter().all(|table| self.source(table).copy_whole(&self.new.db).is_ok());
        if !is_copied || !self.new.snapshot_is_sound() {
            SNAPSHOT.iter().try_for_each(|table| self.clear(table))?;
        }
        Ok(())
    }

    /// Saves all but the settings, and returns the tables of which something is lost.
    fn save_records(&self) -> Result<Vec<&'static str>> {
        self.save_snapshot()?;
        let mut lost = Vec::from_iter((!self.save_vouchers()?).then_some("vouchers"));
        for (table, check) in RECORDS {
            let (is_whole, is_sound) = (self.source(table).copy(&self.new.db)?, check(self.new).is_ok());
            if !is_sound {
                self.clear(table)?;
            }
            lost.extend((!is_whole || !is_sound).then_some(table));
        }
        Ok(lost)
    }
}

impl Wallet {
    /// Fills the empty database `db` from the damaged `old` one, whose bytes are `file`. Returns the new wallet, and the
    /// tables of which something is lost. It guarantees nothing until it has synced.
    pub fn salvage(old: &Connection, file: &[u8], db: Connection) -> Result<(Self, Vec<&'static str>)> {
        // The settings say whose wallet it is, so until those are saved it is nobody's.
        let nowhere = Pin { genesis: Default::default(), set_id: 0, validators: Vec::new() };
        let mut new = Self { db, home: None, account: NOBODY, pin: nowhere };
        let spares = &Spare::find_all(file);
        new.db.execute_batch("BEGIN")?;
        make_tables(&new.db)?;
        let has_settings = Salvage { old, spares, new: &new }.save_settings()?;
        let identity = settings::get(&new.db, settings::ACCOUNT)
            .ok()
            .flatten()
            .zip(settings::get(&new.db, settings::PIN).ok().flatten());
        (new.account, new.pin) =
            identity.filter(|_| new.settings_are_sound()).ok_or(Error::from(StoreError::KeyLost))?;

        let mut lost = Salvage { old, spares, new: &new }.save_records()?;
        lost.extend((!has_settings).then_some("settings"));
        if old.pragma_query_value(None, "user_version", |row| row.get::<_, u32>(0)).is_ok_and(|found| found < 4) {
            new.settings().set(UNRECORDED, ())?;
        }
        // A wallet that has lost a record is like one from a backup: any of its requests may have been answered.
        if !lost.is_empty() {
            new.resume_from_backup()?;
        }
        // Payers' proofs are not copied.
        new.continuity().note_forgetting()?;
        new.fill_spares()?;
        new.db.execute_batch("COMMIT")?;
        Ok((new, lost))
    }
}
