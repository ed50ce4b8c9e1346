//! The device's clock, and how far it can be believed.

pub use overdraft_wallet::clock::{Clock, Fault};

/// The device's time, in Unix milliseconds.
pub fn now_ms() -> u64 {
    jiff::Timestamp::now().as_millisecond().try_into().unwrap_or(0)
}
