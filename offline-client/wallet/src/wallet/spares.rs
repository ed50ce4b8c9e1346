//! Second copies of the key, the user's choices and the open vouchers, so that no one damaged page loses money.
//!
//! A spare starts with a mark and ends with a checksum, and is shorter than a page. So a search of the file's bytes finds
//! it, even where SQLite can no longer open the file.

use super::{settings, Scale, VoucherRecord, Wallet};
use crate::Result;
use codec::{Decode, Encode};
use overdraft_primitives::{SignedVoucher, VoucherId};
use sp_crypto_hashing::blake2_128;

const MARK: &[u8; 8] = b"ODSPARE1";

/// One copy. Wallets store it, so its encoding is frozen.
#[derive(Encode, Decode)]
pub(super) enum Spare {
    #[codec(index = 0)]
    Setting { name: String, value: Vec<u8> },
    #[codec(index = 1)]
    Voucher { signed: Box<SignedVoucher>, memo: String, is_sale: bool, created_ms: u64 },
}

impl Spare {
    fn sealed(&self) -> Vec<u8> {
        (MARK, self, blake2_128(&self.encode())).encode()
    }

    /// The spare that `bytes` start with, if it is whole.
    pub fn read(mut bytes: &[u8]) -> Option<Self> {
        let (mark, spare, sum) = <([u8; 8], Self, [u8; 16])>::decode(&mut bytes).ok()?;
        (mark == *MARK && blake2_128(&spare.encode()) == sum).then_some(spare)
    }

    /// Every whole spare in the bytes of a wallet's `file`.
    pub fn find_all(file: &[u8]) -> Vec<Self> {
        let starts = file.windows(MARK.len()).enumerate().filter(|(_, bytes)| bytes == MARK);
        starts.filter_map(|(at, _)| Self::read(&file[at..])).collect()
    }

    /// Its value, if it is a copy of the setting `wanted`.
    pub fn value_of(&self, wanted: &str) -> Option<&Vec<u8>> {
        match self {
            Self::Setting { name, value } if name == wanted => Some(value),
            _ => None,
        }
    }
}

impl Wallet {
    pub(super) fn keep_spare_setting(&self, name: &str, value: Vec<u8>) -> Result<()> {
        let spare = Spare::Setting { name: name.into(), value }.sealed();
        self.db.execute("INSERT OR REPLACE INTO spare_settings VALUES (?, ?)", (name, spare))?;
        Ok(())
    }

    pub(super) fn keep_spare_voucher(&self, id: VoucherId, spare: &Spare) -> Result<()> {
        let mut insert = self.db.prepare_cached("INSERT OR REPLACE INTO spare_vouchers VALUES (?, ?)")?;
        insert.execute((Scale(id), spare.sealed()))?;
        Ok(())
    }

    /// Removes the spare of a voucher on which nothing more can be collected.
    pub(super) fn drop_spare_voucher(&self, id: VoucherId) -> Result<()> {
        let mut delete = self.db.prepare_cached("DELETE FROM spare_vouchers WHERE id = ?")?;
        self.without_trace(|| Ok(delete.execute([Scale(id)]).map(drop)?))
    }

    /// Makes all the spares of a wallet that has none yet.
    pub(super) fn fill_spares(&self) -> Result<()> {
        let read = |row: &rusqlite::Row<'_>| Ok((row.get::<_, String>("name")?, row.get("value")?));
        for (name, value) in self.rows("SELECT * FROM settings", [], read)? {
            if settings::SPARED.contains(&name.as_str()) {
                self.keep_spare_setting(&name, value)?;
            }
        }
        let read = |row: &rusqlite::Row<'_>| Ok((VoucherRecord::read(row)?, row.get("is_sale")?));
        for (record, is_sale) in self.rows("SELECT * FROM vouchers WHERE state IN ('pending', 'short')", [], read)? {
            let VoucherRecord { id, signed, memo, created_ms, .. } = record;
            self.keep_spare_voucher(id, &Spare::Voucher { signed: signed.into(), memo, is_sale, created_ms })?;
        }
        Ok(())
    }
}
