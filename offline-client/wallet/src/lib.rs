//! What a user of Overdraft does and keeps. The `overdraft` command and the phone wallet only ask and show.
//!
//! | to | see | network |
//! |---|---|---|
//! | ask for a payment, sign one, or judge a sale | [`payments`] | no |
//! | agree on a loan or a membership | [`lending`], [`covers`] | no |
//! | sign whichever of those was scanned | [`signing`] | no |
//! | commit to a name, or join a market | [`identity`], [`welcome`] | no |
//! | cash vouchers and refresh the snapshot | [`sync`] | yes |
//! | have somebody else cash them | [`courier`] | no |
//! | send, repay, lock or collect | [`online`] | yes |
//! | take cash, pay a list, or read the books | [`desk`] | mostly |
//! | see where a wallet stands | [`status`], [`history`], [`roll`], [`commitments`] | no |
//! | store, back up, restore or repair | [`wallet`] | no |
//!
//! Those rest on [`chain`] for transactions, [`message`] for lines of text, [`keys`], [`keyring`], [`clock`] and [`text`]. What a front
//! end shows is in [`view`] and [`report`], and why something failed or needs care is in [`cause`] and [`warning`].
//!
//! It builds for a browser. The connection and the database are passed in, functions that depend on the time take it
//! as an argument, and all randomness comes through one module, `entropy`.

pub mod cause;
pub mod chain;
pub mod clock;
pub mod commitments;
pub mod courier;
pub mod covers;
pub mod desk;
#[cfg(feature = "testing")]
pub mod entropy;
#[cfg(not(feature = "testing"))]
mod entropy;
pub mod history;
pub mod identity;
pub mod keyring;
pub mod keys;
pub mod lending;
pub mod message;
pub mod online;
pub mod payments;
mod released;
pub mod report;
pub mod roll;
pub mod signing;
pub mod status;
pub mod sync;
pub mod text;
pub mod view;
pub mod wallet;
pub mod warning;
pub mod welcome;

use overdraft_snapshot::{files, proof};
pub use overdraft_snapshot::{Error, Result};
