//! Talking to a node. Nothing that it says is believed until [`crate::proof`] has checked it.

pub mod calls;
mod rpc;
pub mod storage;
mod submit;

pub use rpc::Node;
pub use submit::Included;

/// A block's header.
pub type Header = sp_runtime::generic::Header<overdraft_primitives::BlockNumber, sp_runtime::traits::BlakeTwo256>;
