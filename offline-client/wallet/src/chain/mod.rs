//! Building transactions, and sending them to a node.

mod ask;
pub mod calls;
mod node;
mod pool;

pub(crate) use ask::Trial;
pub use node::Node;
pub use overdraft_snapshot::{storage, Header};
pub use pool::Included;
pub(crate) use pool::{Queued, Sighting};
