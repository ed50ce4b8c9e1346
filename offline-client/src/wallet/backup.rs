//! A backup is a copy of the wallet's file: the encrypted key, and every voucher that has not been cashed.

use super::{install, Wallet};
use crate::{files, Error, Result};
use rusqlite::MAIN_DB;
use std::path::Path;

impl Wallet {
    /// Copies the wallet to `path`, which must not exist. Other processes may go on using the wallet.
    pub fn back_up(&self, path: &Path) -> Result<()> {
        if path.exists() {
            return Err(Error::Refused(format!("{} exists; a backup never overwrites a file", path.display())));
        }
        let draft = files::draft(path)?;
        self.consistently(|| {
            // Reading takes the lock that keeps writers out until the copy is whole.
            self.snapshot_block()?;
            Ok(self.db.backup(MAIN_DB, draft.path(), None)?)
        })?;
        files::publish_new(draft, path)
    }

    /// Makes a wallet in `home`, which must hold none, from a backup.
    pub fn restore(backup: &Path, home: &Path) -> Result<Self> {
        std::fs::metadata(backup).map_err(Error::file(backup))?;
        let source = Self::open_file(backup, home)?;
        if source.db.pragma_query_value(None, "integrity_check", |row| row.get::<_, String>(0))? != "ok" {
            return Err(Error::Damaged(backup.display().to_string()));
        }
        install(home, |draft| Ok(source.db.backup(MAIN_DB, draft, None)?))
    }
}
