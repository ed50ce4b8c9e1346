//! How far the device's clock can be believed.

use crate::text::duration::describe;
use overdraft_primitives::BlockNumber;
use overdraft_risk::network::{Network, DAY_MS};

/// Honest clocks differ from the validators' by less than this.
pub(crate) const TOLERANCE_MS: u64 = 60_000;
/// No voucher lasts longer, so a snapshot that seems older than this says more about the clock.
const ABSURD_MS: u64 = 366 * DAY_MS;
/// A sync is allowed this part of the time that a guarantee lasts, beyond the time that is shown: an hour for a day.
const SYNC_SHARE: u64 = 24;
/// The least is a minute beside what a clock may be slow by, and the most an hour.
const SYNC_MS: (u64, u64) = (2 * TOLERANCE_MS, 3_600_000);

/// The room that is left for a slow sync by a payee that is back online in `offline_ms`.
fn margin_ms(offline_ms: u64) -> u64 {
    (offline_ms / SYNC_SHARE).clamp(SYNC_MS.0, SYNC_MS.1)
}

/// The last block at which a sync can start and have settled by `last_block`, for a sale that is made at `height`.
pub(crate) fn sync_by(network: &Network, height: BlockNumber, last_block: BlockNumber) -> BlockNumber {
    let block_ms = network.rules.block_ms.max(1);
    let left_ms = block_ms.saturating_mul(last_block.saturating_sub(height).into());
    let margin = margin_ms(left_ms - left_ms / (SYNC_SHARE + 1)) / block_ms;
    last_block.saturating_sub(margin.try_into().unwrap_or(BlockNumber::MAX))
}

/// What is wrong with a clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// It is this many milliseconds before a time that the wallet knows has passed.
    Behind(u64),
    /// It is this many milliseconds after the snapshot, which is over a year.
    FarAhead(u64),
}

/// A reading of the clock, compared with what the wallet knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    /// The reading, moved up to the latest time known to have passed.
    pub now_ms: u64,
    /// Why the reading cannot be relied on, if so.
    pub fault: Option<Fault>,
}

impl Clock {
    /// Checks `reading_ms` against the snapshot's time and the latest believable reading since.
    pub fn check(reading_ms: u64, snapshot_ms: u64, last_seen_ms: u64) -> Self {
        let passed = snapshot_ms.max(last_seen_ms);
        let (behind, ahead) = (passed.saturating_sub(reading_ms), reading_ms.saturating_sub(snapshot_ms));
        let fault = match () {
            () if behind > TOLERANCE_MS => Some(Fault::Behind(behind)),
            () if ahead > ABSURD_MS => Some(Fault::FarAhead(ahead)),
            () => None,
        };
        Self { now_ms: reading_ms.max(passed), fault }
    }

    /// The time, if it can be relied on. A clock that is behind gives no upper bound at all.
    pub fn believed_ms(&self) -> Option<u64> {
        self.fault.is_none().then_some(self.now_ms)
    }

    /// The greatest height at which a payee settles if it is back online in `offline_ms`, and its sync is slow.
    pub fn horizon(&self, network: &Network, offline_ms: u64) -> Option<BlockNumber> {
        Some(network.height_at(self.believed_ms()?.saturating_add(offline_ms).saturating_add(margin_ms(offline_ms))))
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Behind(ms) => write!(
                f,
                "this device's clock is {} behind the snapshot or its own earlier readings; set it right, or \
                 if it was ahead before and is right now, run `overdraft sync --clock-is-right`",
                describe(ms)
            ),
            Self::FarAhead(ms) => {
                write!(f, "this device's clock is {} ahead of the snapshot; set it right, or sync", describe(ms))
            }
        }
    }
}
