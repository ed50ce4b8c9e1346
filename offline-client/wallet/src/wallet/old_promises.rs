//! Giving promises to the open sales of a wallet from before version 4.

use super::{optional_scale, settings, Scale, Tabs, VoucherRecord, VoucherState, Wallet};
use crate::{clock, Error, Result};
use overdraft_primitives::Balance;
use overdraft_risk::{
    assess::{assume_promise, promise, Sale, Unsettled},
    network::DAY_MS,
};

/// Set by the migration to version 4, until every open sale has its promise.
pub(super) const UNRECORDED: &str = "unrecorded_promises";

impl Wallet {
    pub(super) fn record_old_promises(&self) -> Result<()> {
        let is_due = || settings::get::<()>(&self.db, UNRECORDED).map(|mark| mark.is_some());
        if !is_due()? {
            return Ok(());
        }
        self.atomically(|| {
            if is_due()? {
                match self.assume_promises() {
                    // An earlier repair has dropped the snapshot, and with it all that the sales rested on.
                    Err(Error::NoSnapshot) => self.continuity().note_forgetting()?,
                    other => other?,
                }
            }
            settings::remove(&self.db, UNRECORDED)
        })
    }

    fn assume_promises(&self) -> Result<()> {
        let sql = "SELECT * FROM vouchers WHERE incoming AND state IN ('pending', 'short', 'expired') ORDER BY number";
        let read = |row: &rusqlite::Row<'_>| {
            Ok((
                VoucherRecord::read(row)?,
                row.get::<_, bool>("is_sale")?,
                optional_scale::<Balance>(row, "guaranteed")?,
            ))
        };
        let records = self.rows(sql, [], read)?;
        if records.is_empty() {
            return Ok(());
        }
        let (snapshot, mut unsettled) = (self.snapshot_store().latest()?, Vec::new());
        let (network, facts, mut memory) = (&snapshot.network, snapshot.facts(), snapshot.memory(&Tabs::of(self)?));
        memory.may_have_forgotten = false;
        for (record, is_sale, guaranteed) in records {
            let (voucher, is_pending) = (&record.signed.voucher, record.state == VoucherState::Pending);
            let sold_at = network.height_at(record.created_ms);
            let sale = |horizon| Sale {
                payer: &voucher.payer,
                payee: &self.account,
                amount: voucher.amount,
                valid_until: voucher.valid_until,
                horizon: Some(horizon),
                unsettled: &unsettled,
                decay: 1.0,
                max_depth: 0,
            };
            // Version 1 did not store the floor. It is the one that the snapshot gives for the usual day offline.
            let usual = sale(network.height_at(record.created_ms.saturating_add(DAY_MS)));
            let derived = || (is_sale && is_pending).then(|| promise(facts, &memory, &usual).0.amount);
            if let Some(amount) = guaranteed.or_else(derived).filter(|amount| *amount > 0) {
                let assumed = assume_promise(facts, &memory, &sale(sold_at), amount);
                self.promise_store().write(
                    record.id,
                    &assumed,
                    clock::sync_by(network, sold_at, assumed.last_block),
                )?;
                self.db
                    .execute("UPDATE vouchers SET guaranteed = ? WHERE id = ?", (Scale(amount), Scale(record.id)))?;
            }
            unsettled.extend(is_pending.then(|| Unsettled { payer: voucher.payer.clone(), amount: voucher.amount }));
        }
        Ok(())
    }
}
