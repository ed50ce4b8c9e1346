//! What a user of Overdraft does and keeps. The `overdraft` command and the phone wallet only ask and show.
//!
//! | module | job | network |
//! |---|---|---|
//! | [`wallet`] | everything a user stores, in one SQLite database | no |
//! | [`payments`], [`lending`], [`identity`] | requests, vouchers, offers and names | no |
//! | [`welcome`] | the link that starts a phone wallet | no |
//! | [`covers`] | invitations, and where a guarantor stands | no |
//! | [`sync`], [`online`] | submitting, and refreshing the snapshot | yes |
//! | [`chain`] | transactions | yes |
//! | [`message`], [`keys`] | messages as text; encrypted keys | no |
//! | [`status`], [`history`], [`commitments`], [`clock`] | where a wallet stands | no |
//! | [`text`], [`report`] | input as people give it, and output that stays text | no |
//!
//! It builds for a browser. The connection and the database are passed in, functions that depend on the time take it
//! as an argument, and all randomness comes through one module, `entropy`.

pub mod chain;
pub mod clock;
pub mod commitments;
pub mod covers;
#[cfg(feature = "testing")]
pub mod entropy;
#[cfg(not(feature = "testing"))]
mod entropy;
pub mod history;
pub mod identity;
pub mod keys;
pub mod lending;
pub mod message;
pub mod online;
pub mod payments;
pub mod report;
pub mod status;
pub mod sync;
pub mod text;
pub mod wallet;
pub mod welcome;

use overdraft_snapshot::{files, proof};
pub use overdraft_snapshot::{Error, Result};
