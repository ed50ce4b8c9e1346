//! Take and make Overdraft payments with no connection. The `overdraft` command is a thin layer over this library.
//!
//! Most of it is [`overdraft_wallet`] and [`overdraft_snapshot`], under one roof. It adds what needs a computer:
//!
//! | module | adds |
//! |---|---|
//! | [`chain`] | a WebSocket to a node |
//! | [`clock`] | the device's time |
//! | [`message`] | messages in files, photos and QR codes |
//! | [`study`], [`covers::bulk`] | CSV files |
//! | [`web`] | serving the phone wallet |
//!
//! The arithmetic of risk is in [`overdraft_risk`].

pub mod chain;
// Public for the program and for tests. It is no part of the library's interface.
#[doc(hidden)]
pub mod cli;
pub mod clock;
pub mod covers;
pub mod message;
pub mod study;
pub mod text;
pub mod web;

pub use overdraft_snapshot::{currency, files, proof, Error, Result};
pub use overdraft_wallet::{
    cause, commitments, courier, desk, history, identity, keyring, keys, lending, online, payments, report, roll,
    signing, status, sync, view, wallet, warning, welcome,
};
