//! How the notice period of a membership follows from how often shops get a connection.
//!
//! A shop counts on a member for one notice period after its own last sync. A sale just before its next sync is due must
//! still be guaranteed for as long as the shop says that it stays offline. So the notice is two such spells, and a day.

use overdraft_risk::network::DAY_MS;

const HOUR_MS: u64 = DAY_MS / 24;

/// The notice period that guarantees every sale of a shop that syncs once in `every_ms`.
pub fn notice_for_sync_every(every_ms: u64) -> u64 {
    every_ms.max(HOUR_MS).saturating_mul(2).saturating_add(DAY_MS)
}

/// How often a shop must sync under a notice of `notice_ms`, in whole days or hours. With `None` no sync is often enough.
pub fn sync_every_for_notice(notice_ms: u64) -> Option<u64> {
    let every_ms = notice_ms.saturating_sub(DAY_MS) / 2;
    [DAY_MS, HOUR_MS].into_iter().find(|unit| every_ms >= *unit).map(|unit| every_ms - every_ms % unit)
}
