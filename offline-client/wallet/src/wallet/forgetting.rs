//! A wallet that may have forgotten a sale or the time guarantees nothing until it has synced.
//!
//! That is so after a restore, after a repair, after a rollback of the chain, and once its clock has been seen to go back.

use super::{old_promises::UNRECORDED, settings, Scale, Wallet};
use crate::{
    clock::{Clock, Fault},
    Result,
};
use overdraft_primitives::VoucherId;
use overdraft_risk::network::Network;

/// Set while the wallet may have forgotten. It holds the clock's earliest reading at a sync since, if there was one.
const FORGETTING: &str = "forgetting";
const LAST_SEEN: &str = "last_seen";
/// The number of the last voucher that came out of a backup.
const RESTORED: &str = "restored_through";
/// The number of the last voucher in a backup that is known to be saved, and when that was made.
const BACKED_UP: &str = "backed_up";

/// Whether a wallet may have forgotten a sale or the time.
#[derive(Clone, Copy)]
pub struct Continuity<'a> {
    pub(super) wallet: &'a Wallet,
}

impl Continuity<'_> {
    /// Whether it guarantees nothing until its next sync.
    pub fn may_have_forgotten(&self) -> Result<bool> {
        Ok(self.forgetting()?.is_some() || settings::get::<()>(&self.wallet.db, UNRECORDED)?.is_some())
    }

    fn forgetting(&self) -> Result<Option<Option<u64>>> {
        settings::get(&self.wallet.db, FORGETTING)
    }

    pub(crate) fn note_forgetting(&self) -> Result<()> {
        self.wallet.settings().set(FORGETTING, None::<u64>)
    }

    pub(super) fn note_restore(&self) -> Result<()> {
        self.wallet.settings().set(RESTORED, self.last_voucher()?).and_then(|()| self.note_forgetting())
    }

    /// The number of the latest voucher. Numbers only rise, whatever the clock does.
    pub fn last_voucher(&self) -> Result<u64> {
        Ok(self.wallet.db.query_row("SELECT coalesce(max(number), 0) FROM vouchers", [], |row| row.get(0))?)
    }

    /// Notes that a backup with the vouchers through number `last` is known to be saved.
    pub fn note_backup(&self, last: u64, now_ms: u64) -> Result<()> {
        self.wallet.settings().set(BACKED_UP, (last, now_ms))
    }

    /// When the last such backup was made, and how many vouchers to the wallet are neither cashed nor in it.
    pub fn backup_state(&self) -> Result<(Option<u64>, usize)> {
        let saved = settings::get::<(u64, u64)>(&self.wallet.db, BACKED_UP)?;
        let sql = "SELECT count(*) FROM vouchers WHERE state IN ('pending', 'short') AND incoming AND number > ?";
        let unsaved = self.wallet.db.query_row(sql, [saved.map_or(0, |(last, _)| last)], |row| row.get(0))?;
        Ok((saved.map(|(_, time_ms)| time_ms), unsaved))
    }

    /// Whether the voucher `id` came out of a backup. No sync tells what was signed about it after that was made.
    pub(crate) fn is_restored(&self, id: VoucherId) -> Result<bool> {
        let last: u64 = settings::get(&self.wallet.db, RESTORED)?.unwrap_or(0);
        Ok(self.wallet.db.prepare("SELECT 1 FROM vouchers WHERE id = ? AND number <= ?")?.exists((Scale(id), last))?)
    }

    /// Remembers a reading of the clock. One that has gone back may stay slow, and would later pass for right.
    pub(crate) fn note_clock(&self, clock: Clock) -> Result<()> {
        match clock.fault {
            None => self.set_last_seen_ms(clock.now_ms),
            Some(Fault::Behind(_)) => self.note_forgetting(),
            Some(Fault::FarAhead(_)) => Ok(()),
        }
    }

    /// Notes that a sync starts to look for a block at `reading_ms`. If the wallet may have forgotten, returns the time
    /// after which that block must be made.
    pub(crate) fn note_sync_start(&self, reading_ms: u64) -> Result<Option<u64>> {
        self.wallet.atomically(|| {
            let since_ms = self.forgetting()?.map(|earlier| earlier.unwrap_or(reading_ms).min(reading_ms));
            since_ms.map(|since_ms| self.wallet.settings().set(FORGETTING, Some(since_ms))).transpose()?;
            Ok(since_ms)
        })
    }

    /// Notes that a sync has stored `network` at `reading_ms`, with all that it says of the wallet's vouchers.
    ///
    /// That ends the doubt if the clock agrees, the block is not from before the forgetting, and no promise still waits
    /// to be cashed. A forgotten sale may have changed what such a promise rests on.
    pub(crate) fn note_sync_end(&self, network: &Network, reading_ms: u64) -> Result<()> {
        if let Some(Fault::Behind(_)) = Clock::check(reading_ms, network.time_ms, 0).fault {
            return self.note_forgetting();
        }
        let Some(Some(since_ms)) = self.forgetting()? else { return Ok(()) };
        let is_fresh = network.time_ms >= since_ms;
        let is_waiting = self
            .wallet
            .promise_store()
            .unpaid()?
            .iter()
            .any(|own| !own.is_tried && own.promise.last_block > network.block);
        if is_fresh && !is_waiting {
            settings::remove(&self.wallet.db, FORGETTING)?;
        }
        Ok(())
    }

    /// The latest believable reading of the clock. A sync does not reset it, since a node can be behind too.
    pub fn last_seen_ms(&self) -> Result<u64> {
        Ok(settings::get(&self.wallet.db, LAST_SEEN)?.unwrap_or_default())
    }

    /// Records a reading of the clock. If that turns the wallet's time back, it guarantees nothing until it has synced.
    pub fn set_last_seen_ms(&self, ms: u64) -> Result<()> {
        self.wallet.atomically(|| {
            if ms < self.last_seen_ms()? {
                self.note_forgetting()?;
            }
            self.wallet.settings().set(LAST_SEEN, ms)
        })
    }

    /// Forgets the clock's earlier readings, since the user says that they were ahead and that it is right now.
    pub fn trust_clock(&self) -> Result<()> {
        self.set_last_seen_ms(0)
    }
}
