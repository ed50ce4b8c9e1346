//! The client's readers of what people type, scan and save.

mod importing;
mod messages;
mod typing;
