//! Take and make Overdraft payments with no connection. The `overdraft` command is a thin layer over this library.
//!
//! | module | job | network |
//! |---|---|---|
//! | [`wallet`] | everything a user stores, in one SQLite file | no |
//! | [`payments`], [`lending`], [`identity`] | requests, vouchers, offers and names | no |
//! | [`covers`] | invitations, and where a guarantor stands | no |
//! | [`sync`], [`online`] | submitting, and refreshing the snapshot | yes |
//! | [`proof`] | checking a snapshot against the pinned validators | to fetch one |
//! | [`chain`] | RPC, storage keys and transactions | yes |
//! | [`message`], [`keys`] | messages as text and QR codes; encrypted keys | no |
//! | [`status`], [`history`], [`commitments`], [`clock`] | where a wallet stands | no |
//! | [`study`] | imported graphs and histories | no |
//! | [`text`], [`report`] | input as people give it, and output that stays text | no |
//!
//! The arithmetic of risk is in [`overdraft_risk`]. Functions that depend on the time take it as an argument.

pub mod chain;
pub mod clock;
pub mod commitments;
pub mod covers;
mod error;
pub mod files;
pub mod history;
pub mod identity;
pub mod keys;
pub mod lending;
pub mod message;
pub mod online;
pub mod payments;
pub mod proof;
pub mod report;
pub mod status;
pub mod study;
pub mod sync;
pub mod text;
pub mod wallet;

pub use error::{Error, Result};
