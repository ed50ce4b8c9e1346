//! The Overdraft chain's state, proved. It trusts no node and no file, and needs no wallet.
//!
//! - [`proof`] checks a block against the pinned validators, and reads a network out of its state.
//! - [`rpc`] asks a node, over a [`Connection`](rpc::Connection) that the platform provides.
//! - [`storage`] says where the chain keeps what is read.
//! - [`currency`] is the name of a market's money.
//! - [`journal`] is what a node keeps for the books.
//! - [`Error`], [`text`] and [`files`] are what the crates above share with this one.

pub mod currency;
mod error;
pub mod files;
pub mod journal;
pub mod proof;
pub mod rpc;
pub mod storage;
pub mod text;

pub use error::{Cause, Error, Result};

/// A block's header.
pub type Header = sp_runtime::generic::Header<overdraft_primitives::BlockNumber, sp_runtime::traits::BlakeTwo256>;
