//! Input as people give it, and output that stays text. Nothing here depends on the locale.

pub mod encoding;

pub use overdraft_wallet::text::*;
