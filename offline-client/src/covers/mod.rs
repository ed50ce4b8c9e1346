//! Invitations, where a guarantor stands, and its lists as CSV files.

pub mod bulk;

pub use overdraft_wallet::covers::*;
