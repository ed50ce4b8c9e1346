//! Talking to a node. Nothing that it says is believed until [`crate::proof`] has checked it.

mod ask;
pub mod calls;
mod pool;
mod rpc;
pub mod storage;

pub use pool::Included;
pub(crate) use pool::Sighting;
pub use rpc::Node;

/// A block's header.
pub type Header = sp_runtime::generic::Header<overdraft_primitives::BlockNumber, sp_runtime::traits::BlakeTwo256>;
