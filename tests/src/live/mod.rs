//! Real nodes and real sockets, on loopback only.

mod front;
mod link;
mod node;
mod power_cut;
mod server;

pub use front::front_for;
pub use link::{Link, Shape};
pub use node::{free_port, LiveNode};
pub use power_cut::FragileDisk;
