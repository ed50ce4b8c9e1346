//! Real nodes and real sockets, on loopback only.

mod link;
mod node;
mod server;

pub use link::{Link, Shape};
pub use node::{free_port, LiveNode};
